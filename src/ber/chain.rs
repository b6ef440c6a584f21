//! One simulated chain: the unit of work, with a random stream of its own.

use super::{
    Plan,
    channel::{Channel, Random, random_bits},
    tally::{Counter, Tally},
};
use crate::{
    code::SplitMix64,
    config::Spec,
    model::{Block, Decoder, Encoder, Engine},
};
use rand::SeedableRng;
use std::collections::VecDeque;

/// Codewords of a plain polar code that are simulated together.
const PLAIN_BATCH: usize = 64;

/// A transmitter, a channel and a receiver at one Eb/N0.
pub struct Link<'a, T> {
    pub spec: &'a Spec,
    pub plan: &'a Plan,
    pub engine: Engine,
    pub ebn0_db: f64,
    pub channel: &'a dyn Channel<T>,
    pub decoder: Box<dyn Decoder<T>>,
}

impl<T: Copy + Default> Link<'_, T> {
    /// Simulates chain `index`, unless it is `abandoned` on the way.
    ///
    /// The first 2W blocks of a staircase lean on the known block 0 and are not counted. Data keeps
    /// coming until the last counted block is out, so there is no easy tail either.
    pub fn simulate(&mut self, index: u64, abandoned: impl Fn() -> bool) -> Option<Tally> {
        let (code, window) = (&self.spec.code, self.spec.decoder.window);
        let (rows, mut warm_up) = if code.is_staircase() { (code.block_rows(), 2 * window) } else { (PLAIN_BATCH, 0) };
        let mix = |state: u64, value: u64| SplitMix64(state ^ value).next_u64();
        let mut random =
            Random::seed_from_u64([self.plan.seed, self.ebn0_db.to_bits(), index].into_iter().fold(0, mix));

        let blocks = self.plan.blocks_in_chain(self.spec, index);
        let is_done = |tally: &Tally| tally.blocks == blocks || tally.block_errors >= self.plan.min_errors;
        let mut counter = Counter::new((code.block_rows() * code.data_bits()) as u64, window);
        let mut encoder = Encoder::new(code, rows, self.engine);
        let mut llrs = Block::zeros(rows, code.row_bits());
        // Newest first: the block that the decoder gives is the last.
        let mut in_flight: VecDeque<_> = vec![Block::zeros(rows, code.data_bits()); window].into();
        self.decoder.restart();
        let mut skipped_before = 0;

        while !is_done(counter.so_far()) {
            if abandoned() {
                return None;
            }
            in_flight.rotate_right(1);
            random_bits(in_flight[0].cells_mut(), &mut random);
            self.channel.transmit(encoder.encode(&in_flight[0]).cells(), llrs.cells_mut(), &mut random);
            if counter.so_far().blocks == 0 {
                skipped_before = self.decoder.work().skipped;
            }
            let Some(decoded) = self.decoder.push(&llrs) else { continue };
            let (sent, received) = (&in_flight[window - 1], &decoded.data);
            if warm_up > 0 {
                warm_up -= 1;
            } else if sent == received && code.is_staircase() {
                counter.count_block(0);
            } else if code.is_staircase() {
                counter.count_block(differences(sent.cells().iter().copied(), received.cells().iter().copied()));
            } else {
                for row in 0..rows {
                    if !is_done(counter.so_far()) {
                        counter.count_block(differences(sent.row(row), received.row(row)));
                    }
                }
            }
        }
        Some(Tally { words_skipped: self.decoder.work().skipped - skipped_before, ..counter.finish() })
    }
}

fn differences(a: impl Iterator<Item = u8>, b: impl Iterator<Item = u8>) -> u64 {
    a.zip(b).map(|(a, b)| u64::from(a ^ b)).sum()
}
