//! The decoder's input values, with their faults noted.

use super::{Meaning, Refusal};
use crate::config::Spec;

/// Counts the values that have come, and keeps what was wrong with them.
#[derive(Default)]
pub struct Source {
    pub count: u64,
    has_gap: bool,
    pub problems: Vec<String>,
}

impl Source {
    /// Where the next value belongs.
    pub fn place(&self, spec: &Spec) -> String {
        place_of(self.count, spec)
    }

    pub fn check_not_empty(&mut self) -> Result<(), Refusal> {
        match self.count {
            0 => Err(self
                .problems
                .pop()
                .unwrap_or("it is empty, or all of it was skipped; give the samples of a whole stream".into())),
            _ => Ok(()),
        }
    }

    /// `gap` is what the file has in place of the first NaN, if that is known.
    pub fn admit(&mut self, spec: &Spec, meaning: Meaning, values: &[f64], gap: Option<&str>) {
        if let Some(index) = values.iter().position(|&value| !meaning.allows(value)).filter(|_| !self.has_gap) {
            self.has_gap = true;
            let place = place_of(self.count + index as u64, spec);
            let fault = match gap {
                _ if !values[index].is_nan() => format!("{place} is not a probability"),
                Some(gap) => format!("{gap} for {place}"),
                None => format!("{place} is NaN"),
            };
            self.problems.push(format!("{fault}; it and any later ones were decoded as erasures"));
        }
        self.count += values.len() as u64;
    }
}

fn place_of(value: u64, spec: &Spec) -> String {
    if spec.link.is_some() {
        return format!("value {value}");
    }
    let (width, rows) = (spec.row_bits() as u64, spec.code.block_rows() as u64);
    let (row, position) = (value / width, value % width);
    let row = if rows > 1 {
        format!("block {}, row {}", row / rows + 1, row % rows)
    } else {
        format!("codeword {}", row + 1)
    };
    format!("value {value} ({row}, position {position})")
}
