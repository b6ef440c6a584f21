//! Searches for the strongest codes that fit a device at a throughput, an overhead and a latency.
//!
//! [`shape`] lists the codes, and [`ranking`] guesses which are strongest. In that order, [`fitter`] looks for hardware
//! for each, and [`short_run`] measures those that have some. The [`catalogue`]'s codes were measured before.

mod candidate;
mod catalogue;
mod compromise;
mod fitter;
mod need;
mod ranking;
mod shape;
mod short_run;

pub use candidate::Candidate;
pub use catalogue::{catalogued_ebn0, link_cost_db};
pub use compromise::{Compromise, least_overheads};
pub use need::{FULLEST, FULLEST_CELLS, Need, Overrides};
pub use short_run::crossing;

use crate::error::Result;
use candidate::Source;
use catalogue::Catalogue;
use fitter::Fitter;
use ranking::Ranking;
use std::{
    collections::HashSet,
    time::{Duration, Instant},
};

const MOST_LISTED: usize = 8;
/// The codes that get short runs.
pub const MOST_MEASURED: usize = 6;
/// The search gives what it has after this long, so that it answers within a minute on a slow computer too.
const PATIENCE: Duration = Duration::from_secs(50);

pub struct Chooser<'a> {
    catalogue: Catalogue,
    ranking: Ranking,
    fitter: Fitter,
    deadline: Instant,
    /// Is told how many codes have been measured, and what is being done.
    progress: &'a dyn Fn(usize, String),
}

impl<'a> Chooser<'a> {
    pub fn new(progress: &'a dyn Fn(usize, String)) -> Self {
        let deadline = Instant::now() + PATIENCE;
        Self { catalogue: Catalogue::built_in(), ranking: Ranking::new(), fitter: Fitter::new(), deadline, progress }
    }

    /// Whether time ran out, so that a better config may have been missed.
    pub fn is_late(&self) -> bool {
        Instant::now() >= self.deadline
    }

    /// The configs that meet the need, the strongest first. One that another outdoes in every way is left out.
    pub fn choose(&mut self, need: &Need) -> Result<Vec<Candidate>> {
        let mut listed: Vec<Candidate> = Vec::new();
        for candidate in self.strongest(need, MOST_MEASURED)? {
            if candidate.name.is_some() || !listed.iter().any(|stronger| stronger.outdoes(&candidate)) {
                listed.push(candidate);
            }
        }
        // What was routed is the safest choice, so it keeps its place.
        while listed.len() > MOST_LISTED {
            let weakest = listed.iter().rposition(|candidate| candidate.name.is_none());
            listed.remove(weakest.unwrap_or(MOST_LISTED));
        }
        Ok(listed)
    }

    /// The catalogue's codes that meet the need, and up to `count` others.
    fn strongest(&mut self, need: &Need, count: usize) -> Result<Vec<Candidate>> {
        let shapes = shape::shapes(need)?;
        let mut candidates = self.stored(need);
        candidates.extend(self.searched(shapes, need, count));
        candidates.sort_by(|a, b| a.ebn0_db.total_cmp(&b.ebn0_db));
        Ok(candidates)
    }

    fn stored(&mut self, need: &Need) -> Vec<Candidate> {
        let mut candidates = Vec::new();
        for code in &self.catalogue.codes {
            let is_usable = need.overrides.on(&code.config).is_ok_and(|spec| code.is_of(&spec) && need.admits(&spec));
            if !is_usable || self.is_late() {
                continue;
            }
            let routed: Vec<_> =
                code.routed.iter().filter_map(|each| Candidate::routed(each, code.ebn0_db, need)).collect();
            // What was routed goes before an estimate of its own width.
            let fitted = self.fitter.fit(&code.config, need);
            let fitted =
                fitted.filter(|fitted| routed.iter().all(|each| fitted.spec.rows_per_clock() < each.rows_per_clock));
            match fitted {
                Some(fitted) => {
                    let ebn0_db = (100.0 * (code.ebn0_db + link_cost_db(&fitted.spec))).round() / 100.0;
                    candidates.push(Candidate::estimated(&fitted, ebn0_db, Source::Stored, need));
                }
                None => candidates.extend(routed),
            }
        }
        candidates
    }

    /// For each of the most promising datapaths, the strongest shape that fits.
    fn searched(&mut self, shapes: Vec<shape::Shape>, need: &Need, count: usize) -> Vec<Candidate> {
        let mut ranked: Vec<_> = shapes.into_iter().map(|shape| (shape, self.ranking.ebn0_db(shape))).collect();
        ranked.sort_by(|(_, a), (_, b)| a.total_cmp(b));
        let mut candidates = Vec::new();
        let mut tried = HashSet::new();
        // Hard decisions, for one, cost every code about the same.
        let mut last_surprise: f64 = 0.0;
        for (shape, guess) in ranked {
            if tried.len() == count || self.is_late() {
                break;
            }
            let datapath = (shape.n, shape.k, shape.message_bits);
            if tried.contains(&datapath) {
                continue;
            }
            (self.progress)(tried.len(), format!("fitting N={} K={}", shape.n, shape.k));
            let Some(fitted) = self.fitter.fit(&shape.config(need), need) else { continue };
            (self.progress)(tried.len(), format!("measuring {}", fitted.spec.summary()));
            tried.insert(datapath);
            let guess = guess + link_cost_db(&fitted.spec);
            if let Some(ebn0_db) =
                short_run::required_ebn0(&fitted.spec, guess + last_surprise.max(0.2) - 0.2, self.deadline)
            {
                last_surprise = ebn0_db - guess;
                candidates.push(Candidate::estimated(&fitted, ebn0_db, Source::ShortRun, need));
            }
        }
        candidates
    }
}
