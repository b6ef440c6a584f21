//! Carries out the [`Plan`]. A token for each window moves one step a slot, and becomes a job for
//! a core whenever it reaches the offset of a check.

use super::{
    CheckJob, Job, MemoryJob, Plan,
    admission::{ENTRY_BUFFERS, age_bits},
    slot_timer::{SlotTime, SlotTimerInputs, slot_timer},
};
use crate::hdl::{Builder, Bus, Operand, Ports, Unit, Wire, any_of, bits_for, mux, ports};

ports! {
    pub struct Launch {
        /// A window starts. This may be only at the end of a round.
        launch: Wire,
        /// The number of its newest block in the chain, up to W + 1.
        launch_age: Bus,
        /// That block is the last of its chain.
        launch_ends_chain: Wire,
        /// That block's number is odd.
        launch_is_odd: Option<Wire>,
        /// Its buffer in the entry memory.
        launch_buffer: Bus,
    }

    pub struct Jobs {
        /// Each core's job in this slot.
        job: Vec<Job>,
        /// The beat that the jobs are at. Jobs change when it wraps to 0.
        beat: Bus,
        /// The last clock of a round.
        ends_round: Wire,
    }

    /// A window on its way to a check.
    struct Token {
        /// There is a window here.
        is_valid: Wire,
        /// The age of the window's newest block.
        age: Bus,
        /// That block ends its chain.
        ends_chain: Wire,
        /// The check's newer block is odd.
        is_odd: Option<Wire>,
        /// The place in the rings of the block whose C the check reads.
        place: Bus,
        /// The buffer that holds the check's newer block.
        new_buffer: Bus,
    }
}

/// After reset, the first round ends at clock `first_launch`.
pub fn schedule(plan: &Plan, first_launch: usize) -> Unit<Launch, Jobs> {
    let mut m = Builder::new("schedule");
    let inputs = m.inputs(Launch {
        launch_age: Bus::zeros(age_bits(plan.window())),
        launch_is_odd: plan.tracks_parity.then_some(Wire::Zero),
        launch_buffer: Bus::zeros(bits_for(ENTRY_BUFFERS)),
        ..Launch::default()
    });

    m.section("Slots and rounds. The first round ends just as a block that came straight after reset is stored.");
    let start = plan.round_clocks() - 1 - first_launch % plan.round_clocks();
    let SlotTime { ends_slot, beat } =
        m.instance("timer", &slot_timer(plan.beats, start % plan.beats), SlotTimerInputs {});
    let slot = m.counter("slot", plan.period, start / plan.beats, ends_slot);
    let ends_round = m.flag("is_end_of_round", ends_slot & slot.is(plan.period - 1));

    m.section("Each slot writes to the next forward buffer, and each window starts one place further round the rings.");
    let forward_buffer = m.counter("forward_buffer", plan.forward_buffers, 0, ends_slot);
    let launched = Token {
        is_valid: inputs.launch,
        age: inputs.launch_age.clone(),
        ends_chain: inputs.launch_ends_chain,
        is_odd: inputs.launch_is_odd,
        place: m.counter("first_place", plan.places, 0, inputs.launch),
        new_buffer: inputs.launch_buffer.clone(),
    };

    let mut schedule = Schedule { m, plan, ends_slot, forward_buffer };
    let tokens = schedule.tokens_at_checks(launched);
    let job = (0..plan.cores).map(|core| schedule.job_of(core, &tokens)).collect();
    let doc = format!(
        "The timetable. A round is {} slots of {} clocks, and launches at most one window.\n\
         Its checks run {:?} slots after the launch; check i is on core i mod {}.",
        plan.period, plan.beats, plan.offsets, plan.cores
    );
    schedule.m.finish(doc, &inputs, Jobs { job, beat, ends_round })
}

/// The module while it is put together.
struct Schedule<'a> {
    m: Builder,
    plan: &'a Plan,
    ends_slot: Wire,
    /// The buffer that the jobs of this slot write to.
    forward_buffer: Bus,
}

impl Schedule<'_> {
    /// Builds the line that tokens move along, and gives the point on it of each check.
    fn tokens_at_checks(&mut self, mut token: Token) -> Vec<Token> {
        let mut tokens = Vec::new();
        let mut slot = 0;
        for (stage, &offset) in self.plan.offsets.iter().enumerate() {
            self.m.section(format!("A window's token on its way to check {stage}, which runs in slot {offset}."));
            if stage > 0 {
                token = self.one_block_back(token, stage);
            }
            while slot <= offset {
                token = self.m.sample(&format!("slot_{slot}"), &token, self.ends_slot);
                slot += 1;
            }
            tokens.push(token.clone());
        }
        tokens
    }

    /// A check works one block further back than the one before it, on what that one wrote.
    fn one_block_back(&mut self, token: Token, stage: usize) -> Token {
        let last_place = Bus::constant(self.plan.places - 1, token.place.len());
        let place = mux(token.place.is(0), last_place, token.place.minus(1));
        Token {
            is_odd: token.is_odd.map(|is_odd| self.m.flag(&format!("check_{stage}_is_odd"), !is_odd)),
            place: self.m.wire(&format!("check_{stage}_place"), place),
            new_buffer: self.forward_buffer.clone(),
            ..token
        }
    }

    fn job_of(&mut self, core: usize, tokens: &[Token]) -> Job {
        let plan = self.plan;
        let is_due: Vec<Wire> = plan.stages(core).map(|stage| tokens[stage].is_valid).collect();
        let (held, spare) = self.backward_buffers(core, &is_due);

        self.m.section(format!("The job of core {core}: that of whichever of its checks has a token."));
        let mut jobs = Vec::new();
        for (stage, held) in plan.stages(core).zip(held) {
            let token = &tokens[stage];
            let is_newest = Wire::from(stage == 0);
            let is_oldest = Wire::from(stage + 1 == plan.window());
            let check = CheckJob {
                is_live: self.m.flag(&format!("check_{stage}_is_live"), token.age.at_least(stage + 1)),
                older_is_known: self.m.flag(&format!("check_{stage}_older_is_known"), token.age.is(stage + 1)),
                is_newest,
                is_oldest,
                ends_chain: token.ends_chain,
                stage: Bus::constant(stage, bits_for(plan.window())),
            };
            let memory = MemoryJob {
                is_valid: Wire::One,
                is_newest,
                is_oldest,
                is_odd: token.is_odd,
                place: token.place.clone(),
                new_buffer: token.new_buffer.clone(),
                forward_buffer: self.forward_buffer.clone(),
                backward_read_buffer: held,
                backward_write_buffer: spare.clone(),
            };
            jobs.push(Job { check, memory });
        }
        let shape = Job { check: plan.check_job_shape(), memory: plan.memory_job_shape() };
        self.the_one_due(&format!("job_{core}"), &shape, &jobs, &is_due)
    }

    /// Gives the buffer that each of a core's checks holds, and the spare one.
    fn backward_buffers(&mut self, core: usize, is_due: &[Wire]) -> (Vec<Bus>, Bus) {
        let Self { m, plan, ends_slot, .. } = self;
        m.section(format!(
            "The backward buffers of core {core}. A check reads the B that it wrote a window ago, writes to the spare \
             buffer, and swaps the two."
        ));
        let buffers = plan.backward_buffers(core);
        let spare = m.declare(&format!("core_{core}_spare_buffer"), bits_for(buffers));
        let mut held = Vec::new();
        for (index, (stage, &is_due)) in plan.stages(core).zip(is_due).enumerate() {
            let buffer = m.declare(&format!("check_{stage}_backward_buffer"), spare.len());
            m.update(&buffer, &spare).when(*ends_slot & is_due).reset_to(index);
            held.push(buffer);
        }
        let freed = any_of(held.iter().zip(is_due).map(|(buffer, &is_due)| buffer.only_if(is_due)));
        let is_busy = any_of(is_due.iter().map(|&is_due| is_due.into()));
        m.update(&spare, freed).when(*ends_slot & is_busy).reset_to(buffers - 1);
        (held, spare)
    }

    /// Registers whichever of `jobs` is due, field by field. The plan lets at most one be.
    fn the_one_due(&mut self, name: &str, shape: &Job, jobs: &[Job], is_due: &[Wire]) -> Job {
        let mut fields: Vec<_> = jobs.iter().map(|job| job.members().into_iter()).collect();
        shape.map(name, |label, shape| {
            let choices = fields.iter_mut().filter_map(Iterator::next).map(|(_, field)| field.resized(shape.len()));
            let chosen = any_of(choices.zip(is_due).map(|(field, &is_due)| field.only_if(is_due)));
            let register = self.m.declare(&label.name, shape.len());
            self.m.update(&register, chosen).reset_to(0);
            register
        })
    }
}
