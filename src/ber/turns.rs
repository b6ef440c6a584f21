//! Shares numbered pieces of work out to threads, and gives the results back strictly in order.

use std::{
    collections::BTreeMap,
    ops::Range,
    sync::{
        atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
        mpsc::{self, Sender},
    },
    thread,
};

/// A worker's side.
pub struct Turns<'a, R> {
    next: &'a AtomicU64,
    finished: &'a AtomicBool,
    interrupted: &'a AtomicBool,
    results: Sender<(u64, R)>,
}

impl<R> Turns<'_, R> {
    /// The next turns that no worker has had.
    pub fn take(&self, count: u64) -> Range<u64> {
        let first = self.next.fetch_add(count, Relaxed);
        first..first.saturating_add(count)
    }

    pub fn give(&self, turn: u64, result: R) {
        // The other side listens for as long as any worker runs.
        self.results.send((turn, result)).ok();
    }

    /// Whether no more results are wanted.
    pub fn are_abandoned(&self) -> bool {
        self.finished.load(Relaxed) || self.interrupted.load(Relaxed)
    }
}

/// Runs `work` on each thread, from turn `first` on. `take_result` says whether it has had enough.
pub fn in_order<R: Send>(
    threads: usize,
    first: u64,
    interrupted: &AtomicBool,
    work: &(dyn Fn(Turns<R>) + Sync),
    take_result: &mut dyn FnMut(R) -> bool,
) {
    let next = &AtomicU64::new(first);
    let finished = &AtomicBool::new(false);
    let (sender, receiver) = mpsc::channel();
    thread::scope(|scope| {
        for results in vec![sender; threads] {
            scope.spawn(move || work(Turns { next, finished, interrupted, results }));
        }
        let mut due = first;
        let mut early = BTreeMap::new();
        for (turn, result) in receiver {
            early.insert(turn, result);
            while let Some(result) = early.remove(&due).filter(|_| !finished.load(Relaxed)) {
                due += 1;
                finished.store(take_result(result), Relaxed);
            }
        }
    });
}
