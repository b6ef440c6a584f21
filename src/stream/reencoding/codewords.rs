//! Estimates how many codewords of a plain polar code are wrong.
//!
//! The decoder always gives some codeword, so no single one can be told to be wrong. But the samples that disagree
//! with the codewords show how noisy the channel is, and that says how often decoding fails.
//! That figure is for SC, so where it matters it is calibrated: the config's own decoder is run on the same noise.

use super::likelihood::{self, MEDIAN};
use crate::{
    code::{
        SplitMix64,
        noise::{bhattacharyya, bisect, gaussian_tail, word_error_rate},
    },
    config::Spec,
    model::{AnyDecoder, Block, Encoder, Engine},
    stream::batch_rows,
};

/// Fewer wrong codewords than this need no closer look.
const NEGLIGIBLE: f64 = 0.05;
/// Above this error rate the noise is underrated, since wrong codewords fit it, and a simulation would be too hopeful.
const HIGHEST_RATE_SIMULATED: f64 = 0.2;
/// A calibration ends at this many errors. Otherwise it decodes twice the stream's codewords, or at least so many.
const ENOUGH_ERRORS: usize = 50;
const FEWEST_SIMULATED: usize = 2048;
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
    /// Each batch of samples, with the signs that they would have had for a codeword of zeros.
    noise: Vec<Block<f32>>,
}

impl Stretch {
    /// The channel's Bhattacharyya parameter. A zero may be an erasure or a weak sample; the lower figure is taken.
    fn bhattacharyya_parameter(&self) -> f64 {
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

pub struct CodewordMonitor {
    spec: Spec,
    encoder: Encoder,
    stretch: Stretch,
    /// The finished stretch with the most wrong codewords.
    worst: Stretch,
    wrong_in_worst: f64,
    codewords: usize,
    /// In the finished stretches.
    wrong: f64,
}

impl CodewordMonitor {
    pub fn new(spec: &Spec) -> Self {
        Self {
            spec: spec.clone(),
            encoder: Encoder::new(&spec.code, batch_rows(spec), Engine::fastest()),
            stretch: Stretch::default(),
            worst: Stretch::default(),
            wrong_in_worst: 0.0,
            codewords: 0,
            wrong: 0.0,
        }
    }

    /// The samples after the first `rows` rows are zeros.
    pub fn compare(&mut self, samples: &Block<f32>, data: &Block<u8>, rows: usize) {
        let encoded = self.encoder.encode(data);
        let mut agreements = likelihood::levels(samples);
        likelihood::compare(&mut agreements, encoded);
        let levels = agreements.elements();
        let count = |test: fn(i8) -> bool| u64::from(levels.iter().map(|&level| u32::from(test(level))).sum::<u32>());
        let stretch = &mut self.stretch;
        stretch.samples += (rows * samples.width()) as u64;
        stretch.flipped += count(|level| level < 0);
        stretch.flipped_hard += count(|level| level <= -MEDIAN * 3 / 4);
        stretch.erased += count(|level| level == 0) - (levels.len() - rows * samples.width()) as u64;
        stretch.is_soft |= levels.iter().any(|level| level % MEDIAN != 0);
        let noise = modulated(samples.clone(), encoded);
        stretch.noise.push(match rows == noise.rows() {
            true => noise,
            false => Block::from_rows(rows, noise.width(), &noise.first_rows(rows)),
        });
        self.codewords += rows;
        if stretch.samples >= STRETCH {
            self.end_stretch();
        }
    }

    /// How many of the codewords so far are wrong, on average.
    pub fn likely_wrong(&self) -> f64 {
        self.wrong + self.wrong_in(&self.stretch)
    }

    /// Lowers the estimate by as much as the config's decoder beats it on the noise of the worst stretch.
    pub fn calibrate(&mut self) {
        self.end_stretch();
        if self.wrong >= NEGLIGIBLE {
            let estimated = self.error_rate(&self.worst);
            if estimated < HIGHEST_RATE_SIMULATED || self.spec.decoder.list > 1 {
                self.wrong *= (self.simulated_error_rate() / estimated).min(1.0);
            }
        }
    }

    fn end_stretch(&mut self) {
        let stretch = std::mem::take(&mut self.stretch);
        let wrong = self.wrong_in(&stretch);
        self.wrong += wrong;
        if wrong > self.wrong_in_worst {
            self.wrong_in_worst = wrong;
            self.worst = stretch;
        }
    }

    fn error_rate(&self, stretch: &Stretch) -> f64 {
        word_error_rate(&self.spec.code.frozen, stretch.bhattacharyya_parameter())
    }

    fn wrong_in(&self, stretch: &Stretch) -> f64 {
        let codewords = stretch.samples / self.spec.row_bits() as u64;
        if codewords == 0 { 0.0 } else { codewords as f64 * self.error_rate(stretch) }
    }

    /// Decodes random codewords under noise that is drawn from the worst stretch.
    fn simulated_error_rate(&mut self) -> f64 {
        let noise: Vec<f32> = self.worst.noise.iter().flat_map(Block::elements).copied().collect();
        let rows = batch_rows(&self.spec);
        let mut decoder = AnyDecoder::new(&self.spec, Engine::fastest());
        let mut random = SplitMix64(1);
        let mut data = Block::zeros(rows, self.spec.data_bits());
        let mut samples = Block::zeros(rows, self.spec.row_bits());
        let mut words = 0;
        let mut errors = 0;
        while errors < ENOUGH_ERRORS && words < FEWEST_SIMULATED.max(2 * self.codewords) {
            data.elements_mut().fill_with(|| (random.next_u64() & 1) as u8);
            samples.elements_mut().fill_with(|| noise[(random.next_u64() % noise.len() as u64) as usize]);
            let Some(decoded) = decoder.push(&modulated(samples.clone(), self.encoder.encode(&data)), 0) else { break };
            errors += (0..rows).filter(|&row| !decoded.data.row(row).eq(data.row(row))).count();
            words += rows;
        }
        errors as f64 / words as f64
    }
}

/// The samples with their signs flipped where `bits` has a 1.
fn modulated(mut samples: Block<f32>, bits: &Block<u8>) -> Block<f32> {
    for (sample, &bit) in samples.elements_mut().iter_mut().zip(bits.elements()) {
        *sample *= 1.0 - 2.0 * f32::from(bit);
    }
    samples
}
