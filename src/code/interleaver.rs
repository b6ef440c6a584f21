//! The interleaver Π between one block and the next.

use super::{FrozenSet, Overlap};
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

/// A permutation of the bits of a block.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Interleaver {
    kind: InterleaverKind,
    rows: usize,
    sigma: Vec<usize>,
    shifts: Vec<usize>,
}

/// In a tall block, this many positions have neighbouring shifts, so that they can share a RAM.
const CLUSTER: usize = 4;
/// Each cluster starts at a multiple of this, so that it lies in few words of several rows.
const CLUSTER_PITCH: usize = 8;

impl Interleaver {
    /// `rows` is a power of two. It is at least the row's width, and for `std` no more.
    pub fn new(kind: InterleaverKind, frozen: &FrozenSet, rows: usize, seed: u64) -> Self {
        Self::shifted(kind, frozen, rows, rows > frozen.len(), seed)
    }

    /// The same for a code with an `overlap`, if it has one. Π then takes only the coupled bits.
    pub fn with_overlap(
        kind: InterleaverKind,
        frozen: &FrozenSet,
        overlap: Option<&Overlap>,
        rows: usize,
        seed: u64,
    ) -> Self {
        let Some(overlap) = overlap else { return Self::new(kind, frozen, rows, seed) };
        let coupled = frozen.permuted(&(0..overlap.bits()).collect::<Vec<_>>());
        Self::shifted(kind, &coupled, rows, 2 * rows > frozen.len() + overlap.bits(), seed)
    }

    fn shifted(kind: InterleaverKind, frozen: &FrozenSet, rows: usize, is_tall: bool, seed: u64) -> Self {
        let width = frozen.len();
        let mut random = SplitMix64(seed);
        let shuffle = random.permutation(width);
        let mut sigma: Vec<usize> = (0..width).collect();
        match kind {
            InterleaverKind::Std | InterleaverKind::Trs => {}
            InterleaverKind::Frz => {
                frozen.frozen().enumerate().for_each(|(rank, position)| sigma[position] = width - 1 - rank);
                frozen.free().enumerate().for_each(|(rank, position)| sigma[position] = rank);
            }
            InterleaverKind::Rnd => sigma = shuffle,
        }
        let shifts = if is_tall { scattered_shifts(width, rows, &mut random) } else { (0..width).collect() };
        Self { kind, rows, sigma, shifts }
    }

    /// The same permutation on rows that have `columns` more bits at their start, which stay where they are.
    pub fn after(&self, columns: usize) -> Self {
        let sigma = (0..columns).chain(self.sigma.iter().map(|position| columns + position)).collect();
        Self { sigma, shifts: [vec![0; columns], self.shifts.clone()].concat(), ..*self }
    }

    pub fn kind(&self) -> InterleaverKind {
        self.kind
    }

    /// The rows of the blocks that it permutes.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// σ, the position that each position moves to. `std` has none.
    #[inline]
    pub fn sigma(&self) -> Option<&[usize]> {
        (self.kind != InterleaverKind::Std).then_some(&self.sigma)
    }

    /// s, the rows that each position moves down by. `std` has none.
    #[inline]
    pub fn shifts(&self) -> Option<&[usize]> {
        (self.kind != InterleaverKind::Std).then_some(&self.shifts)
    }

    /// The row and position that Π moves a bit to. Blocks count from 1, so a chain's first is odd.
    pub fn destination(&self, odd_block: bool, row: usize, position: usize) -> (usize, usize) {
        match self.kind {
            InterleaverKind::Std if odd_block => (position, self.rows - 1 - row),
            InterleaverKind::Std => (self.rows - 1 - position, row),
            _ => ((row + self.shifts[position]) % self.rows, self.sigma[position]),
        }
    }
}

/// The shifts of a tall block: clusters of positions, drawn at random, at random heights.
fn scattered_shifts(width: usize, rows: usize, random: &mut SplitMix64) -> Vec<usize> {
    let positions = random.permutation(width);
    let heights = random.permutation(rows / CLUSTER_PITCH);
    let mut shifts = vec![0; width];
    for (rank, position) in positions.into_iter().enumerate() {
        shifts[position] = CLUSTER_PITCH * heights[rank / CLUSTER] + rank % CLUSTER;
    }
    shifts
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
    use std::collections::HashSet;

    #[test]
    fn seed_1_gives_the_documented_shuffle() {
        assert_eq!(SplitMix64(1).permutation(8), [4, 3, 2, 7, 5, 6, 0, 1]);
    }

    /// Stored streams depend on these. They were worked out from docs/code.md by a program of its own.
    #[test]
    fn seed_1_gives_the_documented_shifts() {
        let interleaver = Interleaver::new(Rnd, &FrozenSet::from_positions(8, [0]), 64, 1);
        assert_eq!(interleaver.sigma().unwrap(), [4, 3, 2, 7, 5, 6, 0, 1]);
        assert_eq!(interleaver.shifts().unwrap(), [49, 42, 40, 50, 41, 43, 48, 51]);
    }

    proptest! {
        #![proptest_config(seeded(8))]

        #[test]
        fn every_interleaver_is_one_to_one_at_every_size(seed: u64, odd_block: bool) {
            for (width, rows) in [(8, 8), (16, 16), (64, 64), (256, 256), (8, 16), (32, 256), (16, 4096), (128, 256)] {
                let shuffled = SplitMix64(seed).permutation(width);
                let frozen = FrozenSet::from_positions(width, shuffled[..shuffled[0]].iter().copied());
                for kind in [Std, Trs, Frz, Rnd].into_iter().filter(|&kind| kind != Std || rows == width) {
                    let interleaver = Interleaver::new(kind, &frozen, rows, seed);
                    let mut hit = vec![false; rows * width];
                    for bit in 0..rows * width {
                        let (row, position) = interleaver.destination(odd_block, bit / width, bit % width);
                        prop_assert!(position < width && !std::mem::replace(&mut hit[row * width + position], true));
                    }
                    let targets: HashSet<usize> = (0..width).map(|j| interleaver.destination(odd_block, 0, j).0).collect();
                    prop_assert_eq!(targets.len(), width, "two bits of a row meet again");
                }
            }
        }
    }
}
