//! The outer decoder. A block passes three times, each without a pause:
//!
//! ```text
//! beats ─┬─▶ syndromes ─▶ solver ─▶ search ─┐    ┌─▶ syndromes ─▶ failed
//!        └───────────── delay ────────────▶ ⊕ ───┴─▶ delay ─────▶ data
//! ```
//!
//! Blocks start at least two slots apart. A slot has more clocks than a row has lanes, so the lanes can take turns
//! at the solver between one block and the next.

use super::{
    Shape,
    field::Field,
    search::{Errors, SearchInputs, search},
    solver::{Terms, solver},
    syndromes::{Symbols, Syndromes, syndromes},
};
use crate::{
    code::Outer,
    config::Spec,
    hdl::{Builder, Bus, Operand, Pacing, Pipelined, Ports, Unit, Wire, any_of, ports},
    hw::{
        control::block_timer::{BlockStart, block_timer},
        options::pacing,
    },
};
use std::collections::BTreeMap;

/// A block is too much for registers or LUTs, so a delay this long goes into block RAM whatever the config says.
const RAM_DELAY: usize = 32;

ports! {
    pub struct DecidedBeat {
        /// A beat is here. Those of a block come without a pause.
        valid: Wire,
        /// It is the last beat of a chain.
        ends_chain: Wire,
        /// The staircase decoder's decisions.
        data: Bus,
    }

    pub struct CorrectedBeat {
        /// A beat of data is here. The parity is dropped.
        is_data: Wire,
        /// It is the last of a chain.
        is_last: Wire,
        /// Its block could not be corrected.
        failed: Wire,
        /// Its rows.
        corrected: Bus,
    }
}

/// The modules for the lanes of one width.
struct Kit {
    syndromes: Unit<Symbols, Syndromes>,
    solver: Pipelined<Syndromes, Terms>,
    search: Pipelined<SearchInputs, Errors>,
}

struct Parts<'a> {
    shape: Shape<'a>,
    kits: BTreeMap<usize, Kit>,
    /// Clocks from a lane's turn to its terms, and from a step to its errors, for the slowest kit.
    solving: usize,
    searching: usize,
}

impl<'a> Parts<'a> {
    fn new(shape: Shape<'a>) -> Self {
        let mut kits = BTreeMap::new();
        for field in shape.outer.lanes.iter().map(Field::of) {
            let kit = || Kit {
                syndromes: syndromes(shape, &field),
                solver: solver(shape, &field),
                search: search(shape, &field),
            };
            kits.entry(field.bits).or_insert_with(kit);
        }
        let slowest = |latency: fn(&Kit) -> usize| kits.values().map(latency).max().unwrap_or(0);
        Self {
            shape,
            solving: 1 + slowest(|kit| kit.solver.latency),
            searching: slowest(|kit| kit.search.latency),
            kits,
        }
    }

    /// Each lane's syndromes.
    fn syndromes(&self, m: &mut Builder, name: &str, beat: &Bus, valid: Wire, clear: Wire) -> Vec<Syndromes> {
        let lanes = self.shape.outer.lanes.iter().enumerate();
        let place = lanes.map(|(index, lane)| {
            let symbols = Symbols { valid, clear, symbol: self.shape.symbols(beat, lane) };
            m.instance(&format!("{name}_{index}"), &self.kits[&lane.bits()].syndromes, symbols)
        });
        place.collect()
    }

    /// `first` is the first lane's pulse. Each further lane's is a clock later.
    fn turns(&self, m: &mut Builder, name: &str, first: Wire) -> Vec<Wire> {
        let mut turns = vec![first];
        for lane in 1..self.shape.outer.lanes.len() {
            turns.push(m.strobe(&format!("{name}_{lane}"), turns[lane - 1], 1));
        }
        turns
    }

    /// The output of the solver of each width.
    fn solve(&self, m: &mut Builder, received: &[Syndromes], turns: &[Wire]) -> BTreeMap<usize, Terms> {
        let solve = |(&bits, Kit { solver, .. }): (&usize, &Kit)| {
            let own = received.iter().zip(turns).filter(|(lane, _)| lane.syndrome[0].len() == bits);
            let picked = m.register("picked", any_of(own.map(|(lane, &turn)| lane.packed().only_if(turn))));
            let terms = m.instance(&format!("solver_{bits}bit"), &solver.unit, solver.unit.inputs.unpack(&picked));
            (bits, m.delay("solved", &terms, self.solving - 1 - solver.latency))
        };
        self.kits.iter().map(solve).collect()
    }

    /// The errors in a whole beat.
    fn search(&self, m: &mut Builder, terms: &BTreeMap<usize, Terms>, loads: &[Wire], step: Wire) -> Bus {
        let mut lanes = Vec::new();
        for (index, (lane, &load)) in self.shape.outer.lanes.iter().zip(loads).enumerate() {
            let (search, first) = (&self.kits[&lane.bits()].search, terms[&lane.bits()].clone());
            let errors = m.instance(&format!("search_{index}"), &search.unit, SearchInputs { load, step, first });
            lanes.push(m.delay("found", &errors.error, self.searching - search.latency));
        }
        self.shape.beat_of(&lanes)
    }
}

pub fn outer_decoder(spec: &Spec, outer: &Outer) -> Pipelined<DecidedBeat, CorrectedBeat> {
    let (parts, beats, last_lane) = (Parts::new(Shape { spec, outer }), spec.block_beats(), outer.lanes.len() - 1);
    let pacing = Pacing { ram_delay: RAM_DELAY, ..pacing(spec) };
    let mut m = Builder::new("outer_decoder");
    let inputs = m.inputs(DecidedBeat { data: parts.shape.beat(), ..DecidedBeat::default() });

    m.section("First pass: add up the syndromes. Then the lanes take turns at the solver.");
    let (beat, is_receiving) = (m.register("beat", &inputs.data), m.strobe("is_receiving", inputs.valid, 1));
    let is_last_beat = m.flag("is_last_beat", is_receiving & !inputs.valid);
    let first_turn = m.strobe("turn_0", is_last_beat, 1);
    let turns = parts.turns(&mut m, "turn", first_turn);
    let received = parts.syndromes(&mut m, "received", &beat, is_receiving, turns[last_lane]);
    let terms = parts.solve(&mut m, &received, &turns);
    let first_load = m.strobe("load_0", first_turn, parts.solving);
    let loads = parts.turns(&mut m, "load", first_load);
    // Clocks from the block's last beat at the input to the last load.
    let to_start = 2 + parts.solving + last_lane;

    m.section("Second pass: find the errors, and take them out.");
    let start =
        BlockStart { start: loads[last_lane], is_last_block: m.delay("is_last_block", &inputs.ends_chain, to_start) };
    let searching = m.instance("searching", &block_timer(beats, beats), start);
    let errors = parts.search(&mut m, &terms, &loads, searching.is_active);
    let to_errors = beats + to_start + parts.searching;
    let uncorrected = m.long_delay("uncorrected", &beat, to_errors - 1, pacing);
    let mended = m.register("mended", &uncorrected ^ &errors);

    m.section("The block has failed if any syndrome is left.");
    let is_mending = m.strobe("is_mending", searching.is_active, parts.searching + 1);
    let is_checked = m.strobe("is_checked", searching.ends_block, parts.searching + 2);
    let left = parts.syndromes(&mut m, "left", &mended, is_mending, is_checked);
    let faults: Bus =
        left.iter().flat_map(|lane| &lane.syndrome).map(|sum| m.register("fault", sum.any())[0]).collect();
    let (has_fault, is_judged) =
        (m.flag("has_fault", any_of(faults.lanes(32).iter().map(Operand::any))), m.strobe("is_judged", is_checked, 1));
    let failed = m.sample("failed", &has_fault, is_judged);

    m.section("Third pass: send the data, with that verdict on every beat.");
    let is_last_block = m.delay("sends_last_block", &searching.ends_chain, parts.searching + 3);
    let sending =
        m.instance("sending", &block_timer(beats, spec.data_beats()), BlockStart { start: is_judged, is_last_block });
    let corrected = m.long_delay("held", &mended, beats + 2, pacing);

    let latency = to_errors + 1 + beats + 2;
    let doc = format!("Corrects up to {} wrong rows in each block. Latency: {latency}.", outer.strength);
    let outputs = CorrectedBeat { is_data: sending.is_active, is_last: sending.ends_chain, failed, corrected };
    Pipelined { unit: m.finish(doc, &inputs, outputs), latency }
}
