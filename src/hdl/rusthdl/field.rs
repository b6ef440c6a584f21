//! The signals of a RustHDL block, as the netlist sees them.

use crate::hdl::{Direction, Signal};
use rust_hdl::prelude::{Bits, Synth};

/// A named value of a state register.
#[derive(Debug)]
pub struct State {
    pub name: &'static str,
    pub doc: &'static str,
}

/// The type of a block's signal. It has at most 32 bits.
pub trait Word: Synth {
    /// For an enum, each value in order.
    const STATES: &[State] = &[];

    /// Bits that the type does not have are dropped.
    fn from_word(word: u32) -> Self;
    fn to_word(self) -> u32;
}

impl Word for bool {
    fn from_word(word: u32) -> Self {
        word & 1 == 1
    }

    fn to_word(self) -> u32 {
        self.into()
    }
}

impl<const N: usize> Word for Bits<N> {
    fn from_word(word: u32) -> Self {
        (u64::from(word) & ((1 << N) - 1)).into()
    }

    fn to_word(self) -> u32 {
        self.index() as u32
    }
}

/// Declares a `LogicState` enum. Its names and comments go into the Verilog and the traces.
macro_rules! states {
    ($(#[doc = $doc:literal])* $name:ident { $(#[doc = $meaning:literal] $state:ident,)+ }) => {
        $(#[doc = $doc])*
        #[derive(Clone, Copy, Debug, PartialEq, LogicState)]
        enum $name {
            $(#[doc = $meaning] $state,)+
        }

        impl $crate::hdl::Word for $name {
            const STATES: &[$crate::hdl::State] = &[$($crate::hdl::State { name: stringify!($state), doc: $meaning }),+];

            fn from_word(word: u32) -> Self {
                [$(Self::$state),+][word as usize % Self::STATES.len()]
            }

            fn to_word(self) -> u32 {
                self as u32
            }
        }
    };
}
pub(crate) use states;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Input,
    Output,
    Register,
    Local,
    /// With its value.
    Constant(usize),
}

/// One field of a block.
pub struct Field {
    pub role: Role,
    pub signal: Signal,
}

impl Field {
    pub fn of<T: Word>(role: Role, name: &str, doc: &[&str]) -> Self {
        Self::new(role, name, doc, T::BITS, T::STATES)
    }

    fn new(role: Role, name: &str, doc: &[&str], width: usize, states: &'static [State]) -> Self {
        let direction = match role {
            Role::Input => Direction::Input,
            Role::Output => Direction::Output,
            Role::Register | Role::Local => Direction::Internal,
            Role::Constant(_) => Direction::Constant,
        };
        let doc = joined(doc, " ");
        Self { role, signal: Signal { name: name.into(), width, direction, doc, group: String::new(), states } }
    }
}

/// The lines of a doc comment as one text.
pub fn joined(doc: &[&str], separator: &str) -> String {
    doc.iter().map(|line| line.trim()).collect::<Vec<_>>().join(separator)
}
