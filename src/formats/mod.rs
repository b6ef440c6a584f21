//! Files that users bring or keep: text in any encoding, frozen sets, bit and LLR streams.

pub mod bits;
pub mod frozen;
pub mod llrs;
mod npy;
pub mod output;
pub mod table;
pub mod text;
mod words;
