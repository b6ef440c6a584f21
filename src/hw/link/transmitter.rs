//! The transmitter: packer, encoder, scrambler, sync words, and a gearbox to the line.

use super::{
    block_period,
    crc::Layout,
    mode_word_timer::{body_pieces, next_piece, piece_bits},
    packer::{self, PackerInputs, packer},
    sync_inserter::{InserterInputs, Insertion, sync_inserter},
    transmit_latency::{first_block_packed, first_data_sent},
};
use crate::{
    code::Link,
    config::Spec,
    hdl::{Builder, Bus, Operand, Wire, mux},
    hw::{
        Top, TopInputs, TopOutputs,
        gearbox::{GearboxInputs, Geared, Gearing},
        mode_shape,
        sequence::{SequenceInputs, sequence},
        stream::link_top,
    },
};

/// Registers between the line's gearbox and the line.
const OUTPUT_STAGES: usize = 1;

pub fn build(spec: &Spec, link: &Link, encoder: &Top) -> Top {
    let (mut m, inputs) = link_top("transmitter", spec, link.data_bits, mode_shape(&spec.code));
    m.describe("s_axis_tdata", "A word of data, with its earliest bit lowest.");
    if link.has_modes() {
        m.describe(
            "s_axis_mode",
            "The mode of the block whose first bit is in this word. With any other word it is ignored.",
        );
    }
    m.describe("m_axis_tdata", format!("{} bits of the line, the earliest lowest.", link.line_bits));
    let (placed_encoder, coded) = m.place("encoder", &encoder.unit);

    m.section("Fill the encoder's blocks.");
    let words = PackerInputs {
        word: inputs.s_axis_tdata.clone(),
        word_mode: inputs.s_axis_mode.clone(),
        word_valid: inputs.s_axis_tvalid,
        beat_ready: coded.s_axis_tready,
    };
    let packed = m.instance("packer", &packer(link, &Layout::of_each_mode(spec, link)), words);

    let coded_beat = coded.m_axis_tdata.resized(spec.rows_per_clock() * spec.row_bits());
    let is_valid = m.declare("is_valid", 1);
    let advance = m.flag("advance", !is_valid[0] | inputs.m_axis_tready);
    let (coded_ready, line) = frame(&mut m, link, coded_beat, &coded, advance);

    m.section("The chain never ends.");
    let beats = TopInputs {
        s_axis_tdata: packed.beat.resized(encoder.unit.inputs.s_axis_tdata.len()),
        s_axis_tvalid: packed.beat_valid,
        s_axis_tlast: Some(Wire::Zero),
        s_axis_mode: packed.beat_mode,
        m_axis_tready: coded_ready,
    };
    m.connect(placed_encoder, beats);

    m.section("A beat of the line holds still until the sink takes it.");
    m.update(&is_valid, line.has_word).when(advance).reset_to(0);
    let beat = m.sample("line_beat", &line.word, line.has_word & advance);
    let outputs = TopOutputs {
        s_axis_tready: packed.word_ready,
        m_axis_tdata: beat.resized(link.line_bits.next_multiple_of(8)),
        m_axis_tvalid: is_valid[0],
        mode_error: packed.mode_error,
        ..TopOutputs::default()
    };
    let doc = format!(
        "Link transmitter. A block carries {}{} of the user's bits. A sync word of {} bits precedes every {} blocks.\n\
         After reset it sends one frame with no data in it. From then on the line pauses whenever the data does.",
        if link.has_modes() { "up to " } else { "" },
        link.payload_bits,
        Link::SYNC_BITS,
        link.frame_blocks
    );
    let latency = encoder.latency.within(latency(spec, link, encoder));
    Top {
        unit: m.finish(doc, &inputs, outputs),
        latency,
        block_period: block_period(link, encoder, 0),
        longest_stall: encoder.longest_stall,
        window_bits: 0,
        launching: None,
    }
}

/// Clocks from the first word to the first beat of the line that holds data, straight after reset and in the
/// fastest mode.
fn latency(spec: &Spec, link: &Link, encoder: &Top) -> usize {
    let layouts = Layout::of_each_mode(spec, link);
    let layout = layouts[spec.code.fastest_mode()];
    let last_beat = first_block_packed(link, layout, packer::gearing(link, &layouts)) + packer::STAGES;
    // The encoder's latency counts from a block's first beat, with the others straight after it.
    let first_coded = last_beat - (layout.beats - 1) + encoder.latency.total();
    let gearing = line_gearing(link, spec.rows_per_clock() * spec.row_bits());
    first_data_sent(link, gearing, first_coded) + OUTPUT_STAGES
}

/// From the encoder's beats of `width` bits, and the sync word in pieces of that width, to the line. With modes, a
/// piece is whole, or a sync word's last, or of a mode word.
fn line_gearing(link: &Link, width: usize) -> Gearing {
    let plain = Gearing::plain(1, width, link.line_bits);
    match link.has_modes() {
        true => plain.with_sizes(&[width, (Link::SYNC_BITS - 1) % width + 1, piece_bits(width)]),
        false => Gearing { short: Link::SYNC_BITS % width, ..plain },
    }
}

/// Gives whether the encoder's beat is taken, and the gearbox that holds the line's next beat.
fn frame(m: &mut Builder, link: &Link, coded: Bus, encoder: &TopOutputs, advance: Wire) -> (Wire, Geared) {
    let coded_valid = encoder.m_axis_tvalid;
    let width = coded.len();
    m.section("Scramble the encoder's beats, and put the sync words between them.");
    let gearing = line_gearing(link, width);
    let (placed_gearbox, geared) = m.place("line", &gearing.unit("line_gearbox"));
    let sync_beats: Vec<Bus> = Bus::constant(Link::SYNC_WORD as usize, Link::SYNC_BITS).lanes(width);
    let sync_inserter = sync_inserter(sync_beats.len(), body_pieces(link, width));
    let insertion =
        m.instance("sync_inserter", &sync_inserter, InserterInputs { coded_valid, has_room: geared.has_room });
    let mode_word = encoder.m_axis_mode.as_ref().map(|mode| ModeWord::new(m, link, width, mode, &insertion));
    let (step, coded_ready) = mode_word.as_ref().map_or((insertion.step, insertion.coded_ready), |word| {
        (
            m.flag("scrambles", insertion.step & !word.is_due),
            m.flag("coded_ready", insertion.coded_ready & !word.is_due),
        )
    });
    let flips = m.instance("scrambler", &sequence(width), SequenceInputs { restart: insertion.is_sync, step }).bits;
    let last_first: Vec<Bus> = sync_beats.iter().rev().map(|beat| beat.resized(width)).collect();
    let sync_word = m.select("sync_word", &insertion.left, &last_first);
    let scrambled = coded.only_if(insertion.is_body) ^ flips;
    let body = mode_word.as_ref().map_or(scrambled.clone(), |word| mux(word.is_due, &word.piece, scrambled));
    let beats = GearboxInputs {
        data: m.wire("framed", mux(insertion.is_sync, sync_word, body)),
        offered: insertion.offered,
        is_short: (gearing.short > 0).then_some(insertion.ends_sync),
        size: mode_word.map(|word| Bus::from(insertion.ends_sync).with(word.is_due)),
        take: m.flag("take", geared.has_word & advance),
        ..GearboxInputs::default()
    };
    m.connect(placed_gearbox, beats);
    (coded_ready, geared)
}

/// What goes before each block.
struct ModeWord {
    /// A piece of it is to be sent next.
    is_due: Wire,
    piece: Bus,
}

impl ModeWord {
    /// `mode` goes with the encoder's beat, for which the word waits. The first frame has that of mode 0.
    fn new(m: &mut Builder, link: &Link, width: usize, mode: &Bus, insertion: &Insertion) -> Self {
        let step = m.flag("body_steps", insertion.step & !insertion.is_sync);
        let next = next_piece(m, link, width, step);
        let mode = m.wire("sent_mode", mode.only_if(insertion.is_body));
        let words =
            (0..link.payloads().len()).map(|mode| Bus::constant(Link::mode_word(mode) as usize, link.mode_bits()));
        let word = m.select("mode_word", &mode, &words.collect::<Vec<_>>());
        let last_first: Vec<Bus> = word.lanes(width).iter().rev().map(|piece| piece.resized(width)).collect();
        Self {
            is_due: m.flag("is_mode_word", next.is_mode_word & !insertion.is_sync),
            piece: m.select("mode_word_piece", &next.left, &last_first),
        }
    }
}
