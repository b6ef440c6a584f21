//! The design: an encoder and a decoder for one [`Spec`].
//!
//! `datapath` computes, `memory` stores and interleaves, `outer` is the outer code, and `control` says when.
//! `encoder`, `decoder` and `plain` put them together, and `link`, `endpoint` and `tester` build on those. docs/architecture.md has the block diagram.
//!
//! Each module is a function that gives a [`Unit`](crate::hdl::Unit), beside the structs that are
//! its ports. `m` is the netlist being built, and `g` the graph of a pipeline.

pub mod control;
pub mod datapath;
mod decoder;
mod encoder;
pub mod endpoint;
mod exchange;
mod gearbox;
mod latency;
mod link;
pub mod memory;
mod modes;
pub mod options;
mod outer;
mod output_queue;
mod plain;
mod sequence;
mod stream;
pub mod tester;

pub use endpoint::EndpointTop;
pub use latency::LatencyParts;
pub use modes::mode_shape;
pub use stream::{Top, TopInputs, TopOutputs, framing};

use crate::{config::Spec, error::Result, hdl::Module};
use std::sync::Arc;

/// The instances under a top that hold its control logic: a core's, a link's, and the endpoint's.
pub const CONTROL_INSTANCES: [&str; 24] = [
    "u_framer",
    "u_admission",
    "u_schedule",
    "u_sequencer",
    "u_output_queue",
    "u_output_queue.u_control",
    "u_packer",
    "u_sync_inserter",
    "u_encoder.u_sequencer",
    "u_lock",
    "u_lock_monitor",
    "u_aligner",
    "u_aligner.u_body_extractor",
    "u_decoder.u_framer",
    "u_decoder.u_admission",
    "u_unpacker",
    "u_unpacker.u_validator",
    "u_fragmenter.u_control",
    "u_transmitter.u_sync_inserter",
    "u_line_output.u_reader",
    "u_receiver.u_lock",
    "u_reassembler.u_parser",
    "u_reassembler.u_gate",
    "u_link_monitor",
];

/// The instance of the component decoder, in a check or in a plain decoder.
pub const COMPONENT_INSTANCE: &str = "u_component";

/// Whether a module is one of the large ones that a report should look inside.
pub fn is_composite(module: &Module) -> bool {
    ["check", "window_memory"].contains(&module.name.as_str())
}

/// Whether a module is one of the small combinational ones that are the same in every design of its LLR width.
pub fn is_cell(module: &Module) -> bool {
    module.is_cell() || ["saturating_add_", "lesser_", "sort_pair_"].iter().any(|kind| module.name.starts_with(kind))
}

impl Top {
    pub fn encoder(spec: &Spec) -> Result<Self> {
        spec.check_buildable()?;
        Ok(if spec.code.is_staircase() { encoder::build(spec) } else { plain::encoder(spec) })
    }

    pub fn decoder(spec: &Spec) -> Result<Self> {
        spec.check_buildable()?;
        Ok(if spec.code.is_staircase() { decoder::build(spec) } else { plain::decoder(spec) })
    }
}

pub struct Design {
    pub spec: Spec,
    pub encoder: Top,
    pub decoder: Top,
    /// The transmitter and the receiver.
    pub link: Option<[Top; 2]>,
    /// It has other ports and clocks than a [`Top`], so it is not among the [`tops`](Self::tops).
    pub endpoint: Option<EndpointTop>,
}

/// What the reports say of any top, the endpoint too.
#[derive(Clone, Copy)]
pub struct TopFigures<'a> {
    pub module: &'a Arc<Module>,
    pub latency: LatencyParts,
    pub info_bits_per_cycle: f64,
    pub window_bits: usize,
}

impl Design {
    pub fn new(spec: &Spec) -> Result<Self> {
        let encoder = Top::encoder(spec)?;
        let decoder = Top::decoder(spec)?;
        let ends = |link| [link::transmitter::build(spec, link, &encoder), link::receiver::build(spec, link, &decoder)];
        let endpoint =
            spec.endpoint.map(|endpoint| EndpointTop::new(spec, &endpoint, &encoder, &decoder)).transpose()?;
        Ok(Self { spec: spec.clone(), link: spec.link.as_ref().map(ends), endpoint, encoder, decoder })
    }

    pub fn tops(&self) -> impl Iterator<Item = &Top> {
        [&self.encoder, &self.decoder].into_iter().chain(self.link.iter().flatten())
    }

    /// Those of the [`tops`](Self::tops), and then the endpoint's.
    pub fn figures(&self) -> Vec<TopFigures<'_>> {
        let tops = self.tops().map(|top| TopFigures {
            module: &top.unit.module,
            latency: top.latency,
            info_bits_per_cycle: self.info_bits_per_cycle(top),
            window_bits: top.window_bits,
        });
        let endpoint = self.endpoint.as_ref().zip(self.spec.endpoint).map(|(top, endpoint)| TopFigures {
            module: &top.unit.module,
            latency: top.latency,
            info_bits_per_cycle: endpoint.net_mbps() / self.spec.hardware.clock_mhz,
            window_bits: self.decoder.window_bits,
        });
        tops.chain(endpoint).collect()
    }

    /// The user's bits in each block that passes through a top.
    fn block_bits(&self, top: &Top) -> usize {
        self.spec.link.filter(|_| top.is_link()).map_or(self.spec.code.block_data_bits(), |link| link.payload_bits)
    }

    /// The top's module name in Verilog.
    pub fn top_name(&self, top: &Top) -> String {
        format!("{}_{}", self.spec.name, top.name())
    }

    pub fn info_bits_per_cycle(&self, top: &Top) -> f64 {
        self.block_bits(top) as f64 / top.block_period as f64
    }
}

#[cfg(test)]
mod tests;
