//! What the user needs, and whether a design meets it.

use crate::{
    config::{Settings, Spec},
    error::{Result, refuse},
    flow::{device::Device, resources::Resources},
};
use serde_json::Value;
use std::path::Path;

/// Of an estimated design, the share of the LUTs and of the flip-flops that may be used. The router needs the rest.
pub const FULLEST: f64 = 0.7;
/// The same for an iCE40's logic cells, which count both. nextpnr could not place an estimated 92 %.
pub const FULLEST_CELLS: f64 = 0.8;

/// The keys that would take a design out of the kind that is searched, and that short runs are fast enough for.
const FIXED_KEYS: [&str; 6] =
    ["code.coupling", "code.modes", "code.overlap", "decoder.algorithm", "decoder.iterations", "decoder.arithmetic"];

#[derive(Clone)]
pub struct Need {
    pub device: Device,
    /// The share of the device that is to stay free.
    pub reserve: f64,
    /// The least, of information.
    pub mbps: f64,
    /// The most.
    pub overhead_percent: f64,
    /// The most, through both ends.
    pub latency_us: Option<f64>,
    /// The clock of the user's design, if that is settled.
    pub mhz: Option<f64>,
    pub overrides: Overrides,
}

/// Coded bits beyond the information, as a percentage of it. A link's overhead counts too.
pub fn overhead_percent(spec: &Spec) -> f64 {
    100.0 * (1.0 / spec.rate() - 1.0)
}

impl Need {
    /// The clock rate for a design that was not routed.
    pub fn assumed_mhz(&self) -> f64 {
        self.mhz.unwrap_or(self.device.typical_mhz)
    }

    /// People call rate 3/4 "33 %", so a whole percentage also admits what rounds to it.
    pub fn admits(&self, spec: &Spec) -> bool {
        let overhead = overhead_percent(spec);
        overhead.min(overhead.round()).min((10.0 * overhead).round() / 10.0) <= self.overhead_percent
    }

    pub fn is_prompt(&self, latency_us: f64) -> bool {
        self.latency_us.is_none_or(|most| latency_us <= most)
    }

    /// The part of the device that is not reserved.
    pub fn room(&self) -> Device {
        let Resources { luts, ffs, brams } = self.device.capacity;
        let left = |all: usize| (all as f64 * (1.0 - self.reserve) + 1e-9) as usize;
        Device { capacity: Resources { luts: left(luts), ffs: left(ffs), brams: left(brams) }, ..self.device }
    }

    /// How much an estimated design takes of the logic that it may have. Over 1, it does not fit.
    pub fn logic_share(&self, used: Resources) -> f64 {
        let has = self.room().capacity;
        let share = |used: usize, has: usize| used as f64 / has as f64;
        match self.device.family.logic_cells(used) {
            Some(cells) => share(cells, has.luts) / FULLEST_CELLS,
            None => share(used.luts, has.luts).max(share(used.ffs, has.ffs)) / FULLEST,
        }
    }
}

/// The keys that the user has set. They go into every design, and the search leaves them alone.
#[derive(Clone, Default)]
pub struct Overrides {
    assignments: Vec<(String, String)>,
    alone: Settings,
}

impl Overrides {
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        self.alone.set(key, value, "--set")?;
        if let Some(key) = FIXED_KEYS.into_iter().find(|key| self.alone.has(key)) {
            refuse!(
                "--set {key}: choose searches direct staircases of one rate, with one pass of SCAN in fixed point; leave \
                 it out, or compare other designs with `estimate --sweep` and `ber --sweep`"
            );
        }
        self.assignments.push((key.into(), value.into()));
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.assignments.is_empty()
    }

    /// The user's value for `key`, or else the `choices`. A value that is no number is refused when a design is resolved.
    pub fn or(&self, key: &str, choices: impl IntoIterator<Item = usize>) -> Vec<usize> {
        self.alone.number(key).map_or_else(|| choices.into_iter().collect(), |value| vec![value])
    }

    pub fn on(&self, config: &Value) -> Result<Spec> {
        let mut settings = Settings::parse(config.to_string().as_bytes(), "the config that was tried", Path::new(""))?;
        self.assignments.iter().try_for_each(|(key, value)| settings.set(key, value, "--set"))?;
        settings.resolve()
    }
}
