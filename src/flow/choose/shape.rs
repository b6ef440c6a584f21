//! The codes that are searched: `direct` staircases with α = 0.7 on β, of many shapes and widths.

use super::need::Need;
use crate::{code::LlrFormat, config::Spec, error::Result};
use serde_json::{Value, json};
use std::collections::BTreeSet;

pub const LENGTHS: [usize; 5] = [32, 64, 128, 256, 512];
/// Lower blocks save no RAM, and are ten times slower to simulate.
const ROWS: [usize; 5] = [1024, 512, 256, 128, 64];
/// A shorter window hardly decodes, and a longer one gains next to nothing.
const WINDOWS: std::ops::RangeInclusive<usize> = 3..=16;
const MESSAGE_BITS: [usize; 3] = [5, 4, 3];

#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub n: usize,
    pub k: usize,
    pub rows: usize,
    pub window: usize,
    pub message_bits: usize,
}

/// The fewest frozen bits that leave the component a distance of 4. With a distance of 2 there is a high error floor.
pub fn fewest_frozen(n: usize) -> usize {
    n.ilog2() as usize
}

impl Shape {
    /// The staircase's own rate.
    pub fn rate(self) -> f64 {
        2.0 * self.k as f64 / self.n as f64 - 1.0
    }

    /// The `code` and `decoder` sections. The channel's LLRs are as wide as the messages, unless the user says otherwise.
    pub fn config(self, need: &Need) -> Value {
        let Self { n, k, rows, window, message_bits } = self;
        let llr_bits = need.overrides.or("decoder.llr_bits", [message_bits])[0];
        let mut config = json!({
            "code": { "n": n, "k": k, "rows": rows, "coupling": "direct" },
            "decoder": {
                "window": window,
                "llr_bits": llr_bits,
                "message_bits": message_bits,
                "alpha": 0.7,
                "alpha_on": "beta",
                "keep_saturated": true,
            },
        });
        // Those of `gain` and `speed`, and the best for three bits, all at rate 3/4. Other widths keep their defaults.
        let amplitude =
            [(5, 7.0), (4, 3.75), (3, 2.5)].into_iter().find(|&(bits, _)| [llr_bits, message_bits] == [bits; 2]);
        if let Some((_, amplitude)) = amplitude {
            config["decoder"]["amplitude"] = json!(((4.0 * amplitude * self.rate() / 0.75).round() / 4.0).max(0.5));
        }
        config
    }

    fn spec(self, need: &Need) -> Result<Spec> {
        need.overrides.on(&self.config(need))
    }
}

/// Every shape that has no more overhead than the need allows.
///
/// If the user's keys go with no shape at all, it gives the reason for a middling one.
pub fn shapes(need: &Need) -> Result<Vec<Shape>> {
    let overrides = &need.overrides;
    let windows = overrides.or("decoder.window", WINDOWS);
    let widths = match overrides.or("decoder.llr_bits", [])[..] {
        [bits] if bits >= LlrFormat::LEAST_WIDE_BITS => vec![bits, bits.max(MESSAGE_BITS[0])],
        _ => MESSAGE_BITS.into(),
    };
    let widths = BTreeSet::from_iter(overrides.or("decoder.message_bits", widths));

    let mut shapes = Vec::new();
    let mut refusals = Vec::new();
    let mut has_valid = false;
    for n in overrides.or("code.n", LENGTHS) {
        for rows in overrides.or("code.rows", ROWS.into_iter().filter(|&rows| 2 * rows >= n.min(ROWS[0]))) {
            for &message_bits in &widths {
                let with_k = |k| Shape { n, k, rows, window: windows[0], message_bits };
                // K is read back, since the user may have set it or the rate.
                let mut admitted = |frozen: usize| match with_k(n.saturating_sub(frozen)).spec(need) {
                    Ok(spec) => {
                        has_valid = true;
                        need.admits(&spec).then(|| spec.code.k())
                    }
                    Err(error) => {
                        refusals.push(error);
                        None
                    }
                };
                let ks: BTreeSet<usize> =
                    frozen_counts(n, need, &mut admitted).into_iter().filter_map(admitted).collect();
                shapes.extend(
                    ks.into_iter().flat_map(|k| windows.iter().map(move |&window| Shape { window, ..with_k(k) })),
                );
            }
        }
    }
    match refusals.len() {
        count @ 1.. if !has_valid => Err(refusals.swap_remove(count / 2)),
        _ => Ok(shapes),
    }
}

/// The most frozen bits that the overhead allows, and some fewer: a higher rate takes less hardware for its throughput.
fn frozen_counts(n: usize, need: &Need, admitted: &mut impl FnMut(usize) -> Option<usize>) -> Vec<usize> {
    let fewest = fewest_frozen(n.max(1));
    // Half a per cent more may still round to the need's. Below rate 1/2 these codes gain nothing.
    let by_rate = n as f64 / 2.0 * (1.0 - 100.0 / (100.5 + need.overhead_percent));
    let most = (fewest..=(by_rate as usize).min(n / 4).max(fewest)).rfind(|&frozen| admitted(frozen).is_some());
    let counts =
        |most: usize| [most, most - 1, 7 * most / 8, 3 * most / 4, most / 2, fewest].map(|count| count.max(fewest));
    most.map(counts).into_iter().flatten().collect()
}
