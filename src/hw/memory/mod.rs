//! What stores blocks, and interleaves them on the way.

mod access;
pub mod bit_interleaver;
mod diagonal;
mod interleaving;
pub mod window;

pub use access::Access;
pub use interleaving::{Direction, Interleaving, ReadLatencies};
