//! Estimates how many codewords of a plain polar code are wrong.
//!
//! The decoder always gives some codeword, so no single one can be told to be wrong. But the samples that disagree
//! with the codewords show how noisy the channel is, and that says how often decoding fails.

use super::odds::{self, MEDIAN};
use crate::{
    code::{
        Code, FrozenSet,
        noise::{bhattacharyya, bisect, gaussian_tail, word_error_rate},
    },
    model::{Block, Encoder, Engine},
};

/// The channel is measured afresh after this many samples, so that a burst is not averaged away.
const STRETCH: u64 = 1 << 14;

#[derive(Default)]
struct Stretch {
    samples: u64,
    flipped: u64,
    /// Those of them that were nearly as strong as a median sample.
    flipped_hard: u64,
    erased: u64,
    is_soft: bool,
}

impl Stretch {
    /// The channel's Bhattacharyya parameter. A zero may be an erasure or a weak sample; the kinder view is taken.
    fn badness(&self) -> f64 {
        // Gaussian noise flips mostly weak samples.
        let with_flips = |share: f64| match self.is_soft && 2 * self.flipped_hard <= self.flipped {
            true => bhattacharyya(bisect(0.01, 100.0, |sigma| gaussian_tail(1.0 / sigma) > share)),
            false => 2.0 * (share * (1.0 - share)).sqrt(),
        };
        let [samples, flipped, erased] = [self.samples, self.flipped, self.erased].map(|count| count as f64);
        let as_erasures = (erased + (samples - erased) * with_flips(flipped / (samples - erased).max(1.0))) / samples;
        as_erasures.min(with_flips((flipped + erased / 2.0) / samples))
    }
}

pub struct Codewords {
    frozen: FrozenSet,
    encoder: Encoder,
    stretch: Stretch,
    wrong_before: f64,
}

impl Codewords {
    pub fn new(code: &Code, batch_rows: usize) -> Self {
        let encoder = Encoder::new(code, batch_rows, Engine::fastest());
        Self { frozen: code.frozen.clone(), encoder, stretch: Stretch::default(), wrong_before: 0.0 }
    }

    /// The samples after the first `rows` rows are zeros.
    pub fn check(&mut self, samples: &Block<f32>, data: &Block<u8>, rows: usize) {
        let mut agreements = odds::levels(samples);
        odds::hold_against(&mut agreements, self.encoder.encode(data));
        let (cells, width, stretch) = (agreements.cells(), samples.width(), &mut self.stretch);
        let count = |test: fn(i8) -> bool| u64::from(cells.iter().map(|&level| u32::from(test(level))).sum::<u32>());
        stretch.samples += (rows * width) as u64;
        stretch.flipped += count(|level| level < 0);
        stretch.flipped_hard += count(|level| level <= -MEDIAN * 3 / 4);
        stretch.erased += count(|level| level == 0) - (cells.len() - rows * width) as u64;
        stretch.is_soft |= cells.iter().any(|level| level % MEDIAN != 0);
        if stretch.samples >= STRETCH {
            self.wrong_before = self.likely_wrong();
            self.stretch = Stretch::default();
        }
    }

    /// How many of the codewords so far are wrong, on average.
    pub fn likely_wrong(&self) -> f64 {
        let codewords = self.stretch.samples / self.frozen.len() as u64;
        let rate = if codewords == 0 { 0.0 } else { word_error_rate(&self.frozen, self.stretch.badness()) };
        self.wrong_before + codewords as f64 * rate
    }
}
