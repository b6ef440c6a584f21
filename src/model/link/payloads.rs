//! From descrambled blocks to the words that can be trusted.

use super::{
    LineBlock,
    unpacker::{Delivery, Unpacker},
};
use crate::{
    code::Link,
    config::Spec,
    model::{AnyDecoder, Block, Engine},
};
use std::collections::VecDeque;

/// What became of the block that left the decoder when another entered it.
pub enum Outcome {
    /// None has left, since the window is still filling.
    Pending,
    Failed,
    Passed(Delivery),
}

impl Outcome {
    /// Whether a block has passed, if one has left. The [`Deframer`](super::Deframer) wants to know.
    pub fn has_passed(&self) -> Option<bool> {
        (!matches!(self, Self::Pending)).then_some(matches!(self, Self::Passed(_)))
    }
}

/// The decoder and the unpacker.
pub struct PayloadDecoder {
    decoder: AnyDecoder,
    rows: usize,
    unpacker: Unpacker,
    /// For each block in the decoder, oldest first: whether all the LLRs of one of its rows were zero.
    erasures: VecDeque<bool>,
    pub blocks: u64,
    pub failed_blocks: u64,
}

impl PayloadDecoder {
    pub fn new(spec: &Spec, link: Link, engine: Engine) -> Self {
        Self {
            decoder: AnyDecoder::new(spec, engine),
            rows: spec.block_rows(),
            unpacker: Unpacker::new(link),
            erasures: VecDeque::new(),
            blocks: 0,
            failed_blocks: 0,
        }
    }

    /// Takes a block's LLRs, at the decoder's scale.
    pub fn push(&mut self, llrs: &Block<f32>, mode: usize) -> Outcome {
        let is_zero = |llr: f32| match self.decoder {
            AnyDecoder::Fixed(_, format) => format.quantise(llr.into()) == 0,
            AnyDecoder::Float(_) => llr == 0.0,
        };
        self.erasures.push_back((0..llrs.rows()).any(|row| llrs.row(row).all(is_zero)));
        let Some(decoded) = self.decoder.push(llrs, mode) else { return Outcome::Pending };
        let has_erased_row = self.erasures.pop_front() == Some(true);
        let delivery = self.unpacker.push(&decoded, has_erased_row);
        self.blocks += 1;
        self.failed_blocks += u64::from(delivery.is_none());
        delivery.map_or(Outcome::Failed, Outcome::Passed)
    }

    /// The same for a block whose values are the decoder's levels.
    pub fn push_levels(&mut self, block: &LineBlock) -> Outcome {
        let llrs = Block::from_rows(self.rows, block.values.len() / self.rows, block.values);
        self.push(&llrs.map(|level| level as f32), block.mode)
    }

    /// The decoder's view of the coded bits of the block that left it last.
    pub fn coded_bits(&self) -> Option<Block<u8>> {
        self.decoder.coded_bits()
    }

    pub fn bits_corrected(&self) -> u64 {
        self.decoder.work().corrected
    }
}
