//! The decoder's input values, with their faults noted.

use crate::{config::Spec, formats::llrs::Values};
use std::io;

pub struct Source<'a> {
    spec: &'a Spec,
    values: Values<'a>,
    pub count: u64,
    has_seen_nan: bool,
    has_ended: bool,
    pub problems: Vec<String>,
}

impl<'a> Source<'a> {
    pub fn new(spec: &'a Spec, values: Values<'a>) -> Self {
        Self { spec, values, count: 0, has_seen_nan: false, has_ended: false, problems: Vec::new() }
    }

    pub fn place(&self) -> String {
        let (width, rows) = (self.spec.row_bits() as u64, self.spec.code.block_rows() as u64);
        let (row, position) = (self.count / width, self.count % width);
        let row = if rows > 1 {
            format!("block {}, row {}", row / rows + 1, row % rows)
        } else {
            format!("codeword {}", row + 1)
        };
        format!("value {} ({row}, position {position})", self.count)
    }

    /// Adds values until `buffer` holds `wanted` or the input ends.
    pub fn fill(&mut self, buffer: &mut Vec<f64>, wanted: usize) -> io::Result<()> {
        while buffer.len() < wanted && !self.has_ended {
            match self.values.next() {
                Some(Ok(value)) => {
                    if value.is_nan() && !self.has_seen_nan {
                        self.has_seen_nan = true;
                        self.problems
                            .push(format!("{} is NaN; it and any later NaN were decoded as erasures", self.place()));
                    }
                    self.count += 1;
                    buffer.push(if value.is_nan() { 0.0 } else { value });
                }
                Some(Err(error)) if error.kind() == io::ErrorKind::InvalidData => {
                    self.problems.push(format!("reading stopped at {}: {error}", self.place()));
                    self.has_ended = true;
                }
                Some(Err(error)) => return Err(error),
                None => self.has_ended = true,
            }
        }
        Ok(())
    }
}

/// Why the first values of an input cannot be samples or LLRs, if they cannot.
pub fn misfit(values: &[f64]) -> Option<&'static str> {
    let counts_up = |stride: usize| {
        let column = values.iter().step_by(stride);
        column.len() >= 8 && column.zip(0..).all(|(&value, row)| value == values[0] + f64::from(row))
    };
    if values.iter().all(|&value| value == 0.0 || value == 1.0) && values.contains(&0.0) && values.contains(&1.0) {
        Some("it holds only 0 and 1, which look like bits; write +1 for a 0 bit and -1 for a 1 bit")
    } else if (2..=values.len() / 8).any(counts_up) {
        Some("its first column counts the rows; remove that column")
    } else {
        None
    }
}
