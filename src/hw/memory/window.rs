//! One core's window memory: every block-sized store, and when each is read and written.
//!
//! | store | holds | written by | read by | found by |
//! |---|---|---|---|---|
//! | channel | C | the input | every check | place in the ring |
//! | entry | S(C) | the input | the first check, through Π⁻¹ | entry buffer |
//! | forward | S(C + s·B + A) | a check | the next check, through Π⁻¹ | slot number |
//! | backward | B before Π and S | a check | that stage of the next window, through Π | swapped buffer |
//! | from_newer, kept, rests | A; what a skipped row needs | a check | that check in the next window | place |
//!
//! The next check, and the same check in the next window, run on the next core. So this core
//! stores what the one before it, the sender, gives.

use super::{Access, Direction, Interleaving};
use crate::{
    config::Spec,
    hdl::{Builder, Bus, Expr, Module, Wire, bits_for, ports, ram},
    hw::{
        control::{Job, Plan, Timeline},
        datapath::check::{Timing, has_feedback, skips_rows},
    },
};
use std::rc::Rc;

pub struct WindowMemory {
    pub module: Rc<Module>,
    pub bits: usize,
}

struct Stores<'a> {
    m: Builder,
    plan: &'a Plan,
    timing: &'a Timing,
    interleaving: &'a Interleaving,
    timeline: Timeline,
    job: Job<Bus>,
    /// Bits in a row of LLRs.
    width: usize,
    bits: usize,
}

pub fn window_memory(
    spec: &Spec,
    plan: &Plan,
    timing: &Timing,
    interleaving: &Interleaving,
    core: usize,
) -> WindowMemory {
    let mut m = Builder::default();
    let timeline = Timeline::declare(&mut m, plan.rows);
    let job = plan.job_layout().declare(&mut m, "job", "this core's check");
    let has_sender = plan.stages(core).any(|stage| stage > 0);
    let sender = has_sender.then(|| plan.job_layout().declare(&mut m, "sender", "the check of the core before"));
    let width = plan.rows * spec.decoder.llr.bits;
    let mut stores = Stores { m, plan, timing, interleaving, timeline, job, width, bits: 0 };

    stores.channel();
    stores.new_llrs(core, sender.as_ref());
    if spec.decoder.reverse {
        stores.backward(core);
    }
    let skips = skips_rows(spec);
    let handed_over = [
        (has_feedback(spec), "from_newer", "sent_to_older", width, timing.rows),
        (skips, "rests", "sent_will_rest", 1, timing.new),
        (skips, "kept_to_older", "sent_to_older", width, timing.decisions),
        (skips && spec.decoder.reverse, "kept_backward", "sent_backward", width, timing.decisions),
    ];
    let handed_over =
        handed_over.into_iter().filter(|store| store.0).map(|(_, name, from, width, clock)| (name, from, width, clock));
    stores.hand_over(sender.as_ref(), handed_over.collect());
    let module = stores.m.finish("window_memory", "One core's window memory, and the timing of its reads and writes.");
    WindowMemory { module, bits: stores.bits }
}

impl Stores<'_> {
    /// An access that a job asks for, `delay` clocks into the job.
    fn access(&mut self, name: &str, enable: Expr, buffer: Bus, is_odd: Expr, delay: usize) -> Access {
        let Self { m, timeline, .. } = self;
        let wanted =
            buffer.with(m.wire(&format!("{name}_is_wanted"), enable)).with(m.wire(&format!("{name}_parity"), is_odd));
        let timed = timeline.at(m, name, &wanted, delay);
        let row = timeline.row(m, &format!("{name}_row"), delay);
        Access { enable: timed[buffer.len()], buffer: timed.resized(buffer.len()), row, is_odd: timed.top() }
    }

    /// Reads the older block's place in a ring, for its rows to arrive at `clock`.
    fn ring_read(&mut self, name: &str, enable: Expr, clock: usize) -> Access {
        let delay = clock - self.interleaving.read_latencies().rows;
        self.access(&format!("{name}_read"), enable, self.job.place.clone(), Wire::Zero.into(), delay)
    }

    fn ring(&mut self, name: &str, write: &Access, data: &Bus, read: &Access) {
        let (places, rows) = (self.plan.places, self.plan.rows);
        let connections = ports![
            write_enable: write.enable, write_address: write.address(places), write_data: data,
            read_enable: read.enable, read_address: read.address(places),
        ];
        let store = self.m.instance(&format!("{name}_ring"), &ram(name, places * rows, data.len()), &connections);
        let row = self.m.register(name, &store["read_data"]);
        self.m.output(name, row, "");
        self.bits += places * rows * data.len();
    }

    fn channel(&mut self) {
        let write = Access::input(&mut self.m, "channel_write", self.plan.places, self.plan.rows);
        let data = self.m.input("channel_write_data", self.width, "");
        let read = self.ring_read("channel", (&self.job.is_valid).into(), self.timing.rows);
        self.ring("channel", &write, &data, &read);
    }

    /// The entry and forward stores, which share the way out.
    fn new_llrs(&mut self, core: usize, sender: Option<&Job<Bus>>) {
        let (mut sources, mut connections) = (Vec::new(), Vec::new());
        if core == 0 {
            let write = Access::input(&mut self.m, "entry_write", Plan::ENTRY_BUFFERS, self.plan.rows);
            connections.extend(write.connections("entry_write"));
            connections.extend(ports![entry_write_data: self.m.input("entry_write_data", self.width, "")]);
            sources.push(("entry", Plan::ENTRY_BUFFERS));
        }
        if let Some(sender) = sender {
            let (enable, buffer) = (&sender.is_valid & !&sender.is_oldest, sender.forward_buffer.clone());
            let write = self.access("forward_write", enable, buffer, !&sender.is_odd, self.timing.forward);
            connections.extend(write.connections("forward_write"));
            connections.extend(ports![forward_write_data: self.m.input("sent_forward", self.width, "")]);
            sources.push(("forward", self.plan.forward_buffers));
        }
        let delay = self.timing.new - self.interleaving.read_latency(sources.len());
        let most_buffers = sources.iter().map(|&(_, buffers)| buffers).max().unwrap_or(1);
        let Job { is_valid, is_odd, is_newest, new_buffer, .. } = self.job.clone();
        let read =
            self.access("new_read", is_valid.into(), new_buffer.resized(bits_for(most_buffers)), is_odd.into(), delay);
        connections.extend(read.connections("read"));
        if sources.len() > 1 {
            connections.extend(ports![read_is_entry: self.timeline.at(&mut self.m, "is_newest", &is_newest, delay)]);
        }
        self.interleaved("new", "new_llrs", Direction::Deinterleave, &sources, &connections);
    }

    fn backward(&mut self, core: usize) {
        let buffers = self.plan.backward_buffers(core);
        let job = self.job.clone();
        let buffer = |field: &Bus| field.resized(bits_for(buffers));
        let (is_valid, is_odd) = (Expr::from(&job.is_valid), Expr::from(&job.is_odd));
        let write_buffer = buffer(&job.backward_write_buffer);
        let write = self.access("backward_write", is_valid.clone(), write_buffer, is_odd.clone(), self.timing.messages);
        let delay = self.timing.from_older - self.interleaving.read_latency(1);
        let read = self.access("backward_read", is_valid, buffer(&job.backward_read_buffer), !is_odd, delay);
        let mut connections = ports![backward_write_data: self.m.input("backward", self.width, "")];
        connections.extend([write.connections("backward_write"), read.connections("read")].concat());
        self.interleaved("backward", "from_older", Direction::Interleave, &[("backward", buffers)], &connections);
    }

    fn interleaved(
        &mut self,
        name: &str,
        port: &str,
        way: Direction,
        sources: &[(&str, usize)],
        inputs: &[(String, Expr)],
    ) {
        let memory = self.m.instance(&format!("{name}_memory"), &self.interleaving.memory(name, way, sources), inputs);
        self.m.output(port, &memory["read_data"], "");
        self.bits += sources.iter().map(|(_, buffers)| buffers * self.plan.rows * self.width).sum::<usize>();
    }

    /// The rings in which a check leaves rows for itself in the next window. Each has a name, the
    /// sender's output that it stores, a width, and the clock at which its rows are due.
    fn hand_over(&mut self, sender: Option<&Job<Bus>>, rings: Vec<(&str, &str, usize, usize)>) {
        let Some(sender) = sender.filter(|_| !rings.is_empty()) else {
            return rings
                .iter()
                .for_each(|&(name, _, width, _)| self.m.output(name, Bus::zeros(width), "never needed"));
        };
        let enable = &sender.is_valid & !&sender.is_oldest;
        let write =
            self.access("handover_write", enable, sender.place.clone(), Wire::Zero.into(), self.timing.messages);
        let mut inputs = std::collections::HashMap::new();
        for (name, from, width, clock) in rings {
            let data = inputs.entry(from).or_insert_with(|| self.m.input(from, width, "")).clone();
            let read = self.ring_read(name, &self.job.is_valid & !&self.job.is_newest, clock);
            self.ring(name, &write, &data, &read);
        }
    }
}
