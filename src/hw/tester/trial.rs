//! One run of the tester: data, encoder, noise, decoder and counters.
//!
//! Every part can wait for the next, and noise is drawn only as it is used. So a seed always gives the same counts.

use super::{
    bursts::{BurstInputs, TURNAROUND, burst_counter},
    noise::{NoiseInputs, noise_lane},
};
use crate::{
    hdl::{Builder, Bus, Operand, Unit, Wire, ports},
    hw::{
        Design, TopInputs, TopOutputs,
        control::event_counter::{EVENT_BITS, count_events},
        datapath::signs::{Uncounted, Unflipped, population, sign_flipper},
        gearbox::{GearboxInputs, Geared, Gearing},
        options::pipelining,
        sequence::{SequenceInputs, sequence},
    },
};

ports! {
    pub struct Controls {
        /// Hold all but the noise's table and seed in reset.
        is_stopped: Wire,
        /// An entry of the table, or a word of the seed.
        word: Bus,
        /// It is an entry.
        table_write: Wire,
        /// Which one.
        table_address: Bus,
        /// It is a word of the seed.
        seed_write: Wire,
        /// The blocks that end the trial.
        block_limit: Bus,
        /// The bad blocks that end it.
        error_limit: Bus,
    }

    /// In the order of the report. The first goes out first, so if it is set, the others are final.
    pub struct Counts {
        /// The trial is over.
        is_done: Wire,
        /// The blocks after the warm-up.
        blocks: Bus,
        /// Those with a wrong bit.
        block_errors: Bus,
        /// The wrong bits.
        bit_errors: Bus,
        /// Runs of bad blocks.
        bursts: Bus,
        /// The sum of the squares of their wrong bits: its low half,
        squares_low: Bus,
        /// and its high half.
        squares_high: Bus,
        /// The clocks that the trial has taken. It wraps.
        clocks: Bus,
    }
}

pub struct Trial {
    pub unit: Unit<Controls, Counts>,
    pub lanes: usize,
    pub block_period: usize,
}

impl Trial {
    pub fn new(design: &Design) -> Self {
        let Design { spec, encoder, decoder, .. } = design;
        let core_period = encoder.block_period.max(decoder.block_period);
        let lanes = (spec.block_rows() * spec.row_bits()).div_ceil(core_period).next_power_of_two();
        let data_bits = spec.rows_per_clock() * spec.data_bits();
        let data = sequence(data_bits);
        let population = population(data_bits, pipelining(spec));

        let mut m = Builder::new("trial");
        let word = Bus::zeros(32);
        let table_address = Bus::zeros(spec.llr_bits());
        let block_limit = word.clone();
        let error_limit = word.clone();
        let controls = m.inputs(Controls { word, table_address, block_limit, error_limit, ..Controls::default() });
        let restart = controls.is_stopped;
        m.reset_from_register(restart);
        let (placed_encoder, coded) = m.place("encoder", &encoder.unit);
        let (placed_decoder, decoded) = m.place("decoder", &decoder.unit);
        let (placed_counter, counts) = m.place("counter", &burst_counter(spec.window()));
        let (coded_ready, noisy) = channel(&mut m, design, lanes, &controls, &coded, decoded.s_axis_tready);

        m.section("One chain of pseudo-random data, which never ends.");
        let sent = m.instance("source", &data, SequenceInputs { restart, step: coded.s_axis_tready }).bits;
        let stream = |s_axis_tdata, s_axis_tvalid, m_axis_tready| TopInputs {
            s_axis_tdata,
            s_axis_tvalid,
            s_axis_tlast: Some(Wire::Zero),
            s_axis_mode: None,
            m_axis_tready,
        };
        m.connect(placed_encoder, stream(sent.resized(encoder.unit.inputs.s_axis_tdata.len()), Wire::One, coded_ready));
        m.connect(placed_decoder, stream(noisy.word, noisy.has_word, counts.is_ready));

        m.section("Compare the decoder's output with the same data, made again.");
        let step = m.flag("step", decoded.m_axis_tvalid & counts.is_ready);
        let expected = m.instance("reference", &data, SequenceInputs { restart, step }).bits;
        m.start_timing(&expected.with(step));
        let bits = m.register("wrong", &decoded.m_axis_tdata.resized(data_bits) ^ expected);
        let ones = m.pipe("population", &population, Uncounted { bits }).ones;
        let latency = m.latency(&ones);
        let beat = m.counter("beat", spec.data_beats(), 0, step);
        let ends_block = m.flag("ends_block", step & beat.is(spec.data_beats() - 1));
        let is_counted = m.strobe_to("is_counted", step, latency);
        let events = BurstInputs {
            ends_block,
            errors: m.wire("errors", ones.resized(EVENT_BITS).only_if(is_counted)),
            has_summed: m.strobe_to("has_summed", ends_block, latency),
            block_limit: controls.block_limit.clone(),
            error_limit: controls.error_limit.clone(),
        };
        m.connect(placed_counter, events);

        let is_running = m.wire("is_running", !counts.is_done);
        let outputs = Counts {
            is_done: counts.is_done,
            blocks: counts.blocks,
            block_errors: counts.block_errors,
            bit_errors: counts.bit_errors,
            bursts: counts.bursts,
            squares_low: counts.squares_low,
            squares_high: counts.squares_high,
            clocks: count_events(&mut m, "clocks", &is_running),
        };
        let unit = m.finish(
            "Sends pseudo-random data through both cores and Gaussian noise, and counts the errors.",
            &controls,
            outputs,
        );
        Self { unit, lanes, block_period: core_period.max(spec.data_beats() + latency + TURNAROUND) }
    }
}

/// Gives whether the encoder's beat is taken, and the gearbox that holds the decoder's.
fn channel(
    m: &mut Builder,
    design: &Design,
    lanes: usize,
    controls: &Controls,
    coded: &TopOutputs,
    ready: Wire,
) -> (Wire, Geared) {
    let llr_bits = design.spec.llr_bits();
    let beat_bits = design.spec.rows_per_clock() * design.spec.row_bits();
    m.section("Noise is costly, so it has only as many lanes as the decoder needs on average.");
    let (placed_narrow, narrow) = m.place("narrow", &Gearing::plain(1, beat_bits, lanes).unit("narrowing_gearbox"));
    let (placed_wide, wide) = m.place("wide", &Gearing::plain(llr_bits, lanes, beat_bits).unit("widening_gearbox"));
    let take = m.flag("take", narrow.has_word & wide.has_room);
    let data = coded.m_axis_tdata.resized(beat_bits);
    let offered = coded.m_axis_tvalid;
    m.connect(placed_narrow, GearboxInputs { data, offered, take, ..GearboxInputs::default() });

    m.section("The seed shifts through all lanes. A 1 is received as the negative of a 0.");
    let lane = noise_lane(llr_bits);
    let enable = m.flag("noise_enable", take | controls.seed_write);
    let mut seed_in = controls.word.clone();
    let mut llrs = Bus::default();
    for index in 0..lanes {
        let inputs = NoiseInputs {
            enable,
            is_seeding: controls.is_stopped,
            seed_in,
            table_write: controls.table_write,
            table_address: controls.table_address.clone(),
            table_entry: controls.word.clone(),
        };
        let noise = m.instance(&format!("noise_{index}"), &lane, inputs);
        seed_in = noise.seed_out;
        llrs = llrs.with(noise.level);
    }
    let word = m.delay_when("word", &Unflipped { llrs, flips: narrow.word }, 1, wide.has_room);
    let words = GearboxInputs {
        data: m.instance("modulator", &sign_flipper(lanes, llr_bits), word).flipped,
        offered: m.sample("word_valid", &take, wide.has_room),
        take: m.flag("beat_leaves", wide.has_word & ready),
        ..GearboxInputs::default()
    };
    m.connect(placed_wide, words);
    (narrow.has_room, wide)
}
