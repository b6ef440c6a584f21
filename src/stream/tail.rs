//! Tells whether a stream ended with its tail. A stream has no header to say so.

use crate::{
    config::Spec,
    model::{Block, parity_llrs},
};
use std::collections::VecDeque;

/// In the tail, every parity that the channel gives should say 0. Data makes about half of their
/// weight say 1, and more than this share is taken for data.
const DATA_SHARE: f32 = 0.35;
/// The fewest parities to judge by.
const ENOUGH: usize = 64;

/// The last blocks of a stream.
#[derive(Default)]
pub struct Ending {
    /// Newest first.
    recent: VecDeque<Block<f32>>,
    pub blocks: u64,
}

impl Ending {
    pub fn push(&mut self, spec: &Spec, block: Block<f32>) {
        self.blocks += 1;
        self.recent.push_front(block);
        self.recent.truncate(spec.decoder.window);
    }

    /// Padding follows the data, so a block may hold data only in its first rows.
    fn holds_data(&self, spec: &Spec, age: usize) -> bool {
        let is_odd = (self.blocks - age as u64) % 2 == 1;
        let parities = parity_llrs(&spec.code, &self.recent[age], self.recent.get(age + 1), is_odd);
        let (mut ones, mut all) = (0.0, 0.0);
        (0..parities.rows()).any(|row| {
            ones += parities.row(row).filter(|&llr| llr < 0.0).map(f32::abs).sum::<f32>();
            all += parities.row(row).map(f32::abs).sum::<f32>();
            (row + 1) * parities.width() >= ENOUGH && ones > DATA_SHARE * all
        })
    }

    /// The blocks that a whole tail would have had more.
    pub fn missing_blocks(&self, spec: &Spec) -> usize {
        let (tail, present) = (spec.tail_blocks(), self.recent.len().min(spec.tail_blocks()));
        tail - (0..present).find(|&age| self.holds_data(spec, age)).unwrap_or(present)
    }
}
