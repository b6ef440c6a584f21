//! Netlists whose sizes are chosen at run time, and the RustHDL blocks that they hold. It knows
//! nothing of polar codes.
//!
//! A [`Module`] is one of four things:
//!
//! - a [`cell!`]: a combinational RustHDL block;
//! - a [`machine!`]: a RustHDL block with flip-flops of its own;
//! - a [`ram`];
//! - a netlist of other modules, gates and registers, from a [`Builder`] or a [`Pipeline`].
//!
//! [`Circuit`] simulates a module, and [`verilog`] prints the same one. A [`Unit`] is a module
//! together with the Rust types of its [`Ports`].

mod answers;
mod builder;
mod bus;
mod circuit;
mod counter;
mod delay;
mod expr;
mod flatten;
mod gates;
mod lowering;
mod lut_delay;
mod module;
mod pipeline;
mod ports;
mod process;
mod registers;
mod rusthdl;
mod storage;
pub mod verilog;
mod wiring;

pub use builder::Builder;
pub use bus::{Bus, Wire, bits_for};
pub use circuit::{Circuit, PowerUp};
pub use delay::Pacing;
pub use expr::{Expr, Operand, any_of, mux};
pub use flatten::{Net, Scope};
pub use gates::Gate;
pub use module::{Body, Direction, Item, Module, Register, Signal};
pub use pipeline::{Pipeline, Pipelined};
pub use ports::{Label, Ports, Unit};
pub(crate) use ports::{port_type, ports};
pub use rusthdl::{Cell, Describe, Field, Machine, Role, State, Word, leaf, machine_unit};
pub(crate) use rusthdl::{cell, comment, machine, states, with_width};
pub use storage::{RamInputs, RamKind, ram};

#[cfg(test)]
mod tests;
