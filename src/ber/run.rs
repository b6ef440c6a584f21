//! Runs a point's chains on several threads.
//!
//! Chains are numbered, each has its own random stream, and they are counted strictly in order.
//! So the result does not depend on the threads, or on where a run was interrupted.

use super::{
    Plan, Point,
    chain::Link,
    channel::{Channel, FloatChannel, QuantisedChannel},
};
use crate::{
    code::noise_sigma,
    config::{Arithmetic, Spec},
    model::{Decoder, Engine, fixed_decoder, float_decoder},
};
use std::{
    collections::BTreeMap,
    sync::{
        atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
        mpsc,
    },
    thread,
    time::Instant,
};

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

/// Called after each chain is counted.
pub type Event<'a> = dyn FnMut(&Point) + 'a;

impl Runner<'_> {
    /// Continues `point` until it is complete or the run is interrupted.
    pub fn run(&self, point: &mut Point, progress: &mut Event) {
        let sigma = noise_sigma(point.ebn0_db, self.spec.code.rate());
        match self.spec.decoder.arithmetic {
            Arithmetic::Fixed => {
                self.run_on(&QuantisedChannel::new(self.spec.decoder.llr, sigma), fixed_decoder, point, progress)
            }
            _ => self.run_on(&FloatChannel { sigma }, float_decoder, point, progress),
        }
    }

    fn run_on<T: Copy + Default>(
        &self,
        channel: &dyn Channel<T>,
        decoder: fn(&Spec, Engine) -> Box<dyn Decoder<T>>,
        point: &mut Point,
        progress: &mut Event,
    ) {
        let Self { spec, plan, engine, .. } = *self;
        point.summarise(spec, plan);
        if point.complete {
            return;
        }
        let (ebn0_db, started, seconds_before) = (point.ebn0_db, Instant::now(), point.seconds);
        let (next_turn, finished) = (AtomicU64::new(point.chains), AtomicBool::new(false));
        let (sender, receiver) = mpsc::channel();
        thread::scope(|scope| {
            for sender in vec![sender; self.threads] {
                let (next_turn, finished) = (&next_turn, &finished);
                scope.spawn(move || {
                    let mut link = Link { spec, plan, engine, ebn0_db, channel, decoder: decoder(spec, engine) };
                    let abandoned = || finished.load(Relaxed) || self.interrupted.load(Relaxed);
                    loop {
                        let turn = next_turn.fetch_add(1, Relaxed);
                        let chain = plan.chain_at(spec, turn).and_then(|index| link.simulate(index, abandoned));
                        if chain.is_none_or(|tally| sender.send((turn, tally)).is_err()) {
                            break;
                        }
                    }
                });
            }
            let mut early = BTreeMap::new();
            for (turn, tally) in receiver {
                early.insert(turn, tally);
                while let Some(tally) = early.remove(&point.chains).filter(|_| !point.complete) {
                    point.seconds = seconds_before + started.elapsed().as_secs_f64();
                    point.count_chain(tally, spec, plan);
                    progress(point);
                }
                finished.store(point.complete, Relaxed);
            }
        });
    }
}
