//! Keeps a mistake from replacing a CSV or an SVG that is the only record of a long run.

use crate::{
    ber::{Medium, Plan, Point, Results, plot},
    config::Spec,
    error::{Result, refuse},
    formats::text,
};
use serde::Deserialize;
use std::path::Path;

const LARGEST_FILE: usize = 256 << 20;

/// What is needed of a row of a result's CSV.
#[derive(Deserialize)]
struct Row {
    ebn0_db: f64,
    bits: u64,
    block_errors: u64,
    seed: u64,
    config: String,
    #[serde(default)]
    shard: Option<String>,
    #[serde(default)]
    channel: Medium,
    #[serde(default)]
    tester: bool,
    /// In an estimate these are its runs.
    #[serde(default)]
    chains: u64,
    #[serde(default)]
    samples: Option<u64>,
    #[serde(default)]
    moves: Option<u64>,
}

impl Row {
    fn is_of(&self, results: &Results) -> bool {
        let simulated =
            |spec: Spec| (["code", "decoder"].map(|section| spec.resolved()[section].clone()), spec.link.is_some());
        let config = Spec::from_yaml(&self.config).ok().map(simulated);
        (self.seed, self.channel, self.tester) == (results.plan.seed, results.plan.channel, results.plan.tester)
            && self.samples.zip(self.moves) == results.plan.rare.map(|effort| (effort.samples, effort.moves))
            && self.shard.as_ref().is_none_or(|shard| *shard == results.plan.shard.to_string())
            && config.is_some_and(|config| results.spec().is_ok_and(|spec| simulated(spec) == config))
    }

    /// Whether `results` has counted as much here, or is about to.
    fn is_kept_by(&self, results: &Results, to_measure: &[f64]) -> bool {
        let Plan { max_bits, min_errors, .. } = results.plan;
        let last_block = results.spec().map_or(0, |spec| Plan::block_bits(&spec));
        let runs = if self.samples.is_some() { self.chains } else { 0 };
        // A point ends with the chain that reaches its errors, and that chain may bring as many again.
        let is_repeated = self.bits < max_bits + last_block
            && self.block_errors < min_errors.saturating_mul(2)
            && results.will_have_runs(runs);
        let has_as_much = |point: &Point| point.tally.bits >= self.bits && point.chains >= runs;
        let is_there = results.point_at(self.ebn0_db).is_some_and(has_as_much);
        self.is_of(results) && (is_there || is_repeated && to_measure.contains(&self.ebn0_db))
    }
}

/// The text of a file, unless it is missing, empty or a stream.
fn stored_text(path: &Path) -> Result<Option<String>> {
    let has_text = path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0);
    has_text
        .then(|| text::read_limited(path, "result file", LARGEST_FILE).map(|bytes| text::decode(&bytes)))
        .transpose()
}

fn check_rows(path: &Path, table: &str, all_results: &[Results], to_measure: &[f64]) -> Result<()> {
    let rows = csv::Reader::from_reader(table.as_bytes()).into_deserialize().collect::<csv::Result<Vec<Row>>>();
    let path = path.display();
    let Some(rows) = rows.ok().filter(|rows| !rows.is_empty()) else {
        refuse!("{path} exists, and is not a table that polarstair wrote; choose another name, or remove it");
    };
    for row in rows.iter().filter(|row| row.bits > 0 || row.chains > 0) {
        if !all_results.iter().any(|results| row.is_of(results)) {
            refuse!("{path} holds the results of another run; choose another name, or remove it");
        }
        if !all_results.iter().any(|results| row.is_kept_by(results, to_measure)) {
            refuse!("{path} holds points that would be lost; choose another name, or remove it");
        }
    }
    Ok(())
}

/// The caller will finish the points of `results` that are at `to_measure`.
pub fn check_csv(path: &Path, results: &[Results], to_measure: &[f64]) -> Result<()> {
    stored_text(path)?.map_or(Ok(()), |table| check_rows(path, &table, results, to_measure))
}

/// The same for a plot. One that was drawn from result files can be drawn again, and holds no table.
pub fn check_svg(path: &Path, results: &[Results], to_measure: &[f64]) -> Result<()> {
    let Some(svg) = stored_text(path)? else { return Ok(()) };
    if !plot::is_ours(&svg) {
        refuse!("{} exists, and is not a plot that polarstair drew; choose another name, or remove it", path.display());
    }
    plot::table_in(&svg).map_or(Ok(()), |table| check_rows(path, table, results, to_measure))
}
