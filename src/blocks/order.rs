//! The order in which a stored block is read.

use crate::{
    config::Spec,
    error::{Result, refuse},
    hw::memory::Direction,
};

/// The order in which a stored block is read. [`Spec::interleave`] tells where Π moves each bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// Row by row, as the decoder reads its channel LLRs.
    AsWritten,
    /// Π of the block, as the decoder reads the messages to a newer block.
    Interleaved,
    /// Π⁻¹ of the block, as the decoder reads the newer block of a check.
    Deinterleaved,
}

impl Order {
    pub(super) fn direction(self) -> Option<Direction> {
        match self {
            Self::AsWritten => None,
            Self::Interleaved => Some(Direction::Interleave),
            Self::Deinterleaved => Some(Direction::Deinterleave),
        }
    }
}

/// Refuses a spec that has no blocks to store.
pub fn check_has_blocks(block: &str, spec: &Spec) -> Result<()> {
    if !spec.code.is_staircase() {
        refuse!("a plain polar code has no blocks, so it has no {block}; set code.coupling to direct or transform");
    }
    Ok(())
}
