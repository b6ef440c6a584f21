//! The pipelines that compute. Each takes one row a clock and never stalls.

pub mod bits;
pub mod cells;
pub mod check;
pub mod component;
mod graph;
mod messages;
mod sc;
mod scan;
mod scanl;

pub use graph::{Graph, Llr, levels};

use super::pacing;
use crate::{
    code::Coupling,
    config::Spec,
    hdl::{Pipeline, Pipelined},
};

/// Converts a row of the input's LLRs to sign and magnitude.
pub fn intake(spec: &Spec) -> Pipelined {
    let mut g = Graph::new(spec);
    let row = g.pipeline.input("twos_complement", spec.row_bits() * spec.decoder.llr.bits, "");
    let llrs = g.admit(&row);
    g.output("llrs", &llrs, "");
    g.pipeline.finish("intake", "Converts a row of LLRs from two's complement to sign and magnitude.", pacing(spec))
}

/// S, the polar transform's graph with min-sum for XOR. Only `transform` has it.
pub fn soft_encoder(spec: &Spec) -> Option<Pipelined> {
    if spec.code.coupling != Coupling::Transform {
        return None;
    }
    let mut g = Graph::new(spec);
    let mut row = g.input("llrs", spec.row_bits(), "");
    for level in 0..row.len().ilog2() {
        let span = 1 << level;
        for upper in (0..row.len()).filter(|position| position & span == 0) {
            row[upper] = g.f(&format!("span_{span}"), &row[upper], &row[upper + span]);
        }
    }
    g.output("encoded", &row, "");
    Some(g.pipeline.finish("soft_encoder", "Soft encoding: the LLRs of x*G from those of x.", pacing(spec)))
}

/// u·G for a row of information bits.
pub fn row_encoder(spec: &Spec) -> Pipelined {
    let mut pipeline = Pipeline::default();
    let data = pipeline.input("data", spec.data_bits(), "");
    let coded = bits::encode_row(&mut pipeline, &spec.code, &data);
    pipeline.output("coded", coded, "");
    let doc = "Puts the data and its CRC, if any, in the free positions, and multiplies by G.";
    pipeline.finish("row_encoder", doc, pacing(spec))
}

/// The modules that serve as cells but are made of gates.
#[cfg(test)]
pub fn small_modules(magnitude_bits: usize) -> [std::rc::Rc<crate::hdl::Module>; 3] {
    let sc::Sorter { lesser, sort_pair } = sc::Sorter::new(magnitude_bits);
    [lesser, sort_pair, graph::scaler(magnitude_bits.min(5), &[crate::code::Scale::nearest(0.74)])]
}
