//! Real data through the model, in constant memory: bytes to coded bits to samples, and back.
//!
//! A stream is one chain and has no header.

mod chain;
mod channel;
mod check;
mod decode;
mod diagnosis;
mod encode;
mod ends;
mod link;
mod lookalike;
mod meaning;
mod receiver;
mod scaling;
mod source;
mod tail;
mod verdict;

pub use channel::{Channel, safe_ebn0};
pub use decode::{Decoding, Refusal, Summary};
pub use encode::encode;
pub use ends::{Receiver, Transmitter};
pub use meaning::{Meaning, ProbabilityOf};

use crate::config::Spec;

/// Rows that go through the model at once. Their coded bits always fill whole bytes.
fn batch_rows(spec: &Spec) -> usize {
    if spec.code.is_staircase() { spec.code.block_rows() } else { 64 }
}

#[cfg(test)]
mod tests;
