//! The data and the CRC of a decided row.

use super::lanes::{Bits, crc_remainder, lanes, polar_transform, zeros};
use crate::code::{Code, Crc};
use std::borrow::Cow;

/// Where a row's data and CRC lie.
#[derive(Clone)]
pub struct RowLayout {
    crc: Crc,
    free: Vec<usize>,
    is_systematic: bool,
}

impl RowLayout {
    pub fn new(code: &Code) -> Self {
        Self { crc: code.crc, free: code.free_positions().collect(), is_systematic: code.is_systematic }
    }

    /// The positions of the information bits.
    pub fn data_positions(&self) -> &[usize] {
        &self.free[..self.free.len() - self.crc.bits()]
    }

    pub fn has_crc(&self) -> bool {
        self.crc.bits() > 0
    }

    /// The row whose free positions hold the data and the CRC: the row of U itself, or a systematic code's codeword.
    #[inline(always)]
    pub fn data_row<'a, const L: usize>(&self, word: &'a [Bits<L>]) -> Cow<'a, [Bits<L>]> {
        if self.is_systematic { self.codeword(word).into() } else { word.into() }
    }

    /// Only the free positions of `word` count, since a decoder may leave anything in the others.
    #[inline(never)]
    fn codeword<const L: usize>(&self, word: &[Bits<L>]) -> Vec<Bits<L>> {
        let mut codeword = zeros(word.len());
        self.free.iter().for_each(|&position| codeword[position] = word[position]);
        polar_transform(&mut codeword);
        codeword
    }

    /// The lanes whose row of U fails its CRC.
    #[inline(always)]
    pub fn crc_failed<const L: usize>(&self, word: &[Bits<L>]) -> Bits<L> {
        let mut failed = [0; L];
        if self.has_crc() {
            let row = self.data_row(word);
            for bit in crc_remainder(self.crc, self.free.iter().map(|&position| &row[position])) {
                failed = lanes!(l => failed[l] | bit[l]);
            }
        }
        failed
    }
}
