//! The decoder's input values, with their faults noted.

use crate::config::Spec;

/// Counts the values that have come, and keeps what was wrong with them.
#[derive(Default)]
pub struct Source {
    pub count: u64,
    has_seen_nan: bool,
    pub problems: Vec<String>,
}

impl Source {
    /// Where the next value belongs.
    pub fn place(&self, spec: &Spec) -> String {
        let (width, rows) = (spec.row_bits() as u64, spec.code.block_rows() as u64);
        let (row, position) = (self.count / width, self.count % width);
        let row = if rows > 1 {
            format!("block {}, row {}", row / rows + 1, row % rows)
        } else {
            format!("codeword {}", row + 1)
        };
        format!("value {} ({row}, position {position})", self.count)
    }

    /// Counts a value, and gives what is to be decoded in its place.
    pub fn admit(&mut self, spec: &Spec, value: f64) -> f64 {
        if value.is_nan() && !self.has_seen_nan {
            self.has_seen_nan = true;
            self.problems.push(format!("{} is NaN; it and any later NaN were decoded as erasures", self.place(spec)));
        }
        self.count += 1;
        if value.is_nan() { 0.0 } else { value }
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
