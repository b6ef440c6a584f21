//! RustHDL blocks as modules. This is the one folder that reads RustHDL's hidden syntax tree.
//!
//! The simulator runs each block's own `update`. The Verilog comes from the tree that `#[hdl_gen]`
//! makes of that same function. RustHDL's own printer is not used, because it writes a module for
//! each instance and fails a strict lint.

mod cell;
mod field;
mod machine;
mod source;
mod translate;

pub(crate) use cell::cell;
pub use cell::{Cell, Describe, leaf};
pub(crate) use field::states;
pub use field::{Field, Role, State, Word};
pub use machine::Machine;
pub(crate) use machine::{comment, machine, with_width};
pub(super) use source::Source;
pub use translate::machine_unit;
