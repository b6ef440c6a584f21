//! From the line's beats to the decoder's: it drops the sync words, reads any mode words, and undoes the scrambler and the polarity.

use super::{
    body_extractor::{ExtractorInputs, body_extractor},
    lock::LANE_BITS,
    mode_reader::{ModeRead, ReaderInputs, mode_reader},
    mode_word_timer::{body_pieces, next_piece, piece_bits},
};
use crate::{
    code::Link,
    config::Spec,
    hdl::{Builder, Bus, Operand, Unit, Wire, mux, ports},
    hw::{
        datapath::signs::{Unflipped, sign_flipper},
        gearbox::{COUNT_BITS, GearboxInputs, Gearing, count},
        sequence::{SequenceInputs, sequence},
    },
};

ports! {
    /// A beat of the line, and what was known once it had been searched.
    pub struct LineBeat {
        /// Its LLRs.
        llrs: Bus,
        /// The frames are found.
        is_locked: Wire,
        /// The line is inverted.
        is_inverted: Wire,
        /// In the beat that brings a lock: its lanes after the sync word.
        lanes_after: Bus,
    }

    pub struct AlignerInputs {
        /// A beat of the line.
        line: LineBeat,
        /// It is on offer.
        line_valid: Wire,
        /// The decoder takes the beat on offer.
        beat_ready: Wire,
    }

    pub struct Aligned {
        /// The line's beat is taken.
        line_ready: Wire,
        /// A beat for the decoder.
        beat: Bus,
        /// If it starts a block, that block's mode.
        beat_mode: Option<Bus>,
        /// It is on offer.
        beat_valid: Wire,
    }
}

impl LineBeat {
    pub fn shape(spec: &Spec, link: &Link) -> Self {
        Self {
            llrs: Bus::zeros(link.line_bits * spec.llr_bits()),
            lanes_after: Bus::zeros(LANE_BITS),
            ..Self::default()
        }
    }
}

/// The gearbox that aligns the line, and the one that widens its words to the decoder's beats.
pub fn gearings(spec: &Spec, link: &Link) -> [Gearing; 2] {
    let beat_lanes = spec.rows_per_clock() * spec.row_bits();
    // Aligning costs a mux for each lane and each step of distance, so its words are no wider than the line needs.
    let lanes = link.line_bits.next_power_of_two().min(beat_lanes);
    let narrow = Gearing::plain(spec.llr_bits(), link.line_bits, lanes);
    [
        Gearing { taken: Some(Link::SYNC_BITS), reloaded: Some(1), ..narrow },
        Gearing::plain(spec.llr_bits(), lanes, beat_lanes),
    ]
}

/// The clocks for which the decoder's beats wait after each piece of a mode word.
pub fn settling_clocks(spec: &Spec, link: &Link) -> usize {
    if link.has_modes() { mode_reader(spec, gearings(spec, link)[0].output).latency } else { 0 }
}

pub fn aligner(spec: &Spec, link: &Link) -> Unit<AlignerInputs, Aligned> {
    let llr_bits = spec.llr_bits();
    let [narrow_gearing, wide_gearing] = gearings(spec, link);
    let lanes = narrow_gearing.output;
    let mut m = Builder::new("aligner");
    let inputs = m.inputs(AlignerInputs { line: LineBeat::shape(spec, link), ..AlignerInputs::default() });
    let (placed_narrow, narrow) = m.place("narrow", &narrow_gearing.unit("aligning_gearbox"));
    let (placed_wide, wide) = m.place("wide", &wide_gearing.unit("widening_gearbox"));

    m.section("Extract the bodies. A body's last word takes the next sync word with it.");
    let push = m.flag("push", inputs.line_valid & narrow.has_room);
    let events = ExtractorInputs {
        push,
        beat_is_locked: inputs.line.is_locked,
        beat_is_inverted: inputs.line.is_inverted,
        has_word: narrow.has_word,
        advance: wide.has_room,
    };
    let extraction = m.instance("body_extractor", &body_extractor(body_pieces(link, lanes)), events);
    let is_mode_word = link.has_modes().then(|| next_piece(&mut m, link, lanes, extraction.take).is_mode_word);
    let word_lanes = mux(is_mode_word.unwrap_or(Wire::Zero), count(piece_bits(lanes)), count(lanes));
    let beats = GearboxInputs {
        data: inputs.line.llrs.clone(),
        offered: inputs.line_valid,
        is_short: None,
        size: None,
        take: extraction.take,
        taken: Some(m.wire("taken", mux(extraction.ends_frame, count(lanes + Link::SYNC_BITS), word_lanes))),
        reload: Some(extraction.is_idle),
        reloaded: Some(
            m.wire("kept", inputs.line.lanes_after.resized(COUNT_BITS).only_if(push & inputs.line.is_locked)),
        ),
    };
    m.connect(placed_narrow, beats);

    m.section("Undo the scrambler, and the line's inversion.");
    let restart = m.flag("restart", extraction.is_idle | extraction.take & extraction.ends_frame);
    let step =
        is_mode_word.map_or(extraction.take, |is_mode_word| m.flag("takes_coded", extraction.take & !is_mode_word));
    let sequence = m.instance("scrambler", &sequence(lanes), SequenceInputs { restart, step }).bits;
    let scrambler =
        is_mode_word.map_or(sequence.clone(), |is_mode_word| m.wire("scrambling", sequence.only_if(!is_mode_word)));
    let flips = m.wire("flips", mux(extraction.is_inverted, !&scrambler, &scrambler));
    let word = m.delay_when("word", &Unflipped { llrs: narrow.word, flips }, 1, wide.has_room);
    let data = m.instance("descrambler", &sign_flipper(lanes, llr_bits), word).flipped;
    let offered = m.sample("word_valid", &step, wide.has_room);
    let read = is_mode_word.map(|is_mode_word| {
        let takes_piece = m.flag("takes_piece", extraction.take & is_mode_word);
        read_mode(&mut m, spec, &data, takes_piece, wide.has_room)
    });
    let beat_valid = read.as_ref().map_or(wide.has_word, |read| m.flag("has_beat", wide.has_word & read.is_settled));
    let take = m.flag("beat_leaves", beat_valid & inputs.beat_ready);
    m.connect(placed_wide, GearboxInputs { data, offered, take, ..GearboxInputs::default() });
    let doc = "Gives the decoder the blocks of each locked frame, descrambled.";
    let beat_mode = read.map(|read| read.mode);
    m.finish(doc, &inputs, Aligned { line_ready: narrow.has_room, beat: wide.word, beat_mode, beat_valid })
}

/// `llrs` holds a piece a step after `takes_piece`. A piece moves on only once the wide gearbox has room, and by then
/// the first beat of the block before has left it. So no mode is lost.
fn read_mode(m: &mut Builder, spec: &Spec, llrs: &Bus, takes_piece: Wire, advance: Wire) -> ModeRead {
    let lanes = llrs.lanes(spec.llr_bits());
    let holds_piece = m.sample("holds_piece", &takes_piece, advance);
    let piece = lanes.iter().take(Link::MODE_WORD_BITS).map(Bus::top).collect();
    let step = m.flag("piece_moves", holds_piece & advance);
    m.instance("mode_reader", &mode_reader(spec, lanes.len()).unit, ReaderInputs { piece, step })
}
