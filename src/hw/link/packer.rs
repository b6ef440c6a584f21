//! From the user's words to the encoder's beats, with a CRC field at the end of each block.

use super::{
    crc::{BeatKind, Layout},
    phase::{PhaseInputs, word_phase},
};
use crate::{
    code::Link,
    hdl::{Builder, Bus, Expr, Operand, Unit, Wire, bits_for, mux, ports},
    hw::{
        gearbox::{GearboxInputs, Gearing, count},
        modes::{Latched, follow_blocks, in_mode, latch_mode},
    },
};

ports! {
    pub struct PackerInputs {
        /// A word of the user's.
        word: Bus,
        /// The mode of the block whose first bit it holds, if it does.
        word_mode: Option<Bus>,
        /// It is on offer.
        word_valid: Wire,
        /// The encoder takes the beat on offer.
        beat_ready: Wire,
    }

    pub struct Packed {
        /// The word on offer is taken.
        word_ready: Wire,
        /// A beat for the encoder.
        beat: Bus,
        /// The mode of its block.
        beat_mode: Option<Bus>,
        /// It is on offer.
        beat_valid: Wire,
        /// One clock: a block came with a mode that is out of range.
        mode_error: Option<Wire>,
    }

    /// A beat on its way to the encoder.
    struct Stage {
        /// The user's bits.
        data: Bus,
        /// Which of them count.
        kind: BeatKind,
        /// The same if its mode is 1, 2 and so on.
        kind_in_mode: Vec<BeatKind>,
        /// With modes, its block.
        block: Option<Block>,
    }

    struct Block {
        /// The block's mode.
        mode: Bus,
        /// Its phase, in the beats that hold its CRC field.
        phase: Bus,
    }
}

impl Stage {
    fn kinds(&self) -> Vec<BeatKind> {
        [std::slice::from_ref(&self.kind), &self.kind_in_mode].concat()
    }

    fn mode(&self) -> Option<&Bus> {
        self.block.as_ref().map(|block| &block.mode)
    }
}

/// Registers between the gearbox and the encoder.
pub const STAGES: usize = 2;

pub fn gearing(link: &Link, layouts: &[Layout]) -> Gearing {
    let taken = layouts.iter().fold(0, |sizes, layout| sizes | layout.beat_bits | layout.short_bits);
    Gearing { taken: Some(taken), ..Gearing::plain(1, link.data_bits, layouts[0].port_bits) }
}

pub fn packer(link: &Link, layouts: &[Layout]) -> Unit<PackerInputs, Packed> {
    let mut m = Builder::new("packer");
    let word_mode = link.has_modes().then(|| Bus::zeros(bits_for(layouts.len())));
    let inputs = m.inputs(PackerInputs { word: Bus::zeros(link.data_bits), word_mode, ..PackerInputs::default() });
    let (placed_gearbox, geared) = m.place("gearbox", &gearing(link, layouts).unit("packer_gearbox"));

    m.section("Two stages lead to the encoder. They move together, unless the second must wait.");
    let beat_valid = m.declare("beat_valid", 1);
    let advance = m.flag("advance", !beat_valid[0] | inputs.beat_ready);
    let take = m.flag("take", geared.has_word & advance);
    let kinds = Layout::beat_kinds(layouts, &mut m, take);
    let block = inputs
        .word_mode
        .as_ref()
        .map(|mode| Block { mode: m.declare("mode", mode.len()), phase: m.declare("phase", bits_for(link.data_bits)) });
    let entering =
        Stage { data: geared.word, kind: kinds[0].clone(), kind_in_mode: kinds[1..].to_vec(), block: block.clone() };
    let first = m.delay_when("first", &entering, 1, advance);
    let first_valid = m.sample("first_valid", &geared.has_word, advance);
    let second = m.delay_when("second", &first, 1, advance);
    m.update(&beat_valid, first_valid).when(advance).reset_to(0);

    m.section("A beat uses up only the payload that it holds. No word is taken during reset.");
    let is_out_of_reset = m.strobe("is_out_of_reset", Wire::One, 1);
    let offered = m.flag("offered", inputs.word_valid & is_out_of_reset);
    let payload_in = |(layout, kind): (&Layout, &BeatKind)| {
        let short = (&count(layout.short_bits)).only_if(kind.is_crc_field[0]);
        m.wire("taken", mux(kind.is_whole, count(layout.beat_bits), short))
    };
    let payloads: Vec<Bus> = layouts.iter().zip(&kinds).map(payload_in).collect();
    let taken = Some(in_mode(&mut m, "taken_in_mode", entering.mode(), &payloads));
    m.connect(
        placed_gearbox,
        GearboxInputs { data: inputs.word.clone(), offered, take, taken, ..GearboxInputs::default() },
    );
    let word_ready = m.flag("word_ready", geared.has_room & is_out_of_reset);

    m.section("The CRC field is the CRC plus the phase. It follows the payload, highest bit first.");
    let step = m.flag("leaves_first", first_valid & advance);
    let crc_in =
        |(layout, kind): (&Layout, BeatKind)| layout.crc(&mut m, first.data.resized(layout.beat_bits), step, &kind);
    let crcs: Vec<Bus> = layouts.iter().zip(first.kinds()).map(crc_in).collect();
    let phase = second.block.as_ref().map(|block| block.phase.clone()).unwrap_or_else(|| {
        let step = m.flag("ends_block", beat_valid[0] & inputs.beat_ready & second.kinds()[0].is_last());
        m.instance("word", &word_phase(link), PhaseInputs { step }).phase
    });
    let beat_in = |((layout, kind), crc): ((&Layout, BeatKind), &Bus)| {
        let crc_field = m.wire("crc_field", crc ^ phase.resized(crc.len()));
        layout.to_port(&m.wire("beat", with_crc_field(*layout, &second.data, &kind, &crc_field)))
    };
    let beats: Vec<Bus> = layouts.iter().zip(second.kinds()).zip(&crcs).map(beat_in).collect();
    let beat = in_mode(&mut m, "beat_in_mode", second.mode(), &beats);

    let mode_error = block.zip(inputs.word_mode.as_ref()).map(|(block, word_mode)| {
        m.section("A block has the mode of the word that holds its first bit. The next such word gives its phase.");
        let step = m.flag("word_enters", inputs.word_valid & word_ready);
        let newest = follow_blocks(&mut m, link, word_mode, step);
        let Latched { mode, mode_error } = latch_mode(&mut m, layouts.len(), word_mode, newest.starts);
        // The gearbox is smaller than a payload, and gives a block's last beats only once it has a bit of the next.
        let held = m.sample("held_mode", &mode, take & kinds[0].is_first);
        m.assign(&block.mode, mux(kinds[0].is_first, mode, held));
        m.assign(&block.phase, newest.phase);
        mode_error
    });
    let doc = "Cuts the user's words into the encoder's beats, and ends each block with its CRC field.";
    let beat_mode = second.mode().cloned();
    m.finish(doc, &inputs, Packed { word_ready, beat, beat_mode, beat_valid: beat_valid[0], mode_error })
}

/// A beat of this kind: as much of `data` as is payload, and then its part of the CRC field.
fn with_crc_field(layout: Layout, data: &Bus, kind: &BeatKind, crc_field: &Bus) -> Expr {
    let highest_first: Bus = crc_field.iter().rev().copied().collect();
    let last_beats = data.resized(layout.short_bits).with(highest_first).lanes(layout.beat_bits);
    let choices = last_beats.into_iter().zip(&kind.is_crc_field);
    choices.fold(Expr::from(data.resized(layout.beat_bits)), |others, (beat, &is_due)| mux(is_due, beat, others))
}
