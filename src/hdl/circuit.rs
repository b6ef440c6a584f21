//! Cycle-by-cycle simulation of a module.
//!
//! RustHDL's stock loop updates every block until nothing changes, which is slow on a deep
//! datapath. A [`Circuit`] runs that loop on one block at a time, in topological order.

use super::{
    Direction, Machine, Module,
    answers::Answers,
    flatten::{Evaluator, Flat, MachineInstance, Net, RamPorts, Scope},
    storage::RamTwin,
};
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
    answers: Answers,
    /// Each net's value, 0 or 1.
    values: Vec<u8>,
}

/// What a machine was last given, and what it showed then. It runs again only when that is out of date.
struct Pins {
    inputs: Vec<u32>,
    shown: Option<Vec<u32>>,
}

/// Updates a machine until nothing in it changes.
fn run(machine: &mut Box<dyn Machine>, clk: bool, rst: bool, inputs: &[u32]) {
    machine.drive(clk, rst, inputs);
    assert!(simulate(machine, 16), "a machine does not settle");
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
        Self { pins: pins.collect(), answers: Answers::new(&flat.evaluations), flat, scope, rams, values }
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

    /// Every net's value, 0 or 1.
    pub fn values(&self) -> &[u8] {
        &self.values
    }

    pub fn set(&mut self, input: &[Net], bits: impl IntoIterator<Item = bool>) {
        input.iter().zip(bits).for_each(|(&net, bit)| self.values[net as usize] = bit.into());
    }

    /// The value of up to 64 nets.
    pub fn number(&self, nets: &[Net]) -> u64 {
        number(&self.values, nets)
    }

    /// Brings the logic up to date with the inputs and the storage.
    pub fn settle(&mut self) {
        let Self { flat, pins, answers, values, .. } = self;
        let mut words = Vec::new();
        for (index, evaluation) in flat.evaluations.iter().enumerate() {
            let mut evaluate = || {
                words.clear();
                words.extend(evaluation.inputs.iter().map(|nets| number(values, nets) as u32));
                match &evaluation.block {
                    Evaluator::Cell(cell) => flat.cells[*cell].evaluate(&words),
                    Evaluator::Machine { machine, value, ports } => {
                        pins[*machine].shown_with(&mut flat.machines[*machine].block, ports, &words)[*value]
                    }
                }
            };
            let result = match answers.entry(index, evaluation, values) {
                Some(entry) => (*entry.get_or_insert_with(|| evaluate() as u16)).into(),
                None => evaluate(),
            };
            evaluation
                .output
                .iter()
                .enumerate()
                .for_each(|(bit, &net)| values[net as usize] = (result >> bit & 1) as u8);
        }
    }

    /// One period of the clock. The logic must have settled. All storage samples its inputs before any of it changes.
    pub fn tick(&mut self, reset: bool) {
        let before = self.values.clone();
        self.clock_machines(&before, reset);
        self.clock_registers(&before, reset);
        self.clock_rams(&before);
    }

    fn clock_machines(&mut self, before: &[u8], reset: bool) {
        for (MachineInstance { block, inputs }, pins) in self.flat.machines.iter_mut().zip(&mut self.pins) {
            pins.inputs.iter_mut().zip(inputs).for_each(|(word, nets)| *word = number(before, nets) as u32);
            run(block, true, reset, &pins.inputs);
            // The clock falls when the machine next runs.
            pins.shown = None;
        }
    }

    fn clock_registers(&mut self, before: &[u8], reset: bool) {
        for register in &self.flat.registers {
            let outputs = &mut self.values[register.output[0] as usize..][..register.output.len()];
            if let Some(value) = register.reset.filter(|_| reset) {
                (0..).zip(outputs).for_each(|(index, bit)| *bit = (value.checked_shr(index).unwrap_or(0) & 1) as u8);
            } else if before[register.enable as usize] == 1 {
                outputs.iter_mut().zip(&register.next).for_each(|(bit, &net)| *bit = before[net as usize]);
            }
        }
    }

    fn clock_rams(&mut self, before: &[u8]) {
        let address =
            |enable: &[Net], nets: &[Net]| (number(before, enable) == 1).then(|| number(before, nets) as usize);
        for (ports, ram) in self.flat.rams.iter().zip(&mut self.rams) {
            let [write_enable, write_address, write_data, read_enable, read_address, read_data] = &ports.nets[..]
            else {
                unreachable!("a RAM has six ports")
            };
            let data: Vec<u8> = write_data.iter().map(|&net| before[net as usize]).collect();
            let write = address(write_enable, write_address).map(|address| (address, &data[..]));
            let output = &mut self.values[read_data[0] as usize..][..read_data.len()];
            ram.clock(write, address(read_enable, read_address), output);
        }
    }
}

impl Pins {
    /// What the machine shows once these of its inputs have these values.
    fn shown_with(&mut self, machine: &mut Box<dyn Machine>, ports: &[usize], words: &[u32]) -> &[u32] {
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

fn number(values: &[u8], nets: &[Net]) -> u64 {
    nets.iter().rev().fold(0, |word, &net| word << 1 | u64::from(values[net as usize]))
}
