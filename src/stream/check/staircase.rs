//! Finds the blocks of a staircase that were decoded wrongly.
//!
//! The evidence comes in over the blocks that follow, so an alarm blames a run of blocks: from a little before the
//! evidence began to the present one. The encoder then goes on from the decoder's own view of that block.

use super::{
    BadBlocks,
    odds::{self, MEDIAN, NAT, Odds, Weighing},
    trails::Trails,
};
use crate::{
    code::{Code, Coupling},
    model::{Block, Encoder, Engine},
};
use std::collections::VecDeque;

/// The nats that raise an alarm in a chain's first block. The bar rises with the log of the block's number, so that
/// a long stream is hardly more likely to raise a false one.
const SURPRISE: f64 = 7.5;
/// The same at the end of a chain. It is lower, since no more evidence will come, and this test is made only once.
const LAST_SURPRISE: f64 = 6.0;
/// The same for the evidence that whole blocks are junk.
const JUNK_SURPRISE: f64 = 12.0;

pub struct Staircase {
    code: Code,
    encoder: Encoder,
    odds: Odds,
    trails: Trails,
    /// The levels of the blocks that are not decoded yet, oldest first.
    waiting: VecDeque<Block<i8>>,
    checked: u64,
    /// The evidence for junk, and the blocks since there was none.
    junk: (f64, u64),
    /// How many of the newest blocks have too many erasures to confirm anything.
    blank_blocks: u64,
    sum_of_slopes: f64,
}

impl Staircase {
    pub fn new(code: &Code) -> Self {
        Self {
            code: code.clone(),
            encoder: Encoder::new(code, code.block_rows(), Engine::fastest()),
            odds: Odds::new(code.rate()),
            trails: Trails::new(code.block_rows(), code.row_bits()),
            waiting: VecDeque::new(),
            checked: 0,
            junk: (0.0, 0),
            blank_blocks: 0,
            sum_of_slopes: 0.0,
        }
    }

    pub fn receive(&mut self, samples: &Block<f32>) {
        let levels = odds::levels(samples);
        let known: u32 = levels.cells().iter().map(|&level| u32::from(level != 0)).sum();
        let is_blank = f64::from(known) < self.code.rate() * levels.cells().len() as f64;
        self.blank_blocks = if is_blank { self.blank_blocks + 1 } else { 0 };
        self.waiting.push_back(levels);
    }

    /// Takes the data of the oldest block that waits. `coded_bits` gives the decoder's view of that block.
    pub fn check(&mut self, data: &Block<u8>, coded_bits: impl FnOnce() -> Option<Block<u8>>, bad: &mut BadBlocks) {
        let Some(mut agreements) = self.waiting.pop_front() else { return };
        odds::hold_against(&mut agreements, self.encoder.encode(data));
        self.checked += 1;
        let Weighing { slope, for_chance } = self.odds.weigh(&agreements);
        self.sum_of_slopes += f64::from(slope);
        self.trails.follow(&self.code.interleaver, self.checked % 2 == 1, &agreements, slope);
        let evidence = self.junk.0 + f64::from(for_chance);
        self.junk = if evidence >= 0.0 { (evidence, self.junk.1 + 1) } else { (0.0, 0) };

        let rise = libm::log(self.checked as f64);
        let junk_age = (self.junk.0 > JUNK_SURPRISE + rise).then_some(self.junk.1);
        let Some(age) = self.trails.alarm(SURPRISE + rise).max(junk_age) else { return };
        self.blame(age, bad);
        self.trails.clear();
        self.junk = (0.0, 0);
        coded_bits().into_iter().for_each(|bits| self.encoder.continue_from(bits));
    }

    /// Names the last `age` blocks, and those before them in which the fault may have lain hidden.
    /// With `transform` it leaves no trail, and shows once it has spread.
    fn blame(&self, age: u64, bad: &mut BadBlocks) {
        let margin = if self.code.coupling == Coupling::Transform { 3 } else { 1 };
        bad.add((self.checked + 1).saturating_sub(age + margin), self.checked);
    }

    /// The LLR of a median sample, going by the blocks so far.
    pub fn median_llr(&self) -> Option<f32> {
        (self.checked > 0)
            .then(|| (self.sum_of_slopes / self.checked as f64) as f32 * f32::from(MEDIAN) / f32::from(NAT))
    }

    /// Checks the blocks that still wait as a tail, whose data is known.
    pub fn finish(&mut self, bad: &mut BadBlocks) {
        let zeros = Block::zeros(self.code.block_rows(), self.code.data_bits());
        while !self.waiting.is_empty() {
            self.check(&zeros, || None, bad);
        }
        if let Some(age) = self.trails.alarm(LAST_SURPRISE) {
            self.blame(age, bad);
        }
        if self.blank_blocks > 0 {
            bad.add(self.checked - self.blank_blocks, self.checked);
        }
    }
}
