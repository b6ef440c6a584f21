//! The code as plain values: sizes, frozen set, interleaver, CRC, outer code and number formats.

mod crc;
mod endpoint;
mod frozen;
mod interleaver;
mod link;
mod modes;
pub mod noise;
mod number;
mod outer;
mod overlap;

pub use crc::Crc;
pub use endpoint::{Endpoint, FragmentHeader};
pub use frozen::{FrozenSet, Tree, bit_reversed, graph_permutations, mean_llrs, polarisation_weights};
pub use interleaver::{Interleaver, InterleaverKind, SplitMix64};
pub use link::Link;
pub use modes::{MAX_MODES, ModeSequence};
pub use noise::noise_sigma;
pub use number::{LlrFormat, Scale};
pub use outer::{Lane, Outer};
pub use overlap::{Overlap, Unclosed};

use serde::{Deserialize, Serialize};

/// How a block is tied to the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Coupling {
    /// The paper's code: X = V·G.
    Transform,
    /// The same staircase without the last transform: X = V.
    Direct,
    /// A plain polar code, one codeword a row.
    None,
}

impl Coupling {
    /// Bits in a transmitted row, unless the code has an [`Overlap`]: M = N/2 in a staircase, N otherwise.
    pub fn row_bits(self, n: usize) -> usize {
        if self == Self::None { n } else { n / 2 }
    }
}

/// Everything that both ends of a link must agree on, apart from the length of the tail.
#[derive(Clone, Debug, PartialEq)]
pub struct Code {
    /// Component length, N.
    pub n: usize,
    pub coupling: Coupling,
    /// It is `None` where X′ is the second half of the component, which the hardware needs.
    pub overlap: Option<Overlap>,
    /// It covers the positions of U: those of the component that are not in X′. With modes it is the set of the
    /// greatest K, and so the sizes below are the greatest.
    pub frozen: FrozenSet,
    /// The frozen set of each mode, or none without `code.modes`.
    pub modes: Vec<FrozenSet>,
    pub interleaver: Interleaver,
    pub crc: Crc,
    pub outer: Option<Outer>,
    /// Whether a plain polar code sends its codeword in bit-reversed order.
    pub is_bit_reversed: bool,
    /// Whether a plain polar code has its data and CRC in the free positions of the codeword, and not in those of U.
    pub is_systematic: bool,
}

impl Code {
    /// Component dimension, K.
    pub fn k(&self) -> usize {
        self.n - self.frozen.frozen().count()
    }

    pub fn is_staircase(&self) -> bool {
        self.coupling != Coupling::None
    }

    /// The frozen set over all N positions of the component.
    pub fn component_frozen(&self) -> FrozenSet {
        FrozenSet::from_positions(self.n, self.frozen.frozen().map(|position| self.in_component(position)))
    }

    /// The positions of the component that carry the data and then the CRC.
    pub fn free_positions(&self) -> impl Iterator<Item = usize> {
        self.frozen.free().map(|position| self.in_component(position))
    }

    /// Where a position of U lies in the component.
    fn in_component(&self, position: usize) -> usize {
        self.overlap.as_ref().map_or(position, |overlap| overlap.outside()[position])
    }

    /// The first bits of a row, which lie in one component only. The others lie in two.
    pub fn uncoupled_bits(&self) -> usize {
        self.overlap.as_ref().map_or(0, |overlap| overlap.uncoupled().len())
    }

    /// Coded bits in a row.
    pub fn row_bits(&self) -> usize {
        self.frozen.len()
    }

    /// The user's bits in a row: the positions that are neither frozen nor CRC.
    pub fn data_bits(&self) -> usize {
        self.frozen.free().count() - self.crc.bits()
    }

    /// The place in a row at which a position is sent. The mapping is its own inverse.
    pub fn place_of(&self, position: usize) -> usize {
        if self.is_bit_reversed { bit_reversed(position, self.n) } else { position }
    }

    /// Rows in a block. A plain polar code's block is its codeword.
    pub fn block_rows(&self) -> usize {
        if self.is_staircase() { self.interleaver.rows() } else { 1 }
    }

    /// The last rows of a block, which hold the outer code's parity.
    pub fn parity_rows(&self) -> usize {
        self.outer.as_ref().map_or(0, Outer::parity_rows)
    }

    /// The rows of a block that hold the user's bits.
    pub fn data_rows(&self) -> usize {
        self.block_rows() - self.parity_rows()
    }

    /// Whether the decoder flags output that it knows to be wrong.
    pub fn flags_failures(&self) -> bool {
        self.crc.bits() > 0 || self.outer.is_some()
    }

    /// The user's bits in a block.
    pub fn block_data_bits(&self) -> usize {
        self.data_rows() * self.data_bits()
    }

    /// The rate with the CRC and the outer code charged, but not the link layer.
    pub fn rate(&self) -> f64 {
        self.block_data_bits() as f64 / (self.block_rows() * self.row_bits()) as f64
    }
}
