//! Cycle-by-cycle simulation of a module, as one RustHDL block.
//!
//! RustHDL's stock loop updates every block until nothing changes, which is slow on a deep
//! datapath. A [`Circuit`] updates each cell once, in topological order.

use super::{
    Module,
    flatten::{Flat, Net, Scope},
    storage::RamTwin,
};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use rust_hdl::prelude::*;
use std::rc::Rc;

#[derive(LogicBlock)]
pub struct Circuit {
    clk: Signal<In, Clock>,
    rst: Signal<In, Bit>,
    _flat: Flat,
    _scope: Scope,
    _rams: Vec<RamTwin>,
    /// Each net's value, 0 or 1.
    _values: Vec<u8>,
}

impl Logic for Circuit {
    fn update(&mut self) {
        if self.clk.pos_edge() {
            self.clock_storage();
        }
    }
}

impl Circuit {
    /// Registers and RAMs start with noise from `seed`, so that a missing reset shows.
    pub fn new(name: &str, top: &Rc<Module>, seed: u64) -> Self {
        let (flat, scope) = Flat::of(name, top);
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut noise = |bits: usize| -> Vec<u8> { (0..bits).map(|_| random.random::<bool>().into()).collect() };
        let mut twin = |depth: usize, width: usize| RamTwin { width, words: noise(depth * width) };
        let rams = flat.rams.iter().map(|ram| twin(ram.depth, ram.nets[2].len())).collect();
        let values = [vec![0, 1], noise(flat.net_count() - 2)].concat();
        Self {
            clk: Signal::default(),
            rst: Signal::default(),
            _flat: flat,
            _scope: scope,
            _rams: rams,
            _values: values,
        }
    }

    pub fn scope(&self) -> &Scope {
        &self._scope
    }

    /// The nets of one of the top module's signals.
    pub fn nets(&self, name: &str) -> Vec<Net> {
        self._scope.find(name).unwrap_or_else(|| panic!("no signal {name}")).to_vec()
    }

    /// Every net's value, 0 or 1.
    pub fn values(&self) -> &[u8] {
        &self._values
    }

    pub fn set(&mut self, input: &[Net], bits: impl IntoIterator<Item = bool>) {
        input.iter().zip(bits).for_each(|(&net, bit)| self._values[net as usize] = bit.into());
    }

    /// The value of up to 64 nets.
    pub fn number(&self, nets: &[Net]) -> u64 {
        number(&self._values, nets)
    }

    /// Brings the logic up to date with the inputs and the storage.
    pub fn settle(&mut self) {
        let Self { _flat: flat, _values: values, .. } = self;
        let mut words = Vec::new();
        for cell in &flat.evaluations {
            words.clear();
            words.extend(cell.inputs.iter().map(|nets| number(values, nets) as u32));
            let result = flat.blocks[cell.block].evaluate(&words);
            cell.output.iter().enumerate().for_each(|(bit, &net)| values[net as usize] = (result >> bit & 1) as u8);
        }
    }

    /// One period of the clock. The logic must have settled.
    pub fn tick(&mut self, reset: bool) {
        self.rst.next = reset;
        for level in [true, false] {
            self.clk.next = Clock { clk: level };
            assert!(simulate(self, 4), "the clock settles");
        }
    }

    /// All storage samples its inputs before any of it changes.
    fn clock_storage(&mut self) {
        let before = self._values.clone();
        let bits = |nets: &[Net]| -> Vec<u8> { nets.iter().map(|&net| before[net as usize]).collect() };
        let is_set = |net: Net| before[net as usize] == 1;
        for register in &self._flat.registers {
            let outputs = &mut self._values[register.output[0] as usize..][..register.output.len()];
            if let Some(value) = register.reset.filter(|_| self.rst.val()) {
                (0..).zip(outputs).for_each(|(index, bit)| *bit = (value.checked_shr(index).unwrap_or(0) & 1) as u8);
            } else if is_set(register.enable) {
                outputs.iter_mut().zip(&register.next).for_each(|(bit, &net)| *bit = before[net as usize]);
            }
        }
        for (ports, ram) in self._flat.rams.iter().zip(&mut self._rams) {
            let [write_enable, write_address, write_data, read_enable, read_address, read_data] = &ports.nets[..]
            else {
                unreachable!("a RAM has six ports")
            };
            let address = |enable: &[Net], nets: &[Net]| is_set(enable[0]).then(|| number(&before, nets) as usize);
            let data = bits(write_data);
            let write = address(write_enable, write_address).map(|address| (address, &data[..]));
            let output = &mut self._values[read_data[0] as usize..][..read_data.len()];
            ram.clock(write, address(read_enable, read_address), output);
        }
    }
}

fn number(values: &[u8], nets: &[Net]) -> u64 {
    nets.iter().rev().fold(0, |word, &net| word << 1 | u64::from(values[net as usize]))
}
