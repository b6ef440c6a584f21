//! Finds where a code's BER falls to 1e-6, with runs of the bit-true model that take a fraction of a second each.

use crate::{
    ber::{Plan, Point, Runner, all_threads},
    config::Spec,
    model::Engine,
};
use std::{
    sync::atomic::{AtomicBool, Ordering::Relaxed},
    time::Instant,
};

pub const BER: f64 = 1e-6;
/// Short chains spread a run over the threads, and end it soon where the code fails.
const PLAN: Plan = Plan { max_bits: 100_000_000, min_errors: 30, chain_blocks: 250, ..Plan::DEFAULT };
/// The least and the greatest step between two runs, in dB.
const STEPS: [f64; 2] = [0.05, 0.2];
const MOST_RUNS: usize = 40;

/// The Eb/N0 for `ber`, interpolated on a log scale. A point with no error counts as one with a single wrong bit.
pub fn crossing(points: &[Point], ber: f64) -> Option<f64> {
    points.array_windows().find_map(|[before, after]| {
        let low = after.ber.max((after.tally.bits as f64).recip());
        let share = libm::log(before.ber / ber) / libm::log(before.ber / low);
        (before.ber >= ber && ber > low).then_some(before.ebn0_db + share * (after.ebn0_db - before.ebn0_db))
    })
}

/// Where to run next, given runs in rising order that are all on one side of [`BER`].
fn next_ebn0(points: &[Point]) -> f64 {
    let [least, greatest] = STEPS;
    match points {
        [first, ..] if first.ber < BER => first.ebn0_db - greatest,
        // An error floor falls slowly, so its slope says how far to go. A waterfall gets steeper, so that would be too far.
        [.., before, last] if last.ber < 100.0 * BER => {
            let slope = libm::log(before.ber / last.ber) / (last.ebn0_db - before.ebn0_db);
            last.ebn0_db + (libm::log(last.ber / BER) / slope.max(1.0)).clamp(least, greatest)
        }
        [.., last] => last.ebn0_db + 2.0 * least,
        [] => unreachable!("there has been a run"),
    }
}

/// Runs that fail end soon, so the search starts below the `guess`. It gives none if the code has a floor above [`BER`], or
/// if the `deadline` comes first.
pub fn required_ebn0(spec: &Spec, guess: f64, deadline: Instant) -> Option<f64> {
    let is_late = AtomicBool::new(false);
    let runner = Runner { spec, plan: &PLAN, engine: Engine::fastest(), threads: all_threads(), interrupted: &is_late };
    let mut points: Vec<Point> = Vec::new();
    let mut ebn0_db = guess - STEPS[1];
    while points.len() < MOST_RUNS && Instant::now() < deadline {
        let mut point = Point { ebn0_db: (100.0 * ebn0_db).round() / 100.0, ..Point::default() };
        runner.run(&mut point, &mut |_| is_late.store(Instant::now() > deadline, Relaxed));
        points.push(Some(point).filter(|point| point.complete)?);
        points.sort_by(|a, b| a.ebn0_db.total_cmp(&b.ebn0_db));
        let above = points.partition_point(|point| point.ber >= BER);
        ebn0_db = match points[above.saturating_sub(1)..] {
            // Two runs that lie far apart on either side of a waterfall do not say where it is.
            [ref before, ref after, ..]
                if above > 0 && after.ebn0_db - before.ebn0_db > 1.5 * STEPS[0] && before.ber > 30.0 * after.ber =>
            {
                before.ebn0_db.midpoint(after.ebn0_db)
            }
            [_, _, ..] if above > 0 => return crossing(&points, BER).map(|ebn0_db| (100.0 * ebn0_db).round() / 100.0),
            _ => next_ebn0(&points),
        };
    }
    None
}
