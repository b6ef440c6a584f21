//! One check of the window, from what the memories hold to what they are to hold next.
//!
//! ```text
//! B ─ S ─┐
//! C ─────┤ gather ─ old ─┐              ┌ spread ─ S ─ forward (the next check's `new`)
//! A ─────┘               ├─ component ──┤        ───── backward (B, before Π and S)
//! new ───────────────────┘              └ decisions ── to_older (A)
//! ```

use super::{
    component,
    messages::{distinct_alphas, gather, spread},
    soft_encoder,
};
use crate::{
    code::Coupling,
    config::Spec,
    hdl::{Builder, Bus, Module, Outputs, Pipelined, Wire, bits_for, choose, ports},
    hw::{
        control::{Job, Timeline},
        memory::ReadLatencies,
        pacing,
    },
};
use std::rc::Rc;

/// When row 0 of a job is at each port, in clocks from the start of the job.
#[derive(Clone, Copy, Debug)]
pub struct Timing {
    /// B, before S.
    pub from_older: usize,
    /// C and A.
    pub rows: usize,
    /// `new_llrs`, and whether the row rests.
    pub new: usize,
    /// The decisions come out, and the messages that a skipped row keeps go in.
    pub decisions: usize,
    /// Backward and A come out.
    pub messages: usize,
    pub forward: usize,
}

/// Whether A feeds back into the next window: s = 1 in the model.
pub fn has_feedback(spec: &Spec) -> bool {
    spec.code.coupling == Coupling::Transform && spec.decoder.window > 1
}

/// The last check skips nothing, so a window of one never does.
pub fn skips_rows(spec: &Spec) -> bool {
    spec.decoder.reduction && spec.decoder.window > 1
}

/// Runs `llrs` through S, if the coupling has it.
pub fn soft_encode(m: &mut Builder, name: &str, encoder: &Option<Pipelined>, llrs: &Bus) -> Bus {
    encoder.as_ref().map_or_else(|| llrs.clone(), |encoder| m.apply(name, &encoder.module, vec![llrs.into()]))
}

pub struct Check<'a> {
    spec: &'a Spec,
    pub encoder: Option<Pipelined>,
    gather: Pipelined,
    component: Pipelined,
    spread: Pipelined,
    pub timing: Timing,
}

impl<'a> Check<'a> {
    pub fn new(spec: &'a Spec, reads: ReadLatencies) -> Self {
        let (encoder, gather, spread) = (soft_encoder(spec), gather(spec), spread(spec));
        let component = component::staircase(spec);
        let encoding = encoder.as_ref().map_or(0, |encoder| encoder.latency);
        let rows = (reads.backward + encoding).max(reads.rows).max(reads.new.saturating_sub(gather.latency));
        let new = rows + gather.latency;
        let decisions = new + usize::from(skips_rows(spec)) + component.latency;
        let messages = decisions + spread.latency;
        let timing =
            Timing { from_older: rows - encoding, rows, new, decisions, messages, forward: messages + encoding };
        Self { spec, encoder, gather, component, spread, timing }
    }

    pub fn module(&self, job_layout: &Job<usize>) -> Rc<Module> {
        let mut m = Builder::default();
        let timeline = Timeline::declare(&mut m, self.spec.row_bits());
        let job = job_layout.declare(&mut m, "job", "the check that starts when `row` is 0");
        let mut wiring = Wiring { check: self, m, timeline, job };

        let gathered = wiring.gather();
        let mut word =
            [wiring.llr_input("new_llrs", "from the newer block", self.timing.new), gathered["old_llrs"].clone()];
        let skipped = if self.spec.decoder.reduction { wiring.reduce(&mut word) } else { Wire::Zero };
        let [new_llrs, old_llrs] = word;
        let decoded =
            wiring.m.instance("component", &self.component.module, &ports![new_llrs: new_llrs, old_llrs: old_llrs]);
        wiring.give_decisions(&decoded["decisions"], skipped);
        if self.spec.decoder.reverse || self.spec.decoder.window > 1 {
            wiring.spread(&gathered, &decoded, skipped);
        }
        wiring.m.finish("check", "The datapath of one check of the window, one row a clock.")
    }
}

/// The check's module while it is put together.
struct Wiring<'a> {
    check: &'a Check<'a>,
    m: Builder,
    timeline: Timeline,
    job: Job<Bus>,
}

impl Wiring<'_> {
    fn llr_input(&mut self, name: &str, role: &str, clock: usize) -> Bus {
        let spec = self.check.spec;
        self.m.input(name, spec.row_bits() * spec.decoder.llr.bits, &format!("{role}; row 0 at clock {clock}"))
    }

    fn gather(&mut self) -> Outputs {
        let Check { spec, encoder, gather, timing, .. } = self.check;
        let mut connections = ports![
            channel: self.llr_input("channel", "C", timing.rows),
            is_first: self.timeline.at(&mut self.m, "is_first", &self.job.is_first, timing.rows),
        ];
        if spec.decoder.reverse {
            let from_older = self.llr_input("from_older", "B, before S", timing.from_older);
            connections.extend(ports![from_older: soft_encode(&mut self.m, "backward_encoder", encoder, &from_older)]);
        }
        if has_feedback(spec) {
            connections.extend(ports![
                from_newer: self.llr_input("from_newer", "A", timing.rows),
                is_newest: self.timeline.at(&mut self.m, "is_newest", &self.job.is_newest, timing.rows),
            ]);
        }
        self.m.instance("gather", &gather.module, &connections)
    }

    /// Decoding reduction. A skipped row leaves the component's input as it was, so that nothing
    /// in the component switches. Gives whether the row at the component's output was skipped.
    fn reduce(&mut self, word: &mut [Bus; 2]) -> Wire {
        let (Check { spec, timing, .. }, Self { m, timeline, job, .. }) = (self.check, self);
        let is_live = timeline.at(m, "is_live", &job.is_live, timing.new);
        let mut skip = Wire::Zero;
        if skips_rows(spec) {
            let rests =
                m.input_flag("rests", &format!("the row passed its CRC last time; row 0 at clock {}", timing.new));
            let may_skip = m.wire("may_skip", &job.is_live & !&job.is_newest & !&job.is_oldest);
            let may_skip = timeline.at(m, "may_skip", &may_skip, timing.new);
            skip = m.flag("skip", &may_skip & rests);
        }
        let decode = m.flag("decode", &is_live & !skip);
        if skips_rows(spec) {
            *word = [m.delay_when("held_new", &word[0], 1, decode), m.delay_when("held_old", &word[1], 1, decode)];
        }
        for (name, event) in [("row_decoded", decode), ("row_skipped", skip)] {
            let pulse = m.strobe(name, event, 1);
            m.output(name, pulse, "one pulse for each such row");
        }
        m.delay("skipped", &skip.into(), timing.decisions - timing.new)[0]
    }

    fn give_decisions(&mut self, decisions: &Bus, skipped: Wire) {
        let (Check { spec, timing, .. }, Self { m, timeline, job, .. }) = (self.check, self);
        m.output("decisions", decisions, &format!("row 0 at clock {}", timing.decisions));
        let gives_output = m.wire("gives_output", &job.is_live & &job.is_oldest);
        let role = timeline.at(m, "role", &gives_output.with(&job.ends_chain), timing.decisions);
        m.output("are_final", role[0], "the decisions are the decoder's output");
        m.output("end_chain", role[1] & timeline.row_is(spec.row_bits() - 1, timing.decisions), "and the chain's last");
        if skips_rows(spec) {
            let passed = m.wire("passed", !skipped & !decisions.top());
            let will_rest = m.delay("will_rest", &passed, timing.messages - timing.decisions);
            m.output(
                "will_rest",
                will_rest,
                &format!("the row may be skipped next time; row 0 at clock {}", timing.messages),
            );
        }
    }

    fn spread(&mut self, gathered: &Outputs, decoded: &Outputs, skipped: Wire) {
        let Check { spec, encoder, spread, timing, .. } = self.check;
        let mut connections = ports![skipped: skipped];
        connections.extend(decoded.connections());
        if let Some(base) = gathered.get("base") {
            connections
                .extend(ports![base: self.m.long_delay("base", base, timing.decisions - timing.new, pacing(spec))]);
        }
        let alphas = distinct_alphas(spec);
        if alphas.len() > 1 {
            let index_of = |alpha| Bus::constant(alphas.partition_point(|other| other < alpha), bits_for(alphas.len()));
            let indices: Vec<Bus> = spec.decoder.alpha.iter().map(index_of).collect();
            let factor = self.m.wire("factor", choose(&self.job.stage, &indices));
            connections.extend(ports![factor: self.timeline.at(&mut self.m, "factor", &factor, timing.decisions)]);
        }
        for name in ["kept_backward", "kept_to_older"].into_iter().filter(|name| spread.module.port(name).is_some()) {
            connections.push((name.into(), self.llr_input(name, "the row's last message", timing.decisions).into()));
        }
        for (name, llrs) in self.m.instance("spread", &spread.module, &connections).iter() {
            let (llrs, clock) = match name {
                "forward" => (soft_encode(&mut self.m, "forward_encoder", encoder, llrs), timing.forward),
                _ => (llrs.clone(), timing.messages),
            };
            self.m.output(name, llrs, &format!("row 0 at clock {clock}"));
        }
    }
}
