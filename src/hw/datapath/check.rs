//! One row of a check of the window, from what the memories hold to what they are to hold next.
//!
//! With `direct`, it [reads C of its newer block](reads_newer_channel):
//!
//! ```text
//! A ─────┐        ┌─ new ─┐             ┌ spread ─── forward: A
//! C ─────┤ gather ┤       ├─ component ─┤        ─── backward: C + B
//! C + B ─┘        └─ old ─┘             └ decisions
//! ```
//!
//! With `transform`, it reads that of its older block:
//!
//! ```text
//! B ─ S ─┐
//! C ─────┤ gather ─ old ─┐              ┌ spread ─ S ─ forward: the next check's `new`
//! A ─────┘               ├─ component ──┤        ───── backward: B, before Π and S
//! new ───────────────────┘              └ decisions ── to_older: A
//! ```

use super::{
    Decisions,
    component::{self, Extrinsic, Halves},
    graph::Factors,
    messages::{GatherInputs, Gathered, Messages, SpreadInputs, gather, spread},
    rows::SoftEncoder,
};
use crate::{
    config::Spec,
    hdl::{Builder, Bus, LlrLanes, Operand, Pipelined, Ports, Unit, Wire, ports},
    hw::{
        control::{CheckJob, Plan, Timeline},
        exchange::{Handover, MemoryLatencies, Operands, Timing},
        mode_shape,
        options::{has_feedback, has_next_check, pipelining, reads_newer_channel, scales_beta, skips_rows},
    },
};

ports! {
    pub struct CheckInputs {
        /// The beat that the job is at. It counts for ever.
        beat: Bus,
        /// This core's job.
        job: CheckJob,
        /// The mode of the job's newer block, from the job's second clock on.
        mode: Option<Bus>,
        /// From this core's window memory.
        read: Operands,
    }

    pub struct Checked {
        /// The component's decisions.
        decided: Decisions,
        /// The mode of their block.
        decided_mode: Option<Bus>,
        /// These decisions are the decoder's output.
        is_final: Wire,
        /// These decisions are in a chain's last beat.
        ends_chain: Wire,
        /// The next window's `of_older`, before interleaving, for this core's window memory.
        backward: Option<Bus>,
        /// For the window memory of the next core.
        sent: Handover,
        /// One pulse for each row that is decoded.
        row_decoded: Option<Wire>,
        /// One pulse for each row that is skipped.
        row_skipped: Option<Wire>,
        /// In a window's last check, the bits of a block that decoding has corrected.
        corrected: Option<Bus>,
    }
}

/// A check's pipelines.
pub struct Check<'a> {
    spec: &'a Spec,
    pub encoder: SoftEncoder,
    gather: Pipelined<GatherInputs, Gathered>,
    component: Pipelined<Halves, Extrinsic>,
    spread: Pipelined<SpreadInputs, Messages>,
}

impl<'a> Check<'a> {
    pub fn new(spec: &'a Spec) -> Self {
        let encoder = SoftEncoder::new(spec);
        Self { spec, encoder, gather: gather(spec), component: component::staircase(spec), spread: spread(spec) }
    }

    /// The timing of its ports. The operands meet as soon as the slowest of them can be there.
    pub fn timing(&self, memory: MemoryLatencies) -> Timing {
        let Self { spec, encoder, gather, component, spread } = self;
        // A passes a register that can clear it on its way to `gather`, and a sum that is already made goes past.
        let (before, after) = if reads_newer_channel(spec) { (1, 0) } else { (0, gather.latency) };
        let channel = (memory.backward_read + encoder.latency())
            .max(memory.channel_read)
            .max((memory.forward_read + before).saturating_sub(after));
        let word = channel + gather.latency;
        let decisions = word + usize::from(skips_rows(spec)) + component.latency;
        let messages = decisions + spread.latency;
        Timing {
            of_older: channel - encoder.latency(),
            of_newer: channel + after - before,
            channel,
            word,
            decisions,
            messages,
            forward: messages + encoder.latency(),
        }
    }

    pub fn unit(&self, plan: &Plan, timing: Timing) -> Unit<CheckInputs, Checked> {
        let mut m = Builder::new("check");
        let inputs = m.inputs(CheckInputs {
            beat: plan.beat_shape(),
            job: plan.check_job_shape(),
            mode: mode_shape(&self.spec.code),
            read: Operands::shape(self.spec),
        });
        time_operands(&mut m, &inputs.read, timing);
        let row_of = |bits| LlrLanes::sign_and_magnitude(self.spec.row_bits(), bits);
        let messages =
            ["read_of_newer", "read_of_older", "read_from_newer", "backward", "sent_forward", "sent_to_older"];
        m.show_as_llrs(&messages, row_of(self.spec.decoder.message_bits));
        m.show_as_llrs(&["read_channel"], row_of(self.spec.llr_bits()));
        let mut wiring =
            Wiring { check: self, timing, m, inputs: &inputs, timeline: Timeline { beat: inputs.beat.clone() } };

        let Gathered { new_llrs, old_llrs, base, heard } = wiring.gather();
        let older_corrected = heard.map(|heard| wiring.corrections(&heard, &old_llrs, inputs.job.older_is_known));
        let factor = scales_beta(self.spec).then(|| wiring.factor(timing.word)).flatten();
        let new_llrs = new_llrs.or(inputs.read.of_newer.clone()).expect("a check makes `new`, or reads it");
        let mode = wiring.at("mode", &inputs.mode, timing.word);
        let mut halves = Halves { new_llrs, old_llrs, factor, mode };
        let reduction = if self.spec.decoder.reduction { wiring.reduce(&mut halves) } else { Reduction::default() };
        wiring.m.section("Decode the row.");
        let decoded = wiring.m.pipe("component", &self.component, halves);
        let (is_final, ends_chain) = wiring.flag_output();
        let (Messages { backward, heard, .. }, sent) = wiring.spread(&decoded, base, reduction.was_skipped);
        let newer = heard.zip(backward.as_ref());
        let newer_corrected = newer.map(|(heard, sums)| wiring.corrections(&heard, sums, inputs.job.ends_chain));

        let Reduction { row_decoded, row_skipped, .. } = reduction;
        let outputs = Checked {
            decided: decoded.decided,
            decided_mode: wiring.at("decided_mode", &inputs.mode, timing.decisions),
            is_final,
            ends_chain,
            backward,
            sent,
            row_decoded,
            row_skipped,
            corrected: older_corrected.or(newer_corrected),
        };
        let doc = format!(
            "The datapath of one check of the window. It takes one row of each beat.\n{}",
            timing.describe(self.spec, &inputs, &outputs)
        );
        wiring.m.finish(doc, &inputs, outputs)
    }
}

/// The memories give each operand when the timing asks for it. From there its latency travels with it.
fn time_operands(m: &mut Builder, read: &Operands, timing: Timing) {
    m.set_latency(&read.of_older, timing.of_older);
    m.set_latency(&read.of_newer, timing.of_newer);
    m.set_latency(&read.channel.with(read.from_newer.packed()), timing.channel);
    m.set_latency(&read.rests, timing.word);
    m.set_latency(&read.kept_backward.packed().with(read.kept_to_older.packed()), timing.decisions);
}

/// The signals of decoding reduction, where the design has it.
#[derive(Default)]
struct Reduction {
    /// The row at the component's output was skipped.
    was_skipped: Option<Wire>,
    row_decoded: Option<Wire>,
    row_skipped: Option<Wire>,
}

/// The module while it is put together.
struct Wiring<'a> {
    check: &'a Check<'a>,
    timing: Timing,
    m: Builder,
    inputs: &'a CheckInputs,
    timeline: Timeline,
}

impl Wiring<'_> {
    /// A fact about the job, in step with the rows that are `clock` into it.
    fn at<P: Ports>(&mut self, name: &str, value: &P, clock: usize) -> P {
        let delayed = self.timeline.at(&mut self.m, name, value, clock);
        // With no delay it is the job's own signal, which holds for the whole slot.
        if clock > 0 {
            self.m.set_latency(&delayed, clock);
        }
        delayed
    }

    fn gather(&mut self) -> Gathered {
        let Check { spec, encoder, gather, .. } = self.check;
        let timing = self.timing;
        let CheckInputs { job, read, .. } = self.inputs;
        self.m
            .section("Add up what is known of the two blocks. In a window's first check, the newer one has no A yet.");
        let of_newer = read.of_newer.as_ref().filter(|_| reads_newer_channel(spec)).map(|message| {
            let is_newest = self.at("is_newest", &job.is_newest, timing.of_newer);
            self.m.register("of_newer", message.only_if(!is_newest))
        });
        let operands = GatherInputs {
            channel: read.channel.clone(),
            of_newer,
            of_older: read.of_older.as_ref().map(|row| encoder.apply(&mut self.m, "backward_encoder", row)),
            from_newer: read.from_newer.clone(),
            is_newest: has_feedback(spec).then(|| self.at("is_newest", &job.is_newest, timing.channel)),
            older_is_known: self.at("older_is_known", &job.older_is_known, timing.channel),
        };
        self.m.pipe("gather", gather, operands)
    }

    /// The bits that C, as `heard`, and `sums` decide differently. Block 0 and a chain's last block are left out.
    fn corrections(&mut self, heard: &Bus, sums: &Bus, is_left_out: Wire) -> Bus {
        let job = &self.inputs.job;
        self.m.section("Each block that was sent is counted once, as it leaves the window.");
        let counts = self.m.flag("counts", job.is_live & job.is_oldest & !is_left_out);
        let clock = self.m.latency(sums);
        let counts = self.at("counts", &counts, clock);
        let decide = |llr: &Bus| self.m.flag("believed", llr.top() & llr.resized(llr.len() - 1).any());
        let believed: Bus = sums.lanes(self.check.spec.decoder.message_bits).iter().map(decide).collect();
        let flipped = self.m.wire("flipped", heard ^ believed);
        let corrected = self.m.wire("counted", flipped.only_if(counts));
        self.m.sample("corrected", &corrected, Wire::One)
    }

    fn reduce(&mut self, halves: &mut Halves) -> Reduction {
        let timing = self.timing;
        let CheckInputs { job, read, .. } = self.inputs;
        self.m.section(
            "Decoding reduction. A skipped row leaves the component's input as it was, so nothing in it switches.",
        );
        let is_live = self.at("is_live", &job.is_live, timing.word);
        let skip = read.rests.as_ref().map(|rests| {
            let may_skip = self.m.flag("may_skip", job.is_live & !job.is_newest & !job.is_oldest);
            let may_skip = self.at("may_skip", &may_skip, timing.word);
            self.m.flag("skip", may_skip & rests[0])
        });
        let decode = self.m.flag("decode", is_live & !skip.unwrap_or(Wire::Zero));
        if skip.is_some() {
            *halves = self.m.delay_when("held", halves, 1, decode);
            self.m.set_latency(halves, timing.word + 1);
        }
        Reduction {
            was_skipped: self.m.delay_to("skipped", &skip, timing.decisions),
            row_decoded: Some(self.m.strobe("was_decoded", decode, 1)),
            row_skipped: Some(self.m.strobe("was_skipped", skip.unwrap_or(Wire::Zero), 1)),
        }
    }

    /// Whether the decisions are the decoder's output, and whether they are in a chain's last beat.
    fn flag_output(&mut self) -> (Wire, Wire) {
        let clock = self.timing.decisions;
        let job = &self.inputs.job;
        self.m.section("Only the last check of a window gives output.");
        let gives_output = self.m.flag("gives_output", job.is_live & job.is_oldest);
        let is_final = self.at("gives_output", &gives_output, clock);
        let in_last_block = self.at("ends_chain", &job.ends_chain, clock);
        let is_last_beat = self.timeline.beat_is(self.timeline.beats() - 1, clock);
        (is_final, self.m.flag("is_last_of_chain", in_last_block & is_last_beat))
    }

    /// Gives the messages, and those of them that go to the next core's.
    fn spread(&mut self, decoded: &Extrinsic, base: Option<Bus>, skipped: Option<Wire>) -> (Messages, Handover) {
        let Check { spec, encoder, spread, .. } = self.check;
        let timing = self.timing;
        let read = &self.inputs.read;
        if !spec.decoder.reverse && !has_next_check(spec) {
            return Default::default();
        }
        self.m.section("Turn the component's output into messages.");
        let operands = SpreadInputs {
            factor: (!scales_beta(spec)).then(|| self.factor(timing.decisions)).flatten(),
            skipped,
            to_new: decoded.to_new.clone(),
            kept_backward: read.kept_backward.clone(),
            to_old: has_next_check(spec).then(|| decoded.to_old.clone()),
            kept_to_older: read.kept_to_older.clone(),
            base: base.map(|base| self.m.long_delay_to("base", &base, timing.decisions, pipelining(spec))),
        };
        let messages = self.m.pipe("spread", spread, operands);
        let will_rest = skipped.zip(decoded.decided.crc_failed).map(|(skipped, crc_failed)| {
            let passed = self.m.wire("passed", !skipped & !crc_failed);
            self.m.delay_to("will_rest", &passed, timing.messages)
        });
        let sent = Handover {
            forward: messages.forward.as_ref().map(|row| encoder.apply(&mut self.m, "forward_encoder", row)),
            to_older: messages.to_older.clone(),
            backward: messages.to_newer.clone(),
            will_rest,
        };
        (messages, sent)
    }

    /// The index of the job's α from `clock` on, if the checks do not all have the same.
    fn factor(&mut self, clock: usize) -> Option<Bus> {
        let decoder = &self.check.spec.decoder;
        let alphas = Factors::of(&self.check.spec.decoder);
        let width = alphas.index_shape()?.len();
        let indices = decoder.alpha.iter().map(|alpha| alphas.factors.partition_point(|other| other < alpha));
        let factor = self.m.table("factor", &self.inputs.job.stage, indices, width);
        Some(self.at("factor", &factor, clock))
    }
}
