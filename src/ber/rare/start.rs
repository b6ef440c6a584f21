//! Where a search starts: from counted blocks that are already on their way to failing.
//!
//! Counting is far cheaper than searching as long as it finds anything, and its blocks are independent.

use super::{
    decoding::{Decoding, Outcome},
    failure::{Failure, Kind},
    sample::{Sample, Sent},
};
use crate::ber::channel::Random;
use rand::{Rng, SeedableRng, seq::IndexedRandom};
use std::{collections::VecDeque, ops::Range};

/// Blocks counted in each chain.
const CHAIN_BLOCKS: u64 = 500;
/// A condition is common enough to count if it is met in this many chains,
const PILOT_HITS: usize = 4;
/// out of this many.
const PILOT_CHAINS: usize = 20;
/// Errors come in bursts, so there is to be a chain that met the condition for each so many samples.
const SAMPLES_PER_CHAIN: usize = 4;

/// That so many rows have this margin or less, in one of a block's checks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Condition {
    pub stage: usize,
    pub rows: usize,
    pub margin: i8,
}

impl Condition {
    fn is_met_by(self, margins: &[i8]) -> bool {
        margins.iter().filter(|&&margin| margin <= self.margin).count() >= self.rows
    }

    pub fn holds(self, outcome: &Outcome) -> bool {
        self.is_met_by(&outcome.margins[self.stage])
    }
}

pub struct Start {
    /// What all samples meet, and must go on to meet.
    pub condition: Condition,
    /// The share of blocks that meet it.
    pub probability: f64,
    pub samples: Vec<Sample>,
}

/// Runs chains, and finds the blocks that meet a condition.
pub struct Scout<'a, 'b> {
    pub decoding: &'b mut Decoding<'a>,
    /// Blocks before a sample's target.
    pub run_in: u64,
    /// Only every so many blocks can be a target. It is 2 if the interleaver tells odd blocks from even ones.
    pub stride: u64,
    pub abandoned: &'b dyn Fn() -> bool,
}

impl Scout<'_, '_> {
    /// `count` samples that are on their way to this failure.
    pub fn start(&mut self, failure: &Failure, count: usize, random: &mut Random) -> Option<Start> {
        let source = self.decoding.source;
        let condition = match failure.kind {
            Kind::Collapse => self.latest_check(failure.collapse_rows(), random)?,
            Kind::Floor => self.least_margin(random)?,
        };
        let is_enough = |chains: &[Hits]| {
            let hits: usize = chains.iter().map(|chain| chain.blocks.len()).sum();
            hits >= count && with_hits(chains) >= count / SAMPLES_PER_CHAIN
        };
        let chains = self.run_until(condition, is_enough, random)?;
        let hits: Vec<(u64, u64)> =
            chains.iter().flat_map(|chain| chain.blocks.iter().map(|&block| (chain.seed, block))).collect();
        Some(Start {
            condition,
            probability: hits.len() as f64 / (chains.len() as u64 * CHAIN_BLOCKS / self.stride) as f64,
            samples: hits.sample(random, count).map(|&(seed, block)| source.sample(seed, block, self.run_in)).collect(),
        })
    }

    /// That `rows` rows are wrong, after the latest check at which this can still be counted. If none can, any block will do.
    fn latest_check(&mut self, rows: usize, random: &mut Random) -> Option<Condition> {
        let mut condition = Condition { stage: 0, rows, margin: i8::MAX };
        for candidate in (0..self.decoding.source.spec.window()).map(|stage| Condition { stage, rows, margin: 0 }) {
            if with_hits(&self.pilot(candidate, random)?) < PILOT_HITS {
                break;
            }
            condition = candidate;
        }
        Some(condition)
    }

    /// That a row is as near to wrong in the last check as can still be counted. An earlier check would not do:
    /// with narrow LLRs, most wrong rows were right in those.
    fn least_margin(&mut self, random: &mut Random) -> Option<Condition> {
        let wrong_row = Condition { stage: self.decoding.source.spec.window() - 1, rows: 1, margin: 0 };
        let mut margins: Vec<i8> = self.pilot(wrong_row, random)?.iter().map(|chain| chain.least_margin).collect();
        margins.sort_unstable();
        Some(Condition { margin: margins[PILOT_HITS - 1].max(0), ..wrong_row })
    }

    fn pilot(&mut self, condition: Condition, random: &mut Random) -> Option<Vec<Hits>> {
        self.run_until(condition, |chains| with_hits(chains) >= PILOT_HITS || chains.len() >= PILOT_CHAINS, random)
    }

    /// The chains are taken in order, so it does not matter how many are decoded side by side.
    fn run_until(
        &mut self,
        condition: Condition,
        is_enough: impl Fn(&[Hits]) -> bool,
        random: &mut Random,
    ) -> Option<Vec<Hits>> {
        let mut seeds = Random::from_rng(random);
        let mut chains = Vec::new();
        loop {
            let mut batch: Vec<Hits> = (0..self.decoding.chains())
                .map(|_| Hits { seed: seeds.next_u64(), blocks: Vec::new(), least_margin: i8::MAX })
                .collect();
            self.run(condition, &mut batch)?;
            for chain in batch {
                chains.push(chain);
                if is_enough(&chains) {
                    return Some(chains);
                }
            }
        }
    }

    fn run(&mut self, condition: Condition, chains: &mut [Hits]) -> Option<()> {
        let Self { decoding, run_in, stride, .. } = self;
        let source = decoding.source;
        let targets: Range<u64> = *run_in..*run_in + CHAIN_BLOCKS;
        let delay = condition.stage as u64;
        let last = targets.end - 1 + delay;
        let mut senders: Vec<_> =
            chains.iter().map(|chain| (source.send(chain.seed, 0..=last), VecDeque::new())).collect();
        decoding.restart();
        for newest in 0..=last {
            if (self.abandoned)() {
                return None;
            }
            for (chain, (sender, waiting)) in senders.iter_mut().enumerate() {
                let Sent { coded, noise, codewords, .. } = sender.next()?;
                decoding.receive(chain, &coded, &noise);
                waiting.push_back(codewords);
            }
            decoding.step(Some(condition.stage));
            let Some(block) = newest.checked_sub(delay) else { continue };
            let is_target = targets.contains(&block) && (block - targets.start).is_multiple_of(*stride);
            for (chain, (_, waiting)) in senders.iter_mut().enumerate() {
                let codewords = waiting.pop_front()?;
                if is_target {
                    let (margins, hits) = (decoding.margins(chain, &codewords), &mut chains[chain]);
                    hits.least_margin = margins.iter().copied().fold(hits.least_margin, i8::min);
                    if condition.is_met_by(&margins) {
                        hits.blocks.push(block);
                    }
                }
            }
        }
        Some(())
    }
}

/// A chain, and those of its blocks that met a condition.
struct Hits {
    seed: u64,
    blocks: Vec<u64>,
    /// Of any row in the condition's check.
    least_margin: i8,
}

fn with_hits(chains: &[Hits]) -> usize {
    chains.iter().filter(|chain| !chain.blocks.is_empty()).count()
}
