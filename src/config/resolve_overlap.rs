//! `code.overlap`, and the keys that do not go with it.

use super::{AlphaOn, DecoderSpec, Settings, settings::whole_number};
use crate::{
    code::{Code, Coupling, InterleaverKind, Overlap, Unclosed},
    error::Result,
};

const KEY: &str = "code.overlap";

impl Settings {
    /// It is `None` for the second half of the component, however that is written.
    pub(super) fn overlap(&self, n: usize, coupling: Coupling) -> Result<Option<Overlap>> {
        let half = n / 2;
        let wanted = format!("a count from 1 to {half}, or a list of that many positions below {n}");
        let Some(numbers) = self.list(KEY, &wanted, whole_number)? else { return Ok(None) };
        if coupling == Coupling::None {
            let cause = "is what a staircase's blocks share; remove it, or set code.coupling to direct or transform";
            return Err(self.error(KEY, cause));
        }
        let positions: Vec<usize> = match numbers[..] {
            [_] if self.is_list(KEY) => numbers,
            [count] if (1..=half).contains(&count) => (n - count..n).collect(),
            [count] => return Err(self.error(KEY, format!("must be {wanted}, not {count}"))),
            _ => numbers,
        };
        let is_repeated = |(index, position): &(usize, &usize)| positions[..*index].contains(position);
        let cause = if !(1..=half).contains(&positions.len()) {
            format!("has {} positions; give from 1 to {half}, which is N/2", positions.len())
        } else if let Some(position) = positions.iter().find(|&&position| position >= n) {
            format!("has position {position}; positions count from 0 to {}", n - 1)
        } else if let Some((_, position)) = positions.iter().enumerate().find(is_repeated) {
            format!("has position {position} twice; remove one")
        } else {
            match Overlap::new(n, &positions) {
                Ok(overlap) => return Ok(Some(overlap).filter(|it| it.bits() < half || !it.is_at_end())),
                Err(Unclosed { position, missing }) => format!(
                    "is no shortening pattern: it has position {position}, whose coded bit depends on position \
                     {missing} too; add {missing}, or remove {position}"
                ),
            }
        };
        Err(self.error(KEY, cause))
    }

    /// Refuses what needs X′ to be the second half of the component.
    pub(super) fn check_overlap(&self, code: &Code, decoder: &DecoderSpec) -> Result<()> {
        if code.overlap.is_none() {
            return Ok(());
        }
        if code.interleaver.kind() == InterleaverKind::Std {
            let cause = "is std, whose quarter turn needs the default code.overlap; set it to rnd, trs or frz";
            return Err(self.error("code.interleaver", cause));
        }
        if decoder.alpha_on == AlphaOn::Beta {
            let cause = "is beta, the output of a decoder of half the length, which only the default code.overlap has; \
                         set it to message";
            return Err(self.error("decoder.alpha_on", cause));
        }
        Ok(())
    }
}
