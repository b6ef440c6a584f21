//! Edge-by-edge simulation of a module, with any number of clocks.
//!
//! RustHDL's stock loop updates every block until nothing changes, which is slow on a deep
//! datapath. A [`Circuit`] runs that loop on one block at a time, in topological order.

use super::{
    ASSERTION_FAILED, Direction, Module, Role, StateMachine,
    cell_cache::CellCache,
    flatten::{Evaluator, Flat, MachineInstance, Net, RamPorts, Scope},
    storage::RamTwin,
};
use crate::engine::paired;
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use rust_hdl::prelude::simulate;
use std::sync::Arc;

/// What the registers and the RAMs hold before the first reset.
#[derive(Clone, Copy)]
pub enum PowerUp {
    /// As in an FPGA, and as in RustHDL.
    Zeros,
    /// Noise from a seed, so that a missing reset shows.
    Noise(u64),
}

pub struct Circuit {
    flat: Flat,
    scope: Scope,
    rams: Vec<RamTwin>,
    pins: Vec<Pins>,
    /// One for each kind of compound cell.
    compound_cells: Vec<Circuit>,
    cache: CellCache,
    /// Each net's value, 0 or 1.
    values: Vec<u8>,
    /// For each assertion, whether its reset has come.
    is_armed: Vec<bool>,
    failed_assertion: Option<String>,
}

/// What a state machine was last given, and what it showed then. It runs again only when that is out of date.
struct Pins {
    inputs: Vec<u32>,
    shown: Option<Vec<u32>>,
}

/// Updates a state machine until nothing in it changes.
fn run(machine: &mut Box<dyn StateMachine>, clk: bool, rst: bool, inputs: &[u32]) {
    machine.drive(clk, rst, inputs);
    assert!(simulate(machine, 16), "a state machine does not settle");
}

impl Circuit {
    pub fn new(name: &str, top: &Arc<Module>, power_up: PowerUp) -> Self {
        let (mut flat, scope) = Flat::of(name, top);
        let mut random = match power_up {
            PowerUp::Zeros => None,
            PowerUp::Noise(seed) => Some(Xoshiro256PlusPlus::seed_from_u64(seed)),
        };
        let mut word = || random.as_mut().map_or(0, |random| random.random::<u32>());
        flat.machines.iter_mut().for_each(|machine| machine.block.power_up(&mut word));
        let mut bits = |count: usize| -> Vec<u8> { (0..count).map(|_| word() as u8 & 1).collect() };
        let twin = |ram: &RamPorts| {
            let width = ram.nets[2].len();
            RamTwin { kind: ram.kind, width, words: bits(ram.depth * width) }
        };
        let rams = flat.rams.iter().map(twin).collect();
        let values = [vec![0, 1], bits(flat.net_count() - 2)].concat();
        let pins = flat.machines.iter().map(|machine| Pins { inputs: vec![0; machine.inputs.len()], shown: None });
        let pins = pins.collect();
        let cache = CellCache::new(&flat.evaluations);
        let is_armed = vec![false; flat.assertions.len()];
        let compound_cells =
            flat.compound_cells.iter().map(|cell| Self::new(&cell.name, cell, PowerUp::Zeros)).collect();
        let mut circuit =
            Self { pins, compound_cells, cache, flat, scope, rams, values, is_armed, failed_assertion: None };
        circuit.set(&circuit.clocks(), std::iter::repeat(false));
        circuit.set_reset(false);
        circuit
    }

    pub fn scope(&self) -> &Scope {
        &self.scope
    }

    /// The nets of one of the top module's signals.
    pub fn nets(&self, name: &str) -> Vec<Net> {
        self.scope.find(name).unwrap_or_else(|| panic!("no signal {name}")).to_vec()
    }

    /// The nets of all the top module's inputs, or all its outputs, the first port lowest.
    pub fn port_nets(&self, direction: Direction) -> Vec<Net> {
        self.scope.module.ports(direction).flat_map(|(port, _)| self.scope.nets[port].iter().copied()).collect()
    }

    /// The nets of the top module's clocks, in the order of its domains.
    pub fn clocks(&self) -> Vec<Net> {
        self.scope.module.domains.iter().filter_map(|domain| Some(self.scope.nets[domain.clock?][0])).collect()
    }

    /// Asserts or releases every reset port of the top module.
    pub fn set_reset(&mut self, is_asserted: bool) {
        for (index, port) in self.scope.module.clocks_and_resets().filter(|(_, port)| port.role != Role::Clock) {
            self.values[self.scope.nets[index][0] as usize] = u8::from(is_asserted == (port.role == Role::Reset));
        }
    }

    /// The first assertion that has failed: its instance, and what it claims.
    pub fn failed_assertion(&self) -> Option<&str> {
        self.failed_assertion.as_deref()
    }

    /// Every net's value, 0 or 1.
    pub fn values(&self) -> &[u8] {
        &self.values
    }

    pub fn set(&mut self, input: &[Net], bits: impl IntoIterator<Item = bool>) {
        input.iter().zip(bits).for_each(|(&net, bit)| self.values[net as usize] = bit.into());
    }

    /// The value of up to 64 nets.
    #[inline]
    pub fn number(&self, nets: &[Net]) -> u64 {
        number(&self.values, nets)
    }

    /// Brings the logic up to date with the inputs and the storage.
    pub fn settle(&mut self) {
        let Self { flat, pins, compound_cells, cache, values, .. } = self;
        let mut words = Vec::new();
        for (index, evaluation) in flat.evaluations.iter().enumerate() {
            let mut evaluate = || {
                words.clear();
                words.extend(evaluation.inputs.iter().map(|nets| number(values, nets) as u32));
                match &evaluation.block {
                    Evaluator::Cell(cell) => flat.cells[*cell].evaluate(&words),
                    Evaluator::Compound(cell) => compound_cells[*cell].evaluate(&words),
                    Evaluator::StateMachine { machine, value, ports } => {
                        pins[*machine].shown_with(&mut flat.machines[*machine].block, ports, &words)[*value]
                    }
                }
            };
            let result = match cache.entry(index, evaluation, values) {
                Some(entry) => (*entry.get_or_insert_with(|| evaluate() as u16)).into(),
                None => evaluate(),
            };
            for (bit, &net) in evaluation.output.iter().enumerate() {
                values[net as usize] = (result >> bit & 1) as u8;
            }
        }
    }

    /// A compound cell's output, given a word for each of its inputs.
    fn evaluate(&mut self, words: &[u32]) -> u32 {
        for ((port, _), word) in self.scope.module.ports(Direction::Input).zip(words) {
            (0..)
                .zip(&self.scope.nets[port])
                .for_each(|(bit, &net)| self.values[net as usize] = (word >> bit & 1) as u8);
        }
        self.settle();
        self.number(&self.port_nets(Direction::Output)) as u32
    }

    /// One period of a module's only clock. The logic must have settled.
    pub fn tick(&mut self, reset: bool) {
        if reset {
            self.set_reset(true);
            self.settle();
        }
        self.rise(&self.clocks());
        self.set_reset(false);
    }

    /// These clocks rise together. The logic must have settled. All storage samples its inputs before any of it changes.
    pub fn rise(&mut self, clocks: &[Net]) {
        let before = self.values.clone();
        self.check_assertions(clocks);
        self.clock_machines(&before, clocks);
        self.clock_registers(&before, clocks);
        self.clock_rams(&before, clocks);
    }

    fn check_assertions(&mut self, clocks: &[Net]) {
        let assertions = self.flat.assertions.iter().zip(&mut self.is_armed);
        for (assertion, is_armed) in assertions.filter(|(assertion, _)| clocks.contains(&assertion.clock)) {
            if self.values[assertion.reset as usize] == 1 {
                *is_armed = true;
            } else if *is_armed && self.values[assertion.holds as usize] == 0 && self.failed_assertion.is_none() {
                self.failed_assertion =
                    Some(format!("{}: {ASSERTION_FAILED}: {}", assertion.instance, assertion.claim));
            }
        }
    }

    fn clock_machines(&mut self, before: &[u8], clocks: &[Net]) {
        let machines = self.flat.machines.iter_mut().zip(&mut self.pins);
        for (MachineInstance { block, inputs, reset, .. }, pins) in
            machines.filter(|(each, _)| clocks.contains(&each.clock))
        {
            pins.inputs.iter_mut().zip(inputs).for_each(|(word, nets)| *word = number(before, nets) as u32);
            run(block, true, before[*reset as usize] == 1, &pins.inputs);
            // The clock falls when the block next runs.
            pins.shown = None;
        }
    }

    fn clock_registers(&mut self, before: &[u8], clocks: &[Net]) {
        for register in self.flat.registers.iter().filter(|register| clocks.contains(&register.clock)) {
            let outputs = &mut self.values[register.output[0] as usize..][..register.output.len()];
            if before[register.reset as usize] == 1 {
                let bit_of_value = |index: u32| (register.reset_value.checked_shr(index).unwrap_or(0) & 1) as u8;
                (0..).zip(outputs).for_each(|(index, bit)| *bit = bit_of_value(index));
            } else if before[register.enable as usize] == 1 {
                for (bit, net) in paired(outputs, &register.next) {
                    *bit = before[net as usize];
                }
            }
        }
    }

    fn clock_rams(&mut self, before: &[u8], clocks: &[Net]) {
        let address = |clock: &[Net], enable: &[Net], nets: &[Net]| {
            (clocks.contains(&clock[0]) && number(before, enable) == 1).then(|| number(before, nets) as usize)
        };
        for (ports, ram) in self.flat.rams.iter().zip(&mut self.rams) {
            let [write_enable, write_address, write_data, read_enable, read_address, read_data, own_clocks @ ..] =
                &ports.nets[..]
            else {
                unreachable!("a RAM has six ports")
            };
            let data: Vec<u8> = write_data.iter().map(|&net| before[net as usize]).collect();
            let write = address(&own_clocks[0], write_enable, write_address).map(|address| (address, &data[..]));
            let read = address(&own_clocks[own_clocks.len() - 1], read_enable, read_address);
            ram.clock(write, read, &mut self.values[read_data[0] as usize..][..read_data.len()]);
        }
    }
}

impl Pins {
    /// What the state machine shows once these of its inputs have these values.
    fn shown_with(&mut self, machine: &mut Box<dyn StateMachine>, ports: &[usize], words: &[u32]) -> &[u32] {
        for (&port, &word) in ports.iter().zip(words) {
            if std::mem::replace(&mut self.inputs[port], word) != word {
                self.shown = None;
            }
        }
        self.shown.get_or_insert_with(|| {
            run(machine, false, false, &self.inputs);
            machine.observe()
        })
    }
}

#[inline]
fn number(values: &[u8], nets: &[Net]) -> u64 {
    nets.iter().rev().fold(0, |word, &net| word << 1 | u64::from(values[net as usize]))
}
