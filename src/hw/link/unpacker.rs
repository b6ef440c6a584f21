//! From the decoder's beats to the user's words. A block's words wait until its CRC field is known.

use super::{
    block_validator::{Validation, ValidatorInputs, block_validator},
    commit_fifo::{BufferInputs, Buffered, commit_buffer},
    crc::{BeatKind, Layout},
};
use crate::{
    code::Link,
    hdl::{Builder, Bus, Operand, Unit, Wire, bits_for, ports},
    hw::{
        gearbox::{COUNT_BITS, GearboxInputs, Gearing, count},
        modes::in_mode,
    },
};

ports! {
    pub struct UnpackerInputs {
        /// A beat from the decoder.
        beat: Bus,
        /// The mode of its block.
        beat_mode: Option<Bus>,
        /// The decoder has flagged it.
        beat_failed: Wire,
        /// It is on offer.
        beat_valid: Wire,
        /// Its block entered the decoder with an erased row.
        has_erased_row: Wire,
        /// The sink takes the word on offer.
        word_ready: Wire,
    }

    /// What a beat adds to the words.
    struct Payload {
        /// Its bits, end to end.
        data: Bus,
        /// All of them count.
        is_whole: Wire,
        /// Only the first do.
        is_short: Wire,
    }

    pub struct Unpacked {
        /// The beat on offer is taken.
        beat_ready: Wire,
        /// A word of good data.
        word: Bus,
        /// Data was lost just before it.
        follows_gap: Wire,
        /// It is on offer.
        word_valid: Wire,
        /// One clock: a block is good.
        passes: Wire,
        /// One clock: a block has failed.
        fails: Wire,
        /// The mode of the last good block.
        mode: Option<Bus>,
    }
}

/// From the payload in the decoder's beats to words. With modes, each has a size for a whole beat and one for a short one.
pub fn gearing(link: &Link, layouts: &[Layout]) -> Gearing {
    let reloaded = Some(1 << link.phase_step().trailing_zeros());
    let plain = Gearing { reloaded, ..Gearing::plain(1, layouts[0].port_bits, link.data_bits) };
    let sizes =
        |layout: &Layout| [layout.beat_bits, if layout.short_bits > 0 { layout.short_bits } else { layout.beat_bits }];
    match link.has_modes() {
        true => plain.with_sizes(&layouts.iter().flat_map(sizes).collect::<Vec<_>>()),
        false => Gearing { short: layouts[0].short_bits, ..plain },
    }
}

pub fn unpacker(link: &Link, layouts: &[Layout]) -> Unit<UnpackerInputs, Unpacked> {
    let mut m = Builder::new("unpacker");
    let port_bits = layouts[0].port_bits;
    let beat_mode = link.has_modes().then(|| Bus::zeros(bits_for(layouts.len())));
    let inputs = m.inputs(UnpackerInputs { beat: Bus::zeros(port_bits), beat_mode, ..UnpackerInputs::default() });
    let gearbox = gearing(link, layouts).unit("unpacker_gearbox");
    let (placed_gearbox, geared) = m.place("gearbox", &gearbox);
    let (placed_validator, validation) = m.place("validator", &block_validator());

    m.section("The payload goes into the gearbox, and through the CRC.");
    let beat_ready = m.flag("beat_ready", validation.is_open & geared.has_room);
    let step = m.flag("step", inputs.beat_valid & beat_ready);
    let kinds = Layout::beat_kinds(layouts, &mut m, step);
    let each_mode = || layouts.iter().zip(&kinds).map(|(layout, kind)| (layout, kind, layout.off_port(&inputs.beat)));
    let payload_in = |(layout, kind, data): (&Layout, &BeatKind, Bus)| Payload {
        data: data.resized(port_bits),
        is_whole: kind.is_whole,
        is_short: layout.is_short(kind).unwrap_or(Wire::Zero),
    };
    let payloads: Vec<Payload> = each_mode().map(payload_in).collect();
    let Payload { data, is_whole, is_short } = in_mode(&mut m, "payload", inputs.beat_mode.as_ref(), &payloads);
    let offered = m.flag("offered", inputs.beat_valid & validation.is_open & (is_whole | is_short));
    let crcs: Vec<Bus> = each_mode().map(|(layout, kind, data)| layout.crc(&mut m, data, step, kind)).collect();
    let mode = m.sample("block_mode", &inputs.beat_mode, step);
    let crc = in_mode(&mut m, "crc_in_mode", mode.as_ref(), &crcs);

    m.section("What the CRC field has besides the CRC is the phase. It should be what the gearbox has left.");
    let field_in = |(layout, kind, data): (&Layout, _, Bus)| received_crc_field(&mut m, *layout, &data, step, kind);
    let fields: Vec<Bus> = each_mode().map(field_in).collect();
    let crc_field = in_mode(&mut m, "crc_field_in_mode", mode.as_ref(), &fields);
    let phase = m.wire("phase", &crc ^ &crc_field).resized(COUNT_BITS);
    let is_phase = is_phase(&mut m, link, &phase);
    m.section("The decoder decides a tie as 0, so zeros are what an erasure leaves, and they can be a valid block.");
    let is_erased = m.flag("is_erased", inputs.has_erased_row & !crc_field.any());
    let buffer = buffer_words(&mut m, link, &geared.word, &validation, inputs.word_ready);
    m.section("Pass or fail each block.");
    let conditions = ValidatorInputs {
        ends_block: m.flag("ends_block", step & kinds[0].is_last()),
        is_flagged: m.flag("is_flagged", step & inputs.beat_failed),
        has_word: geared.has_word,
        has_room: buffer.has_room,
        is_valid_phase: m.register("is_valid_phase", is_phase & !is_erased)[0],
        is_expected: m.register("is_expected", ((&geared.surplus + count(link.data_bits)) ^ &phase).is(0))[0],
        is_inside_word: m.register("is_inside_word", phase.any())[0],
    };
    m.connect(placed_validator, conditions);
    let beats = GearboxInputs {
        data,
        offered,
        is_short: gearbox.inputs.is_short.map(|_| is_short),
        size: gearbox
            .inputs
            .size
            .as_ref()
            .zip(inputs.beat_mode.as_ref())
            .map(|(size, mode)| Bus::from(is_short).with(mode).resized(size.len())),
        take: validation.take,
        taken: None,
        reload: Some(validation.reload),
        reloaded: Some(phase),
    };
    m.connect(placed_gearbox, beats);

    let Validation { passes, fails, .. } = validation;
    let mode = m.sample("passed_mode", &mode, passes);
    let follows_gap = buffer.word.top();
    let doc = "Joins the payloads of good blocks into the user's words, and leaves out all else.";
    m.finish(
        doc,
        &inputs,
        Unpacked {
            beat_ready,
            word: buffer.word.resized(link.data_bits),
            follows_gap,
            word_valid: buffer.valid,
            passes,
            fails,
            mode,
        },
    )
}

/// Whether any block has this phase.
fn is_phase(m: &mut Builder, link: &Link, phase: &Bus) -> Wire {
    let low_bits = link.phase_step().trailing_zeros() as usize;
    let mut is_phase = !phase.at_least(link.data_bits) & !(phase & count((1 << low_bits) - 1)).any();
    if !link.phase_step().is_power_of_two() {
        let entries = (0..link.data_bits).step_by(1 << low_bits).map(|phase| link.is_phase(phase).into());
        is_phase = is_phase & m.table("is_multiple", &phase.slice(low_bits..bits_for(link.data_bits)), entries, 1);
    }
    m.flag("is_phase", is_phase)
}

/// The CRC field of the block, from the clock after its last beat.
fn received_crc_field(m: &mut Builder, layout: Layout, beat: &Bus, step: Wire, kind: &BeatKind) -> Bus {
    let keep = |(index, &is_due): (usize, &Wire)| {
        let part = beat.slice(if index == 0 { layout.short_bits } else { 0 }..beat.len());
        let kept = m.declare(&format!("crc_field_part_{index}"), part.len());
        m.update(&kept, part).when(step & is_due);
        kept
    };
    let highest_first = Bus::join(&kind.is_crc_field.iter().enumerate().map(keep).collect::<Vec<_>>());
    highest_first.iter().rev().copied().collect()
}

fn buffer_words(m: &mut Builder, link: &Link, word: &Bus, validation: &Validation, ready: Wire) -> Buffered {
    m.section("One block's words can leave while the next one's wait for it to pass.");
    let buffer = commit_buffer(2 * link.payload_bits.div_ceil(link.data_bits), word.len() + 1);
    let Validation { write, passes, fails, follows_gap, .. } = *validation;
    m.instance(
        "buffer",
        &buffer,
        BufferInputs { write, written: word.with(follows_gap), commit: passes, discard: fails, ready },
    )
}
