//! The component decoder, behind one interface for the staircase and the plain polar code.

use super::{
    Block, Decoded,
    arithmetic::Arithmetic,
    lanes::{Bits, lanes, zeros},
    row_layout::RowLayout,
    scan::ScanList,
    scl::SoftScl,
    unit::{Llrs, Unit},
};
use crate::{
    code::Scale,
    config::{Algorithm, Spec},
    engine::{paired, vectorised},
};

enum Decoder<A: Arithmetic, const L: usize> {
    /// SCAN or SCANL on all N positions.
    Scan(ScanList<A, L>),
    /// The same on `[new, old]`. The right half of that code has no frozen bit and returns β = 0,
    /// so a decoder of half the length on f(new, old) does all the work.
    ScanOnParity {
        scan: ScanList<A, L>,
        parity: Vec<Llrs<A, L>>,
        beta: Vec<Llrs<A, L>>,
    },
    List(SoftScl<A, L>),
}

/// Decodes `L` words of length N at a time.
pub struct Component<A: Arithmetic, const L: usize> {
    unit: Unit<A, L>,
    decoder: Decoder<A, L>,
    layout: RowLayout,
    /// With an overlap: the position of each input in the component.
    positions: Option<Vec<usize>>,
    /// The input. In a staircase it is `[new, old]`, and then any uncoupled bits.
    pub llrs: Vec<Llrs<A, L>>,
    /// The output for each input.
    pub extrinsic: Vec<Llrs<A, L>>,
    /// The decided row of U.
    word: Vec<Bits<L>>,
}

impl<A: Arithmetic, const L: usize> Component<A, L> {
    pub fn new(spec: &Spec, unit: Unit<A, L>) -> Self {
        let n = spec.code.n;
        let row_bits = spec.row_bits();
        let positions = spec.code.overlap.as_ref().map(|it| [it.coupled(), it.inside(), it.uncoupled()].concat());
        let decoder = match spec.decoder.algorithm {
            Algorithm::Sc | Algorithm::SoftScl => Decoder::List(SoftScl::new(spec, unit)),
            _ if spec.code.is_staircase() && positions.is_none() => Decoder::ScanOnParity {
                scan: ScanList::new(spec, &spec.code.frozen, unit),
                parity: zeros(row_bits),
                beta: zeros(row_bits),
            },
            _ => Decoder::Scan(ScanList::new(spec, &spec.code.component_frozen(), unit)),
        };
        let layout = RowLayout::new(&spec.code);
        let word = zeros(if positions.is_some() { n } else { row_bits });
        Self { unit, decoder, layout, positions, llrs: zeros(n), extrinsic: zeros(n), word }
    }

    /// Decodes `llrs` into `extrinsic`. SCAN saves time if the decisions are not wanted.
    ///
    /// In a staircase, SCAN can scale its β before that meets the inputs again.
    pub fn decode(&mut self, decide: bool, alpha_on_beta: Option<Scale>) {
        // Each reordering goes into the vector that is not in use, which then changes places with the other.
        if let Some(positions) = &self.positions {
            positions.iter().zip(&self.llrs).for_each(|(&position, &llr)| self.extrinsic[position] = llr);
            std::mem::swap(&mut self.llrs, &mut self.extrinsic);
        }
        self.decode_in_order(decide, alpha_on_beta);
        if let Some(positions) = &self.positions {
            positions.iter().zip(&mut self.llrs).for_each(|(&position, llr)| *llr = self.extrinsic[position]);
            std::mem::swap(&mut self.llrs, &mut self.extrinsic);
        }
    }

    fn decode_in_order(&mut self, decide: bool, alpha_on_beta: Option<Scale>) {
        let Self { unit: Unit { arithmetic, engine }, llrs, extrinsic, word, .. } = self;
        let arithmetic = *arithmetic;
        match &mut self.decoder {
            Decoder::List(list) => list.decode(llrs, extrinsic, word),
            Decoder::Scan(scan) => scan.decode(llrs, extrinsic, decide.then_some(word)),
            Decoder::ScanOnParity { scan, parity, beta } => {
                let (new, old) = llrs.split_at(parity.len());
                vectorised!(engine, {
                    for (j, (parity, new)) in paired(parity, new).enumerate() {
                        let old = old[j];
                        *parity = lanes!(l => arithmetic.f(new[l], old[l]));
                    }
                });
                scan.decode(parity, beta, decide.then_some(word));
                let (to_new, to_old) = extrinsic.split_at_mut(parity.len());
                vectorised!(engine, {
                    if let Some(alpha) = alpha_on_beta {
                        for beta in beta.iter_mut() {
                            let unscaled = *beta;
                            *beta = lanes!(l => arithmetic.scale(unscaled[l], alpha));
                        }
                    }
                    for (j, &beta) in beta.iter().enumerate() {
                        let new = new[j];
                        let old = old[j];
                        to_new[j] = lanes!(l => arithmetic.f(beta[l], old[l]));
                        to_old[j] = lanes!(l => arithmetic.f(beta[l], new[l]));
                    }
                });
            }
        }
    }

    pub fn crc_failed(&self) -> Bits<L> {
        vectorised!(self.unit.engine, { self.layout.crc_failed(&self.word) })
    }

    /// Room for the decisions on a block of `rows` rows.
    pub fn blank_output(&self, rows: usize) -> Decoded<A::Llr> {
        let data_bits = self.layout.data_positions().len();
        Decoded { data: Block::zeros(rows, data_bits), crc_failed: vec![false; rows], ..Decoded::default() }
    }

    /// Writes the decisions out as the rows from `first_row` on.
    pub fn store_decisions(&self, first_row: usize, decoded: &mut Decoded<A::Llr>) {
        let row = self.layout.data_row(&self.word);
        for (index, &position) in self.layout.data_positions().iter().enumerate() {
            decoded.data.store(first_row, index, row[position]);
        }
        let flags = &mut decoded.crc_failed[first_row..];
        let rows = flags.len().min(L);
        for (flag, failed) in paired(&mut flags[..rows], &self.crc_failed()) {
            *flag = failed != 0;
        }
    }
}
