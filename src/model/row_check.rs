//! The CRC on a decided row.

use super::lanes::{Bits, crc_remainder, lanes};
use crate::code::{Code, Crc};

/// Where a row's data and CRC lie.
#[derive(Clone)]
pub struct RowCheck {
    crc: Crc,
    free: Vec<usize>,
}

impl RowCheck {
    pub fn new(code: &Code) -> Self {
        Self { crc: code.crc, free: code.frozen.free().collect() }
    }

    /// The positions of the information bits.
    pub fn data_positions(&self) -> &[usize] {
        &self.free[..self.free.len() - self.crc.bits()]
    }

    pub fn has_crc(&self) -> bool {
        self.crc.bits() > 0
    }

    /// The lanes whose row of U fails its CRC.
    #[inline(always)]
    pub fn fails<const L: usize>(&self, word: &[Bits<L>]) -> Bits<L> {
        let mut failed = [0; L];
        if self.has_crc() {
            for bit in crc_remainder(self.crc, self.free.iter().map(|&position| word[position])) {
                failed = lanes!(l => failed[l] | bit[l]);
            }
        }
        failed
    }
}
