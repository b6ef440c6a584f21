//! How the rows of a block lie in planes: the way in, the way out, and shifts.
//!
//! A column of R rows takes R/64 words. Row r is bit ⌊r / (R/64)⌋ of word r mod (R/64). So a shift of the rows only
//! permutes whole words and rotates each, and no bit crosses from one word into another.

use super::{
    llr::Llr,
    plane::{ForWords, Plane},
};
use crate::{
    engine::{paired, vectorised},
    model::{Block, transpose},
};

/// A block, by group and then by position.
pub type Llrs<P, const M: usize> = Vec<Llr<P, M>>;

/// A tall block deals its words out to several planes, its groups. A short one leaves room for others beside it.
#[derive(Clone, Copy)]
pub struct Layout {
    pub width: usize,
    pub groups: usize,
    /// The blocks that share a plane.
    pub blocks: usize,
    /// The words that each of them has in it.
    words: usize,
}

/// Where one position of one group goes.
#[derive(Clone, Copy)]
pub struct Move {
    /// The index in the block's LLRs.
    pub target: usize,
    sources: ForWords,
    turns: ForWords,
}

impl Move {
    #[inline(always)]
    pub fn apply<P: Plane, const M: usize>(&self, llr: &Llr<P, M>) -> Llr<P, M> {
        llr.with(
            llr,
            #[inline(always)]
            |plane, _| plane.moved(&self.sources, &self.turns),
        )
    }
}

impl Layout {
    pub fn of<P: Plane>(rows: usize, width: usize) -> Self {
        let words = (rows / 64).min(P::WORDS);
        Self { width, groups: rows / 64 / words, blocks: P::WORDS / words, words }
    }

    fn column_words(self) -> usize {
        self.groups * self.words
    }

    pub fn zeros<P: Plane, const M: usize>(self) -> Llrs<P, M> {
        vec![Llr::ZERO; self.groups * self.width]
    }

    /// The move of a group's column to `position`, with each row r going to (r + `distance`) mod R.
    pub fn shift(self, group: usize, position: usize, distance: usize) -> Move {
        let mut sources = ForWords::default();
        let mut turns = ForWords::default();
        for word in 0..self.blocks * self.words {
            let row = word % self.words * self.groups + group + distance;
            let target = word - word % self.words + row / self.groups % self.words;
            sources[target] = word as u8;
            turns[target] = (row / self.column_words() % 64) as u8;
        }
        let target = (group + distance) % self.groups * self.width + position;
        Move { target, sources, turns }
    }

    /// The move that takes each block of a plane to the place of the next.
    pub fn to_next_block(self) -> Move {
        let plane_words = self.blocks * self.words;
        let sources = std::array::from_fn(|word| ((word + plane_words - self.words) % plane_words) as u8);
        Move { target: 0, sources, turns: ForWords::default() }
    }

    /// Ones in the words of one of a plane's blocks.
    pub fn mask<P: Plane>(self, block: usize) -> P {
        let mut mask = P::ZERO;
        mask.words_mut()[block * self.words..][..self.words].fill(!0);
        mask
    }

    /// The group of a column's word, and its place in that group's plane.
    #[inline(always)]
    fn place_of(self, word: usize, block: usize) -> (usize, usize) {
        (word % self.groups, block * self.words + word / self.groups)
    }

    /// Writes `levels` as one of the blocks of `planes`. Magnitudes are limited to `max`, and then weighted.
    pub fn pack<P: Plane, const M: usize>(
        self,
        levels: &Block<i8>,
        [max, weight]: [u8; 2],
        block: usize,
        planes: &mut Llrs<P, M>,
    ) {
        let dealt = transpose::deal(levels.elements(), self.column_words());
        vectorised!(on P, {
            for word in 0..self.column_words() {
                let (group, place) = self.place_of(word, block);
                let columns = &dealt.as_chunks::<64>().0[word * self.width..][..self.width];
                for (position, llr) in planes[group * self.width..][..self.width].iter_mut().enumerate() {
                    let mut bytes = [0; 64];
                    for (row, byte) in bytes.iter_mut().enumerate() {
                        let level = columns[position][row];
                        *byte = level.unsigned_abs().min(max).wrapping_mul(weight) | (level as u8 & 0x80);
                    }
                    llr.sign.words_mut()[place] = P::gather(&bytes, 7);
                    for bit in 0..M {
                        llr.magnitude[bit].words_mut()[place] = P::gather(&bytes, bit as u32);
                    }
                }
            }
        });
    }

    /// Reads one of the blocks of `planes`.
    pub fn unpack_llrs<P: Plane, const M: usize>(self, planes: &Llrs<P, M>, block: usize) -> Block<i8> {
        let mut bytes = Block::zeros(64 * self.column_words(), self.width);
        let dealt = bytes.elements_mut();
        vectorised!(on P, {
            for word in 0..self.column_words() {
                let (group, place) = self.place_of(word, block);
                let columns = &mut dealt.as_chunks_mut::<64>().0[word * self.width..][..self.width];
                for (position, llr) in planes[group * self.width..][..self.width].iter().enumerate() {
                    let mut rows = P::scatter(llr.sign.words()[place]);
                    for bit in (0..M).rev() {
                        let bits = P::scatter(llr.magnitude[bit].words()[place]);
                        for (byte, bit) in paired(&mut rows, &bits) {
                            *byte = byte.wrapping_add(*byte) | bit;
                        }
                    }
                    columns[position] = rows;
                }
            }
        });
        transpose::collect(dealt, self.column_words());
        bytes.map_fast(|byte| if byte >> M == 0 { byte as i8 } else { (1i8 << M).wrapping_sub(byte as i8) })
    }

    /// Reads one of the blocks of `planes`, which are by group and then by column, into `bits`.
    pub fn unpack<P: Plane>(self, planes: &[P], block: usize, bits: &mut Block<u8>) {
        let columns = bits.width();
        let dealt = bits.elements_mut();
        vectorised!(on P, {
            for word in 0..self.column_words() {
                let (group, place) = self.place_of(word, block);
                let planes = &planes[group * columns..][..columns];
                for (column, rows) in dealt.as_chunks_mut::<64>().0[word * columns..][..columns].iter_mut().enumerate() {
                    *rows = P::scatter(planes[column].words()[place]);
                }
            }
        });
        transpose::collect(dealt, self.column_words());
    }
}
