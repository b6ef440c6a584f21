//! Finds the blocks of a staircase that were decoded wrongly.
//!
//! The evidence comes in over the blocks that follow, so an alarm suspects a run of blocks: from a little before the
//! evidence began to the present one. The encoder is then resynchronised to the decoder's own view of that block.
//! With `direct`, a [`Locator`] later picks out the wrong blocks of the run.

use super::{
    cusum::Cusum,
    likelihood::{self, Fit, Likelihoods, MEDIAN, NAT},
    locator::{self, Locator},
};
use crate::{
    code::{Code, Coupling, Interleaver},
    model::{Block, Encoder, Engine},
    stream::{Evidence, block_ranges::BlockRanges, report::FailedBlocks},
};
use std::{collections::VecDeque, ops::RangeInclusive};

/// The nats that raise an alarm in a chain's first block. The threshold rises with the log of the block's number, so
/// that a long stream is hardly more likely to raise a false one.
const THRESHOLD: f64 = 7.5;
/// The same at the end of a chain. It is lower, since no more evidence will come, and this test is made only once.
const LAST_THRESHOLD: f64 = 6.0;
/// The same for the evidence that whole blocks are unrelated to their samples.
const UNRELATED_THRESHOLD: f64 = 12.0;
/// The blocks before the evidence began in which a fault may have lain hidden.
const MARGIN: u64 = 3;

struct Alarm {
    suspects: RangeInclusive<u64>,
    /// Its evidence goes back to a resynchronisation, so it may show only that the decoder's view was imperfect.
    may_be_repeat: bool,
}

pub struct StaircaseMonitor {
    code: Code,
    /// That of the strongest mode.
    least_rate: f64,
    encoder: Encoder,
    likelihoods: Likelihoods,
    cusum: Cusum,
    /// Where each bit of a row is followed to in the next block.
    paths: Interleaver,
    locator: Option<Locator>,
    /// The levels of the blocks that are not decoded yet, oldest first.
    waiting: VecDeque<Block<i8>>,
    compared: u64,
    /// The evidence that the blocks are unrelated to their samples.
    unrelated_nats: f64,
    /// The blocks since there was none.
    unrelated_blocks: u64,
    /// How many of the newest blocks have too many erasures to confirm anything.
    erased_blocks: u64,
    sum_of_slopes: f64,
    /// The alarms that wait for the samples after them.
    alarms: VecDeque<Alarm>,
    last_alarm: Option<u64>,
    wrong: BlockRanges,
    /// The blocks that erasures at the end of the chain leave unconfirmed.
    unconfirmed: Option<RangeInclusive<u64>>,
}

impl StaircaseMonitor {
    pub fn new(code: &Code) -> Self {
        let least_rate = code.in_mode(code.strongest_mode()).rate();
        Self {
            code: code.clone(),
            least_rate,
            encoder: Encoder::new(code, code.block_rows(), Engine::fastest()),
            likelihoods: Likelihoods::new(least_rate),
            cusum: Cusum::new(code.block_rows(), code.row_bits()),
            paths: code.interleaver.after(code.uncoupled_bits()),
            locator: (code.coupling == Coupling::Direct && code.overlap.is_none()).then(|| Locator::new(code)),
            waiting: VecDeque::new(),
            compared: 0,
            unrelated_nats: 0.0,
            unrelated_blocks: 0,
            erased_blocks: 0,
            sum_of_slopes: 0.0,
            alarms: VecDeque::new(),
            last_alarm: None,
            wrong: BlockRanges::default(),
            unconfirmed: None,
        }
    }

    pub fn receive(&mut self, samples: &Block<f32>) {
        let levels = likelihood::levels(samples);
        let count_known = |levels: &[i8]| u32::from(levels.iter().map(|&level| u8::from(level != 0)).sum::<u8>());
        let known: u32 = levels.elements().chunks(128).map(count_known).sum();
        let is_erased = f64::from(known) < self.least_rate * levels.elements().len() as f64;
        self.erased_blocks = if is_erased { self.erased_blocks + 1 } else { 0 };
        self.waiting.push_back(levels);
    }

    /// Takes the data of the oldest block that waits. `coded_bits` gives the decoder's view of that block.
    pub fn compare(&mut self, data: &Block<u8>, coded_bits: &dyn Fn() -> Option<Block<u8>>) {
        let Some(mut agreements) = self.waiting.pop_front() else { return };
        let encoded = self.encoder.encode(data).clone();
        likelihood::compare(&mut agreements, &encoded);
        self.compared += 1;
        self.add_evidence(agreements);

        let rise = libm::log(self.compared as f64);
        let unrelated_age = (self.unrelated_nats > UNRELATED_THRESHOLD + rise).then_some(self.unrelated_blocks);
        if let Some(age) = self.cusum.alarm(THRESHOLD + rise).max(unrelated_age) {
            self.raise_alarm(age);
            if let Some(bits) = coded_bits() {
                self.locator.iter_mut().for_each(|locator| locator.note_resynchronisation(&encoded, &bits));
                self.encoder.continue_from(bits);
            }
        }
        while let Some(alarm) = self.alarms.pop_front_if(|alarm| alarm.suspects.end() + locator::REACH <= self.compared)
        {
            self.resolve(alarm);
        }
    }

    fn add_evidence(&mut self, agreements: Block<i8>) {
        let Fit { slope, for_chance } = self.likelihoods.fit(&agreements);
        self.sum_of_slopes += f64::from(slope);
        self.cusum.advance(&self.paths, self.compared % 2 == 1, &agreements, slope);
        let nats = self.unrelated_nats + f64::from(for_chance);
        self.unrelated_nats = nats.max(0.0);
        self.unrelated_blocks = if nats >= 0.0 { self.unrelated_blocks + 1 } else { 0 };
        if let Some(locator) = &mut self.locator {
            locator.push(agreements, slope);
        }
    }

    /// The evidence began `age` blocks ago.
    fn raise_alarm(&mut self, age: u64) {
        let first = (self.compared + 1).saturating_sub(age + MARGIN).max(1);
        let may_be_repeat = self.last_alarm.replace(self.compared).is_some_and(|last| last >= first);
        self.alarms.push_back(Alarm { suspects: first..=self.compared, may_be_repeat });
        self.cusum.clear();
        self.unrelated_nats = 0.0;
        self.unrelated_blocks = 0;
    }

    /// Names the wrong blocks among an alarm's suspects, or all of them if none stands out.
    fn resolve(&mut self, Alarm { suspects, may_be_repeat }: Alarm) {
        let Some(locator) = &self.locator else { return self.wrong.add(suspects) };
        let mut is_explained = may_be_repeat;
        for block in suspects.clone() {
            if self.wrong.contains(block) || locator.is_wrong(block) {
                self.wrong.add(block..=block);
                is_explained = true;
            }
        }
        if !is_explained {
            self.wrong.add(suspects);
        }
    }

    /// The LLR of a median sample, going by the blocks so far.
    pub fn median_llr(&self) -> Option<f32> {
        (self.compared > 0)
            .then(|| (self.sum_of_slopes / self.compared as f64) as f32 * f32::from(MEDIAN) / f32::from(NAT))
    }

    /// Takes the blocks that still wait for a tail, whose data is known.
    pub fn compare_tail(&mut self) {
        let last_data_block = self.compared;
        let zeros = Block::zeros(self.code.block_rows(), self.code.data_bits());
        while !self.waiting.is_empty() {
            self.compare(&zeros, &|| None);
        }
        if let Some(age) = self.cusum.alarm(LAST_THRESHOLD) {
            self.raise_alarm(age);
        }
        // Only data can be wrong.
        for Alarm { suspects, .. } in &mut self.alarms {
            *suspects = *suspects.start()..=last_data_block.min(*suspects.end());
        }
        self.alarms.retain(|alarm| !alarm.suspects.is_empty());
        self.unconfirmed = (self.erased_blocks > 0).then(|| self.compared - self.erased_blocks..=self.compared);
    }

    pub fn name_blocks(mut self, failed: &mut FailedBlocks) {
        while let Some(alarm) = self.alarms.pop_front() {
            self.resolve(alarm);
        }
        self.wrong.ranges().for_each(|blocks| failed.add(Evidence::Reencoding, blocks));
        self.unconfirmed.into_iter().for_each(|blocks| failed.add(Evidence::Erasures, blocks));
    }
}
