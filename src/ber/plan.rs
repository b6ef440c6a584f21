//! What a run is to simulate: its points, its limits, and its share of the chains.

use super::{Effort, Medium, tally::Tally};
use crate::{
    code::SplitMix64,
    config::Spec,
    error::{Result, refuse},
    formats::text::excerpt,
};
use serde::{Deserialize, Serialize};
use std::{fmt, ops::RangeInclusive, str::FromStr};

const MOST_POINTS: usize = 1000;
/// In dB.
pub const EBN0_RANGE: RangeInclusive<f64> = -50.0..=100.0;

/// Part `index` of `count`, counted from 0. It takes every `count`-th chain.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Shard {
    pub index: u64,
    pub count: u64,
}

impl Shard {
    pub const WHOLE: Self = Self { index: 0, count: 1 };
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Self, String> {
        let parts = text.split_once('/').and_then(|(index, count)| index.parse::<u64>().ok().zip(count.parse().ok()));
        match parts {
            Some((index, count)) if (1..=1 << 20).contains(&count) && index <= count => {
                Ok(Self { index: index % count, count })
            }
            _ => Err("write I/N, such as 0/4; number the shards 0 to N-1, or 1 to N".into()),
        }
    }
}

/// Everything besides the spec that decides the counts.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    pub seed: u64,
    pub max_bits: u64,
    /// Block errors that end a point.
    pub min_errors: u64,
    /// Blocks counted in each chain.
    pub chain_blocks: u64,
    pub shard: Shard,
    #[serde(default)]
    pub channel: Medium,
    /// Whether the counts are the hardware tester's, and not the model's.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub tester: bool,
    /// With this, the points are estimated and not counted. Its runs then take the place of the chains.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rare: Option<Effort>,
}

impl Plan {
    pub const DEFAULT: Self = Self {
        seed: 1,
        max_bits: 100_000_000,
        min_errors: 100,
        chain_blocks: 1000,
        shard: Shard::WHOLE,
        channel: Medium::Awgn,
        tester: false,
        rare: None,
    };

    /// An Eb/N0 to a millionth of a dB, so that a point has the same seed however it was written.
    pub fn rounded(ebn0_db: f64) -> f64 {
        (ebn0_db * 1e6).round() / 1e6 + 0.0
    }

    /// The information bits in a block. Where the blocks take turns at several modes, it is about their mean.
    pub fn block_bits(spec: &Spec) -> u64 {
        let turns = spec.modes_in_turn().len() as u64;
        spec.data_bits_in_blocks(turns) / turns
    }

    /// The first blocks of a chain, which are not counted.
    pub(super) fn warm_up_blocks(spec: &Spec) -> u64 {
        if spec.code.is_staircase() { 2 * spec.window() as u64 } else { 0 }
    }

    /// The information bits in the first `blocks` that a chain counts.
    pub(super) fn bits_in_chain(spec: &Spec, blocks: u64) -> u64 {
        let before = Self::warm_up_blocks(spec);
        spec.data_bits_in_blocks(before.saturating_add(blocks)) - spec.data_bits_in_blocks(before)
    }

    /// Where the random numbers of a chain start.
    pub fn chain_seed(&self, ebn0_db: f64, index: u64) -> u64 {
        [self.seed, ebn0_db.to_bits(), index].into_iter().fold(0, |state, value| SplitMix64(state ^ value).next_u64())
    }

    /// The last chain is cut to fit `max_bits`, and those after it are empty.
    pub fn blocks_in_chain(&self, spec: &Spec, index: u64) -> u64 {
        let blocks = self.max_bits.div_ceil(Self::block_bits(spec));
        blocks.saturating_sub(index.saturating_mul(self.chain_blocks)).min(self.chain_blocks)
    }

    /// The chain that this shard simulates at its `turn`, if it has that many.
    pub fn chain_at(&self, spec: &Spec, turn: u64) -> Option<u64> {
        let index = turn.checked_mul(self.shard.count)?.checked_add(self.shard.index)?;
        self.rare.map_or_else(|| self.blocks_in_chain(spec, index) > 0, |effort| index < effort.runs).then_some(index)
    }

    pub(super) fn clean_chain(&self, spec: &Spec, index: u64) -> Tally {
        let blocks = self.blocks_in_chain(spec, index);
        Tally { blocks, bits: Self::bits_in_chain(spec, blocks), ..Tally::default() }
    }
}

/// Reads `3,3.5` or `3:0.25:4`, or a mixture.
pub fn parse_decibels(flag: &str, list: &str) -> Result<Vec<f64>> {
    let mut values = Vec::new();
    for item in list.split(',') {
        let numbers: Option<Vec<f64>> = item.split(':').map(|number| number.trim().parse().ok()).collect();
        let (first, step, last) = match numbers.as_deref() {
            Some(&[value]) => (value, 1.0, value),
            Some(&[first, step, last]) if step > 0.0 && step.is_finite() && first <= last => (first, step, last),
            _ => refuse!("{flag}: cannot read `{}`; write dB as 3,3.5 or as FIRST:STEP:LAST, rising", excerpt(item)),
        };
        if ![first, last].iter().all(|value| EBN0_RANGE.contains(value)) {
            refuse!("{flag}: `{}` is outside -50 to 100 dB", excerpt(item));
        }
        let steps = ((last - first) / step + 1e-6).floor();
        if values.len() as f64 + steps >= MOST_POINTS as f64 {
            refuse!("{flag}: more than {MOST_POINTS} points; take a larger step");
        }
        values.extend((0..=steps as usize).map(|index| Plan::rounded(first + index as f64 * step)));
    }
    Ok(values)
}
