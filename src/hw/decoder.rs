//! The staircase decoder: input, timetable, a ring of cores with their window memories, and output.

use super::{
    Core,
    control::{
        Plan,
        admission::{Arrival, admission},
        framer::framer,
        queue::{self, Load, output_queue},
        schedule::schedule,
    },
    datapath::{
        check::{Check, soft_encode},
        intake,
    },
    memory::{Interleaving, window::window_memory},
    stream::{self, CRC_DOC, DATA_DOC, Stream, llr_doc},
};
use crate::{
    config::Spec,
    hdl::{Builder, Bus, Direction, Expr, Module, Outputs, Signal, Wire, bits_for, ports},
};
use std::rc::Rc;

const COUNTER_BITS: usize = 32;

pub fn build(spec: &Spec) -> Core {
    let (side, intake, interleaving) = (spec.row_bits(), intake(spec), Interleaving::new(spec));
    let check = Check::new(spec, interleaving.read_latencies());
    let plan = Plan::new(spec, &check.timing, &interleaving);
    let channel = 1 + intake.latency;
    let entry = channel + check.encoder.as_ref().map_or(0, |encoder| encoder.latency);
    let arrival = Arrival { channel, entry, stored: entry + interleaving.write_latency() };

    let mut m = Builder::default();
    let input = Stream::declare(&mut m, side * spec.decoder.llr.bits, &llr_doc(spec.decoder.llr.bits));
    let [is_open, ends_round, has_room] = ["is_open", "ends_round", "has_room"].map(|name| m.declare_flag(name));
    let connections = ports![in_data: &input.data, in_valid: input.valid, in_last: input.last, is_open: is_open];
    let framed = m.instance("framer", &framer(input.data.len(), side, 0), &connections);
    let connections = [framed.connections(), ports![ends_round: ends_round, has_room: has_room]].concat();
    let admitted = m.instance("admission", &admission(&plan, &arrival), &connections);
    let jobs = m.instance("schedule", &schedule(&plan, arrival.first_launch(side)), &admitted.connections());
    m.assign(is_open, &admitted["is_open"]);
    m.assign(ends_round, &jobs["ends_round"]);

    let llrs = m.apply("intake", &intake.module, vec![(&framed["data"]).into()]);
    let entry_llrs = soft_encode(&mut m, "entry_encoder", &check.encoder, &llrs);
    let writes = [admitted.connections(), ports![channel_write_data: llrs, entry_write_data: entry_llrs]].concat();
    let memories: Vec<_> =
        (0..plan.cores).map(|core| window_memory(spec, &plan, &check.timing, &interleaving, core)).collect();
    let memory_modules: Vec<_> = memories.iter().map(|memory| &memory.module).collect();
    let checks = ring_of_cores(&mut m, &check.module(&plan.job_layout()), &memory_modules, &jobs, &writes);

    let last = &checks[(plan.window() - 1) % plan.cores];
    let load = Load { rows: side, period: plan.round_clocks(), lead: plan.last_check() + check.timing.decisions };
    // The first input beat comes one clock after reset.
    let last_launch = arrival.first_launch(side) - 1 + spec.tail_blocks() * plan.round_clocks();
    let latency = last_launch + load.lead + queue::LATENCY;
    let connections = ports![
        reserve: &admitted["reserve"], write: &last["are_final"], write_data: &last["decisions"],
        write_last: &last["end_chain"], ready: input.sink_ready,
    ];
    let queue = m.instance("output_queue", &output_queue(last["decisions"].len(), load), &connections);
    m.assign(has_room, &queue["has_room"]);

    stream::outputs(&mut m, framed.flag("in_ready"), &queue, spec.data_bits(), DATA_DOC);
    if spec.code.crc.bits() > 0 {
        m.output("m_axis_tuser", queue["data"].top(), CRC_DOC);
    }
    m.output(
        "chain_error",
        &admitted["chain_error"],
        "one clock: a chain ended inside a block, or was shorter than a tail",
    );
    if spec.decoder.reduction {
        for (event, total) in [("row_decoded", "rows_decoded"), ("row_skipped", "rows_skipped")] {
            let pulses: Bus = checks.iter().map(|check| check.flag(event)).collect();
            let count = m.apply(total, &event_counter(pulses.len()), vec![pulses.into()]);
            m.output(total, count, "component words since reset; it wraps");
        }
    }
    let doc = format!(
        "Staircase window decoder. One beat is one row, and a block is {side} rows.\n\
         It drops the {} blocks of tail before tlast, and starts a new chain.",
        spec.tail_blocks()
    );
    let window_bits = memories.iter().map(|memory| memory.bits).sum();
    Core { module: m.finish("decoder", doc), latency, block_period: plan.round_clocks(), window_bits }
}

/// Places a check and a window memory for each core. A memory's input `x` is its own check's
/// output `x`, and `sent_x` is that of the core before.
fn ring_of_cores(
    m: &mut Builder,
    check: &Rc<Module>,
    memories: &[&Rc<Module>],
    jobs: &Outputs,
    writes: &[(String, Expr)],
) -> Vec<Outputs> {
    let cores = memories.len();
    let job = |core: usize| &jobs[&format!("job_{core}")[..]];
    let (mut checks, mut reads) = (Vec::new(), Vec::new());
    for (core, memory) in memories.iter().enumerate() {
        let declare =
            |(_, port): (usize, &Signal)| (port.name.clone(), m.declare(&format!("{}_{core}", port.name), port.width));
        let read: Vec<(String, Bus)> = memory.ports(Direction::Output).map(declare).collect();
        let mut connections = ports![row: &jobs["row"], job: job(core)];
        connections.extend(read.iter().map(|(name, bus)| (name.clone(), bus.into())));
        checks.push(m.instance(&format!("check_{core}"), check, &connections));
        reads.push(read);
    }
    for (core, memory) in memories.iter().enumerate() {
        let sender = (core + cores - 1) % cores;
        let mut connections = ports![row: &jobs["row"], job: job(core), sender: job(sender)];
        connections.extend([writes, &checks[core].connections()].concat());
        connections.extend(checks[sender].iter().map(|(name, bus)| (format!("sent_{name}"), bus.into())));
        let outputs = m.instance(&format!("window_memory_{core}"), memory, &connections);
        reads[core].iter().for_each(|(name, bus)| m.assign(bus, &outputs[name]));
    }
    checks
}

fn event_counter(sources: usize) -> Rc<Module> {
    let mut m = Builder::default();
    let pulses = m.input("pulses", sources, "one from each core");
    let widened = pulses.iter().map(|&pulse| Expr::from(Bus::from(pulse).resized(bits_for(sources + 1))));
    let step = m.sample("step", widened.reduce(|a, b| a + b).expect("there is a core"), Wire::One);
    let count = m.declare("count", COUNTER_BITS);
    m.update(&count, &count + step.resized(COUNTER_BITS)).reset_to(0);
    m.output("count", count, "");
    m.finish("event_counter", "Counts pulses.")
}
