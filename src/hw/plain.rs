//! Stand-alone polar cores: one codeword a beat, through a pipeline into the output queue.

use super::{
    Core,
    control::queue::{self, Load, output_queue},
    datapath::{component, row_encoder},
    stream::{self, CODED_DOC, CRC_DOC, DATA_DOC, Stream, llr_doc},
};
use crate::{
    config::Spec,
    hdl::{Builder, Bus, Direction, Outputs, Pipelined, ports},
};

/// Gives the output queue, which holds all of the datapath's outputs in order, and the core's latency.
fn stream_through(m: &mut Builder, input: &Stream, name: &str, datapath: &Pipelined) -> (Outputs, usize) {
    let (lead, has_room) = (1 + datapath.latency, m.declare_flag("has_room"));
    let accept = m.flag("accept", input.valid & has_room);
    let data = m.register("data", &input.data);
    let (_, port) = datapath.module.ports(Direction::Input).next().expect("the datapath has an input");
    let results = m.instance(name, &datapath.module, &[(port.name.clone(), data.into())]);
    let results = Bus::join(results.iter().map(|(_, bus)| bus));
    let queue = output_queue(results.len(), Load { rows: 1, period: 1, lead });
    let connections = ports![
        reserve: accept,
        write: m.strobe("in_flight", accept, lead),
        write_data: results,
        write_last: m.delay("lasts", &input.last.into(), lead),
        ready: input.sink_ready,
    ];
    let queue = m.instance("output_queue", &queue, &connections);
    m.assign(has_room, &queue["has_room"]);
    (queue, lead + queue::LATENCY)
}

pub fn encoder(spec: &Spec) -> Core {
    let mut m = Builder::default();
    let input = Stream::declare(&mut m, spec.data_bits(), DATA_DOC);
    let (queue, latency) = stream_through(&mut m, &input, "row_encoder", &row_encoder(spec));
    stream::outputs(&mut m, queue.flag("has_room"), &queue, spec.code.n, CODED_DOC);
    let module = m.finish("encoder", "Polar encoder. One beat is one codeword, and tlast passes through.");
    Core { module, latency, block_period: 1, window_bits: 0 }
}

pub fn decoder(spec: &Spec) -> Core {
    let (mut m, llr_bits) = (Builder::default(), spec.decoder.llr.bits);
    let input = Stream::declare(&mut m, spec.code.n * llr_bits, &llr_doc(llr_bits));
    let (queue, latency) = stream_through(&mut m, &input, "component", &component::plain(spec));
    stream::outputs(&mut m, queue.flag("has_room"), &queue, spec.data_bits(), DATA_DOC);
    let results = &queue["data"];
    if spec.code.crc.bits() > 0 {
        m.output("m_axis_tuser", results[spec.data_bits()], CRC_DOC);
    }
    if spec.hardware.soft_output {
        let llrs = results.slice(results.len() - input.data.len()..results.len());
        m.output("m_axis_llrs", llrs, "extrinsic LLRs of the coded bits, laid out as s_axis_tdata");
    }
    let module = m.finish("decoder", "Polar decoder. One beat is one codeword, and tlast passes through.");
    Core { module, latency, block_period: 1, window_bits: 0 }
}
