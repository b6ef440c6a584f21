//! How fast a line the cores keep up with, how deep the FIFOs to it must be, and how long a word takes.

use super::{Cores, fragmenter::fragmenter, user_bits, width_converter::common_width};
use crate::{
    code::{Endpoint, Link},
    config::Spec,
    error::{Result, refuse},
    hw::{LatencyParts, Top, link::word_pieces, output_queue::depth_in},
};

/// What is kept in hand for clocks that are off their nominal rates: 1,000 ppm.
const CLOCK_TOLERANCE: f64 = 1e-3;
/// Words that are on their way through a FIFO while a pointer crosses there and back, and while one side leaves reset.
const CROSSING_WORDS: usize = 16;

/// One part that a frame must pass.
struct Limit {
    clocks_a_frame: f64,
    part: &'static str,
    fix: &'static str,
}

fn limits(spec: &Spec, endpoint: &Endpoint, cores: &Cores) -> Vec<Limit> {
    let link = &endpoint.link;
    let blocks = link.frame_blocks as f64;
    let beats = spec.block_beats();
    // Each gearbox may lose a clock at the end of a block, at a mode word, and at a sync word.
    let slack = if link.has_modes() { 2.0 * blocks } else { blocks } + 2.0;
    let words = endpoint.block_words();
    // The packer stands still while the encoder turns a block round.
    let encoding = beats.max(words + 1) + (cores.encoder_period - beats);
    let beat_bits = spec.rows_per_clock() * spec.row_bits();
    let framing_beats = Link::SYNC_BITS.div_ceil(beat_bits) + link.frame_blocks * word_pieces(link, beat_bits);
    let word_fix = if endpoint.has_packets() { "carry words in place of packets" } else { "raise link.data_bits" };
    // A core that spends most of its clocks on words needs wider ones.
    let core_fix = |period: usize| if 4 * words > 3 * period { word_fix } else { "raise hardware.rows_per_clock" };
    let user_clocks = endpoint.block_data_bits() as f64 / common_width(user_bits(spec), endpoint.word_bits()) as f64;
    vec![
        Limit {
            clocks_a_frame: link.frame_bits() as f64 / link.line_bits as f64 + slack,
            part: "the cores move one word of the line a clock",
            fix: "double link.line_bits and halve link.line_mhz",
        },
        Limit {
            clocks_a_frame: blocks * cores.receiver.block_period as f64 + slack,
            part: "the receiver is too slow",
            fix: core_fix(cores.receiver.block_period),
        },
        Limit {
            clocks_a_frame: blocks * encoding as f64 + framing_beats as f64 + slack,
            part: "the transmitter is too slow",
            fix: core_fix(encoding),
        },
        Limit {
            clocks_a_frame: blocks * user_clocks,
            part: "the user's side is too narrow",
            fix: "make link.data_bits a multiple of 32",
        },
    ]
}

/// Gives the highest `link.line_mhz` that would do, or refuses one above it.
pub fn check(spec: &Spec, endpoint: &Endpoint, cores: &Cores) -> Result<f64> {
    let slowest =
        limits(spec, endpoint, cores).into_iter().max_by(|a, b| a.clocks_a_frame.total_cmp(&b.clocks_a_frame));
    let Limit { clocks_a_frame, part, fix } = slowest.expect("there are limits");
    let line_words = endpoint.link.frame_bits() as f64 / endpoint.link.line_bits as f64;
    let ratio = line_words / clocks_a_frame / (1.0 + CLOCK_TOLERANCE);
    let clock_mhz = spec.hardware.clock_mhz;
    // Both figures are rounded to the safe side, so that either can be pasted into the config.
    let max_line_mhz = (clock_mhz * ratio * 100.0).floor() / 100.0;
    if endpoint.line_mhz > clock_mhz * ratio {
        refuse!(
            "link.line_mhz is {}, but at hardware.clock_mhz {clock_mhz} {part}, and the line cannot wait; lower \
             link.line_mhz to {max_line_mhz}, or raise hardware.clock_mhz to {}, or {fix}",
            endpoint.line_mhz,
            (endpoint.line_mhz / ratio * 100.0 + 0.5).ceil() / 100.0
        );
    }
    Ok(max_line_mhz)
}

/// The FIFO between the line and a core that can stall for so many clocks. The line moves at most a word in each.
pub fn fifo_depth(longest_stall: usize) -> usize {
    (longest_stall + CROSSING_WORDS).next_power_of_two()
}

/// Clocks in which a line clock that runs, even at a quarter of its rate, goes once round its FIFO.
pub fn clock_timeout(spec: &Spec, endpoint: &Endpoint, fifo_depth: usize) -> usize {
    4 * (fifo_depth + CROSSING_WORDS) * (spec.hardware.clock_mhz / endpoint.line_mhz).ceil() as usize
}

/// The way to the line is always full, if only of idles, so a word waits behind all that its queues hold. Then its
/// own block and the rest of a window must cross the line, and the decoder must run.
pub fn latency(spec: &Spec, endpoint: &Endpoint, encoder: &Top, decoder: &Top) -> LatencyParts {
    let link = &endpoint.link;
    let queued_words = depth_in(&fragmenter(endpoint).module);
    let blocks_ahead = (queued_words * endpoint.word_bits()) as f64 / link.payload_bits as f64
        + depth_in(&encoder.unit.module) as f64 / spec.block_beats() as f64;
    let block_words = link.frame_bits() as f64 / (link.frame_blocks * link.line_bits) as f64;
    let clocks = |line_words: f64| (line_words * spec.hardware.clock_mhz / endpoint.line_mhz) as usize;
    let queued = clocks(blocks_ahead * block_words + fifo_depth(encoder.longest_stall) as f64);
    let window = clocks(spec.window() as f64 * block_words);
    LatencyParts { window, link: queued + spec.block_beats() + endpoint.block_words(), ..decoder.latency }
}
