//! The endpoint: one full-duplex end of a link, between the user's streams and a line that never pauses.
//!
//! ```text
//! s_axis ─▶ fragmenter ───▶ transmitter ─▶ error injector ─┬─▶ line_output ─▶ tx_data
//!                                                      loopback
//! m_axis ◀─ reassembler ◀── receiver ◀─────────────────────┴── line_input ◀── rx_data
//! ```
//!
//! Only `line_output` and `line_input` have parts on the line's clocks. docs/endpoint.md is the manual.

mod capacity;
mod error_injector;
mod fragment_control;
mod fragment_parser;
mod fragmenter;
mod gain_control;
mod line_input;
mod line_output;
mod line_supervisor;
mod link_monitor;
mod mode_selector;
mod ports;
mod reassembler;
mod receive_gates;
pub mod registers;
mod scaler;
mod status;
mod sticky_flags;
mod top;
mod width_converter;

pub use ports::{EndpointInputs, EndpointOutputs};

use super::{LatencyParts, Top, link};
use crate::{code::Endpoint, config::Spec, error::Result, hdl::Unit};

/// The top `<name>_endpoint`, and what is known of it.
pub struct EndpointTop {
    /// Its clock domains are those of `clk`, `tx_clk` and `rx_clk`, in that order.
    pub unit: Unit<EndpointInputs, EndpointOutputs>,
    /// The fastest line that it keeps up with at `hardware.clock_mhz`.
    pub max_line_mhz: f64,
    /// About the clocks from a word at `s_axis` of one end to `m_axis` of the other, on a line with no delay that is
    /// otherwise idle. Where in a block the word falls changes it by a block's time.
    pub latency: LatencyParts,
    /// Empty without `link.registers`.
    pub registers: Vec<registers::Register>,
}

/// The link's two tops, as the endpoint holds them, and the clocks for which their cores can hold the line up.
struct Cores {
    transmitter: Top,
    receiver: Top,
    encoder_period: usize,
    encoder_stall: usize,
    decoder_stall: usize,
}

impl EndpointTop {
    /// Refuses a line that is too fast for the cores.
    pub fn new(spec: &Spec, endpoint: &Endpoint, encoder: &Top, decoder: &Top) -> Result<Self> {
        // The decoder's queue is sized for the link's words, so other words need a decoder of their own.
        let inner = Spec { link: Some(endpoint.link), ..spec.clone() };
        let own_decoder = (inner.link != spec.link).then(|| Top::decoder(&inner)).transpose()?;
        let decoder = own_decoder.as_ref().unwrap_or(decoder);
        let receiver = link::receiver::build(&inner, &endpoint.link, decoder);
        let cores = Cores {
            transmitter: link::transmitter::build(&inner, &endpoint.link, encoder),
            encoder_period: encoder.block_period,
            encoder_stall: encoder.longest_stall,
            decoder_stall: receiver.longest_stall,
            receiver,
        };
        let max_line_mhz = capacity::check(spec, endpoint, &cores)?;
        let latency = capacity::latency(spec, endpoint, encoder, decoder);
        let registers = if endpoint.has_registers { registers::map(spec, endpoint) } else { Vec::new() };
        Ok(Self { unit: top::build(spec, endpoint, &cores), max_line_mhz, latency, registers })
    }
}

/// The width of the words on the user's side.
fn user_bits(spec: &Spec) -> usize {
    spec.link.expect("an endpoint has a link").data_bits
}

#[cfg(test)]
mod tests;
