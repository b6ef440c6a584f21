//! What stores blocks, and interleaves them on the way.

pub mod access;
pub mod address;
pub mod bit_interleaver;
mod diagonal;
pub mod interleaving;
pub mod ring;
mod rotator;
pub mod window;

pub use access::Access;
pub use interleaving::{Direction, Interleaving};

#[cfg(test)]
mod tests;
