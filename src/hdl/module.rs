//! A module: its signals and the list of connections between them.

use super::{Bus, Cell, Expr, Register};
use std::rc::Rc;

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
    },
    /// A RustHDL cell.
    Leaf(fn() -> Box<dyn Cell>),
    Ram {
        depth: usize,
        width: usize,
    },
}

#[derive(Clone, Debug)]
pub struct Signal {
    pub name: String,
    pub width: usize,
    pub direction: Direction,
    pub doc: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Direction {
    Input,
    Output,
    Internal,
}

/// Each item drives whole signals, named by their index.
pub enum Item {
    Assign {
        target: usize,
        value: Expr,
    },
    Register(Register),
    /// `inputs` and `outputs` are in the order of the module's ports.
    Instance {
        name: String,
        module: Rc<Module>,
        inputs: Vec<Expr>,
        outputs: Vec<usize>,
    },
}

impl Module {
    /// Each port of one direction, with its index among the signals.
    pub fn ports(&self, direction: Direction) -> impl Iterator<Item = (usize, &Signal)> {
        self.signals.iter().enumerate().filter(move |(_, signal)| signal.direction == direction)
    }

    pub fn port(&self, name: &str) -> Option<&Signal> {
        self.signals.iter().find(|signal| signal.name == name && signal.direction != Direction::Internal)
    }

    pub fn bus(&self, signal: usize) -> Bus {
        Bus::of_signal(signal, self.signals[signal].width)
    }

    pub fn items(&self) -> &[Item] {
        if let Body::Netlist { items, .. } = &self.body { items } else { &[] }
    }

    /// Each instance's name and module.
    pub fn instances(&self) -> impl Iterator<Item = (&str, &Rc<Module>)> {
        self.items().iter().filter_map(|item| match item {
            Item::Instance { name, module, .. } => Some((name.as_str(), module)),
            _ => None,
        })
    }

    pub fn is_clocked(&self) -> bool {
        matches!(self.body, Body::Netlist { clocked: true, .. } | Body::Ram { .. })
    }

    pub fn is_resettable(&self) -> bool {
        matches!(self.body, Body::Netlist { resettable: true, .. })
    }
}

impl Item {
    /// Every expression that the item reads.
    pub fn operands(&self) -> Vec<&Expr> {
        match self {
            Self::Assign { value, .. } => vec![value],
            Self::Register(register) => vec![&register.next, &register.enable],
            Self::Instance { inputs, .. } => inputs.iter().collect(),
        }
    }
}
