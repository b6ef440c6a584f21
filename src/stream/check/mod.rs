//! Tells whether the decoder's output can be trusted, by encoding it again and holding that against the samples.

mod bad_blocks;
mod codewords;
mod odds;
mod staircase;
mod trails;

pub use bad_blocks::BadBlocks;
pub use codewords::Codewords;
pub use staircase::Staircase;
