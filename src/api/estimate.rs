//! Area, latency and throughput, with no other tool.

use crate::{
    config::Spec,
    error::Error,
    flow::{self, device::Family, usage::Usage},
};

/// The size and the speed of both cores.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The encoder's.
    pub encoder: CoreEstimate,
    /// The decoder's.
    pub decoder: CoreEstimate,
}

/// The size and the speed of one core. Area is estimated, and the rest is exact.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CoreEstimate {
    /// LUT sites, whether used as logic, carry, shift register or RAM.
    pub luts: usize,
    /// Flip-flops.
    pub ffs: usize,
    /// Block RAMs.
    pub brams: usize,
    /// Clocks from the first input beat to the first output beat, straight after reset and with no stalls.
    pub latency_cycles: usize,
    /// Information bits a clock, in the steady state.
    pub info_bits_per_cycle: f64,
}

/// Estimates both cores for a family of FPGAs, as `polarstair estimate` does.
///
/// ```
/// let spec = polarstair::Spec::from_yaml("code: {n: 64, coupling: direct}")?;
/// let estimate = polarstair::estimate(&spec, polarstair::Family::Ecp5)?;
/// assert_eq!(estimate.decoder.info_bits_per_cycle, 24.0 / 5.0);
/// # Ok::<(), polarstair::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Input`] if the spec exists only in the model.
pub fn estimate(spec: &Spec, family: Family) -> Result<Estimate, Error> {
    let estimate = flow::estimate::Estimate::of(spec, family)?;
    let figures = |Usage { resources, latency_cycles, info_bits_per_cycle, .. }| CoreEstimate {
        luts: resources.luts,
        ffs: resources.ffs,
        brams: resources.brams,
        latency_cycles,
        info_bits_per_cycle,
    };
    Ok(Estimate { encoder: figures(estimate.encoder.usage), decoder: figures(estimate.decoder.usage) })
}
