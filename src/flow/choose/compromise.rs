//! For a need that nothing meets: what it takes to give up on each of its parts.

use super::{
    Candidate, Chooser, Need,
    shape::{LENGTHS, fewest_frozen},
};
use crate::{
    error::Result,
    flow::device::{DEVICES, Device},
};
use std::iter::successors;

/// How often the throughput is lowered, or the latency raised, before that way is given up.
const STEPS: usize = 16;

/// A need that differs from the user's in one way, and the best config for it.
pub struct Compromise {
    pub change: String,
    pub candidate: Candidate,
}

/// The overhead of the leanest code of each length, in rising order and in whole per cent.
pub fn least_overheads() -> impl Iterator<Item = f64> {
    let of_length = |n: usize| (100.0 * fewest_frozen(n) as f64 / (n / 2 - fewest_frozen(n)) as f64).round();
    LENGTHS.into_iter().rev().map(of_length)
}

fn steps(from: f64, factor: f64) -> impl Iterator<Item = f64> {
    successors(Some(from), move |value| Some(value * factor)).skip(1).take(STEPS)
}

impl Chooser<'_> {
    pub fn compromises(&mut self, need: &Need) -> Result<Vec<Compromise>> {
        let slower = steps(need.mbps, 0.7).map(|mbps| Need { mbps, ..need.clone() });
        let fastest = self.first_met(slower)?.map(|(_, candidate)| Compromise {
            change: format!("--throughput {}", rounded(candidate.hardware.mbps, f64::floor)),
            candidate,
        });

        let overheads = least_overheads().chain([100.0, 200.0]).filter(|&overhead| overhead > need.overhead_percent);
        let leanest = self.first_met(overheads.map(|overhead_percent| Need { overhead_percent, ..need.clone() }))?;
        let leanest = leanest.map(|(_, candidate)| Compromise {
            change: format!("--overhead {:.0}", candidate.overhead_percent),
            candidate,
        });

        let latencies = need.latency_us.into_iter().flat_map(|most| steps(most, 1.5));
        let quickest = self.first_met(latencies.map(|most| Need { latency_us: Some(most), ..need.clone() }))?;
        let quickest = quickest.map(|(_, candidate)| Compromise {
            change: format!("--latency {}us", rounded(candidate.hardware.latency_us, f64::ceil)),
            candidate,
        });

        let is_larger = |device: &Device| need.device.is_listed() && device.capacity.luts > need.device.capacity.luts;
        let mut larger: Vec<Device> = DEVICES.into_iter().filter(is_larger).collect();
        larger.sort_by_key(|device| (device.family != need.device.family, device.capacity.luts));
        let elsewhere = self.first_met(larger.into_iter().map(|device| Need { device, ..need.clone() }))?;
        let elsewhere = elsewhere
            .map(|(need, candidate)| Compromise { change: format!("--device {}", need.device.name), candidate });

        Ok([fastest, leanest, quickest, elsewhere].into_iter().flatten().collect())
    }

    fn first_met(&mut self, needs: impl Iterator<Item = Need>) -> Result<Option<(Need, Candidate)>> {
        for need in needs {
            if let Some(candidate) = self.strongest(&need, 1)?.into_iter().next() {
                return Ok(Some((need, candidate)));
            }
        }
        Ok(None)
    }
}

/// To a whole number or, below 10, to hundredths.
fn rounded(value: f64, round: fn(f64) -> f64) -> f64 {
    if value < 10.0 { round(100.0 * value) / 100.0 } else { round(value) }
}
