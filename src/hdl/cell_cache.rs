//! Caches the outputs of cells. A datapath holds thousands of copies of a few small cells, so
//! nearly every set of inputs has been evaluated before.

use super::flatten::{Evaluation, Evaluator};
use std::collections::HashMap;

/// The most input bits that get a table.
pub const MOST_BITS: usize = 16;

pub struct CellCache {
    /// Where each evaluation's table starts, if it has one.
    starts: Vec<Option<usize>>,
    /// All tables, each indexed by its inputs side by side.
    entries: Vec<Option<u16>>,
}

impl CellCache {
    pub fn new(evaluations: &[Evaluation]) -> Self {
        let mut known = HashMap::new();
        let mut length = 0;
        let mut start = |evaluation: &Evaluation| {
            let cell = match evaluation.block {
                Evaluator::Cell(cell) => (false, cell),
                Evaluator::Compound(cell) => (true, cell),
                Evaluator::StateMachine { .. } => return None,
            };
            let widths: Vec<usize> = evaluation.inputs.iter().map(Vec::len).collect();
            let bits: usize = widths.iter().sum();
            (bits.max(evaluation.output.len()) <= MOST_BITS).then(|| {
                *known.entry((cell, widths)).or_insert_with(|| {
                    length += 1 << bits;
                    length - (1 << bits)
                })
            })
        };
        Self { starts: evaluations.iter().map(&mut start).collect(), entries: vec![None; length] }
    }

    /// Where the result of evaluation `index` for the present `values` is kept, if its cell is small enough.
    #[inline]
    pub fn entry(&mut self, index: usize, evaluation: &Evaluation, values: &[u8]) -> Option<&mut Option<u16>> {
        let start = self.starts[index]?;
        let mut key = 0;
        for nets in &evaluation.inputs {
            for &net in nets {
                key = key << 1 | usize::from(values[net as usize]);
            }
        }
        Some(&mut self.entries[start + key])
    }
}
