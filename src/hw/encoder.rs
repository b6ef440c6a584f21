//! The staircase encoder: V_b = Π(U_b·G ⊕ X_{b−1}), and X_b = V_b·G or V_b.

use super::{
    Core,
    control::{
        framer::framer,
        queue::{self, Load, output_queue},
        sequencer::{TURNAROUND, sequencer},
    },
    datapath::{bits, row_encoder},
    memory::bit_interleaver::bit_interleaver,
    stream::{self, CODED_DOC, DATA_DOC, Stream},
};
use crate::{
    code::Coupling,
    config::Spec,
    hdl::{Builder, Module, Operand, ports, ram},
};
use std::rc::Rc;

/// G without registers, since it lies in the loop from one block to the next.
fn transform(side: usize) -> Rc<Module> {
    let mut m = Builder::default();
    let row = m.input("row", side, "");
    let transformed = bits::transform_with(&row, |span, sums| m.wire(&format!("span_{span}"), sums));
    m.output("transformed", transformed, "");
    m.finish("polar_transform", "Multiplies a row by G.")
}

pub fn build(spec: &Spec) -> Core {
    let (side, row_encoder) = (spec.row_bits(), row_encoder(spec));
    let delay = 1 + row_encoder.latency;
    let mut m = Builder::default();
    let input = Stream::declare(&mut m, spec.data_bits(), DATA_DOC);
    let (is_open, has_room) = (m.declare_flag("is_open"), m.declare_flag("has_room"));

    let connections = ports![in_data: &input.data, in_valid: input.valid, in_last: input.last, is_open: is_open];
    let framed = m.instance("framer", &framer(spec.data_bits(), side, spec.tail_blocks()), &connections);
    let control =
        m.instance("sequencer", &sequencer(side, delay), &[framed.connections(), ports![has_room: has_room]].concat());
    m.assign(is_open, &control["is_open"]);

    let coded = m.declare("coded", side);
    let connections = ports![
        write_enable: &control["coded_is_valid"], write_address: &control["coded_row"], write_data: &coded,
        read_enable: &control["recall"], read_address: &control["recall_row"],
    ];
    let previous = m.instance("previous", &ram("previous", side, side), &connections);
    let parity = m.apply("row_encoder", &row_encoder.module, vec![(&framed["data"]).into()]);
    let coupled = m.wire("coupled", &parity ^ previous["read_data"].only_if(!&control["write_is_first"]));
    let connections = [control.connections(), ports![data: coupled]].concat();
    let mut row =
        m.instance("interleaver", &bit_interleaver(&spec.code.interleaver, side), &connections)["interleaved"].clone();
    if spec.code.coupling == Coupling::Transform {
        row = m.apply("transform", &transform(side), vec![row.into()]);
    }
    m.assign(&coded, row);

    let load = Load { rows: side, period: side + TURNAROUND, lead: delay + 1 };
    let (block_period, latency) = (load.period, side + load.lead + queue::LATENCY);
    let connections = ports![
        reserve: &control["reserve"], write: &control["coded_is_valid"], write_data: coded,
        write_last: &control["coded_is_last"], ready: input.sink_ready,
    ];
    let queue = m.instance("output_queue", &output_queue(side, load), &connections);
    m.assign(has_room, &queue["has_room"]);
    stream::outputs(&mut m, framed.flag("in_ready"), &queue, side, CODED_DOC);
    let doc = format!(
        "Staircase encoder. One beat is one row, and a block is {side} rows.\n\
         After tlast it fills the block with zeros, appends {} blocks of tail, and starts a new chain.",
        spec.tail_blocks()
    );
    Core { module: m.finish("encoder", doc), latency, block_period, window_bits: 0 }
}
