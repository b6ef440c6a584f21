//! What stores blocks, and interleaves them on the way.

pub mod access;
pub mod address;
pub mod banking;
pub mod bit_interleaver;
mod diagonal;
pub mod interleaving;
pub mod layout;
pub mod ring;
mod rotator;
pub mod window;

pub use access::Access;
pub use banking::Direction;
pub use interleaving::Interleaving;

#[cfg(test)]
mod tests;
