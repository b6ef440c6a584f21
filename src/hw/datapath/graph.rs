//! Operations on LLRs, as nodes of a pipeline.
//!
//! LLRs that are known when the design is built fold away here. That is what specialises a decoder
//! to its frozen set: a rate-0 subtree answers [`Llr::Certain`] and a rate-1 subtree [`Llr::Zero`].

use super::cells::Cells;
use crate::{
    code::Scale,
    config::Spec,
    hdl::{Builder, Bus, Module, Operand, Pipeline, Wire, choose, mux},
};
use std::{collections::HashMap, rc::Rc};

/// Levels of logic, as `hardware.logic_depth` counts them.
pub mod levels {
    pub const GATE: usize = 1;
    /// A gate with one input that fans out to the whole row.
    pub const BROADCAST: usize = 3;
    pub const LOOKUP: usize = 2;
    pub const COMPARE: usize = 3;
    pub const ADD: usize = 5;
}

#[derive(Clone, Debug, PartialEq)]
pub enum Llr {
    Zero,
    /// The greatest magnitude, for a bit that is known to be 0.
    Certain,
    /// A sign above a magnitude.
    Wires(Bus),
}

pub struct Graph {
    pub pipeline: Pipeline,
    /// Bits in an LLR.
    pub width: usize,
    cells: Cells,
    /// The two terms of each sum.
    terms: HashMap<Bus, [Bus; 2]>,
}

impl Graph {
    pub fn new(spec: &Spec) -> Self {
        let width = spec.decoder.llr.bits;
        Self { pipeline: Pipeline::default(), width, cells: Cells::new(width), terms: HashMap::new() }
    }

    pub fn input(&mut self, name: &str, count: usize, doc: &str) -> Vec<Llr> {
        self.pipeline.input(name, count * self.width, doc).lanes(self.width).into_iter().map(Llr::Wires).collect()
    }

    pub fn output(&mut self, name: &str, llrs: &[Llr], doc: &str) {
        self.pipeline.output(name, self.row(llrs), doc);
    }

    pub fn wires(&self, llr: &Llr) -> Bus {
        match llr {
            Llr::Zero => Bus::zeros(self.width),
            Llr::Certain => Bus::constant((1 << (self.width - 1)) - 1, self.width),
            Llr::Wires(bus) => bus.clone(),
        }
    }

    pub fn row(&self, llrs: &[Llr]) -> Bus {
        llrs.iter().flat_map(|llr| self.wires(llr).to_vec()).collect()
    }

    pub fn magnitude(&self, llr: &Llr) -> Bus {
        self.wires(llr).resized(self.width - 1)
    }

    /// In a fixed order, so that f(a, b) and f(b, a) are one node.
    fn operands(&self, a: &Llr, b: &Llr) -> [Bus; 2] {
        let mut operands = [self.wires(a), self.wires(b)];
        operands.sort();
        operands
    }

    /// A row of two's-complement LLRs.
    pub fn admit(&mut self, row: &Bus) -> Vec<Llr> {
        let cell = &self.cells.to_sign_magnitude;
        let convert = |lane: &Bus| Llr::Wires(self.pipeline.cell("channel", levels::COMPARE, cell, &[lane]));
        row.lanes(self.width).iter().map(convert).collect()
    }

    pub fn twos_complement(&mut self, label: &str, llr: &Llr) -> Bus {
        match llr {
            Llr::Wires(bus) => self.pipeline.cell(label, levels::COMPARE, &self.cells.to_twos_complement, &[bus]),
            known => self.wires(known),
        }
    }

    /// The LLR of the XOR of two bits.
    pub fn f(&mut self, label: &str, a: &Llr, b: &Llr) -> Llr {
        match (a, b) {
            (Llr::Zero, _) | (_, Llr::Zero) => Llr::Zero,
            (Llr::Certain, other) | (other, Llr::Certain) => other.clone(),
            _ => {
                let [a, b] = self.operands(a, b);
                Llr::Wires(self.pipeline.cell(label, levels::COMPARE, &self.cells.min_sum, &[&a, &b]))
            }
        }
    }

    pub fn add(&mut self, label: &str, a: &Llr, b: &Llr) -> Llr {
        match (a, b) {
            (Llr::Zero, other) | (other, Llr::Zero) => other.clone(),
            (Llr::Certain, Llr::Certain) => Llr::Certain,
            _ => {
                let [a, b] = self.operands(a, b);
                let sum = self.pipeline.cell(label, levels::ADD, &self.cells.add, &[&a, &b]);
                self.terms.insert(sum.clone(), [a, b]);
                Llr::Wires(sum)
            }
        }
    }

    /// −`llr` where `bit` is 1.
    pub fn flip(&mut self, label: &str, llr: &Llr, bit: Wire) -> Llr {
        let sign = self.pipeline.gates(label, levels::GATE, self.wires(llr).top() ^ bit);
        Llr::Wires(self.magnitude(llr).with(sign))
    }

    /// The hard decision. A tie is 0.
    pub fn decide(&mut self, label: &str, llr: &Llr) -> Wire {
        let Llr::Wires(bus) = llr else { return Wire::Zero };
        match self.terms.get(bus) {
            Some([a, b]) => self.pipeline.cell(label, levels::COMPARE, &self.cells.decide_sum, &[a, b])[0],
            None => self.pipeline.gates(label, levels::LOOKUP, bus.top() & self.magnitude(llr).any())[0],
        }
    }

    /// One of two rows.
    pub fn select(&mut self, label: &str, select: Wire, if_one: &[Llr], if_zero: &[Llr]) -> Vec<Llr> {
        let choice = mux(select, self.row(if_one), self.row(if_zero));
        self.pipeline.gates(label, levels::BROADCAST, choice).lanes(self.width).into_iter().map(Llr::Wires).collect()
    }

    /// Each LLR times `factors[index]`.
    pub fn scale(&mut self, label: &str, llrs: &[Llr], factors: &[Scale], index: &Bus) -> Vec<Llr> {
        if factors == [Scale::ONE] {
            return llrs.to_vec();
        }
        let table = scaler(self.width - 1, factors);
        let depth = if factors.len() > 1 { levels::ADD } else { levels::LOOKUP };
        let scale = |llr: &Llr| match llr {
            Llr::Zero => Llr::Zero,
            _ => {
                let address = self.magnitude(llr).with(index);
                Llr::Wires(self.pipeline.cell(label, depth, &table, &[&address]).with(self.wires(llr).top()))
            }
        };
        llrs.iter().map(scale).collect()
    }
}

/// A table of magnitudes times each of `factors`, rounded half up. The factor's index is the top
/// of the address.
pub fn scaler(magnitude_bits: usize, factors: &[Scale]) -> Rc<Module> {
    let product = |factor: &Scale, magnitude: usize| (magnitude * usize::from(factor.in_256ths()) + 128) / 256;
    let entries: Vec<Bus> = (factors.iter())
        .flat_map(|factor| (0..1 << magnitude_bits).map(|value| Bus::constant(product(factor, value), magnitude_bits)))
        .collect();
    let mut m = Builder::default();
    let address = m.input("magnitude", entries.len().next_power_of_two().ilog2() as usize, "");
    m.output("scaled", choose(&address, &entries), "");
    let shown: Vec<String> = factors.iter().map(|factor| format!("{}/256", factor.in_256ths())).collect();
    let choice = if factors.len() > 1 { " The bits above the magnitude pick the factor." } else { "" };
    let doc = format!("A magnitude times {}, rounded half up.{choice}", shown.join(" or "));
    m.finish(format!("scale_{}_to_{magnitude_bits}", address.len()), doc)
}
