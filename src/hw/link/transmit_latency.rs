//! The transmitter's latency. It depends on how its widths divide each other, so the gearboxes' items are counted.

use super::{
    FIRST_BEAT,
    crc::Layout,
    mode_word_timer::{piece_bits, word_pieces},
};
use crate::{code::Link, hw::gearbox::Gearing};
use std::iter::repeat_n;

/// A word at a gearbox's input.
#[derive(Clone, Copy)]
struct Offer {
    /// It is on offer from this clock on.
    clock: usize,
    items: usize,
}

/// The clock in which the last of some words leaves a gearbox. Each takes so many items with it.
fn last_take(gearing: Gearing, offers: impl Iterator<Item = Offer>, takes: impl Iterator<Item = usize>) -> usize {
    let mut offers = offers.peekable();
    let mut takes = takes.peekable();
    let mut level = 0;
    let mut clock = 0;
    loop {
        let has_room = level + gearing.input <= gearing.capacity();
        let gained = offers.next_if(|offer| has_room && offer.clock <= clock).map_or(0, |offer| offer.items);
        let lost = takes.next_if(|_| level >= gearing.output).unwrap_or(0);
        if takes.peek().is_none() {
            return clock;
        }
        level = level + gained - lost;
        clock += 1;
    }
}

/// The clock in which the packer's gearbox gives the last beat of the first block.
pub fn first_block_packed(link: &Link, layout: Layout, gearing: Gearing) -> usize {
    let words = std::iter::repeat(Offer { clock: FIRST_BEAT, items: link.data_bits });
    let payload = |beat: usize| link.payload_bits.saturating_sub(beat * layout.beat_bits).min(layout.beat_bits);
    last_take(gearing, words, (0..layout.beats).map(payload))
}

/// Clocks from the first word until the line's gearbox gives the first beat that holds data. The encoder offers its
/// first beat in the clock `first_coded`.
pub fn first_data_sent(link: &Link, gearing: Gearing, first_coded: usize) -> usize {
    let whole = Offer { clock: 0, items: gearing.input };
    let short = Some(Offer { clock: 0, items: Link::SYNC_BITS % gearing.input }).filter(|short| short.items > 0);
    let sync_word = repeat_n(whole, Link::SYNC_BITS / gearing.input).chain(short);
    let mode_word = repeat_n(Offer { clock: 0, items: piece_bits(gearing.input) }, word_pieces(link, gearing.input));
    let block = mode_word.chain(repeat_n(whole, link.block_bits / gearing.input));
    let lead_in = sync_word.clone().chain(repeat_n(block.clone(), link.frame_blocks).flatten()).chain(sync_word);
    let coded = block.cycle().map(|offer| Offer { clock: first_coded, ..offer });
    let line_beats = (link.frame_bits() + Link::SYNC_BITS) / link.line_bits + 1;
    last_take(gearing, lead_in.chain(coded), repeat_n(link.line_bits, line_beats)) - FIRST_BEAT
}
