//! Which placer to try first, and when to give a route up for the next attempt.

use crate::flow::{
    device::{Device, Family},
    resources::Resources,
};
use serde::Serialize;

/// nextpnr's placement algorithms.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Placer {
    /// Choose by how full the device is, and try another if the route does not converge
    Auto,
    /// Every version of nextpnr has it
    Heap,
    /// For a crowded ECP5; it needs a recent nextpnr
    Static,
}

/// One run of nextpnr.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Attempt {
    pub placer: Placer,
    pub seed: u32,
}

/// What to try, in order, for a design that needs `used`.
pub fn attempts(wanted: Attempt, device: Device, used: Resources) -> Vec<Attempt> {
    use Placer::{Heap, Static};
    if wanted.placer != Placer::Auto {
        return vec![wanted];
    }
    // The heap placer packs logic tightly round the block RAMs, and past these shares the router chokes on that.
    let has = device.capacity;
    let is_crowded = 5 * used.brams > 3 * has.brams || 4 * used.luts > has.luts;
    let [first, next] = [wanted.seed, (wanted.seed + 1) % (1 << 31)];
    let order: &[_] = match device.family {
        Family::Ecp5 if is_crowded => &[(Static, first), (Static, next), (Heap, first), (Heap, next)],
        Family::Ecp5 => &[(Heap, first), (Static, first), (Heap, next), (Static, next)],
        _ => &[(Heap, first), (Heap, next)],
    };
    order.iter().map(|&(placer, seed)| Attempt { placer, seed }).collect()
}

pub fn is_not_converging(log: &str) -> bool {
    placer_is_stuck(log) || router_is_stuck(log)
}

/// The static placer's steps without progress, after which it is given up.
const STUCK_STEPS: usize = 150;

/// The static placer goes on for ever if it cannot spread the block RAMs. It logs each step as
/// `Info: overlap: COMB=4.9%, FF=1.5%, RAM=16.1%, MUL=0.0%`.
pub fn placer_is_stuck(log: &str) -> bool {
    let overlap = |line: &str| line.split_once(", RAM=")?.1.split_once('%')?.0.parse::<f64>().ok();
    let overlaps: Vec<f64> = log.lines().filter_map(overlap).collect();
    let is_placing = log.lines().rev().take(8).any(|line| overlap(line).is_some());
    let Some(recent @ [first, ..]) = overlaps.last_chunk::<STUCK_STEPS>() else { return false };
    // It starts with a long stay near 100 %, and gives the RAMs their sites at 15 %.
    is_placing && (15.0..50.0).contains(first) && recent.iter().all(|overlap| (overlap - first).abs() < 0.5)
}

/// The router's progress, from lines such as `Info:  58000 | 6869 50931 | 167 801 | 45998| 1.45 114.75|`:
/// the seconds so far, and the arcs that are still to be routed.
fn progress(log: &str) -> Vec<(f64, f64)> {
    let sample = |line: &str| {
        let [_, _, _, remaining, times, _] = line.split('|').collect::<Vec<_>>()[..] else { return None };
        Some((times.split_whitespace().nth(1)?.parse().ok()?, remaining.trim().parse().ok()?))
    };
    log.lines().filter_map(sample).collect()
}

/// No route is given up before it has had this long.
const GRACE_SECONDS: f64 = 240.0;
/// A route is given up if it would need this many times as long again.
const MOST_TIME_RATIO: f64 = 10.0;

/// Whether the router, at its pace over the second half of its time so far, is too far from the end.
fn router_is_stuck(log: &str) -> bool {
    let progress = progress(log);
    let Some(&(seconds, _)) = progress.last().filter(|(seconds, _)| *seconds >= GRACE_SECONDS) else { return false };
    let fewest_by = |time: f64| {
        let so_far = progress.iter().enumerate().filter(|(index, (seconds, _))| *index == 0 || *seconds <= time);
        so_far.map(|(_, &(_, remaining))| remaining).fold(f64::INFINITY, f64::min)
    };
    let at_half_time = fewest_by(seconds / 2.0);
    let now = fewest_by(seconds);
    now > 2.0 * MOST_TIME_RATIO * (at_half_time - now)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn placers(device: &str, luts: usize, brams: usize) -> Vec<Placer> {
        let device = Device::choose(None, Some(device)).unwrap();
        let used = Resources { luts, ffs: luts, brams };
        attempts(Attempt { placer: Placer::Auto, seed: 1 }, device, used).iter().map(|attempt| attempt.placer).collect()
    }

    #[test]
    fn a_crowded_ecp5_starts_with_the_static_placer() {
        assert_eq!(placers("85F", 14_000, 93)[..2], [Placer::Heap, Placer::Static]);
        assert_eq!(placers("85F", 22_000, 186)[..3], [Placer::Static, Placer::Static, Placer::Heap]);
        assert_eq!(placers("85F", 40_000, 20)[0], Placer::Static);
        assert_eq!(placers("HX8K", 7_000, 30), [Placer::Heap; 2]);
    }

    #[test]
    fn a_placer_that_cannot_spread_the_rams_is_given_up() {
        let log = |steps: usize, least: f64| -> String {
            let overlap = |step: usize| (150.0 - step as f64 / 4.0).clamp(least, 99.4);
            (0..steps).map(|step| format!("Info: overlap: FF=1.0%, RAM={:.1}%\n", overlap(step))).collect()
        };
        assert!((1..650).all(|steps| !is_not_converging(&log(steps, 16.1))));
        assert!(is_not_converging(&log(700, 16.1)) && !is_not_converging(&log(900, 3.0)));
    }

    /// A router's log with a line every ten seconds.
    fn log(seconds: usize, remaining: impl Fn(f64) -> f64) -> String {
        let line =
            |time: usize| format!("Info: {time}000 | 1 2 | 3 4 | {:>9.0}| 10.00 {time}.00|\n", remaining(time as f64));
        (10..=seconds).step_by(10).map(line).collect()
    }

    #[test]
    fn only_a_route_that_has_stalled_is_given_up() {
        let slow_but_steady = |time: f64| 200_000.0 * (1.0 - time / 2000.0);
        let long_tail = |time: f64| 200_000.0 * (-time / 150.0).exp();
        let stalled = |time: f64| 30_000.0 + 170_000.0 * (-time / 40.0).exp();
        for seconds in (10..1900).step_by(10) {
            assert!(!is_not_converging(&log(seconds, slow_but_steady)), "after {seconds} s");
            assert!(!is_not_converging(&log(seconds, long_tail)), "after {seconds} s");
        }
        assert!(!is_not_converging(&log(200, stalled)) && is_not_converging(&log(500, stalled)));
    }
}
