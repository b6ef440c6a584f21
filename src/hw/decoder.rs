//! The staircase decoder: the way in, the timetable, a ring of cores, and the way out.
//!
//! A core is a check and its window memory. docs/architecture.md has the block diagram.

use super::{
    control::{
        Plan,
        admission::{AdmissionInputs, Admitted, admission},
        event_counter::{EVENT_BITS, Events, event_counter},
        framer::{Framed, FramerInputs, framer},
        schedule::{Jobs, Launch, schedule},
    },
    datapath::{
        check::{Check, CheckInputs, Checked},
        rows::{Intake, TwosComplement, intake},
    },
    memory::{
        Access, Interleaving,
        window::{Layout, WindowInputs, WindowMemory},
    },
    output_queue::{self, Beat, Load, QueueInputs, output_queue},
    stream::{Top, TopOutputs, decoder_top, framed_row},
};
use crate::{
    config::Spec,
    hdl::{Builder, Bus, Expr, Wire, bits_for},
};

/// Clocks from a row entering until each thing happens to it.
struct Arrival {
    /// It is at the channel ring's write port.
    channel: usize,
    /// It is at the entry store's write port.
    entry: usize,
    /// It is in the entry store.
    stored: usize,
}

/// The incoming rows, at the write ports of the window memories.
struct Incoming {
    channel_write: Access,
    channel_row: Bus,
    entry_write: Access,
    entry_row: Bus,
}

/// The decoder's larger parts, and the timing that follows from their latencies.
struct Parts<'a> {
    spec: &'a Spec,
    intake: Intake,
    check: Check<'a>,
    plan: Plan,
    memories: Vec<WindowMemory>,
    arrival: Arrival,
}

pub fn build(spec: &Spec) -> Top {
    let parts = Parts::new(spec);
    let Parts { plan, arrival, .. } = &parts;
    let load = parts.output_load();

    let (mut m, inputs, row) = decoder_top(spec);
    let (placed_admission, admitted) = m.place("admission", &admission(plan.window()));
    let beat_shape = Beat {
        data: Bus::zeros(spec.data_bits()),
        crc_failed: (spec.code.crc.bits() > 0).then_some(Wire::Zero),
        ..Beat::default()
    };
    let (placed_queue, queue) = m.place("output_queue", &output_queue(beat_shape, load));

    m.section("Cut the input into blocks. The encoder has added the tail, so this framer adds none.");
    let source = FramerInputs { valid: inputs.s_axis_tvalid, last: inputs.s_axis_tlast, is_open: admitted.is_open };
    let framed = m.instance("framer", &framer(plan.rows, 0), source);
    let incoming = parts.way_in(&mut m, &row, &framed, &admitted);

    m.section("Launch a window for each block, once it is stored and its output has room.");
    let jobs = parts.timetable(&mut m, &admitted);
    let events = AdmissionInputs {
        is_padding: framed.is_padding,
        is_odd: framed.is_odd,
        ends_block: framed.ends_block,
        ends_chain: framed.ends_chain,
        is_stored: m.strobe("is_stored", framed.ends_block, arrival.stored),
        ends_round: jobs.ends_round,
        has_room: queue.has_room,
    };
    m.connect(placed_admission, events);

    let checks = parts.ring_of_cores(&mut m, &jobs, &incoming);

    m.section("The decisions of each window's last check are the output.");
    let Checked { decided, is_final, ends_chain, .. } = checks[(plan.window() - 1) % plan.cores].clone();
    let written = Beat { data: decided.data, crc_failed: decided.crc_failed, llrs: None, last: ends_chain };
    m.connect(
        placed_queue,
        QueueInputs { reserve: admitted.reserve, write: is_final, written, ready: inputs.m_axis_tready },
    );

    m.section("Count the rows that all cores decode and skip.");
    let outputs = TopOutputs {
        chain_error: Some(admitted.chain_error),
        rows_decoded: total(&mut m, "decoded", checks.iter().filter_map(|check| check.row_decoded)),
        rows_skipped: total(&mut m, "skipped", checks.iter().filter_map(|check| check.row_skipped)),
        ..TopOutputs::of_streams(framed.ready, queue)
    };
    let doc = format!(
        "Staircase window decoder. One beat is one row, and a block is {} rows.\n\
         It drops the {} blocks of tail before tlast, and starts a new chain.",
        plan.rows,
        spec.tail_blocks()
    );
    Top {
        unit: m.finish(doc, &inputs, outputs),
        latency: parts.latency(),
        block_period: plan.round_clocks(),
        window_bits: parts.memories.iter().map(|memory| memory.bits).sum(),
    }
}

impl<'a> Parts<'a> {
    fn new(spec: &'a Spec) -> Self {
        let (intake, interleaving) = (intake(spec), Interleaving::new(spec));
        let check = Check::new(spec, interleaving.latencies());
        let plan = Plan::new(spec, &check.timing, interleaving.latencies());
        let layout = Layout { spec, plan: &plan, timing: &check.timing, interleaving: &interleaving };
        let memories = (0..plan.cores).map(|core| layout.window_memory(core)).collect();

        let channel = 1 + intake.latency;
        let entry = channel + check.encoder.latency();
        let arrival = Arrival { channel, entry, stored: entry + interleaving.latencies().write };
        Self { spec, intake, check, plan, memories, arrival }
    }

    /// The clock after reset at which a block that comes at once can be launched.
    fn first_launch(&self) -> usize {
        self.plan.rows + self.arrival.stored + 1
    }

    fn output_load(&self) -> Load {
        let Self { plan, check, .. } = self;
        Load { rows: plan.rows, period: plan.round_clocks(), lead: plan.last_check() + check.timing.decisions }
    }

    /// The first window to give output is the one whose newest block lies W − 1 blocks after the first.
    fn latency(&self) -> usize {
        // The first input beat comes one clock after reset.
        let launch = self.first_launch() - 1 + self.spec.tail_blocks() * self.plan.round_clocks();
        launch + self.output_load().lead + output_queue::LATENCY
    }

    fn way_in(&self, m: &mut Builder, row: &Bus, framed: &Framed, admitted: &Admitted) -> Incoming {
        m.section("An incoming row, on its way to the channel rings and to the entry store.");
        let twos_complement = framed_row(m, row, framed.is_padding);
        let channel_row = m.instance("intake", &self.intake.unit, TwosComplement { twos_complement }).llrs;
        let entry_row = self.check.encoder.apply(m, "entry_encoder", &channel_row);

        m.section("Its addresses keep pace with it. Place 0 of the rings is that of block 0, which is not sent.");
        let place = m.counter("place", self.plan.places, 1, framed.ends_block);
        let access = |buffer: Bus, is_odd| Access { enable: framed.advance, buffer, row: framed.row.clone(), is_odd };
        let entry = access(admitted.entry_buffer.clone(), self.plan.tracks_parity.then_some(framed.is_odd));
        Incoming {
            channel_write: access(place, None).delayed(m, "channel_write", self.arrival.channel),
            channel_row,
            entry_write: entry.delayed(m, "entry_write", self.arrival.entry),
            entry_row,
        }
    }

    fn timetable(&self, m: &mut Builder, admitted: &Admitted) -> Jobs {
        let launch = Launch {
            launch: admitted.launch,
            launch_age: admitted.launch_age.clone(),
            launch_ends_chain: admitted.launch_ends_chain,
            launch_is_odd: self.plan.tracks_parity.then_some(admitted.launch_is_odd),
            launch_buffer: admitted.launch_buffer.clone(),
        };
        m.instance("schedule", &schedule(&self.plan, self.first_launch()), launch)
    }

    /// Each check reads its own core's memory, and hands over to the memory of the next core.
    fn ring_of_cores(&self, m: &mut Builder, jobs: &Jobs, incoming: &Incoming) -> Vec<Checked> {
        let (cores, check) = (self.plan.cores, self.check.unit(&self.plan));
        let (placed_checks, checks): (Vec<_>, Vec<_>) =
            (0..cores).map(|core| m.place(&format!("check_{core}"), &check)).unzip();
        for (core, (placed_check, memory)) in placed_checks.into_iter().zip(&self.memories).enumerate() {
            let stages: Vec<usize> = self.plan.stages(core).collect();
            m.section(format!("Core {core}, which runs the checks {stages:?} of each window."));
            let sender = (core + cores - 1) % cores;
            let (has_entry, has_sender) =
                (memory.unit.inputs.entry_write.is_some(), memory.unit.inputs.sender.is_some());
            let writes = WindowInputs {
                row: jobs.row.clone(),
                job: jobs.job[core].memory.clone(),
                channel_write: incoming.channel_write.clone(),
                channel_write_data: incoming.channel_row.clone(),
                entry_write: has_entry.then(|| incoming.entry_write.clone()),
                entry_write_data: has_entry.then(|| incoming.entry_row.clone()),
                backward: checks[core].backward.clone(),
                sender: has_sender.then(|| jobs.job[sender].memory.clone()),
                sent: has_sender.then(|| checks[sender].sent.clone()),
            };
            let read = m.instance(&format!("window_memory_{core}"), &memory.unit, writes);
            m.connect(placed_check, CheckInputs { row: jobs.row.clone(), job: jobs.job[core].check.clone(), read });
        }
        checks
    }
}

/// The running total of some pulses, if there are any.
fn total(m: &mut Builder, name: &str, pulses: impl Iterator<Item = Wire>) -> Option<Bus> {
    let pulses: Vec<Wire> = pulses.collect();
    let widened = pulses.iter().map(|&pulse| Expr::from(Bus::from(pulse).resized(bits_for(pulses.len() + 1))));
    let events = m.wire(&format!("{name}_now"), widened.reduce(|a, b| a + b)?).resized(EVENT_BITS);
    Some(m.instance(&format!("rows_{name}"), &event_counter(), Events { events }).total)
}
