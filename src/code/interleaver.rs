//! The interleaver Π between one block and the next.

use super::FrozenSet;
use serde::{Deserialize, Serialize};

/// The paper's four interleavers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum InterleaverKind {
    /// Quarter turns, alternately clockwise and anticlockwise.
    Std,
    /// Diagonal, with every bit staying in its position.
    Trs,
    /// Diagonal, with the frozen positions moved to the end of the row.
    Frz,
    /// Diagonal, with the positions shuffled.
    Rnd,
}

/// A permutation of the bits of a square block.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Interleaver {
    kind: InterleaverKind,
    sigma: Vec<usize>,
}

impl Interleaver {
    pub fn new(kind: InterleaverKind, frozen: &FrozenSet, seed: u64) -> Self {
        let side = frozen.len();
        let mut sigma: Vec<usize> = (0..side).collect();
        match kind {
            InterleaverKind::Std | InterleaverKind::Trs => {}
            InterleaverKind::Frz => {
                frozen.frozen().enumerate().for_each(|(rank, position)| sigma[position] = side - 1 - rank);
                frozen.free().enumerate().for_each(|(rank, position)| sigma[position] = rank);
            }
            InterleaverKind::Rnd => sigma = SplitMix64(seed).permutation(side),
        }
        Self { kind, sigma }
    }

    pub fn kind(&self) -> InterleaverKind {
        self.kind
    }

    /// σ, the position that each position moves to. `std` has none.
    pub fn sigma(&self) -> Option<&[usize]> {
        (self.kind != InterleaverKind::Std).then_some(&self.sigma)
    }

    /// The row and position that Π moves a bit to. Blocks count from 1, so a chain's first is odd.
    pub fn destination(&self, odd_block: bool, row: usize, position: usize) -> (usize, usize) {
        let side = self.sigma.len();
        match self.kind {
            InterleaverKind::Std if odd_block => (position, side - 1 - row),
            InterleaverKind::Std => (side - 1 - position, row),
            _ => ((row + position) % side, self.sigma[position]),
        }
    }
}

/// The SplitMix64 generator. It is part of the wire format, so it is spelled out here.
pub struct SplitMix64(pub u64);

impl SplitMix64 {
    pub fn next_u64(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ z >> 31
    }

    /// A Fisher–Yates shuffle of 0..len, from the last entry down.
    pub fn permutation(&mut self, len: usize) -> Vec<usize> {
        let mut entries: Vec<usize> = (0..len).collect();
        for last in (1..len).rev() {
            entries.swap(last, (self.next_u64() % (last as u64 + 1)) as usize);
        }
        entries
    }
}

#[cfg(test)]
mod tests {
    use super::{InterleaverKind::*, *};
    use crate::testing::seeded;
    use proptest::prelude::*;

    #[test]
    fn seed_1_gives_the_documented_shuffle() {
        assert_eq!(SplitMix64(1).permutation(8), [4, 3, 2, 7, 5, 6, 0, 1]);
    }

    proptest! {
        #![proptest_config(seeded(8))]

        #[test]
        fn every_interleaver_is_one_to_one_at_every_size(seed: u64, odd_block: bool) {
            for side in [8, 16, 32, 64, 128, 256] {
                let shuffled = SplitMix64(seed).permutation(side);
                let frozen = FrozenSet::from_positions(side, shuffled[..shuffled[0]].iter().copied());
                for kind in [Std, Trs, Frz, Rnd] {
                    let interleaver = Interleaver::new(kind, &frozen, seed);
                    let mut hit = vec![false; side * side];
                    for cell in 0..side * side {
                        let (row, position) = interleaver.destination(odd_block, cell / side, cell % side);
                        prop_assert!(position < side && !std::mem::replace(&mut hit[row * side + position], true));
                    }
                }
            }
        }
    }
}
