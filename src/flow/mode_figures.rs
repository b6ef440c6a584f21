//! What a design with `code.modes` carries in each of them.

use crate::hw::Design;
use serde::Serialize;
use std::fmt;

#[derive(Clone, Serialize)]
pub struct ModeFigures {
    pub mode: usize,
    pub k: usize,
    /// The user's bits in a row.
    pub data_bits: usize,
    /// With every overhead charged.
    pub rate: f64,
    /// What the slowest top passes at `hardware.clock_mhz`, or the endpoint's net rate.
    pub mbps: f64,
    pub frozen: Vec<usize>,
}

impl ModeFigures {
    /// There are none without modes.
    pub fn of(design: &Design) -> Vec<Self> {
        let spec = &design.spec;
        let block_period = design.tops().map(|top| top.block_period).max().unwrap_or(1);
        let of_mode = |mode: usize| {
            let frozen: Vec<usize> = spec.code.frozen_in(mode).frozen().collect();
            let block_bits = spec.link.map_or(spec.block_data_bits_in(mode), |link| link.in_mode(mode).payload_bits);
            let core_mbps = block_bits as f64 / block_period as f64 * spec.hardware.clock_mhz;
            Self {
                mode,
                k: spec.n() - frozen.len(),
                data_bits: spec.code.data_bits_in(mode),
                rate: spec.rate_in(mode),
                mbps: spec.endpoint.map_or(core_mbps, |endpoint| endpoint.in_mode(mode).net_mbps()),
                frozen,
            }
        };
        (0..spec.code.modes.len()).map(of_mode).collect()
    }
}

impl fmt::Display for ModeFigures {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { mode, k, rate, mbps, .. } = self;
        write!(f, "mode {mode}: K = {k}, rate {rate:.4}, {mbps:.1} Mb/s")
    }
}
