//! The `link` section.

use super::{DecoderSpec, Settings, keys::KEYS, settings::whole_number};
use crate::{
    code::{Code, Link},
    error::Result,
};

const MAX_DATA_BITS: usize = 1024;
const MAX_LINE_BITS: usize = 256;
/// Below this rate a code works at a line BER of over 10 %, where sync words are often missed.
const LOWEST_GOOD_RATE: f64 = 0.55;

impl Settings {
    pub(super) fn link(&self, code: &Code, decoder: &DecoderSpec) -> Result<Option<Link>> {
        let Some(key) = KEYS.iter().copied().find(|key| key.starts_with("link.") && self.has(key)) else {
            return Ok(None);
        };
        let is_word = |bits: &usize| bits.is_multiple_of(8) && (8..=MAX_DATA_BITS).contains(bits);
        let wanted = format!("a multiple of 8 from 8 to {MAX_DATA_BITS}");
        let data_bits = self.get("link.data_bits", &wanted, |text| whole_number(text).filter(is_word))?.unwrap_or(32);
        let line_bits = self.integer("link.line_bits", 1..=MAX_LINE_BITS)?.unwrap_or(16);
        let block_bits = code.block_rows() * code.row_bits();
        let block_data_bits = code.in_mode(code.strongest_mode()).block_data_bits();
        if !code.is_staircase() {
            return Err(
                self.error(key, "frames a staircase's blocks; remove the link section, or set code.coupling to direct")
            );
        }
        if !decoder.reverse {
            return Err(self.error(key, "needs decoder.reverse: true, without which no corrected bit is counted"));
        }
        if block_data_bits < Link::CRC_BITS + 8 {
            let cause = format!(
                "needs room for a {}-bit CRC and a byte in each block, which holds {block_data_bits} bits; raise code.rows",
                Link::CRC_BITS
            );
            return Err(self.error(key, cause));
        }
        if 2 * line_bits > block_bits {
            let cause = format!("must be at most half of a block's {block_bits} bits; lower it, or raise code.rows");
            return Err(self.error("link.line_bits", cause));
        }
        Ok(Some(Link::new(code, decoder.window, data_bits, line_bits)))
    }
}

/// A warning, if the code still works where the sync words fail.
pub(super) fn weak_sync_words(code: &Code) -> Option<String> {
    let rate = code.in_mode(code.strongest_mode()).rate();
    (rate < LOWEST_GOOD_RATE).then(|| {
        format!(
            "the link's sync words need a line BER under 10 %, and a code of rate {rate:.2} can work above that; there the receiver \
             is slow to lock, and may lose its lock"
        )
    })
}
