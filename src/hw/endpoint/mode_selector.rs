//! Takes the mode that the registers ask for, between one block and the next.

use super::fragment_control::PayloadSize;
use crate::{
    code::Link,
    hdl::{Builder, Bus, Wire, bits_for},
    hw::modes::{Latched, follow_blocks, latch_mode},
};

/// The register has a whole byte, so that a number that is too high is flagged and not cut short.
pub const WANTED_MODE_BITS: usize = 8;

/// Gives the mode of the next block to start. It changes only just after a block has started, so the control of the
/// fragments and the transmitter both see the same. `sends` is for each word that goes to the transmitter.
pub fn select_mode(m: &mut Builder, link: &Link, wanted: &Bus, sends: Wire) -> Latched {
    let count = link.payloads().len();
    let mode = m.declare("next_mode", bits_for(count));
    let starts_block = follow_blocks(m, link, &mode, sends).starts;
    let latched = latch_mode(m, count, wanted, starts_block);
    m.assign(&mode, &latched.mode);
    latched
}

/// The size of a payload in `mode`, with the widths of `shape`.
pub fn payload_size(m: &mut Builder, link: &Link, mode: &Bus, shape: &PayloadSize) -> PayloadSize {
    let word_bits = link.data_bits;
    let mut table = |name: &str, shape: &Bus, entry: &dyn Fn(usize) -> usize| {
        m.table(name, mode, link.payloads().into_iter().map(entry), shape.len())
    };
    PayloadSize {
        whole_words: table("whole_words", &shape.whole_words, &|payload| payload / word_bits),
        spare_bits: table("spare_bits", &shape.spare_bits, &|payload| payload % word_bits),
        missing_bits: table("missing_bits", &shape.missing_bits, &|payload| word_bits - payload % word_bits),
    }
}
