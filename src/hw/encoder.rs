//! The staircase encoder: V_b = Π(U_b·G ⊕ X_{b−1}), and X_b = V_b·G or V_b.
//!
//! The sequencer decides in the clock in which a row enters. Each of its outputs is then delayed
//! to meet that row further down the datapath.

use super::{
    control::{
        framer::{FramerInputs, framer},
        sequencer::{Sequenced, SequencerInputs, TURNAROUND, sequencer},
    },
    datapath::rows::{RowData, Untransformed, polar_transform, row_encoder},
    memory::bit_interleaver::{BitInterleaverInputs, bit_interleaver},
    options::alternates,
    output_queue::{self, Beat, Load, QueueInputs, output_queue},
    stream::{Top, TopOutputs, encoder_top, framed_row},
};
use crate::{
    code::Coupling,
    config::Spec,
    hdl::{Builder, Bus, Operand, RamInputs, Wire, ram},
};

pub fn build(spec: &Spec) -> Top {
    let (side, row_encoder) = (spec.row_bits(), row_encoder(spec));
    // Clocks from a row entering until it is at the interleaver, and from a read until its row of X is ready.
    let to_interleaver = 1 + row_encoder.latency;
    let to_coded = to_interleaver + 1;
    let load = Load { rows: side, period: side + TURNAROUND, lead: to_coded };

    let (mut m, inputs, row) = encoder_top(spec);
    let (placed_sequencer, control) = m.place("sequencer", &sequencer(side));
    let beat_shape = Beat { data: Bus::zeros(side), ..Beat::default() };
    let (placed_queue, queue) = m.place("output_queue", &output_queue(beat_shape, load));
    let (placed_previous, previous) = m.place("previous", &ram("previous", side, side));

    m.section("Control: cut the input into blocks, and let each follow the one before it.");
    let source = FramerInputs { valid: inputs.s_axis_tvalid, last: inputs.s_axis_tlast, is_open: control.is_open };
    let framed = m.instance("framer", &framer(side, spec.tail_blocks()), source);
    let events = SequencerInputs {
        advance: framed.advance,
        is_odd: framed.is_odd,
        ends_block: framed.ends_block,
        ends_chain: framed.ends_chain,
        has_room: queue.has_room,
    };
    m.connect(placed_sequencer, events);

    m.section("Encode a row, and add the same row of the block before.");
    let data = framed_row(&mut m, &row, framed.is_padding);
    let encoded = m.instance("row_encoder", &row_encoder.unit, RowData { data }).coded;
    let is_first = m.delay("is_first", &control.is_first, to_interleaver);
    let coupled = m.wire("coupled", &encoded ^ previous.read_data.only_if(!is_first));

    m.section("The interleaver gives a block back, as X, once all of it is in.");
    let coded = interleaved(&mut m, spec, coupled, &control, framed.is_odd, to_interleaver);
    let coded_is_valid = m.strobe("coded_is_valid", control.read_enable, to_coded);

    m.section("Keep X for the next block. The RAM takes a clock, so it is asked that much early.");
    let ports = RamInputs {
        write_enable: coded_is_valid,
        write_address: m.delay("coded_row_number", &control.read_row, to_coded),
        write_data: coded.clone(),
        read_enable: m.delay("recall", &framed.advance, to_interleaver - 1),
        read_address: m.delay("recall_row_number", &framed.row, to_interleaver - 1),
    };
    m.connect(placed_previous, ports);

    m.section("Send X.");
    let written =
        Beat { data: coded, last: m.delay("coded_is_last", &control.read_is_last, to_coded), ..Beat::default() };
    m.connect(
        placed_queue,
        QueueInputs { reserve: control.reserve, write: coded_is_valid, written, ready: inputs.m_axis_tready },
    );

    let doc = format!(
        "Staircase encoder. One beat is one row, and a block is {side} rows.\n\
         After tlast it fills the block with zeros, appends {} blocks of tail, and starts a new chain.",
        spec.tail_blocks()
    );
    let unit = m.finish(doc, &inputs, TopOutputs::of_streams(framed.ready, queue));
    Top { unit, latency: side + load.lead + output_queue::LATENCY, block_period: load.period, window_bits: 0 }
}

/// Π, and G if the coupling has it. `data` is `delay` clocks behind the control.
fn interleaved(m: &mut Builder, spec: &Spec, data: Bus, control: &Sequenced, is_odd: Wire, delay: usize) -> Bus {
    let side = spec.row_bits();
    let inputs = BitInterleaverInputs {
        data,
        write_bank: m.delay("write_bank", &control.write_bank, delay),
        shift: m.delay("shift", &vec![control.shift_0, control.shift_1], delay),
        write_is_odd: m.delay("write_is_odd", &alternates(spec).then_some(is_odd), delay),
        read_is_odd: m.delay("read_is_odd", &alternates(spec).then_some(control.read_is_odd), delay),
    };
    let row = m.instance("interleaver", &bit_interleaver(&spec.code.interleaver, side), inputs).interleaved;
    match spec.code.coupling {
        Coupling::Transform => m.instance("transform", &polar_transform(side), Untransformed { row }).transformed,
        _ => row,
    }
}
