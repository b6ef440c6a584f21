//! The two storage primitives, each as Verilog text beside its Rust twin.

use super::{Body, Direction, Expr, Module, Wire, bits_for, module::Signal};
use std::rc::Rc;

/// Flip-flops with an optional enable and an optional synchronous reset, which wins over it.
pub struct Register {
    pub target: usize,
    pub next: Expr,
    pub enable: Expr,
    pub reset: Option<usize>,
}

impl Register {
    pub fn when(&mut self, enable: impl Into<Expr>) -> &mut Self {
        self.enable = enable.into();
        self
    }

    pub fn reset_to(&mut self, value: usize) -> &mut Self {
        self.reset = Some(value);
        self
    }

    pub fn has_enable(&self) -> bool {
        self.enable != Wire::One.into()
    }

    pub(super) fn verilog(&self, target: &str, print: impl Fn(&Expr) -> String) -> String {
        let enable = if self.has_enable() { format!("if ({}) ", print(&self.enable)) } else { String::new() };
        let load = format!("{enable}{target} <= {};", print(&self.next));
        match self.reset.map(|value| print(&super::Bus::constant(value, self.next.width()).into())) {
            Some(value) => format!("always @(posedge clk)\n    if (rst) {target} <= {value};\n    else {load}"),
            None => format!("always @(posedge clk) {load}"),
        }
    }
}

/// A RAM with a write port and a read port. Read data comes a clock later, and holds until the next read.
///
/// Reading the word that is being written gives an undefined result, as block RAMs do.
pub fn ram(role: &str, depth: usize, width: usize) -> Rc<Module> {
    use Direction::{Input, Output};
    let ports = [
        ("write_enable", 1, Input),
        ("write_address", bits_for(depth), Input),
        ("write_data", width, Input),
        ("read_enable", 1, Input),
        ("read_address", bits_for(depth), Input),
        ("read_data", width, Output),
    ];
    let signal =
        |(name, width, direction): (&str, _, _)| Signal { name: name.into(), width, direction, doc: "".into() };
    Rc::new(Module {
        name: format!("{role}_ram_{depth}x{width}"),
        doc:
            "Inferred block RAM with a registered read port. No result depends on a word that is read as it is written."
                .into(),
        signals: ports.map(signal).into(),
        body: Body::Ram { depth, width },
    })
}

pub(super) fn ram_verilog(depth: usize, width: usize) -> Vec<String> {
    vec![
        format!("(* ram_style = \"block\", no_rw_check *) reg [{}:0] words [0:{}];", width - 1, depth - 1),
        "always @(posedge clk) if (write_enable) words[write_address] <= write_data;".into(),
        "always @(posedge clk) if (read_enable) read_data <= words[read_address];".into(),
    ]
}

/// The RAM's twin. A bit is a byte.
pub(super) struct RamTwin {
    pub width: usize,
    pub words: Vec<u8>,
}

impl RamTwin {
    /// One clock. Where the result is undefined it is wrong on purpose, so that relying on it shows.
    pub fn clock(&mut self, write: Option<(usize, &[u8])>, read: Option<usize>, read_data: &mut [u8]) {
        let span = |address: usize| address * self.width..(address + 1) * self.width;
        if let Some(address) = read {
            match self.words.get(span(address)) {
                Some(word) if write.is_none_or(|(written, _)| written != address) => read_data.copy_from_slice(word),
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
