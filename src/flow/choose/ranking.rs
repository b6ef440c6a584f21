//! A guess at the Eb/N0 that a shape needs, from a fit to the survey that `scripts/survey.py` measures.
//!
//! It only says which codes to try first. No guess is ever reported.

use super::shape::{Shape, fewest_frozen};
use crate::ber::Medium;
use std::collections::HashMap;

const TERMS: usize = 12;

/// What the distance from the Shannon limit is taken to be a weighted sum of.
fn terms(shape: Shape) -> [f64; TERMS] {
    let Shape { n, k, rows, window, message_bits } = shape;
    let redundancy = 1.0 - shape.rate();
    let shortness = (window as f64).recip();
    let smallness = ((n * rows) as f64).sqrt().recip();
    let coarseness = 0.5f64.powi(message_bits.min(6) as i32 - 3);
    // SCAN does worse the more bits are frozen, and with the fewest there is an error floor.
    let frozen = (n - k) as f64 / fewest_frozen(n) as f64;
    // The survey has no code with fewer still.
    let frozen = frozen.max(1.0);
    [
        1.0,
        redundancy,
        shortness,
        shortness * shortness,
        shortness * redundancy,
        smallness,
        coarseness,
        coarseness * coarseness,
        coarseness * redundancy,
        frozen.ln(),
        frozen.powi(-4),
        shortness * frozen.powi(-4),
    ]
}

fn survey() -> Vec<(Shape, f64)> {
    let mut reader = csv::Reader::from_reader(include_str!("survey.csv").as_bytes());
    let rows = reader.deserialize().map(|row| row.expect("survey.csv is valid"));
    rows.map(|(n, k, rows, window, message_bits, ebn0_db)| (Shape { n, k, rows, window, message_bits }, ebn0_db))
        .collect()
}

/// The weights with the least squared error, by Gauss–Jordan elimination of the normal equations.
fn least_squares(samples: &[([f64; TERMS], f64)]) -> [f64; TERMS] {
    let mut rows = [[0.0; TERMS + 1]; TERMS];
    for (terms, target) in samples {
        for (row, term) in rows.iter_mut().zip(terms) {
            row.iter_mut().zip(terms.iter().chain([target])).for_each(|(sum, other)| *sum += term * other);
        }
    }
    for index in 0..TERMS {
        let pivot = rows[index].map(|entry| entry / rows[index][index]);
        for row in &mut rows {
            let factor = row[index];
            row.iter_mut().zip(pivot).for_each(|(entry, step)| *entry -= factor * step);
        }
        rows[index] = pivot;
    }
    rows.map(|row| row[TERMS])
}

pub struct Ranking {
    weights: [f64; TERMS],
    /// The Shannon limits that have been worked out, by the bits of the rate.
    limits: HashMap<u64, f64>,
}

impl Ranking {
    pub fn new() -> Self {
        Self::fitted_to(&survey())
    }

    fn fitted_to(measured: &[(Shape, f64)]) -> Self {
        let mut ranking = Self { weights: [0.0; TERMS], limits: HashMap::new() };
        let gaps: Vec<_> =
            measured.iter().map(|&(shape, ebn0_db)| (terms(shape), ebn0_db - ranking.limit(shape))).collect();
        Self { weights: least_squares(&gaps), ..ranking }
    }

    fn limit(&mut self, shape: Shape) -> f64 {
        *self.limits.entry(shape.rate().to_bits()).or_insert_with(|| Medium::Awgn.shannon_limit(shape.rate()))
    }

    /// For a BER of 1e-6, with LLRs as wide as the messages and with no link.
    pub fn ebn0_db(&mut self, shape: Shape) -> f64 {
        self.limit(shape) + terms(shape).iter().zip(self.weights).map(|(term, weight)| term * weight).sum::<f64>()
    }
}

#[test]
fn a_fit_to_half_of_the_survey_foretells_the_other_half() {
    let survey = survey();
    let half = |first: usize| survey.iter().copied().skip(first).step_by(2).collect::<Vec<_>>();
    let mut ranking = Ranking::fitted_to(&half(0));
    let mut errors: Vec<f64> =
        half(1).into_iter().map(|(shape, ebn0_db)| (ranking.ebn0_db(shape) - ebn0_db).abs()).collect();
    errors.sort_by(f64::total_cmp);
    assert!(errors[errors.len() / 2] < 0.1, "{errors:?}");
}
