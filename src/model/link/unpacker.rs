//! Tests each decoded block's CRC, and joins the payloads that pass into words.

use super::crc;
use crate::{
    code::Link,
    model::{Decoded, Verdict},
};

/// The words that a good block completes.
pub struct Delivery {
    pub bits: Vec<u8>,
    /// Data was lost just before them.
    pub follows_gap: bool,
    /// The block's own payload.
    pub payload: Vec<u8>,
    pub mode: usize,
    /// The bits of a word that it leaves unfinished.
    pub phase: usize,
}

pub struct Unpacker {
    link: Link,
    /// The start of a word that a later block completes.
    word: Vec<u8>,
    /// That start came from a block that failed.
    is_word_damaged: bool,
    /// The last block gave a valid phase.
    had_valid_phase: bool,
    has_gap: bool,
}

impl Unpacker {
    pub fn new(link: Link) -> Self {
        Self { link, word: vec![], is_word_damaged: false, had_valid_phase: true, has_gap: false }
    }

    /// Gives nothing if the block fails.
    pub fn push<T>(&mut self, decoded: &Decoded<T>, has_erased_row: bool) -> Option<Delivery> {
        let Link { data_bits, payload_bits, .. } = self.link.in_mode(decoded.mode);
        let bits = decoded.data.first_rows(decoded.data.rows());
        let (payload, rest) = bits.split_at(payload_bits);
        let crc_field = rest[..Link::CRC_BITS].iter().fold(0, |sum, &bit| sum << 1 | usize::from(bit));
        let phase = crc(payload) ^ crc_field;
        let is_flagged = decoded.outer == Verdict::Uncorrectable || decoded.crc_failed.contains(&true);
        // The decoder decides a tie as 0, so zeros are what an erasure leaves, and they can be a valid block.
        let is_erased = has_erased_row && crc_field == 0;
        let has_valid_phase = !is_flagged && !is_erased && self.link.is_phase(phase);

        let mut words = [&self.word, payload].concat();
        self.word = words.split_off(words.len() / data_bits * data_bits);
        let had_valid_phase = std::mem::replace(&mut self.had_valid_phase, has_valid_phase);
        if !(had_valid_phase && has_valid_phase && phase == self.word.len()) {
            self.has_gap = true;
            self.is_word_damaged = phase > 0;
            if has_valid_phase {
                self.word.resize(phase, 0);
            }
            return None;
        }
        if !words.is_empty() && std::mem::take(&mut self.is_word_damaged) {
            words.drain(..data_bits);
        }
        let follows_gap = !words.is_empty() && std::mem::take(&mut self.has_gap);
        Some(Delivery { bits: words, follows_gap, payload: payload.to_vec(), mode: decoded.mode, phase })
    }
}
