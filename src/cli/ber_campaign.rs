//! One curve of `ber`: its points, its progress bar, and the files that keep its counts.

use super::{
    ber_table,
    common::note,
    result_files::{ResultFiles, for_design, stored_results},
    result_lock::ResultLock,
};
use crate::{
    ber::{Event, Plan, Point, Results, Shard, Tally},
    config::Spec,
    error::{Error, Result, refuse},
    formats::output::{OutputFile, write_file},
};
use indicatif::{ProgressBar, ProgressStyle};
use std::{
    path::PathBuf,
    sync::atomic::{AtomicBool, Ordering::Relaxed},
    time::{Duration, Instant},
};

/// How often the result files are brought up to date during a long point.
const CHECKPOINT: Duration = Duration::from_secs(30);

pub static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Continues a point, with the model or with a tester.
type Measure<'a> = dyn FnMut(&mut Point, &mut Event) -> Result<()> + 'a;

pub struct Campaign {
    pub spec: Spec,
    pub results: Results,
    /// The points to measure. A resumed run may hold others too.
    pub ebn0s: Vec<f64>,
    files: ResultFiles,
    _locks: Vec<ResultLock>,
}

/// The run that is stored in `files`, if there is one.
fn resumed(files: &ResultFiles, fresh: Results) -> Result<Results> {
    let Some(path) = files.json().next() else {
        refuse!("--resume reads the JSON results, and CSV is not enough; add --output FILE.json");
    };
    let Some(mut stored) = stored_results(path)? else { return Ok(fresh) };
    stored.check_same_campaign(&fresh).map_err(|cause| Error::Input(format!("{}: {cause}", path.display())))?;
    if stored.plan.shard != fresh.plan.shard {
        refuse!("{} holds shard {}; give each shard its own file", path.display(), stored.plan.shard.index);
    }
    stored.extend_to(&fresh.plan);
    Ok(stored)
}

impl Campaign {
    /// Takes hold of the files, unless that would lose counts.
    pub fn start(spec: Spec, plan: Plan, ebn0s: Vec<f64>, files: ResultFiles, resume: bool) -> Result<Self> {
        let locks = files.lock()?;
        let fresh = Results::new(&spec, plan);
        let mut results = if resume { resumed(&files, fresh)? } else { fresh };
        results.add_points(&ebn0s)?;
        files.check_nothing_is_lost(&results, &ebn0s)?;
        // Find out now, not hours later, that a file cannot be written.
        files.all().try_for_each(|path| OutputFile::create(path).map(drop))?;
        Ok(Self { spec, results, ebn0s, files, _locks: locks })
    }

    /// Measures the points, and shows and stores each as it ends.
    pub fn run(&mut self, measure: &mut Measure, show: &dyn Fn(&str) -> Result<()>) -> Result<()> {
        show(&ber_table::header(&self.spec, &self.results))?;
        for index in 0..self.results.points.len() {
            if self.ebn0s.contains(&self.results.points[index].ebn0_db) && !INTERRUPTED.load(Relaxed) {
                if let Err(error) = self.run_point(measure, index) {
                    return Err(Error::Check(format!("{error}. {}", self.keep_unfinished()?)));
                }
                self.files.write(&self.results)?;
                show(&ber_table::row(&self.results.points[index]))?;
            }
        }
        show(&ber_table::notes(self.results.points.iter().filter(|point| self.ebn0s.contains(&point.ebn0_db))))
    }

    fn run_point(&mut self, measure: &mut Measure, index: usize) -> Result<()> {
        let Self { results, files, .. } = self;
        let mut point = results.points[index].clone();
        let Plan { max_bits, min_errors, shard, rare, .. } = results.plan;
        let style = ProgressStyle::with_template("{prefix} {wide_bar} {msg}, {eta} left");
        let bar = ProgressBar::new(1000).with_prefix(format!("{:>8.2}", point.ebn0_db));
        bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        if rare.is_some() {
            // A run can take minutes.
            bar.set_message(format!("{} runs", point.chains));
        }
        let mut saved = Instant::now();
        let outcome = measure(&mut point, &mut |point| {
            let (share, message) = match rare {
                Some(effort) => {
                    ((point.chains * shard.count) as f64 / effort.runs as f64, format!("{} runs", point.chains))
                }
                None => {
                    let Tally { bits, block_errors, .. } = point.tally;
                    let by_bits = bits as f64 * shard.count as f64 / max_bits as f64;
                    (by_bits.max(block_errors as f64 / min_errors as f64), format!("{block_errors} block errors"))
                }
            };
            bar.set_position((1000.0 * share) as u64);
            bar.set_message(message);
            if saved.elapsed() > CHECKPOINT {
                saved = Instant::now();
                results.points[index] = point.clone();
                if let Err(error) = files.write(results) {
                    bar.suspend(|| note(format_args!("warning: {error}")));
                }
            }
        });
        bar.finish_and_clear();
        results.points[index] = point;
        outcome
    }

    /// Fails if an estimate that was asked for did not pass its own checks. A shard has too few runs to tell.
    pub fn check_estimates(&self) -> Result<()> {
        let asked = self.results.points.iter().filter(|point| self.ebn0s.contains(&point.ebn0_db));
        if self.results.plan.shard == Shard::WHOLE { ber_table::check_estimates(asked) } else { Ok(()) }
    }

    /// Makes sure that an unfinished run is on disk, and says how to go on.
    pub fn keep_unfinished(&self) -> Result<String> {
        self.keep(rescue_file())?;
        Ok(self.how_to_go_on())
    }

    /// The same for the designs of a sweep.
    pub fn keep_unfinished_sweep(campaigns: &[Self], labels: &[String]) -> Result<String> {
        for (campaign, label) in campaigns.iter().zip(labels) {
            campaign.keep(for_design(&rescue_file(), label))?;
        }
        Ok(campaigns[0].how_to_go_on())
    }

    fn keep(&self, rescue_file: PathBuf) -> Result<()> {
        match self.files.json().next() {
            Some(_) => self.files.write(&self.results),
            None => write_file(&rescue_file, self.results.to_json()),
        }
    }

    fn how_to_go_on(&self) -> String {
        let flags = match self.files.json().next() {
            Some(_) => "--resume".into(),
            None => format!("`--output {} --resume`", rescue_file().display()),
        };
        let work = if self.results.plan.rare.is_some() { "runs" } else { "counts" };
        format!("The {work} so far are kept; repeat the command with {flags} to continue")
    }
}

/// Where an interrupted run that has no JSON file keeps its counts.
fn rescue_file() -> PathBuf {
    format!("ber-interrupted-{}.json", std::process::id()).into()
}
