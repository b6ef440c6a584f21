//! The receiver's latency on a clean line that starts with the transmitter's first bit.
//!
//! It depends on how the widths divide each other, and on where in a round each block ends. So the handshakes are
//! followed clock by clock, with counts in place of data. A test compares the result with the hardware.

use super::{
    FIRST_BEAT, aligner, commit_fifo,
    crc::Layout,
    mode_word_timer::{body_pieces, piece_bits, word_pieces},
    unpacker,
};
use crate::{
    code::Link,
    config::Spec,
    hw::{LatencyParts, Top, gearbox::Gearing, output_queue, stream::Launching},
};
use std::collections::VecDeque;

/// The items in a gearbox. It is below zero while the gearbox still has to drop some.
#[derive(Clone, Copy)]
struct Level {
    gearing: Gearing,
    items: isize,
}

impl Level {
    fn has_room(self) -> bool {
        self.items <= (self.gearing.capacity() - self.gearing.input) as isize
    }

    fn has_word(self) -> bool {
        self.items >= self.gearing.output as isize
    }

    fn change(&mut self, gained: usize, lost: usize) {
        self.items += gained as isize - lost as isize;
    }
}

/// The aligner, with a beat of the line always on offer.
struct Aligner {
    narrow: Level,
    wide: Level,
    /// The register between the two holds a word.
    holds_word: bool,
    /// Or it holds a piece of a mode word.
    holds_piece: bool,
    /// The words of a mode word, and those of a block with it.
    mode_words: usize,
    block_words: usize,
    /// The clocks that a beat waits after such a piece, and those of them that are left.
    settling: usize,
    unsettled: usize,
    body_words: usize,
    words_taken: usize,
}

impl Aligner {
    /// Gives whether the decoder takes a beat in this clock.
    fn clock(&mut self, decoder_is_open: bool) -> bool {
        let Self { narrow, wide, holds_word, holds_piece, .. } = *self;
        let word = narrow.gearing.output;
        let is_piece = self.words_taken % self.block_words < self.mode_words;
        let taken = if is_piece { piece_bits(word) } else { word };
        let takes = narrow.has_word() && wide.has_room();
        let beat_leaves = wide.has_word() && self.unsettled == 0 && decoder_is_open;
        self.words_taken += usize::from(takes);
        let sync_bits = if self.words_taken.is_multiple_of(self.body_words) { Link::SYNC_BITS } else { 0 };
        self.narrow
            .change(narrow.gearing.input * usize::from(narrow.has_room()), (taken + sync_bits) * usize::from(takes));
        self.wide
            .change(word * usize::from(holds_word && wide.has_room()), wide.gearing.output * usize::from(beat_leaves));
        self.unsettled = if holds_piece && wide.has_room() { self.settling } else { self.unsettled.saturating_sub(1) };
        if wide.has_room() {
            self.holds_word = takes && !is_piece;
            self.holds_piece = takes && is_piece;
        }
        beat_leaves
    }
}

/// The clock in which the decoder takes its first beat, and those in which it launches its first `count` windows.
/// `searched` is the clocks that a beat of the line takes to reach the queue.
fn launches(spec: &Spec, link: &Link, decoder: &Top, searched: usize, count: usize) -> (usize, Vec<usize>) {
    let Launching { stored, first_launch } = decoder.launching.expect("a link has a staircase");
    // The lock comes with the beat in which the second sync word ends.
    let before_data = link.frame_bits() + Link::SYNC_BITS;
    let beats_to_lock = before_data.div_ceil(link.line_bits);
    let [narrow, wide] = aligner::gearings(spec, link);
    let mut aligner = Aligner {
        narrow: Level { gearing: narrow, items: (beats_to_lock * link.line_bits - before_data) as isize },
        wide: Level { gearing: wide, items: 0 },
        holds_word: false,
        holds_piece: false,
        mode_words: word_pieces(link, narrow.output),
        block_words: body_pieces(link, narrow.output) / link.frame_blocks,
        settling: aligner::settling_clocks(spec, link),
        unsettled: 0,
        body_words: body_pieces(link, narrow.output),
        words_taken: 0,
    };

    let mut first_beat = None;
    let mut beats = 0;
    let mut is_open = true;
    // For each block that waits, the first clock in which it can be launched.
    let mut backlog = VecDeque::new();
    let mut launches = Vec::new();
    let mut clock = FIRST_BEAT + beats_to_lock + searched + output_queue::LATENCY;
    while launches.len() < count {
        let enters = aligner.clock(is_open);
        beats += usize::from(enters);
        first_beat = first_beat.or(enters.then_some(clock));
        if enters && beats.is_multiple_of(spec.block_beats()) {
            backlog.push_back(clock + stored + 1);
        }
        is_open = backlog.len() < 2;
        let ends_round = clock % decoder.block_period == first_launch % decoder.block_period;
        launches.extend(backlog.pop_front_if(|ready| ends_round && *ready <= clock).map(|_| clock));
        clock += 1;
    }
    (first_beat.unwrap_or_default(), launches)
}

/// The clock in which the last of some blocks passes its CRC. Each is on offer from its clock in `decoded` on.
fn last_pass(spec: &Spec, link: &Link, decoded: &[usize]) -> usize {
    let layouts = Layout::of_each_mode(spec, link);
    let layout = layouts[spec.code.fastest_mode()];
    let mut level = Level { gearing: unpacker::gearing(link, &layouts), items: 0 };
    let mut clock = 0;
    let mut step = |gained: usize| {
        let before = level;
        level.change(gained * usize::from(before.has_room()), link.data_bits * usize::from(before.has_word()));
        before
    };
    for &offered in decoded {
        clock = offered.max(clock + 1);
        for beat in 0..layout.beats {
            let payload = link.payload_bits.saturating_sub(beat * layout.beat_bits).min(layout.beat_bits);
            while !step(payload).has_room() {
                clock += 1;
            }
            clock += 1;
        }
        while step(0).has_word() {
            clock += 1;
        }
        clock += 1;
    }
    clock
}

/// From the line's first beat to the first word, straight after reset and in the fastest mode.
pub fn first_word(spec: &Spec, link: &Link, decoder: &Top, searched: usize) -> LatencyParts {
    let stored = decoder.launching.expect("a link has a staircase").stored;
    let blocks_in_word = link.data_bits.div_ceil(link.payload_bits);
    let (first_beat, launches) = launches(spec, link, decoder, searched, spec.tail_blocks() + blocks_in_word);
    let with_output = &launches[spec.tail_blocks()..];
    let after_launch = decoder.latency.pipeline + decoder.latency.outer_code - stored;
    let decoded: Vec<usize> = with_output.iter().map(|launch| launch + after_launch).collect();
    let total = last_pass(spec, link, &decoded) + commit_fifo::LATENCY - FIRST_BEAT;
    LatencyParts { window: with_output[0] - stored - first_beat, ..decoder.latency }.within(total)
}
