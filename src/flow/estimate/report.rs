//! The estimate of a whole design: each top, and what one end of a link takes of a device.

use super::{Estimator, Structure};
use crate::{
    config::Spec,
    error::Result,
    flow::{
        device::{Device, Family},
        mode_figures::ModeFigures,
        resources::Resources,
        usage::Usage,
    },
    hw::{Design, LatencyParts, TopFigures},
};
use serde::Serialize;
use std::fmt;

/// The percentage of a device that something takes.
#[derive(Clone, Copy, Serialize)]
pub struct Share {
    pub luts: f64,
    pub ffs: f64,
    pub brams: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub logic_cells: Option<f64>,
}

impl Share {
    fn new(used: Resources, device: Device) -> Self {
        let percent = |used: usize, has: usize| (1e3 * used as f64 / has as f64).round() / 10.0;
        let has = device.capacity;
        Self {
            luts: percent(used.luts, has.luts),
            ffs: percent(used.ffs, has.ffs),
            brams: percent(used.brams, has.brams),
            logic_cells: device.family.logic_cells(used).map(|cells| percent(cells, has.luts)),
        }
    }
}

impl fmt::Display for Share {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { luts, ffs, brams, logic_cells } = self;
        write!(f, "{luts:.1} % of the LUTs, {ffs:.1} % of the flip-flops, {brams:.1} % of the block RAMs")?;
        logic_cells.iter().try_for_each(|cells| write!(f, ", {cells:.1} % of the logic cells"))
    }
}

#[derive(Serialize)]
pub struct CoreEstimate {
    #[serde(flatten)]
    pub usage: Usage,
    pub latency_us: f64,
    pub mbps: f64,
    pub latency_parts: LatencyParts,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub device_percent: Option<Share>,
    pub structure: Structure,
}

/// What one end of a link holds.
#[derive(Serialize)]
pub struct Total {
    pub tops: &'static [&'static str],
    #[serde(flatten)]
    pub resources: Resources,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub device_percent: Option<Share>,
    /// What it needs more of than the device has.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shortfalls: Option<Vec<String>>,
}

#[derive(Serialize)]
pub struct Estimate {
    pub family: Family,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub device: Option<&'static str>,
    /// The clock of every time and rate here.
    pub clock_mhz: f64,
    pub encoder: CoreEstimate,
    pub decoder: CoreEstimate,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub transmitter: Option<CoreEstimate>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub receiver: Option<CoreEstimate>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub endpoint: Option<CoreEstimate>,
    pub total: Total,
    /// With any, each top's throughput and latency are those of the greatest K.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub modes: Vec<ModeFigures>,
}

impl Estimate {
    /// Builds the design of `spec`, unless it has none or `family` cannot hold it at any size.
    pub fn of(spec: &Spec, family: Family) -> Result<Self> {
        family.check_suits(spec)?;
        Ok(Self::new(&Design::new(spec)?, family))
    }

    /// `family` suits the design.
    pub fn new(design: &Design, family: Family) -> Self {
        let clock_mhz = design.spec.hardware.clock_mhz;
        let mut estimator = Estimator::new(family);
        let estimate_top = |top: TopFigures| CoreEstimate {
            usage: Usage::new(top, family, |_, module| estimator.resources(module)),
            latency_us: top.latency.total() as f64 / clock_mhz,
            mbps: top.info_bits_per_cycle * clock_mhz,
            latency_parts: top.latency,
            device_percent: None,
            structure: (*estimator.structure(top.module)).clone(),
        };
        let tops: Vec<CoreEstimate> = design.figures().into_iter().map(estimate_top).collect();
        // Each of a link's tops holds a core, and the endpoint holds both of those.
        let outermost: &[&str] = match (&design.endpoint, &design.link) {
            (Some(_), _) => &["endpoint"],
            (None, Some(_)) => &["transmitter", "receiver"],
            (None, None) => &["encoder", "decoder"],
        };
        let resources = tops.iter().rev().take(outermost.len()).map(|top| top.usage.resources).sum();
        let mut tops = tops.into_iter();
        Self {
            family,
            device: None,
            clock_mhz,
            encoder: tops.next().expect("a design has an encoder"),
            decoder: tops.next().expect("a design has a decoder"),
            transmitter: tops.next(),
            receiver: tops.next(),
            endpoint: tops.next(),
            total: Total { tops: outermost, resources, device_percent: None, shortfalls: None },
            modes: ModeFigures::of(design),
        }
    }

    /// Adds the shares of a device of the estimate's family.
    pub fn on(mut self, device: Device) -> Self {
        let Self { encoder, decoder, transmitter, receiver, endpoint, total, .. } = &mut self;
        for top in [encoder, decoder].into_iter().chain([transmitter, receiver, endpoint].into_iter().flatten()) {
            top.device_percent = Some(Share::new(top.usage.resources, device));
        }
        total.device_percent = Some(Share::new(total.resources, device));
        total.shortfalls = Some(device.shortfalls(total.resources, device.family.logic_cells(total.resources)));
        Self { device: Some(device.name), ..self }
    }

    pub fn tops(&self) -> impl Iterator<Item = &CoreEstimate> {
        [&self.encoder, &self.decoder].into_iter().chain(&self.transmitter).chain(&self.receiver).chain(&self.endpoint)
    }

    fn write_top(&self, f: &mut fmt::Formatter, top: &CoreEstimate) -> fmt::Result {
        let CoreEstimate { usage, latency_us, mbps, latency_parts, .. } = top;
        f.write_str(&usage.summary())?;
        writeln!(f, "  at {} MHz: {mbps:.1} Mb/s, latency {latency_us:.2} µs", self.clock_mhz)?;
        let parts = latency_parts.named().into_iter().filter(|(_, clocks)| *clocks > 0);
        let parts: Vec<String> = parts.map(|(name, clocks)| format!("{name} {clocks}")).collect();
        writeln!(f, "  latency in cycles: {}", parts.join(", "))?;
        if let Some((device, share)) = self.device.zip(top.device_percent) {
            writeln!(f, "  of the {device}: {share}")?;
        }
        f.write_str(&usage.instance_table())
    }
}

impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.tops().try_for_each(|top| self.write_top(f, top))?;
        if !self.modes.is_empty() {
            writeln!(f, "those speeds are for the greatest K; in each mode:")?;
        }
        self.modes.iter().try_for_each(|mode| writeln!(f, "  {mode}"))?;
        let Total { tops, resources, device_percent, shortfalls } = &self.total;
        writeln!(f, "one end of a link, the {}: {resources}", tops.join(" and the "))?;
        let (Some(device), Some(share), Some(shortfalls)) = (self.device, device_percent, shortfalls) else {
            return Ok(());
        };
        writeln!(f, "  of the {device}: {share}")?;
        if shortfalls.is_empty() { Ok(()) } else { writeln!(f, "  it does not fit: {}", shortfalls.join(", ")) }
    }
}
