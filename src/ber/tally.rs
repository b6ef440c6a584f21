//! Error counts, and confidence intervals that allow for bursts.

use serde::{Deserialize, Serialize};
use std::ops::AddAssign;

/// Counts over any number of blocks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Tally {
    pub bits: u64,
    pub bit_errors: u64,
    pub blocks: u64,
    pub block_errors: u64,
    /// Runs of bad blocks with fewer than W good ones between them. Runs are independent; bits are not.
    pub bursts: u64,
    /// The sum over bursts of their bit errors squared.
    pub burst_squares: u64,
    /// Component words that decoding reduction left out.
    pub words_skipped: u64,
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.bits = self.bits.saturating_add(other.bits);
        self.bit_errors = self.bit_errors.saturating_add(other.bit_errors);
        self.blocks = self.blocks.saturating_add(other.blocks);
        self.block_errors = self.block_errors.saturating_add(other.block_errors);
        self.bursts = self.bursts.saturating_add(other.bursts);
        self.burst_squares = self.burst_squares.saturating_add(other.burst_squares);
        self.words_skipped = self.words_skipped.saturating_add(other.words_skipped);
    }
}

impl Tally {
    pub fn ber(&self) -> f64 {
        self.bit_errors as f64 / self.bits.max(1) as f64
    }

    pub fn block_error_rate(&self) -> f64 {
        self.block_errors as f64 / self.blocks.max(1) as f64
    }

    /// A 95 % interval for the BER.
    ///
    /// The errors are a compound Poisson sum, which is as precise as (Σs)²/Σs² bursts of one size
    /// would be; the interval is the Poisson one for that count. With no error it is the bound of
    /// three bursts, each assumed to cost `assumed_burst` bits.
    pub fn ber_interval(&self, assumed_burst: usize) -> (f64, f64) {
        if self.bit_errors == 0 {
            return (0.0, (3.0 * assumed_burst as f64 / self.bits.max(1) as f64).min(1.0));
        }
        let events = (self.bit_errors as f64).powi(2) / self.burst_squares.max(1) as f64;
        // Wilson and Hilferty's cube-root form of a gamma quantile.
        let quantile = |shape: f64, z: f64| shape * (1.0 - 1.0 / (9.0 * shape) + z / (3.0 * shape.sqrt())).powi(3);
        let per_event = self.ber() / events;
        ((per_event * quantile(events, -1.96)).max(0.0), (per_event * quantile(events + 1.0, 1.96)).min(1.0))
    }
}

/// Tallies the blocks of one chain in order.
pub struct Counter {
    tally: Tally,
    block_bits: u64,
    /// Good blocks that end a burst.
    gap: usize,
    good_run: usize,
    open_burst: u64,
}

impl Counter {
    pub fn new(block_bits: u64, gap: usize) -> Self {
        Self { tally: Tally::default(), block_bits, gap, good_run: 0, open_burst: 0 }
    }

    pub fn count_block(&mut self, bit_errors: u64) {
        self.tally.blocks += 1;
        self.tally.bits += self.block_bits;
        self.tally.bit_errors += bit_errors;
        self.tally.block_errors += u64::from(bit_errors > 0);
        self.open_burst += bit_errors;
        self.good_run = if bit_errors == 0 { self.good_run + 1 } else { 0 };
        if self.good_run >= self.gap {
            self.close_burst();
        }
    }

    fn close_burst(&mut self) {
        let size = std::mem::take(&mut self.open_burst);
        self.tally +=
            Tally { bursts: u64::from(size > 0), burst_squares: size.saturating_mul(size), ..Tally::default() };
    }

    pub fn so_far(&self) -> &Tally {
        &self.tally
    }

    pub fn finish(mut self) -> Tally {
        self.close_burst();
        self.tally
    }
}
