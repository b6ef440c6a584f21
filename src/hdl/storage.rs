//! The RAM, as Verilog text beside its Rust twin. Synthesis tools infer block RAM only from such a pattern.

use super::{Body, Bus, Direction, Label, Module, Ports, Signal, Unit, Wire, bits_for, ports};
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
    /// It behaves like a block RAM, but is so shallow that synthesis is left to find something cheaper.
    Shallow,
    /// LUTs, and a register after them. Reading the word that is being written gives its old value.
    Luts,
}

/// The words that one level of LUT RAM holds, in every family that has any.
const SHALLOW_WORDS: usize = 16;

/// A RAM with a write port and a read port.
pub fn ram(role: &str, depth: usize, width: usize) -> Unit<RamInputs, RamOutputs> {
    ram_of(if depth > SHALLOW_WORDS { RamKind::Block } else { RamKind::Shallow }, role, depth, width)
}

pub(super) fn ram_of(kind: RamKind, role: &str, depth: usize, width: usize) -> Unit<RamInputs, RamOutputs> {
    let (address, word) = (Bus::zeros(bits_for(depth)), Bus::zeros(width));
    let inputs = RamInputs {
        write_address: address.clone(),
        write_data: word.clone(),
        read_address: address,
        ..RamInputs::default()
    };
    let outputs = RamOutputs { read_data: word };
    let port = |direction| {
        move |(Label { name, doc, .. }, bus): (Label, Bus)| Signal {
            name,
            width: bus.len(),
            direction,
            doc,
            ..Signal::default()
        }
    };
    let mut signals: Vec<Signal> = inputs.members().into_iter().map(port(Direction::Input)).collect();
    signals.extend(outputs.members().into_iter().map(port(Direction::Output)));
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
    let body = Body::Ram { kind, depth, width };
    Unit::new(Arc::new(Module { name, doc: doc.into(), signals, body }), &inputs, &outputs)
}

pub(super) fn ram_verilog(kind: RamKind, depth: usize, width: usize) -> Vec<String> {
    // For Yosys, Vivado and Quartus in turn. Yosys would take Quartus's word for a style, unless ram_style is there.
    let no_collisions = ", no_rw_check, rw_addr_collision = \"no\", ramstyle = \"no_rw_check\"";
    let (style, more) = match kind {
        RamKind::Block => ("block", no_collisions),
        RamKind::Shallow => ("auto", no_collisions),
        RamKind::Luts => ("distributed", ""),
    };
    vec![
        format!("(* ram_style = \"{style}\"{more} *)"),
        format!("reg [{}:0] words [0:{}];", width - 1, depth - 1),
        "always @(posedge clk) if (write_enable) words[write_address] <= write_data;".into(),
        "always @(posedge clk) if (read_enable) read_data <= words[read_address];".into(),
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
