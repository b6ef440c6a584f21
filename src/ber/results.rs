//! Result files: what was simulated, and what came out.

use super::{Medium, Plan, Point, Shard};
use crate::{
    config::Spec,
    error::{Error, Result, refuse},
    formats::text,
};
use serde::{Deserialize, Serialize};
use std::{collections::BTreeMap, path::Path};

/// Format 2 is format 1 on a channel other than `awgn`, which a reader of format 1 would overlook.
/// Format 3 holds estimates, which an older reader would take for counts.
const FORMAT: u32 = 3;
const LARGEST_FILE: usize = 256 << 20;

/// One curve.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Results {
    format: u32,
    config: serde_json::Value,
    #[serde(flatten)]
    pub plan: Plan,
    /// The true rate, with every overhead.
    #[serde(default)]
    pub rate: f64,
    #[serde(default)]
    pub shannon_limit_db: f64,
    pub points: Vec<Point>,
}

impl Results {
    pub fn new(spec: &Spec, plan: Plan) -> Self {
        let format = match plan {
            Plan { rare: Some(_), .. } => FORMAT,
            Plan { channel: Medium::Awgn, .. } => 1,
            _ => 2,
        };
        let rate = spec.rate();
        let shannon_limit_db = plan.channel.shannon_limit(spec.rate());
        Self { format, config: spec.resolved(), plan, rate, shannon_limit_db, points: Vec::new() }
    }

    /// Works out all that follows from the counts, whatever a stored file said.
    fn summarise(&mut self, spec: &Spec) {
        for point in &mut self.points {
            point.esn0_db = point.ebn0_db + self.plan.channel.esn0_offset(self.rate);
            point.input_ber = self.plan.channel.input_ber(point.ebn0_db, self.rate);
            point.shannon_gap_db = point.ebn0_db - self.shannon_limit_db;
            point.summarise(spec, &self.plan);
        }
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
        let spec = results.spec()?;
        let mut results = Self { config: results.config, points: results.points, ..Self::new(&spec, results.plan) };
        results.summarise(&spec);
        Ok(results)
    }

    /// Refuses results that `self` cannot be joined with. The name and the hardware do not matter.
    pub fn check_same_campaign(&self, other: &Self) -> Result<()> {
        if self.plan.rare.is_some() != other.plan.rare.is_some() {
            refuse!("one run counts errors and the other estimates them; keep each --method in a file of its own");
        }
        let describe = |results: &Self| -> Result<BTreeMap<String, serde_json::Value>> {
            let Plan { seed, max_bits, min_errors, chain_blocks, shard, channel, tester, rare } = results.plan;
            let flags = [seed, max_bits, min_errors, chain_blocks, shard.count];
            let names = ["--seed", "--max-bits", "--min-errors", "--chain-blocks", "the number of shards"];
            let mut facts: BTreeMap<_, _> = names.map(String::from).into_iter().zip(flags.map(Into::into)).collect();
            facts.insert("--samples".into(), rare.map(|effort| effort.samples).into());
            facts.insert("--moves".into(), rare.map(|effort| effort.moves).into());
            facts.insert("--channel".into(), serde_json::json!(channel));
            let config = results.spec()?.resolved();
            facts.insert("the link section".into(), config.get("link").is_some().into());
            facts.insert("--tester".into(), tester.into());
            for section in ["code", "decoder"] {
                let keys = config[section].as_object().into_iter().flatten();
                facts.extend(keys.map(|(key, value)| (format!("{section}.{key}"), value.clone())));
            }
            Ok(facts)
        };
        let ours = describe(self)?;
        let theirs = describe(other)?;
        match ours.keys().chain(theirs.keys()).find(|&key| ours.get(key) != theirs.get(key)) {
            Some(key) => {
                let [ours, theirs] =
                    [&ours, &theirs].map(|facts| facts.get(key).map_or("its default".into(), ToString::to_string));
                refuse!("the runs differ in {key} ({ours} and {theirs}); use the same for both")
            }
            None => Ok(()),
        }
    }

    /// Lets an estimate go on to as many runs as `plan` has.
    pub fn extend_to(&mut self, plan: &Plan) {
        if let (Some(effort), Some(wanted)) = (&mut self.plan.rare, plan.rare) {
            effort.runs = effort.runs.max(wanted.runs);
        }
    }

    /// Whether a finished point has at least so many runs of an estimate.
    pub fn will_have_runs(&self, runs: u64) -> bool {
        let Plan { rare, shard, .. } = self.plan;
        runs <= rare.map_or(0, |effort| effort.runs.saturating_sub(shard.index).div_ceil(shard.count))
    }

    pub fn point_at(&self, ebn0_db: f64) -> Option<&Point> {
        self.points.iter().find(|point| point.ebn0_db == ebn0_db)
    }

    /// Adds an empty point for each Eb/N0 that has none, and keeps the points in order.
    pub fn add_points(&mut self, ebn0s: &[f64]) -> Result<()> {
        let spec = self.spec()?;
        for &ebn0_db in ebn0s {
            if self.point_at(ebn0_db).is_none() {
                self.points.push(Point { ebn0_db, ..Point::default() });
            }
        }
        self.points.sort_by(|a, b| a.ebn0_db.total_cmp(&b.ebn0_db));
        self.summarise(&spec);
        Ok(())
    }

    pub fn to_json(&self) -> String {
        format!("{:#}\n", serde_json::json!(self))
    }

    /// One row a point. Each row carries the seed and the resolved config, so it can stand alone.
    pub fn to_csv(&self) -> String {
        let rows = self.points.iter().map(|point| {
            let mut row = serde_json::json!(Point { marked_chains: Vec::new(), runs: Vec::new(), ..point.clone() });
            row["seed"] = self.plan.seed.into();
            row["config"] = self.config.to_string().into();
            row["rate"] = self.rate.into();
            row["channel"] = serde_json::json!(self.plan.channel);
            if self.plan.tester {
                row["tester"] = true.into();
            }
            if let Some(effort) = self.plan.rare {
                row["samples"] = effort.samples.into();
                row["moves"] = effort.moves.into();
            }
            if self.plan.shard != Shard::WHOLE {
                row["shard"] = self.plan.shard.to_string().into();
            }
            row
        });
        crate::formats::table::csv(rows)
    }
}
