//! Stand-alone polar cores: one codeword a beat, through a pipeline into the output queue.

use super::{
    LatencyParts,
    datapath::{
        component::{self, Codeword},
        rows::{RowData, row_encoder},
    },
    output_queue::{self, Beat, Load, QueueInputs, output_queue},
    stream::{Top, TopInputs, TopOutputs, decoder_top, encoder_top},
};
use crate::{
    config::Spec,
    hdl::{Builder, Bus},
};

/// A codeword's bits or LLRs in the order sent, given the natural order, or the other way round.
fn reordered(spec: &Spec, codeword: &Bus) -> Bus {
    let lanes = codeword.lanes(codeword.len() / spec.n());
    Bus::join((0..spec.n()).map(|position| &lanes[spec.code.place_of(position)]))
}

/// Finishes a top whose datapath gives `result`.
fn queued(mut m: Builder, inputs: &TopInputs, result: Beat, doc: &str) -> Top {
    let lead = m.latency(&result);
    m.section("A codeword is taken only if the queue has room for it, so the datapath never stalls.");
    let unit = output_queue(result.clone(), Load { beats: 1, period: 1, lead });
    let (placed, queue) = m.place("output_queue", &unit);
    let accept = m.flag("accept", inputs.s_axis_tvalid & queue.has_room);
    let write = m.strobe("in_flight", accept, lead);
    let last = m.delay("lasts", &inputs.is_last(), lead);
    m.connect(
        placed,
        QueueInputs { reserve: accept, write, written: Beat { last, ..result }, ready: inputs.m_axis_tready },
    );
    let unit = m.finish(doc, inputs, TopOutputs::of_streams(queue.has_room, queue));
    let latency = LatencyParts { pipeline: lead + output_queue::LATENCY, ..LatencyParts::default() };
    Top { unit, latency, block_period: 1, longest_stall: 0, window_bits: 0, launching: None }
}

pub fn encoder(spec: &Spec) -> Top {
    let (mut m, inputs, row) = encoder_top(spec);
    let row_encoder = row_encoder(spec);
    m.start_timing(&row);
    m.section("The datapath works on whatever is at the input.");
    let data = m.register("data", row);
    let coded = m.pipe("row_encoder", &row_encoder, RowData { data, mode: None }).coded;
    let doc = "Polar encoder. One beat is one codeword, and tlast passes through.";
    queued(m, &inputs, Beat { data: reordered(spec, &coded), ..Beat::default() }, doc)
}

pub fn decoder(spec: &Spec) -> Top {
    let (mut m, inputs, row) = decoder_top(spec);
    let component = component::plain(spec);
    m.start_timing(&row);
    m.section("The datapath works on whatever is at the input.");
    let llrs = m.register("llrs", reordered(spec, &row));
    let decoded = m.pipe("component", &component, Codeword { llrs });
    let result = Beat {
        data: decoded.decided.data,
        failed: decoded.decided.crc_failed,
        llrs: decoded.extrinsic.map(|llrs| reordered(spec, &llrs)),
        ..Beat::default()
    };
    queued(m, &inputs, result, "Polar decoder. One beat is one codeword, and tlast passes through.")
}
