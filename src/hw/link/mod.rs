//! The link layer: a transmitter round the encoder, and a receiver round the decoder.
//!
//! docs/link.md has the wire format and the block diagrams.

mod aligner;
mod block_validator;
mod body_extractor;
pub mod commit_fifo;
mod correlator;
mod crc;
mod erasures;
mod flag_queue;
mod lock;
mod lock_monitor;
mod mode_reader;
mod mode_word_timer;
mod packer;
mod phase;
mod receive_latency;
pub mod receiver;
mod sync_inserter;
mod transmit_latency;
pub mod transmitter;
mod unpacker;

pub use mode_word_timer::word_pieces;

use super::Top;
use crate::{code::Link, config::Spec};

/// The first clock after reset in which a source can offer a beat.
const FIRST_BEAT: usize = 1;

/// Bits in a count of the beats or the values of a frame.
const FRAME_COUNT_BITS: usize = 24;

/// The information bits in a beat of a core.
fn data_beat_bits(spec: &Spec) -> usize {
    spec.rows_per_clock() * spec.data_bits()
}

/// The clocks for each block: those of the core, of the line or of the user's side, whichever is slowest. The line
/// may be held up for `pause` of them.
fn block_period(link: &Link, core: &Top, pause: usize) -> usize {
    let line = link.frame_bits().div_ceil(link.frame_blocks * link.line_bits) + pause;
    core.block_period.max(line).max(link.payload_bits.div_ceil(link.data_bits))
}
