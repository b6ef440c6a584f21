//! Operations on LLRs, as nodes of a pipeline.
//!
//! LLRs that are known when the design is built fold away here. That is what specialises a decoder
//! to its frozen set: a rate-0 subtree answers [`Llr::Certain`] and a rate-1 subtree [`Llr::Zero`].

use super::cells::Cells;
use crate::{
    code::Scale,
    config::Spec,
    hdl::{Builder, Bus, Module, Operand, Pipeline, Wire, bits_for, mux, ports},
    hw::options::levels,
};
use std::{collections::HashMap, sync::Arc};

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

    /// The lanes of a row.
    pub fn llrs(&self, row: &Bus) -> Vec<Llr> {
        row.lanes(self.width).into_iter().map(Llr::Wires).collect()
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

    pub fn f_rows(&mut self, label: &str, a: &[Llr], b: &[Llr]) -> Vec<Llr> {
        a.iter().zip(b).map(|(a, b)| self.f(label, a, b)).collect()
    }

    pub fn add_rows(&mut self, label: &str, a: &[Llr], b: &[Llr]) -> Vec<Llr> {
        a.iter().zip(b).map(|(a, b)| self.add(label, a, b)).collect()
    }

    pub fn decide_row(&mut self, label: &str, llrs: &[Llr]) -> Vec<Wire> {
        llrs.iter().map(|llr| self.decide(label, llr)).collect()
    }

    /// One of two rows.
    pub fn select(&mut self, label: &str, select: Wire, if_one: &[Llr], if_zero: &[Llr]) -> Vec<Llr> {
        let choice = mux(select, self.row(if_one), self.row(if_zero));
        let chosen = self.pipeline.gates(label, levels::BROADCAST, choice);
        self.llrs(&chosen)
    }

    /// The exact sum of unsigned numbers, as a tree of adders.
    pub fn sum(&mut self, label: &str, mut terms: Vec<Bus>) -> Bus {
        while terms.len() > 1 {
            let add = |pair: &[Bus]| match pair {
                [a, b] => self.pipeline.gates(label, levels::ADD, &a.resized(a.len() + 1) + b.resized(a.len() + 1)),
                _ => pair[0].clone(),
            };
            terms = terms.chunks(2).map(add).collect();
        }
        terms.remove(0)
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

ports! {
    struct Unscaled {
        /// A magnitude, and above it the factor's index if there is a choice.
        magnitude: Bus,
    }

    struct Scaled {
        /// The product, rounded half up.
        scaled: Bus,
    }
}

/// A table of magnitudes times each of `factors`, rounded half up. The factor's index is the top
/// of the address.
pub fn scaler(magnitude_bits: usize, factors: &[Scale]) -> Arc<Module> {
    let product = |factor: &Scale, magnitude: usize| (magnitude * usize::from(factor.in_256ths()) + 128) / 256;
    let entries = factors.iter().flat_map(|factor| (0..1 << magnitude_bits).map(|value| product(factor, value)));
    let address_bits = bits_for(factors.len() << magnitude_bits);
    let mut m = Builder::new(format!("scale_{address_bits}_to_{magnitude_bits}"));
    let inputs = m.inputs(Unscaled { magnitude: Bus::zeros(address_bits) });
    let scaled = m.table("scaled", &inputs.magnitude, entries, magnitude_bits);
    let shown: Vec<String> = factors.iter().map(|factor| format!("{}/256", factor.in_256ths())).collect();
    m.finish(format!("A magnitude times {}.", shown.join(" or ")), &inputs, Scaled { scaled }).module
}
