//! Estimates the BER after an outer code, from the blocks that had too few wrong rows to defeat it.
//!
//! Each further wrong row in a block is taken to be as likely as the last one that could be measured.
//! `scripts/floor.py` holds that against plain counts. It cannot foresee a kind of burst that the run has not met.

use super::tally::Tally;
use crate::config::Spec;

/// The fewest blocks that a ratio may rest on.
const LEAST_BLOCKS: u64 = 3;
/// Rows do not fail independently. Where it can be counted, about one in this many blocks with a wrong row has a second.
const USUAL_ODDS: u64 = 20;

/// It is `None` without an outer code, or if no row was wrong.
pub fn estimated_ber(tally: &Tally, spec: &Spec) -> Option<f64> {
    let strength = spec.code.outer.as_ref().filter(|_| tally.wrong_rows > 0)?.strength;
    let with_at_least =
        |rows: usize| rows.checked_sub(1).map_or(tally.blocks, |class| tally.blocks_with_wrong_rows[class]);
    let measured = (2..=strength).rev().find(|&rows| with_at_least(rows) >= LEAST_BLOCKS).unwrap_or(1);
    let mut one_more = with_at_least(measured) as f64 / with_at_least(measured - 1).max(1) as f64;
    if measured == 1 {
        // The usual odds stand in, until the counts outweigh them.
        one_more = one_more.max((with_at_least(2) + 1) as f64 / (with_at_least(1) + USUAL_ODDS) as f64);
    }
    let failures = with_at_least(measured) as f64 * one_more.powi((strength + 1 - measured) as i32);
    let bits_in_row = tally.inner_bit_errors as f64 / tally.wrong_rows as f64;
    Some((failures * (strength + 1) as f64 * bits_in_row / tally.bits.max(1) as f64).min(0.5))
}
