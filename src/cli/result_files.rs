//! The files that `ber` and `merge` write their results to.

use super::{common::svg_path, overwrite, result_lock::ResultLock};
use crate::{
    ber::{
        Point, Results,
        plot::{self, Plot},
    },
    error::{Result, refuse},
    formats::output::{OutputFile, write_file},
};
use std::path::{Path, PathBuf};

#[derive(Clone, clap::Args)]
pub struct ResultFiles {
    /// Write the results as JSON, or as CSV if the name ends in .csv; may be repeated
    #[arg(long, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// Draw the curve as SVG, with the published points if there are any
    #[arg(long, value_name = "FILE", value_parser = svg_path)]
    plot: Option<PathBuf>,
}

fn is_csv(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("csv"))
}

/// The results in a file, unless it is missing, empty or a stream.
pub fn stored_results(path: &Path) -> Result<Option<Results>> {
    path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0).then(|| Results::read(path)).transpose()
}

/// The name of one design's file in a sweep: `curves.json` becomes `curves-window=5.json`.
pub fn for_design(path: &Path, label: &str) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{}", label.replace(|c: char| !c.is_alphanumeric() && !"=,.-".contains(c), "_")));
    if let Some(extension) = path.extension() {
        name.push(".");
        name.push(extension);
    }
    path.with_file_name(name)
}

impl ResultFiles {
    /// The files of one design of a sweep. The plot is not among them, since all designs share it.
    pub fn for_design(&self, label: &str) -> Self {
        Self { output: self.output.iter().map(|path| for_design(path, label)).collect(), plot: None }
    }

    /// Locks a sweep's plot, unless replacing it would lose counts.
    pub fn reserve_shared_plot(&self, results: &[Results], to_measure: &[f64]) -> Result<Vec<ResultLock>> {
        let locks = ResultLock::all(self.plot.iter())?;
        if let Some(path) = &self.plot {
            overwrite::check_svg(path, results, to_measure)?;
            OutputFile::create(path)?;
        }
        Ok(locks)
    }

    /// Draws each of `results` under its label. The plot holds their counts too.
    pub fn write_plot(&self, results: &[Results], labels: &[String]) -> Result<()> {
        let has_figures = results.iter().flat_map(|results| &results.points).any(Point::has_figure);
        let Some(path) = self.plot.as_ref().filter(|_| has_figures) else { return Ok(()) };
        let tables: Vec<String> = results.iter().map(Results::to_csv).collect();
        let rows = tables.iter().enumerate().flat_map(|(index, table)| table.split_inclusive('\n').skip(index.min(1)));
        let svg = Plot { title: "", results, labels, published: true }.to_svg()?;
        write_file(path, plot::with_table(&svg, &rows.collect::<String>()))
    }

    pub fn all(&self) -> impl Iterator<Item = &PathBuf> {
        self.output.iter().chain(&self.plot)
    }

    /// Refuses if another run is writing any of the files. Hold the locks from the first read to the last write.
    pub fn lock(&self) -> Result<Vec<ResultLock>> {
        ResultLock::all(self.all())
    }

    pub fn json(&self) -> impl Iterator<Item = &PathBuf> {
        self.output.iter().filter(|path| !is_csv(path))
    }

    /// Refuses to replace a file whose counts would be lost.
    /// The caller will finish the points of `results` that are at `to_measure`.
    pub fn check_nothing_is_lost(&self, results: &Results, to_measure: &[f64]) -> Result<()> {
        let is_kept = |old: &Point| {
            (old.complete && to_measure.contains(&old.ebn0_db) && results.will_have_runs(old.runs.len() as u64))
                || results.point_at(old.ebn0_db).is_some_and(|new| new.chains >= old.chains)
        };
        for path in self.json() {
            let Some(stored) = stored_results(path)? else { continue };
            let is_repeat = stored.check_same_campaign(results).is_ok() && stored.plan.shard == results.plan.shard;
            let path = path.display();
            let mut counted = stored.points.iter().filter(|point| point.chains > 0);
            if !is_repeat && counted.next().is_some() {
                refuse!("{path} holds the results of another run; choose another --output, or remove it");
            }
            if !counted.all(is_kept) {
                refuse!(
                    "{path} holds points that would be lost; choose another --output, or continue it with `ber --resume`"
                );
            }
        }
        let results = std::slice::from_ref(results);
        self.output
            .iter()
            .filter(|path| is_csv(path))
            .try_for_each(|path| overwrite::check_csv(path, results, to_measure))?;
        self.plot.iter().try_for_each(|path| overwrite::check_svg(path, results, to_measure))
    }

    pub fn write(&self, results: &Results) -> Result<()> {
        for path in &self.output {
            write_file(path, if is_csv(path) { results.to_csv() } else { results.to_json() })?;
        }
        self.write_plot(std::slice::from_ref(results), &[])
    }
}
