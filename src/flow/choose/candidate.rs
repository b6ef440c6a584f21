//! One code on one kind of hardware, and its figures.

use super::{
    catalogue::Routed,
    need::{Need, overhead_percent},
};
use crate::{
    config::{Spec, presets},
    error::Result,
    flow::{device::Family, estimate::Estimate, resources::Resources},
};
use serde::Serialize;
use serde_json::Value;
use std::path::Path;

/// Where the figures of the hardware come from.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Basis {
    Measured,
    Estimated,
}

/// Where an error rate comes from.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Source {
    Stored,
    ShortRun,
}

/// The figures of all that one end of a link holds.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Hardware {
    pub mhz: f64,
    pub mbps: f64,
    /// Through the sending end and the receiving one.
    pub latency_us: f64,
    #[serde(flatten)]
    pub resources: Resources,
    /// The part of that which grows with the rows a clock.
    #[serde(skip)]
    pub decoder: Resources,
}

impl Hardware {
    pub fn estimated(spec: &Spec, family: Family) -> Result<Self> {
        let estimate = Estimate::of(spec, family)?;
        let outermost = || estimate.tops().filter(|top| estimate.total.tops.contains(&top.usage.name.as_str()));
        Ok(Self {
            mhz: estimate.clock_mhz,
            mbps: outermost().map(|top| top.mbps).fold(f64::INFINITY, f64::min),
            latency_us: outermost().map(|top| top.latency_us).sum(),
            resources: estimate.total.resources,
            decoder: estimate.decoder.usage.resources,
        })
    }
}

/// A design that meets a need.
pub struct Fitted {
    pub spec: Spec,
    /// What the search set, without the user's keys.
    pub config: Value,
    pub hardware: Hardware,
}

#[derive(Clone, Debug, Serialize)]
pub struct Candidate {
    /// The built-in config that it is, if any.
    pub name: Option<String>,
    pub summary: String,
    pub rows_per_clock: usize,
    pub overhead_percent: f64,
    /// Measured, for a BER of 1e-6.
    pub ebn0_db: f64,
    pub ebn0_source: Source,
    /// That of the clock, the throughput, the latency and the area.
    pub hardware_figures: Basis,
    #[serde(flatten)]
    pub hardware: Hardware,
    pub yaml: String,
}

impl Fitted {
    /// The keys that the search set, and those others that the spec needs.
    fn short_config(&self) -> Value {
        let mut config = self.spec.resolved();
        let sections = config.as_object().cloned().unwrap_or_default();
        for (section, keys) in sections {
            let keys: Vec<Option<&String>> =
                keys.as_object().map_or(vec![None], |keys| keys.keys().map(Some).collect());
            for key in keys.into_iter().filter(|key| key.is_none_or(|key| self.config[&section][key].is_null())) {
                let mut shorter = config.clone();
                match key {
                    Some(key) => shorter[&section].as_object_mut().map(|keys| keys.shift_remove(key)),
                    None => shorter.as_object_mut().map(|sections| sections.shift_remove(&section)),
                };
                if Spec::from_yaml(&shorter.to_string()).is_ok_and(|spec| spec == self.spec) {
                    config = shorter;
                }
            }
        }
        config
    }
}

impl Candidate {
    fn new(spec: &Spec, hardware: Hardware, ebn0_db: f64, ebn0_source: Source, yaml: String) -> Self {
        Self {
            name: None,
            summary: spec.summary(),
            rows_per_clock: spec.rows_per_clock(),
            overhead_percent: overhead_percent(spec),
            ebn0_db,
            ebn0_source,
            hardware_figures: Basis::Estimated,
            hardware,
            yaml,
        }
    }

    pub fn estimated(fitted: &Fitted, ebn0_db: f64, source: Source, need: &Need) -> Self {
        let heading = format!("# Chosen for the {}. Its BER falls to 1e-6 at {ebn0_db:.2} dB.\n", need.device.name);
        let yaml = heading + &yaml_serde::to_string(&fitted.short_config()).expect("any JSON is YAML");
        Self::new(&fitted.spec, fitted.hardware, ebn0_db, source, yaml)
    }

    /// A built-in config as it was routed, if it meets the need. It runs at its own clock rate, or at the need's if that is lower.
    pub fn routed(routed: &Routed, ebn0_db: f64, need: &Need) -> Option<Self> {
        let is_for_need = routed.device == need.device.name && need.overrides.is_empty();
        let mut yaml = presets::find(Path::new(&routed.name)).filter(|_| is_for_need)?.to_owned();
        let spec = Spec::from_yaml(&yaml).ok()?;
        let estimated = Hardware::estimated(&spec, need.device.family).ok()?;
        let mhz = routed.mhz.min(need.mhz.unwrap_or(routed.mhz));
        let mbps = estimated.mbps / estimated.mhz * mhz;
        let latency_us = estimated.latency_us * estimated.mhz / mhz;
        let fits = need.room().shortfalls(routed.resources, None).is_empty();
        if !fits || mbps < need.mbps || !need.is_prompt(latency_us) {
            return None;
        }
        // Its constraint must be at least the clock rate that the throughput and the latency take.
        let least_share = (need.mbps / mbps).max(need.latency_us.map_or(0.0, |most| latency_us / most));
        let least_mhz = (mhz * least_share).ceil().min(mhz);
        if least_mhz > spec.hardware.clock_mhz {
            let others: String = yaml.split_inclusive('\n').filter(|line| !line.contains("clock_mhz:")).collect();
            yaml = others.replace("hardware:\n", &format!("hardware:\n  clock_mhz: {least_mhz}\n"));
        }
        let hardware = Hardware { mhz, mbps, latency_us, resources: routed.resources, ..estimated };
        Some(Self {
            name: Some(routed.name.clone()),
            hardware_figures: Basis::Measured,
            ..Self::new(&spec, hardware, ebn0_db, Source::Stored, yaml)
        })
    }

    /// Whether nobody would want `other` in its place.
    pub fn outdoes(&self, other: &Self) -> bool {
        let [ours, theirs] = [self, other].map(|candidate| candidate.hardware);
        self.ebn0_db <= other.ebn0_db
            && self.overhead_percent <= other.overhead_percent
            && ours.latency_us <= theirs.latency_us
            && ours.resources.luts <= theirs.resources.luts
            && ours.resources.brams <= theirs.resources.brams
    }
}
