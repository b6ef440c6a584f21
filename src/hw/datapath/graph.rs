//! Operations on LLRs, as nodes of a pipeline.
//!
//! LLRs that are known when the design is built fold away here. That is what specialises a decoder
//! to its frozen set: a rate-0 subtree answers [`Llr::Certain`] and a rate-1 subtree [`Llr::Zero`].
//!
//! An LLR has only the bits that its values need. A sum grows by a bit until it is as wide as the
//! graph, where it saturates, and a min-sum is as narrow as its narrower operand.

use super::cells::Cells;
use crate::{
    code::{LlrFormat, Scale},
    config::DecoderSpec,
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
    /// Bits in the widest LLR.
    pub width: usize,
    /// By their width.
    cells: HashMap<usize, Cells>,
    /// The two terms of each sum.
    terms: HashMap<Bus, [Llr; 2]>,
}

/// The values of α that a check picks from, and what they do to the greatest magnitude.
#[derive(Clone)]
pub struct Factors {
    pub factors: Vec<Scale>,
    pub keep_saturated: bool,
}

/// The same LLR with more bits of magnitude.
fn widened(llr: &Bus, width: usize) -> Bus {
    llr.resized(llr.len() - 1).resized(width - 1).with(llr.top())
}

/// A row of the channel's LLRs, in the unit of the messages. It is only wiring.
///
/// A narrow LLR's magnitude is one bit, or its weight is a power of two, so the terms of their product never overlap.
pub fn channel_llrs(row: &Bus, spec: &DecoderSpec) -> Vec<Llr> {
    if !spec.llr.is_narrow() {
        return llrs_of(row, spec.llr.bits);
    }
    let weighted = |llr: &Bus| {
        let magnitude = if spec.llr.is_hard() { Wire::One.into() } else { llr.resized(llr.len() - 1) };
        let mut product = vec![Wire::Zero; spec.message_bits - 1];
        for shift in (0..product.len()).filter(|shift| spec.llr_weight >> shift & 1 == 1) {
            product[shift..][..magnitude.len()].copy_from_slice(&magnitude);
        }
        Llr::Wires(Bus::from_iter(product).with(llr.top()))
    };
    row.lanes(spec.llr.bits).iter().map(weighted).collect()
}

/// The lanes of a row.
pub fn llrs_of(row: &Bus, width: usize) -> Vec<Llr> {
    row.lanes(width).into_iter().map(Llr::Wires).collect()
}

impl Graph {
    pub fn new(width: usize) -> Self {
        Self { pipeline: Pipeline::default(), width, cells: HashMap::new(), terms: HashMap::new() }
    }

    fn cells(&mut self, width: usize) -> Cells {
        self.cells.entry(width).or_insert_with(|| Cells::new(width)).clone()
    }

    fn width_of(&self, llr: &Llr) -> usize {
        if let Llr::Wires(bus) = llr { bus.len() } else { self.width }
    }

    /// `llr` as `width` bits. It is no wider than that, unless it is a constant.
    fn wires_at(llr: &Llr, width: usize) -> Bus {
        match llr {
            Llr::Zero => Bus::zeros(width),
            Llr::Certain => Bus::constant((1 << (width - 1)) - 1, width),
            Llr::Wires(bus) => widened(bus, width),
        }
    }

    pub fn wires(&self, llr: &Llr) -> Bus {
        Self::wires_at(llr, self.width)
    }

    pub fn row(&self, llrs: &[Llr]) -> Bus {
        Self::row_at(llrs, self.width)
    }

    /// A row of LLRs of `width` bits. None of them is wider.
    pub fn row_at(llrs: &[Llr], width: usize) -> Bus {
        llrs.iter().flat_map(|llr| Self::wires_at(llr, width).to_vec()).collect()
    }

    pub fn magnitude(&self, llr: &Llr) -> Bus {
        self.wires(llr).resized(self.width - 1)
    }

    /// In a fixed order, so that f(a, b) and f(b, a) are one node.
    fn operands(a: &Llr, b: &Llr, width: usize) -> [Bus; 2] {
        let mut operands = [a, b].map(|llr| Self::wires_at(llr, width));
        operands.sort();
        operands
    }

    /// An unsigned number, limited to `width` bits.
    pub fn saturate(&mut self, label: &str, value: &Bus, width: usize) -> Bus {
        if value.len() <= width {
            return value.resized(width);
        }
        let overflow = value.slice(width..value.len()).any();
        self.pipeline.gates(
            label,
            levels::LOOKUP,
            mux(overflow, Bus::constant(usize::MAX, width), value.resized(width)),
        )
    }

    /// Saturates each LLR at `width` bits.
    pub fn narrow(&mut self, label: &str, llrs: &[Llr], width: usize) -> Vec<Llr> {
        let narrow = |llr: &Llr| match llr {
            Llr::Wires(bus) if bus.len() > width => {
                Llr::Wires(self.saturate(label, &bus.resized(bus.len() - 1), width - 1).with(bus.top()))
            }
            Llr::Certain if width < self.width => Llr::Wires(Self::wires_at(llr, width)),
            _ => llr.clone(),
        };
        llrs.iter().map(narrow).collect()
    }

    /// A row of two's-complement LLRs, each of `width` bits. An LLR of one bit is only a sign.
    pub fn admit(&mut self, row: &Bus, width: usize) -> Vec<Llr> {
        if width < LlrFormat::LEAST_WIDE_BITS {
            return row
                .lanes(width)
                .iter()
                .map(|lane| Llr::Wires(self.narrow_magnitude(lane).with(lane.top())))
                .collect();
        }
        let cell = self.cells(width).to_sign_magnitude;
        let convert = |lane: &Bus| Llr::Wires(self.pipeline.cell("channel", levels::COMPARE, &cell, &[lane]));
        row.lanes(width).iter().map(convert).collect()
    }

    /// The magnitude of a two's-complement LLR that is too narrow for the cells. The most negative code saturates.
    fn narrow_magnitude(&mut self, llr: &Bus) -> Bus {
        let mut gates = |value| self.pipeline.gates("channel", levels::LOOKUP, value);
        match llr[..] {
            [low, sign] => gates(low | sign),
            [low, high, sign] => gates(low | sign & !high).with(gates(mux(sign, !(high & low), high))),
            _ => Bus::default(),
        }
    }

    /// `llr`, which has at most `width` bits, as that many in two's complement.
    pub fn twos_complement(&mut self, label: &str, llr: &Llr, width: usize) -> Bus {
        let bus = Self::wires_at(llr, width);
        let cell = self.cells(width).to_twos_complement;
        if let Llr::Wires(_) = llr { self.pipeline.cell(label, levels::COMPARE, &cell, &[&bus]) } else { bus }
    }

    /// The LLR of the XOR of two bits.
    pub fn f(&mut self, label: &str, a: &Llr, b: &Llr) -> Llr {
        match (a, b) {
            (Llr::Zero, _) | (_, Llr::Zero) => Llr::Zero,
            (Llr::Certain, other) | (other, Llr::Certain) => other.clone(),
            (Llr::Wires(first), Llr::Wires(second)) => {
                let narrower = first.len().min(second.len());
                let wider = first.len().max(second.len());
                let [a, b] = Self::operands(a, b, wider);
                let Cells { min_sum, min_sum_levels, .. } = self.cells(wider);
                let least = self.pipeline.cell(label, min_sum_levels, &min_sum, &[&a, &b]);
                Llr::Wires(least.resized(narrower - 1).with(least.top()))
            }
        }
    }

    pub fn add(&mut self, label: &str, a: &Llr, b: &Llr) -> Llr {
        match (a, b) {
            (Llr::Zero, other) | (other, Llr::Zero) => other.clone(),
            (Llr::Certain, Llr::Certain) => Llr::Certain,
            _ => {
                let width = (self.width_of(a).max(self.width_of(b)) + 1).min(self.width);
                let [first, second] = Self::operands(a, b, width);
                let Cells { add, add_levels, .. } = self.cells(width);
                let sum = self.pipeline.cell(label, add_levels, &add, &[&first, &second]);
                self.terms.insert(sum.clone(), [a.clone(), b.clone()]);
                Llr::Wires(sum)
            }
        }
    }

    /// −`llr` where `bit` is 1.
    pub fn flip(&mut self, label: &str, llr: &Llr, bit: Wire) -> Llr {
        let bus = Self::wires_at(llr, self.width_of(llr));
        Llr::Wires(bus.resized(bus.len() - 1).with(self.pipeline.gates(label, levels::GATE, bus.top() ^ bit)))
    }

    /// The hard decision. A tie is 0.
    pub fn decide(&mut self, label: &str, llr: &Llr) -> Wire {
        let Llr::Wires(bus) = llr else { return Wire::Zero };
        let Some([a, b]) = self.terms.get(bus) else {
            return self.pipeline.gates(label, levels::LOOKUP, bus.top() & bus.resized(bus.len() - 1).any())[0];
        };
        let width = self.width_of(a).max(self.width_of(b));
        let [a, b] = Self::operands(a, b, width);
        let cell = self.cells(width).decide_sum;
        self.pipeline.cell(label, levels::COMPARE, &cell, &[&a, &b])[0]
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
        llrs_of(&chosen, self.width)
    }

    /// `llr`, unless one of two flags makes it certain or zero.
    pub fn overridden(&mut self, label: &str, llr: &Llr, is_certain: Wire, is_zero: Wire) -> Llr {
        let width = if is_certain == Wire::Zero { self.width_of(llr) } else { self.width };
        let bus = Self::wires_at(llr, width);
        let certain: Bus = std::iter::repeat_n(is_certain, width - 1).collect();
        let magnitude = (&bus.resized(width - 1)).only_if(!is_zero) | certain;
        let magnitude = self.pipeline.gates(label, levels::LOOKUP, magnitude);
        Llr::Wires(magnitude.with(self.pipeline.gates(label, levels::LOOKUP, bus.top() & !is_certain)))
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

    /// Each LLR, of at most `width` bits, times the factor that `index` picks.
    pub fn scale(&mut self, label: &str, llrs: &[Llr], width: usize, alpha: &Factors, index: &Bus) -> Vec<Llr> {
        if alpha.factors == [Scale::ONE] {
            return llrs.to_vec();
        }
        let table = scaler(width - 1, alpha);
        let depth = if alpha.factors.len() > 1 { levels::ADD } else { levels::LOOKUP };
        let scale = |llr: &Llr| match llr {
            Llr::Zero => Llr::Zero,
            _ => {
                let bus = Self::wires_at(llr, width);
                let address = bus.resized(width - 1).with(index);
                Llr::Wires(self.pipeline.cell(label, depth, &table, &[&address]).with(bus.top()))
            }
        };
        llrs.iter().map(scale).collect()
    }
}

impl Factors {
    /// The distinct values of α_E, in rising order.
    pub fn of(spec: &DecoderSpec) -> Self {
        let mut factors = spec.alpha.clone();
        factors.sort();
        factors.dedup();
        Self { factors, keep_saturated: spec.keep_saturated }
    }

    pub fn only(factor: Scale) -> Self {
        Self { factors: vec![factor], keep_saturated: false }
    }

    /// The shape of the index, if there is a choice.
    pub fn index_shape(&self) -> Option<Bus> {
        (self.factors.len() > 1).then(|| Bus::zeros(bits_for(self.factors.len())))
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

/// A table of magnitudes times each factor, rounded half up. The factor's index is the top of the address.
pub fn scaler(magnitude_bits: usize, Factors { factors, keep_saturated }: &Factors) -> Arc<Module> {
    let product = |factor: &Scale, magnitude: usize| match *keep_saturated && magnitude + 1 == 1 << magnitude_bits {
        true => magnitude,
        false => (magnitude * usize::from(factor.in_256ths()) + 128) / 256,
    };
    let entries = factors.iter().flat_map(|factor| (0..1 << magnitude_bits).map(|value| product(factor, value)));
    let address_bits = bits_for(factors.len() << magnitude_bits);
    let mut m = Builder::new(format!("scale_{address_bits}_to_{magnitude_bits}"));
    let inputs = m.inputs(Unscaled { magnitude: Bus::zeros(address_bits) });
    let scaled = m.table("scaled", &inputs.magnitude, entries, magnitude_bits);
    let shown: Vec<String> = factors.iter().map(|factor| format!("{}/256", factor.in_256ths())).collect();
    let exception = if *keep_saturated { " The greatest stays as it is." } else { "" };
    m.finish(format!("A magnitude times {}.{exception}", shown.join(" or ")), &inputs, Scaled { scaled }).module
}
