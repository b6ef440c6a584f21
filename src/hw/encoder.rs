//! The staircase encoder: V_b = Π(U_b·G ⊕ X_{b−1}), and X_b = V_b·G or V_b.
//!
//! The sequencer decides in the clock in which a beat enters. Each of its outputs is then delayed
//! to meet that beat further down the datapath.

use super::{
    LatencyParts,
    control::{
        framer::{Framed, FramerInputs, framer},
        parity_gate::{ParityGateInputs, parity_gate},
        sequencer::{Sequenced, SequencerInputs, TURNAROUND, sequencer},
    },
    datapath::rows::{RowData, Untransformed, polar_transform, row_encoder},
    memory::{
        Access, Direction, Interleaving,
        bit_interleaver::{self, BitInterleaverInputs, bit_interleaver},
        interleaving::{MemoryInputs, Store},
    },
    modes::{Latched, latch_block_mode},
    options::alternates,
    outer::{DataBeat, outer_encoder},
    output_queue::{self, Beat, Load, QueueInputs, output_queue},
    stream::{Top, TopInputs, TopOutputs, encoder_top, for_each_row, framing},
};
use crate::{
    code::Coupling,
    config::Spec,
    hdl::{Builder, Bus, Operand, Ports, RamInputs, Wire, ram},
};

/// One block is filled while the other is read.
const STORE: Store = Store { role: "coupled", buffers: 2 };
/// More skew than this saves little RAM in a block of bits, and idles the encoder.
const MOST_SKEW: usize = 3;

const CONTROL: &str = "Control: cut the input into blocks, and let each follow the one before it.";

pub fn build(spec: &Spec) -> Top {
    let beats = spec.block_beats();
    let interleaver = BlockInterleaver::new(spec);
    let (mut m, inputs, beat) = encoder_top(spec);
    let (placed_sequencer, control) = m.place("sequencer", &sequencer(beats));
    let (placed_previous, previous) =
        m.place("previous", &ram("previous", beats, spec.rows_per_clock() * spec.row_bits()));

    m.section(CONTROL);
    let (framed, is_parity) = frame(&mut m, spec, &inputs, control.is_open);
    let latched = latch_block_mode(&mut m, spec, &inputs, &framed);
    let (mode, mode_error) = latched.map(|Latched { mode, mode_error }| (mode, mode_error)).unzip();
    // A block is read while the next one enters.
    let read_mode = m.sample("read_mode", &mode, framed.ends_block);
    m.start_timing(&read_mode);
    m.set_latency(&mode, 1);
    m.start_timing(&beat.with(framed.packed()).with(is_parity.packed()).with(control.packed()));

    m.section("Encode each row, and add the same row of the block before. Padding is zeros.");
    let encoded = encode_rows(&mut m, spec, &beat, &framed, is_parity, mode);
    let at_interleaver = m.latency(&encoded);
    let is_first = m.delay_to("is_first", &control.is_first, at_interleaver);
    let coupled = m.wire("coupled", &encoded ^ previous.read_data.only_if(!is_first));

    m.section("The interleaver gives a block back, as X, once all of it is in.");
    let mut coded = interleaver.place(&mut m, coupled, &framed, &control);
    let lead = m.latency(&coded);
    if spec.code.coupling == Coupling::Transform {
        let transform = polar_transform(spec.row_bits());
        coded = for_each_row(spec, "transform", &coded, |name, row| {
            m.instance(name, &transform, Untransformed { row }).transformed
        });
    }
    let coded_is_valid = m.strobe_to("coded_is_valid", control.read_enable, lead);

    m.section("Keep X for the next block. The RAM takes a clock, so it is asked that much early.");
    let ports = RamInputs {
        write_enable: coded_is_valid,
        write_address: m.delay_to("coded_beat_number", &control.read_beat, lead),
        write_data: coded.clone(),
        read_enable: m.delay_to("recall", &framed.advance, at_interleaver - 1),
        read_address: m.delay_to("recall_beat_number", &framed.beat, at_interleaver - 1),
    };
    m.connect(placed_previous, ports);

    m.section("Send X.");
    let load = Load { beats, period: beats + interleaver.latency() + TURNAROUND, lead };
    let written = Beat {
        data: coded,
        mode: m.delay_to("coded_mode", &read_mode, lead),
        last: m.delay_to("coded_is_last", &control.read_is_last, lead),
        ..Beat::default()
    };
    let queue = m.instance(
        "output_queue",
        &output_queue(written.clone(), load),
        QueueInputs { reserve: control.reserve, write: coded_is_valid, written, ready: inputs.m_axis_tready },
    );

    m.section(CONTROL);
    let events = SequencerInputs {
        advance: framed.advance,
        is_odd: framed.is_odd,
        ends_block: framed.ends_block,
        ends_chain: framed.ends_chain,
        has_room: queue.has_room,
        has_left: m.strobe("has_left", control.reserve, interleaver.latency()),
    };
    m.connect(placed_sequencer, events);

    let doc = format!(
        "Staircase encoder. {}\n\
         After tlast it fills the block with zeros, appends {} blocks of tail, and starts a new chain.",
        framing(spec),
        spec.tail_blocks()
    );
    let unit = m.finish(doc, &inputs, TopOutputs { mode_error, ..TopOutputs::of_streams(framed.ready, queue) });
    let way_out = load.lead + output_queue::LATENCY;
    Top {
        unit,
        latency: LatencyParts {
            window: spec.data_beats(),
            pipeline: way_out,
            outer_code: beats - spec.data_beats(),
            link: 0,
        },
        block_period: load.period,
        longest_stall: way_out + load.period - beats,
        window_bits: 0,
        launching: None,
    }
}

/// U·G for each row of the beat that enters, after the outer code if there is one.
fn encode_rows(
    m: &mut Builder,
    spec: &Spec,
    beat: &Bus,
    framed: &Framed,
    is_parity: Option<Wire>,
    mode: Option<Bus>,
) -> Bus {
    let mut data = m.register("framed_beat", beat.only_if(!framed.is_padding));
    if let Some((outer, is_parity)) = spec.code.outer.as_ref().zip(is_parity) {
        let latency = m.latency(&data);
        let valid = m.strobe_to("has_entered", framed.advance, latency);
        let is_parity = m.delay_to("is_parity", &is_parity, latency);
        data = m.pipe("outer_encoder", &outer_encoder(spec, outer), DataBeat { valid, is_parity, data }).rows;
    }
    let row_encoder = row_encoder(spec);
    for_each_row(spec, "row_encoder", &data, |name, data| {
        m.pipe(name, &row_encoder, RowData { data, mode: mode.clone() }).coded
    })
}

/// Places the framer. With an outer code, it also gives whether the beat that enters is parity.
fn frame(m: &mut Builder, spec: &Spec, inputs: &TopInputs, is_open: Wire) -> (Framed, Option<Wire>) {
    let framer = framer(spec.block_beats(), spec.tail_blocks());
    let valid = inputs.s_axis_tvalid;
    let last = inputs.is_last();
    if spec.code.outer.is_none() {
        return (m.instance("framer", &framer, FramerInputs { valid, last, is_open }), None);
    }
    let (placed_gate, gated) = m.place("parity_gate", &parity_gate(spec.block_beats(), spec.data_beats()));
    let framed = m.instance("framer", &framer, FramerInputs { valid: gated.valid, last: gated.last, is_open });
    let events = ParityGateInputs {
        source_valid: valid,
        source_last: last,
        framer_ready: framed.ready,
        advance: framed.advance,
        beat: framed.beat.clone(),
        ends_block: framed.ends_block,
    };
    m.connect(placed_gate, events);
    (Framed { ready: gated.source_ready, ..framed }, Some(gated.is_parity))
}

/// Π. It has two banks, and one is filled while the other is read.
enum BlockInterleaver<'a> {
    /// For a square block at one row a clock.
    FlipFlops(&'a Spec),
    Ram(Box<Interleaving<'a>>),
}

impl<'a> BlockInterleaver<'a> {
    fn new(spec: &'a Spec) -> Self {
        let needs_ram = spec.is_tall() || spec.rows_per_clock() > 1;
        if needs_ram {
            Self::Ram(Interleaving::by_itself(spec, Direction::Interleave, 1, STORE.buffers, MOST_SKEW).into())
        } else {
            Self::FlipFlops(spec)
        }
    }

    /// Clocks from a read to its beat.
    fn latency(&self) -> usize {
        match self {
            Self::FlipFlops(_) => bit_interleaver::LATENCY,
            Self::Ram(interleaving) => interleaving.read_latency(false),
        }
    }

    /// Gives the beats that are read. The control is delayed to meet `data`.
    fn place(&self, m: &mut Builder, data: Bus, framed: &Framed, control: &Sequenced) -> Bus {
        let delay = m.latency(&data);
        let interleaved = match self {
            Self::FlipFlops(spec) => {
                let inputs = BitInterleaverInputs {
                    data,
                    write_bank: m.delay("write_bank", &control.write_bank, delay),
                    shift: m.delay("shift", &vec![control.shift_0, control.shift_1], delay),
                    write_is_odd: m.delay("write_is_odd", &alternates(spec).then_some(framed.is_odd), delay),
                    read_is_odd: m.delay("read_is_odd", &alternates(spec).then_some(control.read_is_odd), delay),
                };
                m.instance("interleaver", &bit_interleaver(&spec.code.interleaver, spec.row_bits()), inputs).interleaved
            }
            Self::Ram(interleaving) => {
                let access = |enable, buffer, beat: &Bus| Access { enable, buffer, beat: beat.clone(), is_odd: None };
                let write = access(framed.advance, control.write_bank.into(), &framed.beat);
                let read = access(control.read_enable, m.wire("read_bank", !control.write_bank), &control.read_beat);
                // `data` comes from the RAM of X, which is slow to answer, so it gets a register before the next RAM.
                let inputs = MemoryInputs {
                    write: write.delayed(m, "write", delay + 1),
                    write_data: m.register("write_data", data),
                    read: read.delayed(m, "read", delay),
                    ..MemoryInputs::default()
                };
                m.instance("interleaver", &interleaving.memory("coupled", STORE, None), inputs).read_data
            }
        };
        m.set_latency(&interleaved, delay + self.latency());
        interleaved
    }
}
