//! The design: an encoder and a decoder for one [`Spec`], as modules of RustHDL cells.
//!
//! `datapath` computes, `memory` stores and interleaves, `control` says when. `encoder`, `decoder`
//! and `plain` put them together. docs/architecture.md has the block diagram.

mod control;
mod datapath;
mod decoder;
mod encoder;
mod memory;
mod plain;
mod stream;

use crate::{
    config::Spec,
    error::Result,
    hdl::{Body, Module, Pacing},
};
use std::rc::Rc;

/// The instances, directly under a top, that hold its control logic.
pub const CONTROL_INSTANCES: [&str; 5] = ["u_framer", "u_admission", "u_schedule", "u_sequencer", "u_output_queue"];

/// The instance of the component decoder, in a check or in a plain decoder.
pub const COMPONENT_INSTANCE: &str = "u_component";

/// Whether a module is one of the large ones that a report should look inside.
pub fn is_composite(module: &Module) -> bool {
    ["check", "window_memory"].contains(&module.name.as_str())
}

/// Whether a module is one of the small combinational ones that are the same in every design of its LLR width.
pub fn is_cell(module: &Module) -> bool {
    matches!(module.body, Body::Leaf(_)) || ["lesser_", "sort_pair_"].iter().any(|kind| module.name.starts_with(kind))
}

/// A top module, and what its schedule says of its speed.
pub struct Core {
    pub module: Rc<Module>,
    /// Clocks from the first input beat to the first output beat, straight after reset and with no stalls.
    pub latency: usize,
    /// Clocks for each block in the steady state.
    pub block_period: usize,
    /// Bits of window memory that hold data, before rounding up to whole RAMs.
    pub window_bits: usize,
}

pub struct Design {
    pub spec: Spec,
    pub encoder: Core,
    pub decoder: Core,
}

impl Design {
    pub fn new(spec: &Spec) -> Result<Self> {
        spec.check_buildable()?;
        let (encoder, decoder) = match spec.code.is_staircase() {
            true => (encoder::build(spec), decoder::build(spec)),
            false => (plain::encoder(spec), plain::decoder(spec)),
        };
        Ok(Self { spec: spec.clone(), encoder, decoder })
    }

    pub fn cores(&self) -> [&Core; 2] {
        [&self.encoder, &self.decoder]
    }

    /// The core's module name in Verilog.
    pub fn top_name(&self, core: &Core) -> String {
        format!("{}_{}", self.spec.name, core.module.name)
    }

    pub fn info_bits_per_cycle(&self, core: &Core) -> f64 {
        (self.spec.code.block_rows() * self.spec.data_bits()) as f64 / core.block_period as f64
    }
}

fn pacing(spec: &Spec) -> Pacing {
    let hardware = &spec.hardware;
    Pacing { logic_depth: hardware.logic_depth, ram_delay: hardware.ram_delay, ram_width: hardware.ram_width }
}

#[cfg(test)]
mod tests;
