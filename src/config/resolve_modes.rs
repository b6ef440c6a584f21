//! `code.modes` and `code.block_modes`, and the keys that do not go with them.

use super::{Algorithm, DecoderSpec, Settings, name_of, settings::whole_number};
use crate::{
    code::{Code, InterleaverKind, MAX_MODES},
    error::Result,
};
use std::ops::RangeInclusive;

const KEY: &str = "code.modes";

impl Settings {
    /// The K of each mode, or none. Each lies in `range`.
    pub(super) fn modes(&self, range: RangeInclusive<usize>) -> Result<Vec<usize>> {
        let wanted = format!("a list of 1 to {MAX_MODES} values of K, each from {} to {}", range.start(), range.end());
        let Some(modes) = self.list(KEY, &wanted, |text| whole_number(text).filter(|k| range.contains(k)))? else {
            return Ok(Vec::new());
        };
        let is_repeated = |(index, k): &(usize, &usize)| modes[..*index].contains(k);
        let cause = if !(1..=MAX_MODES).contains(&modes.len()) {
            format!("has {} values of K; give from 1 to {MAX_MODES}", modes.len())
        } else if let Some((_, k)) = modes.iter().enumerate().find(is_repeated) {
            format!("has K = {k} twice; remove one")
        } else if let Some(other) = ["code.k", "code.rate"].into_iter().find(|key| self.has(key)) {
            format!("takes the place of {other}; keep one of the two")
        } else {
            return Ok(modes);
        };
        Err(self.error(KEY, cause))
    }

    /// The modes that a chain's blocks take in turn, or none if that is not set.
    pub(super) fn block_modes(&self, code: &Code) -> Result<Vec<usize>> {
        let key = "code.block_modes";
        if self.has(key) && !code.has_modes() {
            return Err(self.error(key, "chooses among code.modes; set that to some values of K, or remove this"));
        }
        let count = code.mode_count();
        let wanted = format!("an index into code.modes, from 0 to {}, or a list of those", count - 1);
        match self.list(key, &wanted, |text| whole_number(text).filter(|&mode| mode < count))? {
            Some(modes) if modes.is_empty() => Err(self.error(key, format!("must be {wanted}"))),
            modes => Ok(modes.unwrap_or_default()),
        }
    }

    /// Refuses what cannot change from block to block.
    pub(super) fn check_modes(&self, code: &Code, decoder: &DecoderSpec) -> Result<()> {
        let (key, cause) = if !code.has_modes() {
            return Ok(());
        } else if !code.is_staircase() {
            (KEY, "gives each block a rate, and coupling none has no blocks; set code.coupling to direct".into())
        } else if code.overlap.is_some() {
            ("code.overlap", "does not go with code.modes; remove one of the two".into())
        } else if code.outer.is_some() {
            let cause = "cuts a row into symbols by its width, which code.modes changes; remove one of the two";
            ("code.outer_rows", cause.into())
        } else if code.interleaver.kind() == InterleaverKind::Frz {
            (
                "code.interleaver",
                "is frz, which follows one frozen set; with code.modes, set it to rnd, trs or std".into(),
            )
        } else if decoder.algorithm != Algorithm::Scan {
            ("decoder.algorithm", format!("is {}; with code.modes, set it to scan", name_of(decoder.algorithm)))
        } else {
            return Ok(());
        };
        Err(self.error(key, cause))
    }
}
