//! The RAM, as Verilog text beside its Rust twin. Synthesis tools infer block RAM only from such a pattern.

use super::{
    Bus, Direction, DomainPorts, Module, ModuleKind, Ports, Signal, SignalKind, Unit, Wire, bits_for,
    module::{ONLY_CLOCK, clock_port},
    ports,
};
use std::sync::Arc;

ports! {
    pub struct RamInputs {
        /// Store `write_data`.
        write_enable: Wire,
        /// The word to write.
        write_address: Bus,
        /// What to store there.
        write_data: Bus,
        /// Fetch a word into `read_data`.
        read_enable: Wire,
        /// The word to read.
        read_address: Bus,
    }

    pub struct RamOutputs {
        /// It comes a clock after the read, and holds until the next one.
        read_data: Bus,
    }
}

/// What a RAM is made of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RamKind {
    /// Reading the word that is being written gives an undefined result.
    Block,
    /// It behaves like a block RAM, but is so small that synthesis is left to find something cheaper.
    Shallow,
    /// LUTs, and a register after them. Reading the word that is being written gives its old value.
    Luts,
}

/// The words that one level of LUT RAM holds, in every family that has any.
const SHALLOW_WORDS: usize = 16;
/// LUT RAM of this many bits takes under half of the logic that a device has for each block RAM.
const FEW_BITS: usize = 1024;

/// The first members of [`RamInputs`], which are the write port.
const WRITE_PORTS: usize = 3;

/// A RAM with a write port and a read port.
pub fn ram(role: &str, depth: usize, width: usize) -> Unit<RamInputs, RamOutputs> {
    ram_of(kind_for(depth, width), role, depth, width)
}

fn kind_for(depth: usize, width: usize) -> RamKind {
    // LUT RAM comes four bits wide.
    let is_small = depth <= SHALLOW_WORDS || depth * width.next_multiple_of(4) <= FEW_BITS;
    if is_small { RamKind::Shallow } else { RamKind::Block }
}

pub(super) fn ram_of(kind: RamKind, role: &str, depth: usize, width: usize) -> Unit<RamInputs, RamOutputs> {
    with_clocks(&[("clk", ONLY_CLOCK)], kind, role, depth, width)
}

/// The RAM of an asynchronous FIFO. Its first clock domain writes, and its second reads.
pub(super) fn two_clock_ram(depth: usize, width: usize) -> Unit<RamInputs, RamOutputs> {
    let clocks = [("write_clk", "The clock of the write port."), ("read_clk", "The clock of the read port.")];
    with_clocks(&clocks, kind_for(depth, width), "two_clock", depth, width)
}

/// Each clock has its name and its meaning. The first writes, and the last reads.
fn with_clocks(
    clocks: &[(&str, &str)],
    kind: RamKind,
    role: &str,
    depth: usize,
    width: usize,
) -> Unit<RamInputs, RamOutputs> {
    let address = Bus::zeros(bits_for(depth));
    let inputs = RamInputs {
        write_address: address.clone(),
        write_data: Bus::zeros(width),
        read_address: address,
        ..RamInputs::default()
    };
    let outputs = RamOutputs { read_data: Bus::zeros(width) };
    let mut signals = Vec::new();
    for (direction, members) in [(Direction::Input, inputs.members()), (Direction::Output, outputs.members())] {
        for (label, bus) in members {
            let domain = if signals.len() < WRITE_PORTS { 0 } else { clocks.len() - 1 };
            let kind =
                if direction == Direction::Output { SignalKind::Register { reset: None } } else { SignalKind::Wire };
            signals.push(Signal {
                name: label.name,
                width: bus.len(),
                direction,
                kind,
                domain,
                doc: label.doc,
                ..Signal::default()
            });
        }
    }
    let mut domains = Vec::new();
    for (name, doc) in clocks {
        signals.push(clock_port(name, doc, domains.len()));
        domains.push(DomainPorts { clock: Some(signals.len() - 1), reset: None });
    }
    let name = format!("{role}_ram_{depth}x{width}");
    let doc = match kind {
        RamKind::Block => {
            "Inferred block RAM with a registered read port. No result depends on a word that is read as it is written."
        }
        RamKind::Shallow => {
            "Inferred RAM of any kind, with a registered read port. No result depends on a word that is read as it is written."
        }
        RamKind::Luts => {
            "Inferred LUT RAM with a registered read port. A word that is read as it is written gives its old value."
        }
    };
    let kind = ModuleKind::Ram { kind, depth, width };
    Unit::new(
        Arc::new(Module { name, doc: doc.into(), signals, domains, sections: Vec::new(), kind }),
        &inputs,
        &outputs,
    )
}

/// The body of a module, if it is a RAM.
pub(super) fn ram_verilog(module: &Module) -> Vec<String> {
    let ModuleKind::Ram { kind, depth, width } = module.kind else { return Vec::new() };
    // For Yosys, Vivado and Quartus in turn. Yosys would take Quartus's word for a style, unless ram_style is there.
    let no_collisions = ", no_rw_check, rw_addr_collision = \"no\", ramstyle = \"no_rw_check\"";
    let (style, more, synplify_style) = match kind {
        RamKind::Block => ("block", no_collisions, "block_ram,no_rw_check"),
        RamKind::Shallow => ("auto", no_collisions, "no_rw_check"),
        RamKind::Luts => ("distributed", "", "distributed"),
    };
    let clocks: Vec<&str> = module.clocks_and_resets().map(|(_, clock)| clock.name.as_str()).collect();
    vec![
        format!("(* ram_style = \"{style}\"{more}, syn_ramstyle = \"{synplify_style}\" *)"),
        format!("reg [{}:0] words [0:{}];", width - 1, depth - 1),
        format!("always @(posedge {}) if (write_enable) words[write_address] <= write_data;", clocks[0]),
        format!("always @(posedge {}) if (read_enable) read_data <= words[read_address];", clocks[clocks.len() - 1]),
    ]
}

/// The RAM's twin. A bit is a byte.
pub(super) struct RamTwin {
    pub kind: RamKind,
    pub width: usize,
    pub words: Vec<u8>,
}

impl RamTwin {
    /// One clock. Where the result is undefined it is wrong on purpose, so that relying on it shows.
    pub fn clock(&mut self, write: Option<(usize, &[u8])>, read: Option<usize>, read_data: &mut [u8]) {
        let span = |address: usize| address * self.width..(address + 1) * self.width;
        if let Some(address) = read {
            let collides = self.kind != RamKind::Luts && write.is_some_and(|(written, _)| written == address);
            match self.words.get(span(address)) {
                Some(word) if !collides => read_data.copy_from_slice(word),
                _ => read_data.iter_mut().for_each(|bit| *bit ^= 1),
            }
        }
        if let Some((address, data)) = write
            && let Some(word) = self.words.get_mut(span(address))
        {
            word.copy_from_slice(data);
        }
    }
}
