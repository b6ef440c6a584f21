//! Area, latency and throughput, with no other tool.

use crate::{
    config::Spec,
    error::Error,
    flow::{self, device::Family},
};

/// The size and the speed of each top.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The encoder's.
    pub encoder: CoreEstimate,
    /// The decoder's.
    pub decoder: CoreEstimate,
    /// With a link, the transmitter's. It holds an encoder.
    pub transmitter: Option<CoreEstimate>,
    /// With a link, the receiver's. It holds a decoder.
    pub receiver: Option<CoreEstimate>,
    /// With `link.line_mhz`, the endpoint's. It holds both of those.
    pub endpoint: Option<CoreEstimate>,
}

/// The size and the speed of one top. Area is estimated, and so are a link's throughput and an endpoint's latency.
/// The rest is exact. With `code.modes`, the speed is that of the greatest K.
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
    /// The latency in µs, at `hardware.clock_mhz`.
    pub latency_us: f64,
    /// The throughput in Mb/s, at that clock.
    pub mbps: f64,
}

/// Estimates each top for a family of FPGAs, as `polarstair estimate` does.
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
    let figures = |flow::estimate::CoreEstimate { usage, latency_us, mbps, .. }| CoreEstimate {
        luts: usage.resources.luts,
        ffs: usage.resources.ffs,
        brams: usage.resources.brams,
        latency_cycles: usage.latency_cycles,
        info_bits_per_cycle: usage.info_bits_per_cycle,
        latency_us,
        mbps,
    };
    Ok(Estimate {
        encoder: figures(estimate.encoder),
        decoder: figures(estimate.decoder),
        transmitter: estimate.transmitter.map(figures),
        receiver: estimate.receiver.map(figures),
        endpoint: estimate.endpoint.map(figures),
    })
}
