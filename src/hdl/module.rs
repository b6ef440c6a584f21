//! A module: its signals, and what drives each of them.

use super::{Bus, Cell, Expr, Machine, RamKind, State, Wire, expr::choose, process::Process};
use std::sync::Arc;

/// Clock and reset are implicit: a module gets `clk` and `rst` if anything inside needs them.
pub struct Module {
    /// Without the design's prefix.
    pub name: String,
    pub doc: String,
    pub signals: Vec<Signal>,
    pub body: Body,
}

pub enum Body {
    Netlist {
        items: Vec<Item>,
        clocked: bool,
        resettable: bool,
        /// The reset port is `rst_n`.
        is_active_low: bool,
    },
    /// A combinational RustHDL block.
    Leaf(fn() -> Box<dyn Cell>),
    /// A RustHDL block with state.
    Machine {
        /// Makes the block, for simulation.
        make: Box<dyn Fn() -> Box<dyn Machine> + Send + Sync>,
        /// Its `update`, for printing.
        process: Process,
        /// Its `update` as gates and registers, for estimates and for the order of evaluation.
        items: Vec<Item>,
    },
    Ram {
        kind: RamKind,
        depth: usize,
        width: usize,
    },
}

#[derive(Clone, Debug, Default)]
pub struct Signal {
    pub name: String,
    pub width: usize,
    pub direction: Direction,
    pub doc: String,
    /// The meaning of the bundle of ports that this one belongs to.
    pub group: String,
    /// The name of each value, if the signal holds a state.
    pub states: &'static [State],
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Direction {
    Input,
    Output,
    #[default]
    Internal,
    /// A machine's parameter, or one of its named states.
    Constant,
}

/// Each item drives whole signals, named by their index.
pub enum Item {
    /// Says what the items up to the next heading are for.
    Heading(String),
    Assign {
        target: usize,
        value: Expr,
    },
    /// `entries[index]`. The entries are constants.
    Table {
        target: usize,
        index: Expr,
        entries: Vec<Bus>,
    },
    Register(Register),
    /// `inputs` and `outputs` are in the order of the module's ports.
    Instance {
        name: String,
        module: Arc<Module>,
        inputs: Vec<Expr>,
        outputs: Vec<usize>,
    },
}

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
}

impl Module {
    /// Each signal of one direction, with its index.
    pub fn ports(&self, direction: Direction) -> impl Iterator<Item = (usize, &Signal)> {
        self.signals.iter().enumerate().filter(move |(_, signal)| signal.direction == direction)
    }

    pub fn port(&self, name: &str) -> Option<&Signal> {
        self.signals.iter().find(|signal| signal.name == name && signal.is_port())
    }

    /// `clk` and `rst`, where the module has them.
    pub fn implicit_ports(&self) -> Vec<Signal> {
        let reset = match self.has_active_low_reset() {
            true => ("rst_n", "Synchronous reset, active low. One clock is enough."),
            false => ("rst", "Synchronous reset, active high. One clock is enough."),
        };
        let ports = [
            (self.is_clocked(), "clk", "The one clock. Everything is on its rising edge."),
            (self.is_resettable(), reset.0, reset.1),
        ];
        let input = |name: &str, doc: &str| Signal {
            name: name.into(),
            width: 1,
            direction: Direction::Input,
            doc: doc.into(),
            ..Signal::default()
        };
        ports.into_iter().filter(|(exists, ..)| *exists).map(|(_, name, doc)| input(name, doc)).collect()
    }

    /// Every port in the order of the Verilog: clock and reset, the inputs, the outputs.
    pub fn all_ports(&self) -> Vec<Signal> {
        let declared = self.ports(Direction::Input).chain(self.ports(Direction::Output));
        self.implicit_ports().into_iter().chain(declared.map(|(_, port)| port.clone())).collect()
    }

    pub fn bus(&self, signal: usize) -> Bus {
        Bus::of_signal(signal, self.signals[signal].width)
    }

    pub fn items(&self) -> &[Item] {
        match &self.body {
            Body::Netlist { items, .. } | Body::Machine { items, .. } => items,
            Body::Leaf(_) | Body::Ram { .. } => &[],
        }
    }

    /// Each instance's name and module.
    pub fn instances(&self) -> impl Iterator<Item = (&str, &Arc<Module>)> {
        self.items().iter().filter_map(|item| match item {
            Item::Instance { name, module, .. } => Some((name.as_str(), module)),
            _ => None,
        })
    }

    pub fn is_clocked(&self) -> bool {
        matches!(self.body, Body::Netlist { clocked: true, .. } | Body::Machine { .. } | Body::Ram { .. })
    }

    pub fn has_active_low_reset(&self) -> bool {
        matches!(self.body, Body::Netlist { is_active_low: true, .. })
    }

    pub fn is_resettable(&self) -> bool {
        match &self.body {
            Body::Netlist { resettable, .. } => *resettable,
            Body::Machine { process, .. } => !process.resets.is_empty(),
            Body::Leaf(_) | Body::Ram { .. } => false,
        }
    }
}

impl Signal {
    pub fn is_port(&self) -> bool {
        matches!(self.direction, Direction::Input | Direction::Output)
    }

    /// The name and the width of the signal that shows this one's state in a trace, in ASCII.
    pub fn spelled_out(&self) -> (String, usize) {
        (format!("{}_name", self.name), 8 * self.states.iter().map(|state| state.name.len()).max().unwrap_or(0))
    }
}

impl Item {
    /// Every expression that the item reads.
    pub fn operands(&self) -> Vec<&Expr> {
        match self {
            Self::Heading(_) => Vec::new(),
            Self::Assign { value, .. } | Self::Table { index: value, .. } => vec![value],
            Self::Register(register) => vec![&register.next, &register.enable],
            Self::Instance { inputs, .. } => inputs.iter().collect(),
        }
    }

    /// Every signal that the item drives.
    pub fn targets(&self) -> &[usize] {
        match self {
            Self::Heading(_) => &[],
            Self::Assign { target, .. } | Self::Table { target, .. } | Self::Register(Register { target, .. }) => {
                std::slice::from_ref(target)
            }
            Self::Instance { outputs, .. } => outputs,
        }
    }

    /// The signal that the item drives through gates alone, and those gates.
    pub fn logic(&self) -> Option<(usize, Expr)> {
        match self {
            Self::Assign { target, value } => Some((*target, value.clone())),
            Self::Table { target, index: Expr::Bus(index), entries } => Some((*target, choose(index, entries))),
            _ => None,
        }
    }
}
