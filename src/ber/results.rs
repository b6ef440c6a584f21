//! Result files: what was simulated, what came out, and how shards add up.

use super::tally::Tally;
use crate::{
    config::Spec,
    error::{Error, Result, refuse},
    formats::text::{self, excerpt},
};
use serde::{Deserialize, Serialize};
use std::{collections::BTreeMap, path::Path, str::FromStr};

const FORMAT: u32 = 1;
const LARGEST_FILE: usize = 256 << 20;
const MOST_POINTS: usize = 1000;

/// Part `index` of `count`, counted from 0. It takes every `count`-th chain.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Shard {
    pub index: u64,
    pub count: u64,
}

impl Shard {
    pub const WHOLE: Self = Self { index: 0, count: 1 };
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
}

impl Plan {
    fn block_bits(spec: &Spec) -> u64 {
        (spec.code.block_rows() * spec.data_bits()) as u64
    }

    /// The last chain is cut to fit `max_bits`, and those after it are empty.
    pub fn blocks_in_chain(&self, spec: &Spec, index: u64) -> u64 {
        let blocks = self.max_bits.div_ceil(Self::block_bits(spec));
        blocks.saturating_sub(index.saturating_mul(self.chain_blocks)).min(self.chain_blocks)
    }

    /// The chain that this shard simulates at its `turn`, if it has that many.
    pub fn chain_at(&self, spec: &Spec, turn: u64) -> Option<u64> {
        let index = turn.checked_mul(self.shard.count)?.checked_add(self.shard.index)?;
        (self.blocks_in_chain(spec, index) > 0).then_some(index)
    }

    fn clean_chain(&self, spec: &Spec, index: u64) -> Tally {
        let blocks = self.blocks_in_chain(spec, index);
        Tally { blocks, bits: blocks.saturating_mul(Self::block_bits(spec)), ..Tally::default() }
    }
}

/// The counts at one Eb/N0, and the rates that follow from them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Point {
    pub ebn0_db: f64,
    #[serde(flatten)]
    pub tally: Tally,
    pub ber: f64,
    pub ber_low: f64,
    pub ber_high: f64,
    pub block_error_rate: f64,
    /// The share of component words that were decoded.
    pub decoded_share: f64,
    pub chains: u64,
    pub complete: bool,
    pub seconds: f64,
    /// In a shard, the chains that were not clean, by turn. Merging needs them to find the chain
    /// at which one run would have stopped.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub marked_chains: Vec<(u64, Tally)>,
}

impl Point {
    pub(super) fn count_chain(&mut self, tally: Tally, spec: &Spec, plan: &Plan) {
        if plan.shard.count > 1 && (tally.block_errors > 0 || tally.words_skipped > 0) {
            self.marked_chains.push((self.chains, tally));
        }
        self.chains += 1;
        self.tally += tally;
        self.summarise(spec, plan);
    }

    pub(super) fn summarise(&mut self, spec: &Spec, plan: &Plan) {
        let tally = self.tally;
        let words = tally.blocks as f64 * (spec.code.block_rows() * spec.decoder.window) as f64;
        (self.ber, self.block_error_rate) = (tally.ber(), tally.block_error_rate());
        (self.ber_low, self.ber_high) = tally.ber_interval(spec.data_bits());
        self.decoded_share = 1.0 - tally.words_skipped as f64 / words.max(1.0);
        self.complete = tally.block_errors >= plan.min_errors || plan.chain_at(spec, self.chains).is_none();
    }

    /// Information bits simulated in a second.
    pub fn speed(&self) -> f64 {
        if self.seconds > 0.0 { self.tally.bits as f64 / self.seconds } else { 0.0 }
    }
}

/// One curve.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Results {
    format: u32,
    config: serde_json::Value,
    #[serde(flatten)]
    pub plan: Plan,
    pub points: Vec<Point>,
}

impl Results {
    pub fn new(spec: &Spec, plan: Plan) -> Self {
        Self { format: FORMAT, config: spec.resolved(), plan, points: Vec::new() }
    }

    pub fn spec(&self) -> Result<Spec> {
        Spec::from_yaml(&self.config.to_string())
    }

    pub fn read(path: &Path) -> Result<Self> {
        let bytes = text::read_limited(path, "result file", LARGEST_FILE)?;
        Self::parse(&bytes).map_err(|error| Error::Input(format!("{}: {error}", path.display())))
    }

    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let not_results =
            |cause| Error::Input(format!("not a result file ({cause}); give the JSON that `polarstair ber` wrote"));
        let value: serde_json::Value = serde_json::from_str(&text::decode(bytes)).map_err(not_results)?;
        if let Some(format) = value["format"].as_u64().filter(|&format| format > u64::from(FORMAT)) {
            refuse!("this file has format {format} and this polarstair reads up to {FORMAT}; upgrade polarstair");
        }
        let results: Self = serde_json::from_value(value).map_err(not_results)?;
        let Shard { index, count } = results.plan.shard;
        if index >= count || results.plan.chain_blocks == 0 {
            refuse!("its shard or chain_blocks is impossible; restore the file or run it again");
        }
        results.spec()?;
        Ok(results)
    }

    /// Refuses results that `self` cannot be joined with. The name and the hardware do not matter.
    pub fn check_same_campaign(&self, other: &Self) -> Result<()> {
        let describe = |results: &Self| -> Result<BTreeMap<String, serde_json::Value>> {
            let Plan { seed, max_bits, min_errors, chain_blocks, shard } = results.plan;
            let flags = [seed, max_bits, min_errors, chain_blocks, shard.count];
            let names = ["--seed", "--max-bits", "--min-errors", "--chain-blocks", "the number of shards"];
            let mut facts: BTreeMap<_, _> = names.map(String::from).into_iter().zip(flags.map(Into::into)).collect();
            let config = results.spec()?.resolved();
            for section in ["code", "decoder"] {
                let keys = config[section].as_object().into_iter().flatten();
                facts.extend(keys.map(|(key, value)| (format!("{section}.{key}"), value.clone())));
            }
            Ok(facts)
        };
        let theirs = describe(other)?;
        match describe(self)?.into_iter().find(|(key, value)| theirs[key] != *value) {
            Some((key, value)) => {
                refuse!("the runs differ in {key} ({value} and {}); use the same for both", theirs[&key])
            }
            None => Ok(()),
        }
    }

    /// Adds an empty point for each Eb/N0 that has none, and keeps the points in order.
    pub fn add_points(&mut self, ebn0s: &[f64]) -> Result<()> {
        let spec = self.spec()?;
        for &ebn0_db in ebn0s {
            if !self.points.iter().any(|point| point.ebn0_db == ebn0_db) {
                let mut point = Point { ebn0_db, ..Point::default() };
                point.summarise(&spec, &self.plan);
                self.points.push(point);
            }
        }
        self.points.sort_by(|a, b| a.ebn0_db.total_cmp(&b.ebn0_db));
        Ok(())
    }

    /// What one run would have given. A point ends early if a shard has not finished it.
    pub fn merge(mut shards: Vec<Self>) -> Result<Self> {
        shards.sort_by_key(|results| results.plan.shard.index);
        let Some(first) = shards.first() else { refuse!("there is nothing to merge; give the shards' result files") };
        shards.iter().try_for_each(|other| first.check_same_campaign(other))?;
        let (spec, count) = (first.spec()?, first.plan.shard.count);
        let indices: Vec<u64> = shards.iter().map(|results| results.plan.shard.index).collect();
        if !indices.iter().copied().eq(0..count) {
            refuse!("give each of the {count} shards exactly once; these are shards {indices:?}, counted from 0");
        }
        if count == 1 {
            return Ok(first.clone());
        }
        let mut merged = Self::new(&spec, Plan { shard: Shard::WHOLE, ..first.plan });
        merged.add_points(&shards.iter().flat_map(|results| &results.points).map(|p| p.ebn0_db).collect::<Vec<_>>())?;
        for point in &mut merged.points {
            let absent = Point::default();
            let part_of = |results| Self::point_at(results, point.ebn0_db).unwrap_or(&absent);
            let parts: Vec<&Point> = shards.iter().map(part_of).collect();
            point.seconds = parts.iter().map(|part| part.seconds).sum();
            *point = Self::merge_point(point.clone(), &parts, &spec, &merged.plan);
        }
        Ok(merged)
    }

    fn point_at(&self, ebn0_db: f64) -> Option<&Point> {
        self.points.iter().find(|point| point.ebn0_db == ebn0_db)
    }

    fn merge_point(mut point: Point, parts: &[&Point], spec: &Spec, plan: &Plan) -> Point {
        let count = parts.len() as u64;
        let index_of = |shard: usize, turn: u64| turn.saturating_mul(count).saturating_add(shard as u64);
        let all_chains = plan.max_bits.div_ceil(Plan::block_bits(spec)).div_ceil(plan.chain_blocks);
        let first_missing = parts.iter().enumerate().map(|(shard, part)| index_of(shard, part.chains));
        let end = first_missing.fold(all_chains, u64::min);
        let mut marked = BTreeMap::new();
        for (shard, part) in parts.iter().enumerate() {
            marked.extend(part.marked_chains.iter().map(|&(turn, tally)| (index_of(shard, turn), tally)));
        }
        // Only the last chain can be short, so once it is listed, every gap is whole clean chains.
        if let Some(last) = end.checked_sub(1) {
            marked.entry(last).or_insert(plan.clean_chain(spec, last));
        }
        for (&index, &tally) in marked.range(..end) {
            if point.complete {
                break;
            }
            let blocks = (index - point.chains).saturating_mul(plan.chain_blocks);
            point.tally += Tally { blocks, bits: blocks.saturating_mul(Plan::block_bits(spec)), ..Tally::default() };
            point.chains = index;
            point.count_chain(tally, spec, plan);
        }
        point
    }

    pub fn to_json(&self) -> String {
        format!("{:#}\n", serde_json::json!(self))
    }

    /// One row a point. Each row carries the seed and the resolved config, so it can stand alone.
    pub fn to_csv(&self) -> String {
        let rows = self.points.iter().map(|point| {
            let mut row = serde_json::json!(Point { marked_chains: Vec::new(), ..point.clone() });
            row["seed"] = self.plan.seed.into();
            row["config"] = self.config.to_string().into();
            row
        });
        crate::formats::table::csv(rows)
    }
}

/// Reads `3,3.5` or `3:0.25:4`, or a mixture.
pub fn parse_ebn0_list(list: &str) -> Result<Vec<f64>> {
    let mut values = Vec::new();
    for item in list.split(',') {
        let numbers: Option<Vec<f64>> = item.split(':').map(|number| number.trim().parse().ok()).collect();
        let (first, step, last) = match numbers.as_deref() {
            Some(&[value]) => (value, 1.0, value),
            Some(&[first, step, last]) if step > 0.0 && step.is_finite() && first <= last => (first, step, last),
            _ => refuse!("--ebn0: cannot read `{}`; write dB as 3,3.5 or as FIRST:STEP:LAST, rising", excerpt(item)),
        };
        if ![first, last].iter().all(|value| (-50.0..=100.0).contains(value)) {
            refuse!("--ebn0: `{}` is outside -50 to 100 dB", excerpt(item));
        }
        let steps = ((last - first) / step + 1e-6).floor();
        if values.len() as f64 + steps >= MOST_POINTS as f64 {
            refuse!("--ebn0: more than {MOST_POINTS} points; take a larger step");
        }
        // Rounded, so that a point has the same seed however it was written.
        values.extend((0..=steps as usize).map(|index| ((first + index as f64 * step) * 1e6).round() / 1e6 + 0.0));
    }
    Ok(values)
}
