//! Runs a point's chains, or the runs of its estimate, on several threads.
//!
//! Chains are numbered, each has its own random stream, and they are counted strictly in order.
//! So the result does not depend on the threads, or on where a run was interrupted.

use super::{
    Medium, Plan, Point,
    chain::Link,
    channel::{Channel, QuantisedChannel, SampledChannel},
    rare::{Effort, Searcher},
    turns::{self, Turns},
};
use crate::{
    code::noise_sigma,
    config::{Arithmetic, Spec},
    model::{Chains, Engine, OuterCode, chains},
};
use std::{sync::atomic::AtomicBool, thread, time::Instant};

pub struct Runner<'a> {
    pub spec: &'a Spec,
    pub plan: &'a Plan,
    pub engine: Engine,
    pub threads: usize,
    /// Set from outside to stop early. Whole chains are kept.
    pub interrupted: &'a AtomicBool,
}

pub const MOST_THREADS: usize = 1024;

/// One for each CPU.
pub fn all_threads() -> usize {
    thread::available_parallelism().map_or(1, Into::into)
}

/// Called after each chain or run.
pub type Event<'a> = dyn FnMut(&Point) + 'a;

impl Runner<'_> {
    /// Continues `point` until it is complete or the run is interrupted.
    pub fn run(&self, point: &mut Point, progress: &mut Event) {
        point.summarise(self.spec, self.plan);
        if point.complete {
            return;
        }
        if let Some(effort) = self.plan.rare {
            return self.estimate(effort, point, progress);
        }
        let sigma = noise_sigma(point.ebn0_db, self.spec.rate());
        let medium = self.plan.channel;
        let format = self.spec.decoder.llr;
        let gain = medium.llr_gain(sigma);
        match (self.spec.decoder.arithmetic, medium) {
            (Arithmetic::Fixed, Medium::Awgn) => {
                self.run_on(&QuantisedChannel::new(format, sigma).on(self.engine), chains::fixed, point, progress);
            }
            (Arithmetic::Fixed, _) => {
                let convert = |value: f64| format.at_port(format.quantise(value * format.amplitude));
                self.run_on(&SampledChannel { medium, sigma, convert }, chains::fixed, point, progress);
            }
            _ => {
                let convert = |value: f64| (gain * value) as f32;
                self.run_on(&SampledChannel { medium, sigma, convert }, chains::float, point, progress);
            }
        }
    }

    fn run_on<T: Copy + Default>(
        &self,
        channel: &dyn Channel<T>,
        decoder: fn(&Spec, Engine) -> Box<dyn Chains<T>>,
        point: &mut Point,
        progress: &mut Event,
    ) {
        let Self { spec, plan, engine, .. } = *self;
        let ebn0_db = point.ebn0_db;
        let outer = &OuterCode::new(&spec.code, engine);
        let work = |turns: Turns<_>| {
            let mut link = Link { spec, plan, engine, ebn0_db, channel, outer, decoder: decoder(spec, engine) };
            loop {
                let taken = turns.take(link.decoder.count() as u64);
                let indices: Vec<u64> = taken.clone().map_while(|turn| plan.chain_at(spec, turn)).collect();
                let tallies = link.simulate(&indices, || turns.are_abandoned()).unwrap_or_default();
                if tallies.is_empty() {
                    break;
                }
                taken.zip(tallies).for_each(|(turn, tally)| turns.give(turn, tally));
            }
        };
        self.share_out(&work, Point::count_chain, point, progress);
    }

    fn estimate(&self, effort: Effort, point: &mut Point, progress: &mut Event) {
        let Self { spec, plan, engine, .. } = *self;
        let ebn0_db = point.ebn0_db;
        let searcher = Searcher::new(spec, effort, ebn0_db, engine);
        let work = |turns: Turns<_>| {
            let run = |index| searcher.run(index, plan.chain_seed(ebn0_db, index), &|| turns.are_abandoned());
            loop {
                let turn = turns.take(1).start;
                let Some(run) = plan.chain_at(spec, turn).and_then(run) else { break };
                turns.give(turn, run);
            }
        };
        self.share_out(&work, Point::add_run, point, progress);
    }

    fn share_out<R: Send>(
        &self,
        work: &(dyn Fn(Turns<R>) + Sync),
        add: fn(&mut Point, R, &Spec, &Plan),
        point: &mut Point,
        progress: &mut Event,
    ) {
        let started = Instant::now();
        let seconds_before = point.seconds;
        turns::in_order(self.threads, point.chains, self.interrupted, work, &mut |result| {
            point.seconds = seconds_before + started.elapsed().as_secs_f64();
            add(point, result, self.spec, self.plan);
            progress(point);
            point.complete
        });
    }
}
