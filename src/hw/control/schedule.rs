//! Carries out the [`Plan`]. A token for each window moves one step a slot, and becomes a job for
//! a core whenever it reaches the offset of a check.

use super::{Job, Plan};
use crate::hdl::{Builder, Bus, Expr, Module, Operand, Wire, any_of, bits_for, mux};
use std::rc::Rc;

/// A window on its way to a check.
#[derive(Clone)]
struct Token {
    is_valid: Bus,
    /// Of the window's newest block.
    age: Bus,
    ends_chain: Bus,
    /// The rest are as in the check's [`Job`].
    is_odd: Bus,
    place: Bus,
    new_buffer: Bus,
}

impl Token {
    fn a_slot_later(&self, m: &mut Builder, slot: usize, ends_slot: Wire) -> Self {
        let Self { is_valid, age, ends_chain, is_odd, place, new_buffer } = self;
        let mut hold = |field: &str, value: &Bus| m.sample(&format!("slot_{slot}_{field}"), value, ends_slot);
        Self {
            is_valid: hold("is_valid", is_valid),
            age: hold("age", age),
            ends_chain: hold("ends_chain", ends_chain),
            is_odd: hold("is_odd", is_odd),
            place: hold("place", place),
            new_buffer: hold("new_buffer", new_buffer),
        }
    }

    /// The next check works one block further back, on what this one writes.
    fn for_next_check(&self, m: &mut Builder, plan: &Plan, stage: usize, forward_buffer: &Bus) -> Self {
        let wrapped = Bus::constant(plan.places - 1, self.place.len());
        Self {
            is_odd: m.wire(&format!("check_{stage}_is_odd"), !&self.is_odd),
            place: m.wire(&format!("check_{stage}_place"), mux(self.place.is(0), wrapped, self.place.minus(1))),
            new_buffer: forward_buffer.clone(),
            ..self.clone()
        }
    }
}

/// After reset, the first round ends at clock `first_launch`.
pub fn schedule(plan: &Plan, first_launch: usize) -> Rc<Module> {
    let mut m = Builder::default();
    let launch = m.input("launch", 1, "a window starts");
    let mut token = Token {
        age: m.input("launch_age", plan.age_bits(), ""),
        ends_chain: m.input("launch_ends_chain", 1, ""),
        is_odd: m.input("launch_is_odd", 1, ""),
        new_buffer: m.input("launch_buffer", bits_for(Plan::ENTRY_BUFFERS), ""),
        place: m.counter("older_place", plan.places, 0, &launch),
        is_valid: launch,
    };

    let start = plan.round_clocks() - 1 - first_launch % plan.round_clocks();
    let clock = m.counter("clock_in_slot", plan.rows, start % plan.rows, Wire::One);
    let ends_slot = m.declare_flag("ends_slot");
    m.update(ends_slot, clock.is(plan.rows - 2)).reset_to(usize::from(start % plan.rows == plan.rows - 1));
    let slot = m.counter("slot", plan.period, start / plan.rows, ends_slot);
    m.output("ends_round", ends_slot & slot.is(plan.period - 1), "");
    let forward_buffer = m.counter("forward_buffer", plan.forward_buffers, 0, ends_slot);

    let mut at_checks: Vec<Token> = Vec::new();
    for slot in 0..=plan.offsets[plan.window() - 1] {
        if slot > 0 && plan.offsets.contains(&(slot - 1)) {
            token = token.for_next_check(&mut m, plan, at_checks.len(), &forward_buffer);
        }
        token = token.a_slot_later(&mut m, slot, ends_slot);
        if plan.offsets.contains(&slot) {
            at_checks.push(token.clone());
        }
    }

    let row = m.sample("row", clock, Wire::One);
    m.output("row", row, "the row that the jobs are at");
    for core in 0..plan.cores {
        let job = job_of(&mut m, plan, core, &at_checks, &forward_buffer, ends_slot);
        let job = m.sample(&format!("job_{core}"), job, Wire::One);
        m.output(&format!("job_{core}"), job, "");
    }
    let doc = format!(
        "The timetable. A round is {} slots of {} clocks, and launches at most one window.\n\
         Its checks run {:?} slots after the launch; check i is on core i mod {}.",
        plan.period, plan.rows, plan.offsets, plan.cores
    );
    m.finish("schedule", doc)
}

/// At most one of a core's checks holds a token in any slot.
fn job_of(m: &mut Builder, plan: &Plan, core: usize, tokens: &[Token], forward_buffer: &Bus, ends_slot: Wire) -> Expr {
    // Each check reads the B that it wrote a window ago, writes to the spare buffer, and swaps the two.
    let buffers = plan.backward_buffers(core);
    let spare = m.declare(&format!("core_{core}_spare_buffer"), bits_for(buffers));
    let (mut jobs, mut freed) = (Vec::new(), Vec::new());
    for (index, stage) in plan.stages(core).enumerate() {
        let token = &tokens[stage];
        let name = |field: &str| format!("check_{stage}_{field}");
        let buffer = m.declare(&name("backward_buffer"), spare.len());
        m.update(&buffer, &spare).when(ends_slot & &token.is_valid).reset_to(index);
        let job = Job {
            is_valid: Wire::One.into(),
            is_live: m.wire(&name("is_live"), !token.age.below(stage + 1)),
            is_first: m.wire(&name("is_first"), token.age.is(stage + 1)),
            is_newest: Wire::from(stage == 0).into(),
            is_oldest: Wire::from(stage + 1 == plan.window()).into(),
            is_odd: token.is_odd.clone(),
            ends_chain: token.ends_chain.clone(),
            stage: Bus::constant(stage, bits_for(plan.window())),
            place: token.place.clone(),
            new_buffer: token.new_buffer.clone(),
            forward_buffer: forward_buffer.clone(),
            backward_read_buffer: buffer.clone(),
            backward_write_buffer: spare.clone(),
        };
        jobs.push(job.pack(&plan.job_layout()).only_if(&token.is_valid));
        freed.push(buffer.only_if(&token.is_valid));
    }
    let is_busy = any_of(plan.stages(core).map(|stage| (&tokens[stage].is_valid).into()));
    m.update(&spare, any_of(freed)).when(ends_slot & is_busy).reset_to(buffers - 1);
    any_of(jobs)
}
