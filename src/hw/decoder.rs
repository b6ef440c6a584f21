//! The staircase decoder: the way in, the timetable, a ring of cores, and the way out.
//!
//! A core is a window memory, and a check for each row of a beat. docs/architecture.md has the block diagram.

use super::{
    LatencyParts,
    control::{
        Plan,
        admission::{AdmissionInputs, Admitted, admission},
        event_counter::{self, count_events},
        framer::{Framed, FramerInputs, framer},
        schedule::{Jobs, Launch, schedule},
    },
    datapath::{
        check::{Check, CheckInputs, Checked},
        rows::{TwosComplement, as_messages, intake},
        signs::{Uncounted, population},
    },
    exchange::Timing,
    memory::{
        Access,
        layout::Layout,
        window::{WindowInputs, WindowMemory},
    },
    modes::{ModeRing, latch_block_mode, mode_shape},
    options::{pipelining, reads_newer_channel},
    outer::{CorrectedBeat, DecidedBeat, outer_decoder},
    output_queue::{self, Beat, Load, QueueInputs, QueueOutputs, output_queue},
    stream::{Launching, Top, TopOutputs, decoder_top, for_each_row, framing, row_instance},
};
use crate::{
    config::Spec,
    hdl::{Builder, Bus, Expr, Operand, Pipelined, Ports, Unit, Wire, bits_for},
};

/// The incoming beats, at the write ports of the window memories.
struct Incoming {
    channel_write: Access,
    channel_beat: Bus,
    entry_write: Option<Access>,
    entry_beat: Bus,
    modes: Option<ModeRing>,
}

/// The decoder's larger parts, and the timing that follows from their latencies.
struct Parts<'a> {
    spec: &'a Spec,
    check: Check<'a>,
    plan: Plan,
    timing: Timing,
    memories: Vec<WindowMemory>,
    /// Clocks from a beat entering until it is in every store that takes it.
    stored: usize,
    outer: Option<Pipelined<DecidedBeat, CorrectedBeat>>,
}

pub fn build(spec: &Spec) -> Top {
    let check = Check::new(spec);
    let (mut m, inputs, beat) = decoder_top(spec);
    let (placed_admission, admitted) = m.place("admission", &admission(spec.window()));

    m.section("Cut the input into blocks. The encoder has added the tail, so this framer adds none.");
    let source = FramerInputs { valid: inputs.s_axis_tvalid, last: inputs.is_last(), is_open: admitted.is_open };
    let framed = m.instance("framer", &framer(spec.block_beats(), 0), source);
    m.start_timing(&beat.with(framed.packed()));

    m.section("An incoming beat, on its way to the window memories.");
    let intake = intake(spec);
    let channel_beat = for_each_row(spec, "intake", &beat, |name, twos_complement| {
        m.pipe(name, &intake, TwosComplement { twos_complement, is_padding: framed.is_padding }).llrs
    });
    let entry_beat = for_each_row(spec, "entry_encoder", &channel_beat, |name, row| {
        check.encoder.apply(&mut m, name, &as_messages(spec, &row))
    });
    let parts = Parts::new(spec, check, m.latency(&entry_beat));
    let plan = &parts.plan;
    let mut incoming = parts.with_addresses(&mut m, channel_beat, entry_beat, &framed, &admitted);
    let latched = latch_block_mode(&mut m, spec, &inputs, &framed);
    incoming.modes = latched.as_ref().map(|latched| ModeRing::new(&mut m, plan, &latched.mode, framed.ends_block));
    let (placed_queue, queue) = m.place("output_queue", &parts.output_queue());

    m.section("Launch a window for each block, once it is stored and its output has room.");
    let jobs = parts.timetable(&mut m, &admitted);
    let events = AdmissionInputs {
        is_padding: framed.is_padding,
        is_odd: framed.is_odd,
        ends_block: framed.ends_block,
        ends_chain: framed.ends_chain,
        is_stored: m.strobe_to("is_stored", framed.ends_block, parts.stored),
        ends_round: jobs.ends_round,
        has_room: queue.has_room,
    };
    m.connect(placed_admission, events);

    let checks = parts.ring_of_cores(&mut m, &jobs, &incoming);

    m.section("The decisions of each window's last check are the output.");
    let last_check = &checks[(plan.window() - 1) % plan.cores];
    let (write, written) = parts.way_out(&mut m, last_check);
    m.connect(placed_queue, QueueInputs { reserve: admitted.reserve, write, written, ready: inputs.m_axis_tready });

    m.section("The counters.");
    let outputs = TopOutputs {
        mode_error: latched.map(|latched| latched.mode_error),
        chain_error: Some(admitted.chain_error),
        rows_decoded: total(&mut m, "decoded", checks.iter().flatten().filter_map(|check| check.row_decoded)),
        rows_skipped: total(&mut m, "skipped", checks.iter().flatten().filter_map(|check| check.row_skipped)),
        bits_corrected: parts.corrections(&mut m, last_check),
        ..TopOutputs::of_streams(framed.ready, queue)
    };
    let doc = format!(
        "Staircase window decoder. {}\n\
         It drops the {} blocks of tail before tlast, and starts a new chain.",
        framing(spec),
        spec.tail_blocks()
    );
    Top {
        unit: m.finish(doc, &inputs, outputs),
        latency: parts.latency(),
        block_period: plan.round_clocks(),
        // A block that just misses its launch closes the input until it is stored, and launched after all.
        longest_stall: parts.stored + Plan::REOPENING,
        window_bits: parts.memories.iter().map(|memory| memory.bits).sum(),
        launching: Some(Launching { stored: parts.stored, first_launch: parts.first_launch() }),
    }
}

impl<'a> Parts<'a> {
    /// `way_in` is the clocks from a beat entering until it is at the last of the stores' write ports.
    fn new(spec: &'a Spec, check: Check<'a>, way_in: usize) -> Self {
        let layout = Layout::new(spec, |latencies| check.timing(latencies), way_in);
        let stored = way_in + layout.write_latency();
        let memories = (0..layout.plan.cores).map(|core| layout.window_memory(core)).collect();
        let Layout { plan, timing, .. } = layout;
        let outer = spec.code.outer.as_ref().map(|outer| outer_decoder(spec, outer));
        Self { spec, check, plan, timing, memories, stored, outer }
    }

    fn output_queue(&self) -> Unit<QueueInputs, QueueOutputs> {
        let Self { spec, plan, .. } = self;
        // A link's unpacker takes a block no faster than it gives words, so the block's room stays claimed for longer.
        let unpacking = spec.link.map_or(0, |link| link.payload_bits.div_ceil(link.data_bits).min(plan.round_clocks()));
        let beat = Beat {
            data: Bus::zeros(spec.rows_per_clock() * spec.data_bits()),
            failed: spec.code.flags_failures().then_some(Wire::Zero),
            mode: mode_shape(&spec.code),
            ..Beat::default()
        };
        output_queue(beat, Load { lead: self.output_load().lead + unpacking, ..self.output_load() })
    }

    /// The clock after reset at which a block that comes at once can be launched.
    fn first_launch(&self) -> usize {
        self.plan.beats + self.stored + 1
    }

    fn output_load(&self) -> Load {
        let Self { spec, plan, timing, outer, .. } = self;
        let lead = plan.last_check() + timing.decisions + outer.as_ref().map_or(0, |outer| outer.latency);
        Load { beats: spec.data_beats(), period: plan.round_clocks(), lead }
    }

    /// The first window to give output is the one whose newest block lies W − 1 blocks after the first.
    fn latency(&self) -> LatencyParts {
        let outer_code = self.outer.as_ref().map_or(0, |outer| outer.latency);
        LatencyParts {
            window: self.plan.beats + self.spec.tail_blocks() * self.plan.round_clocks(),
            pipeline: self.stored + self.output_load().lead - outer_code + output_queue::LATENCY,
            outer_code,
            link: 0,
        }
    }

    fn with_addresses(
        &self,
        m: &mut Builder,
        channel_beat: Bus,
        entry_beat: Bus,
        framed: &Framed,
        admitted: &Admitted,
    ) -> Incoming {
        m.section("Its addresses keep pace with it. A chain's first check reads place 0 of the rings.");
        let is_interleaved = reads_newer_channel(self.spec);
        // Otherwise that place is for block 0, which is not sent.
        let place = m.counter("place", self.plan.places, usize::from(!is_interleaved), framed.ends_block);
        let is_odd = self.plan.tracks_parity.then_some(framed.is_odd);
        let access = |buffer: Bus, is_odd| Access { enable: framed.advance, buffer, beat: framed.beat.clone(), is_odd };
        let entry = (!is_interleaved).then(|| access(admitted.entry_buffer.clone(), is_odd));
        let at_channel = m.latency(&channel_beat);
        let at_entry = m.latency(&entry_beat);
        Incoming {
            channel_write: access(place, is_odd.filter(|_| is_interleaved)).delayed(m, "channel_write", at_channel),
            channel_beat,
            entry_write: entry.map(|entry| entry.delayed(m, "entry_write", at_entry)),
            entry_beat,
            modes: None,
        }
    }

    /// From the rows of the last check to the output queue: whether there is a beat, and the beat.
    fn way_out(&self, m: &mut Builder, rows: &[Checked]) -> (Wire, Beat) {
        let Checked { is_final, ends_chain, decided_mode: mode, .. } = rows[0].clone();
        let data = beat_from(rows, |row| row.decided.data.clone());
        let Some(outer) = &self.outer else {
            let failures = beat_from(rows, |row| row.decided.crc_failed.map(Bus::from));
            let failed = failures.map(|failures| m.flag("any_crc_failed", failures.any()));
            return (is_final, Beat { data, failed, llrs: None, mode, last: ends_chain });
        };
        m.describe("m_axis_tuser", "The beat's block has more wrong rows than the outer code can correct.");
        let CorrectedBeat { is_data, is_last, failed, corrected } =
            m.instance("outer_decoder", &outer.unit, DecidedBeat { valid: is_final, ends_chain, data });
        (is_data, Beat { data: corrected, failed: Some(failed), llrs: None, mode: None, last: is_last })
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

    /// Each check reads its own core's memory, and hands over to the memory of the next core. Gives
    /// the outputs of each row of each core.
    fn ring_of_cores(&self, m: &mut Builder, jobs: &Jobs, incoming: &Incoming) -> Vec<Vec<Checked>> {
        let cores = self.plan.cores;
        let rows = self.spec.rows_per_clock();
        let check = self.check.unit(&self.plan, self.timing);
        let place_rows = |core| -> (Vec<_>, Vec<_>) {
            (0..rows).map(|row| m.place(&row_instance(self.spec, &format!("check_{core}"), row), &check)).unzip()
        };
        let (placed_checks, checks): (Vec<_>, Vec<Vec<Checked>>) = (0..cores).map(place_rows).unzip();
        for (core, (placed_rows, memory)) in placed_checks.into_iter().zip(&self.memories).enumerate() {
            let stages: Vec<usize> = self.plan.stages(core).collect();
            m.section(format!("Core {core}, which runs the checks {stages:?} of each window."));
            let sender = (core + cores - 1) % cores;
            let has_entry = memory.unit.inputs.entry_write.is_some();
            let has_sender = memory.unit.inputs.sender.is_some();
            let writes = WindowInputs {
                beat: jobs.beat.clone(),
                job: jobs.job[core].memory.clone(),
                channel_write: incoming.channel_write.clone(),
                channel_write_data: incoming.channel_beat.clone(),
                entry_write: incoming.entry_write.clone().filter(|_| has_entry),
                entry_write_data: has_entry.then(|| incoming.entry_beat.clone()),
                backward: beat_from(&checks[core], |row| row.backward.clone()),
                sender: has_sender.then(|| jobs.job[sender].memory.clone()),
                sent: has_sender.then(|| beat_from(&checks[sender], |row| row.sent.clone())),
            };
            let read = m.instance(&format!("window_memory_{core}"), &memory.unit, writes);
            let mode = incoming.modes.as_ref().map(|modes| modes.read(m, core, &jobs.job[core].memory));
            for (placed, read) in placed_rows.into_iter().zip(read.split(rows)) {
                m.connect(
                    placed,
                    CheckInputs {
                        beat: jobs.beat.clone(),
                        job: jobs.job[core].check.clone(),
                        mode: mode.clone(),
                        read,
                    },
                );
            }
        }
        checks
    }

    /// The running total of the bits that the last check has corrected, if the design counts them.
    fn corrections(&self, m: &mut Builder, rows: &[Checked]) -> Option<Bus> {
        let bits = beat_from(rows, |row| row.corrected.clone())?;
        let population = population(bits.len(), pipelining(self.spec));
        let ones = m.instance("corrections", &population.unit, Uncounted { bits }).ones;
        // The pipeline has no reset, so what it held before does not count.
        let is_flushed = m.strobe("is_flushed", Wire::One, population.latency);
        let ones = m.wire("corrected_now", ones.only_if(is_flushed));
        let total = count_events(m, "bits_corrected", &ones);
        if !reads_newer_channel(self.spec) {
            return Some(total);
        }
        m.section(
            "A block is counted a window before it leaves. Its count shows once the next window's last check begins.",
        );
        let was_final = m.strobe("was_final", rows[0].is_final, 1);
        let begins = m.flag("last_check_begins", rows[0].is_final & !was_final);
        // That is the last clock in which the total has nothing of the next block.
        let to_total = self.timing.messages - self.timing.decisions + population.latency + event_counter::LATENCY;
        let shows = m.strobe("shows_total", begins, to_total);
        Some(m.sample("shown_total", &total, shows))
    }
}

/// One output of each row of a core, side by side.
fn beat_from<P: Ports>(rows: &[Checked], output: impl Fn(&Checked) -> P) -> P {
    P::joined(&rows.iter().map(output).collect::<Vec<_>>())
}

/// The running total of some pulses, if there are any.
fn total(m: &mut Builder, name: &str, pulses: impl Iterator<Item = Wire>) -> Option<Bus> {
    let pulses: Vec<Wire> = pulses.collect();
    let widened = pulses.iter().map(|&pulse| Expr::from(Bus::from(pulse).resized(bits_for(pulses.len() + 1))));
    let events = m.wire(&format!("{name}_now"), widened.reduce(|a, b| a + b)?);
    Some(count_events(m, &format!("rows_{name}"), &events))
}
