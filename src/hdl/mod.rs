//! Netlists whose sizes are chosen at run time, built from RustHDL cells. It knows nothing of polar codes.
//!
//! All logic is a RustHDL block: a small gate, or a leaf [`cell!`]. All state is a register or a
//! RAM. A [`Module`] is one list of connections between them, which [`Circuit`] simulates and
//! [`verilog`] prints.

mod builder;
mod bus;
mod circuit;
mod delay;
mod expr;
mod flatten;
mod gates;
mod module;
mod pipeline;
mod rusthdl;
mod storage;
pub mod verilog;

pub(crate) use builder::ports;
pub use builder::{Builder, Outputs};
pub use bus::{Bus, Wire, bits_for};
pub use circuit::Circuit;
pub use expr::{Expr, Operand, any_of, choose, mux};
pub use flatten::{Net, Scope};
pub use gates::Gate;
pub use module::{Body, Direction, Item, Module, Signal};
pub use pipeline::{Pacing, Pipeline, Pipelined};
pub(crate) use rusthdl::cell;
pub use rusthdl::{Cell, Describe, Word, leaf};
pub use storage::{Register, ram};

#[cfg(test)]
mod tests;
