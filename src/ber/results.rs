//! Result files: what was simulated, and what came out.

use super::{Plan, Shard, tally::Tally};
use crate::{
    config::Spec,
    error::{Error, Result, refuse},
    formats::text,
};
use serde::{Deserialize, Serialize};
use std::{collections::BTreeMap, path::Path};

const FORMAT: u32 = 1;
const LARGEST_FILE: usize = 256 << 20;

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
        let (ours, theirs) = (describe(self)?, describe(other)?);
        match ours.keys().chain(theirs.keys()).find(|&key| ours.get(key) != theirs.get(key)) {
            Some(key) => {
                let [ours, theirs] =
                    [&ours, &theirs].map(|facts| facts.get(key).map_or("its default".into(), ToString::to_string));
                refuse!("the runs differ in {key} ({ours} and {theirs}); use the same for both")
            }
            None => Ok(()),
        }
    }

    pub fn point_at(&self, ebn0_db: f64) -> Option<&Point> {
        self.points.iter().find(|point| point.ebn0_db == ebn0_db)
    }

    /// Adds an empty point for each Eb/N0 that has none, and keeps the points in order.
    pub fn add_points(&mut self, ebn0s: &[f64]) -> Result<()> {
        let spec = self.spec()?;
        for &ebn0_db in ebn0s {
            if self.point_at(ebn0_db).is_none() {
                let mut point = Point { ebn0_db, ..Point::default() };
                point.summarise(&spec, &self.plan);
                self.points.push(point);
            }
        }
        self.points.sort_by(|a, b| a.ebn0_db.total_cmp(&b.ebn0_db));
        Ok(())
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
            if self.plan.shard != Shard::WHOLE {
                row["shard"] = self.plan.shard.to_string().into();
            }
            row
        });
        crate::formats::table::csv(rows)
    }
}
