//! One core's window memory: every block-sized store, and when each is read and written.
//!
//! | store | holds | written by | read by | found by |
//! |---|---|---|---|---|
//! | channel | C | the input | every check; through Π⁻¹ if it [reads its newer block's](reads_newer_channel) | place in the ring |
//! | entry | S(C), unless checks read their newer block's C | the input | the first check, through Π⁻¹ | entry buffer |
//! | forward | A; or else S(C + s·B + A) | a check | the next check, through Π⁻¹ | slot number |
//! | backward | C + B; or else B, before S | a check | the check at the same place in the next window, through Π | swapped buffer |
//! | from_newer, kept, rests | A; what a skipped row needs | a check | the check of the same two blocks in the next window | place |
//!
//! The next check runs on the next core, and so does the check of the same two blocks in the next
//! window. So this core stores what the one before it, the **sender**, hands over. With one core, it is its own sender.

use super::{
    Access, Interleaving,
    access::Request,
    interleaving::{MemoryInputs, Store},
    layout::Layout,
    ring::{READ_LATENCY, RingInputs, ring},
};
use crate::{
    hdl::{Builder, Bus, Unit, Wire, bits_for, ports},
    hw::{
        control::{MemoryJob, Timeline, admission::ENTRY_BUFFERS},
        exchange::{Handover, Operands, beat_of, message_row_if},
        options::reads_newer_channel,
    },
};

const ENTRY_STORE: Store = Store { role: "entry", buffers: ENTRY_BUFFERS };

ports! {
    pub struct WindowInputs {
        /// The beat that the jobs are at. It counts for ever.
        beat: Bus,
        /// This core's job.
        job: MemoryJob,
        /// Where an incoming beat goes in the channel ring.
        channel_write: Access,
        /// That beat: C.
        channel_write_data: Bus,
        /// Where an incoming beat goes in the entry store.
        entry_write: Option<Access>,
        /// That beat: S(C).
        entry_write_data: Option<Bus>,
        /// This core's check's next `of_older`, before interleaving.
        backward: Option<Bus>,
        /// The job of the core before this one.
        sender: Option<MemoryJob>,
        /// What that job hands over.
        sent: Option<Handover>,
    }
}

pub struct WindowMemory {
    pub unit: Unit<WindowInputs, Operands>,
    /// Bits that hold data, before rounding up to whole RAMs.
    pub bits: usize,
}

impl Layout<'_> {
    fn input_shape(&self, core: usize) -> WindowInputs {
        let Self { spec, plan, .. } = self;
        let is_channel_interleaved = reads_newer_channel(spec);
        let has_entry_store = core == 0 && !is_channel_interleaved;
        let runs_later_checks = plan.stages(core).any(|stage| stage > 0);
        WindowInputs {
            beat: plan.beat_shape(),
            job: plan.memory_job_shape(),
            channel_write: Access::shape(plan.places, plan.beats, plan.tracks_parity && is_channel_interleaved),
            channel_write_data: beat_of(Operands::shape(spec).channel, spec),
            entry_write: has_entry_store.then(|| Access::shape(ENTRY_BUFFERS, plan.beats, plan.tracks_parity)),
            entry_write_data: beat_of(message_row_if(has_entry_store, spec), spec),
            backward: beat_of(message_row_if(spec.decoder.reverse, spec), spec),
            sender: runs_later_checks.then(|| plan.memory_job_shape()),
            sent: runs_later_checks.then(|| beat_of(Handover::shape(spec), spec)),
        }
    }

    pub fn window_memory(&self, core: usize) -> WindowMemory {
        let mut m = Builder::new("window_memory");
        let inputs = m.inputs(self.input_shape(core));
        let timeline = Timeline { beat: inputs.beat.clone() };
        let mut stores = Stores { layout: self, m, inputs: &inputs, timeline, bits: 0 };

        let channel = stores.channel();
        let of_newer = stores.of_newer();
        let of_older = inputs.backward.as_ref().map(|backward| stores.backward(core, backward));
        let operands = Operands { channel, of_newer, of_older, ..stores.kept_operands() };
        let doc = format!(
            "One core's window memory, and the timing of its reads and writes.\n{}",
            self.timing.describe(self.spec, &inputs, &operands)
        );
        WindowMemory { bits: stores.bits, unit: stores.m.finish(doc, &inputs, operands) }
    }
}

/// The module while it is put together.
struct Stores<'a> {
    layout: &'a Layout<'a>,
    m: Builder,
    inputs: &'a WindowInputs,
    timeline: Timeline,
    bits: usize,
}

impl Stores<'_> {
    fn channel(&mut self) -> Bus {
        let WindowInputs { job, channel_write, channel_write_data, .. } = self.inputs;
        self.m.section("C stays in the channel ring for as long as its block is in a window.");
        let Layout { plan, timing, stores, .. } = self.layout;
        let Some(interleaving) = &stores.channel else {
            return self.ring("channel", channel_write, channel_write_data, job.is_valid, timing.channel);
        };
        let request = Request { is_wanted: job.is_valid, buffer: job.place.clone(), is_odd: job.is_odd };
        let store = Store { role: "channel", buffers: plan.places };
        self.interleaved(interleaving, store, (channel_write.clone(), channel_write_data), request, timing.channel)
    }

    /// Places a memory of one store. The block of the `request` comes out of it from `clock` on.
    fn interleaved(
        &mut self,
        interleaving: &Interleaving,
        store: Store,
        (write, data): (Access, &Bus),
        request: Request,
        clock: usize,
    ) -> Bus {
        let role = store.role;
        self.count(store.buffers, data.len());
        let request = Request { buffer: request.buffer.resized(bits_for(store.buffers)), ..request };
        let read = self.access(&format!("{role}_read"), request, clock - interleaving.read_latency(false));
        let connections = MemoryInputs { read, write, write_data: data.clone(), ..MemoryInputs::default() };
        self.m.instance(&format!("{role}_memory"), &interleaving.memory(role, store, None), connections).read_data
    }

    fn of_newer(&mut self) -> Option<Bus> {
        let Layout { spec, plan, timing, stores } = self.layout;
        if !reads_newer_channel(spec) {
            return Some(self.entry_or_forward());
        }
        self.m.section("A comes from the check before. A window's first check has none, and reads nothing.");
        let Some((write, data)) = self.forward_port() else { return beat_of(Operands::shape(spec), spec).of_newer };
        let job = &self.inputs.job;
        let is_wanted = self.m.flag("has_check_before", job.is_valid & !job.is_newest);
        let request = Request { is_wanted, buffer: job.new_buffer.clone(), is_odd: job.is_odd };
        let store = Store { role: "forward", buffers: plan.forward_buffers };
        Some(self.interleaved(&stores.forward, store, (write, &data), request, timing.of_newer))
    }

    /// A window's first check takes the newer block from the entry store, and the others from the forward store.
    fn entry_or_forward(&mut self) -> Bus {
        let Layout { plan, timing, stores, .. } = self.layout;
        let interleaving = &stores.forward;
        let inputs = self.inputs;
        self.m.section(
            "The newer block comes from the input for a window's first check, and then from the check before.",
        );
        let entry = inputs.entry_write.clone().zip(inputs.entry_write_data.clone()).map(|port| (ENTRY_STORE, port));
        let forward_store = Store { role: "forward", buffers: plan.forward_buffers };
        let forward = self.forward_port().map(|port| (forward_store, port));
        // An entry store that is the only one takes the main port.
        let ((main_store, (write, write_data)), entry) = match (forward, entry) {
            (Some(forward), entry) => (forward, entry),
            (None, entry) => (entry.expect("a core runs a first check or a later one"), None),
        };
        let (entry_store, entry_port) = entry.unzip();
        let (entry_write, entry_write_data) = entry_port.unzip();
        let memory = interleaving.memory("new", main_store, entry_store);
        entry_store.into_iter().chain([main_store]).for_each(|store| self.count(store.buffers, write_data.len()));

        let delay = timing.of_newer - interleaving.read_latency(entry_store.is_some());
        let buffer = inputs.job.new_buffer.resized(memory.inputs.read.buffer.len());
        let read = self.access(
            "new_read",
            Request { is_wanted: inputs.job.is_valid, buffer, is_odd: inputs.job.is_odd },
            delay,
        );
        let read_is_entry =
            entry_store.map(|_| self.timeline.at(&mut self.m, "is_newest", &inputs.job.is_newest, delay));
        let connections = MemoryInputs { read, read_is_entry, write, write_data, entry_write, entry_write_data };
        self.m.instance("new_memory", &memory, connections).read_data
    }

    /// Where the sender's older block is written, and its beats.
    fn forward_port(&mut self) -> Option<(Access, Bus)> {
        let sender = self.inputs.sender.as_ref()?;
        let data = self.inputs.sent.as_ref()?.forward.clone()?;
        let request = Request {
            is_wanted: self.m.flag("forward_is_sent", sender.is_valid & !sender.is_oldest),
            buffer: sender.forward_buffer.clone(),
            is_odd: self.other_parity("sent_is_odd", sender),
        };
        Some((self.access("forward_write", request, self.layout.timing.forward), data))
    }

    fn backward(&mut self, core: usize, data: &Bus) -> Bus {
        let Layout { plan, timing, stores, .. } = self.layout;
        let job = &self.inputs.job;
        self.m.section("B is written for the newer block, and read a window later, when that block is the older one.");
        let store = Store { role: "backward", buffers: plan.backward_buffers(core) };
        let request = |buffer: &Bus, is_odd| Request {
            is_wanted: job.is_valid,
            buffer: buffer.resized(bits_for(store.buffers)),
            is_odd,
        };
        let write = self.access("backward_write", request(&job.backward_write_buffer, job.is_odd), timing.messages);
        let older_is_odd = self.other_parity("older_is_odd", job);
        let read = request(&job.backward_read_buffer, older_is_odd);
        self.interleaved(&stores.backward, store, (write, data), read, timing.of_older)
    }

    /// The operands that a check has left for itself in the window before. All others are zeros.
    fn kept_operands(&mut self) -> Operands {
        let Layout { spec, timing, .. } = self.layout;
        let WindowInputs { job, sender, sent, .. } = self.inputs;
        let zeros = beat_of(Operands::shape(spec), spec);
        // A window's first check meets its blocks for the first time, so a core that runs no other keeps nothing.
        let (Some(sender), Some(sent @ Handover { to_older: Some(_), .. })) = (sender, sent) else { return zeros };

        self.m.section("What a check keeps for the next window lies at the same place as the C that it reads.");
        let is_kept = self.m.flag("is_kept", sender.is_valid & !sender.is_oldest);
        let write = self.access(
            "kept_write",
            Request { is_wanted: is_kept, buffer: sender.place.clone(), is_odd: None },
            timing.messages,
        );
        let was_kept = self.m.flag("was_kept", job.is_valid & !job.is_newest);
        let mut keep = |name: &str, is_needed: bool, data: Option<Bus>, clock: usize| {
            data.filter(|_| is_needed).map(|data| self.ring(name, &write, &data, was_kept, clock))
        };
        Operands {
            from_newer: keep("from_newer", zeros.from_newer.is_some(), sent.to_older.clone(), timing.channel),
            rests: keep("rests", zeros.rests.is_some(), sent.will_rest.clone(), timing.word),
            kept_to_older: keep(
                "kept_to_older",
                zeros.kept_to_older.is_some(),
                sent.to_older.clone(),
                timing.decisions,
            ),
            kept_backward: keep(
                "kept_backward",
                zeros.kept_backward.is_some(),
                sent.backward.clone(),
                timing.decisions,
            ),
            ..zeros
        }
    }

    /// Places a ring. If `is_read`, the block at the job's place comes out of it from `clock` on.
    fn ring(&mut self, name: &str, write: &Access, data: &Bus, is_read: Wire, clock: usize) -> Bus {
        let plan = &self.layout.plan;
        self.count(plan.places, data.len());
        let request = Request { is_wanted: is_read, buffer: self.inputs.job.place.clone(), is_odd: None };
        let read = self.access(&format!("{name}_read"), request, clock - READ_LATENCY);
        let connections = RingInputs { write: write.clone(), write_data: data.clone(), read };
        self.m
            .instance(&format!("{name}_ring"), &ring(name, plan.places, plan.beats, data.len()), connections)
            .read_data
    }

    fn access(&mut self, name: &str, request: Request, delay: usize) -> Access {
        request.after(&mut self.m, name, &self.timeline, delay)
    }

    /// The parity of a job's older block.
    fn other_parity(&mut self, name: &str, job: &MemoryJob) -> Option<Wire> {
        job.is_odd.map(|is_odd| self.m.flag(name, !is_odd))
    }

    fn count(&mut self, blocks: usize, beat_bits: usize) {
        self.bits += blocks * self.layout.plan.beats * beat_bits;
    }
}
