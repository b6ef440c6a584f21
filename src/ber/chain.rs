//! One simulated chain: the unit of work, with a random stream of its own.

use super::{
    Plan,
    channel::{Channel, Random, random_bits},
    tally::{Counter, Tally},
};
use crate::{
    code::ModeSequence,
    config::Spec,
    model::{Block, Chains, Encoder, Engine, OuterCode},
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
    pub outer: &'a OuterCode,
    pub decoder: Box<dyn Chains<T>>,
}

struct Chain {
    random: Random,
    encoder: Encoder,
    modes: ModeSequence,
    /// Newest first: the block that the decoder gives is the last.
    in_flight: VecDeque<Block<u8>>,
    counter: Counter,
}

impl<T: Copy + Default> Link<'_, T> {
    /// Simulates the chains with these indices, unless they are `abandoned` on the way. The decoder must have room for all.
    ///
    /// The first 2W blocks of a staircase lean on the known block 0 and are not counted. Data keeps
    /// coming until the last counted block is out, so there is no easy tail either.
    pub fn simulate(&mut self, indices: &[u64], abandoned: impl Fn() -> bool) -> Option<Vec<Tally>> {
        let code = &self.spec.code;
        let widths: Vec<usize> = code.each_mode().map(|code| code.data_bits()).collect();
        let rows = if code.is_staircase() { code.block_rows() } else { PLAIN_BATCH };
        let mut warm_up = Plan::warm_up_blocks(self.spec);
        let mut chains: Vec<Chain> = indices.iter().map(|&index| self.start(index, rows)).collect();
        let mut llrs = vec![Block::zeros(rows, code.row_bits()); self.decoder.count()];
        self.decoder.restart();
        let mut skipped_before = 0;

        while !chains.iter().all(|chain| chain.counter.is_done()) {
            if abandoned() {
                return None;
            }
            for (Chain { random, encoder, modes, in_flight, .. }, llrs) in chains.iter_mut().zip(&mut llrs) {
                in_flight.rotate_right(1);
                let width = widths[modes.advance()];
                if in_flight[0].width() != width {
                    in_flight[0] = Block::zeros(rows, width);
                }
                random_bits(in_flight[0].elements_mut(), random);
                self.outer.add_parity(&mut in_flight[0]);
                self.channel.transmit(encoder.encode(&in_flight[0]), llrs, random);
            }
            if chains[0].counter.so_far().blocks == 0 {
                skipped_before = self.decoder.words_skipped();
            }
            let Some(decoded) = self.decoder.push(&llrs) else { continue };
            if warm_up > 0 {
                warm_up -= 1;
                continue;
            }
            chains.iter_mut().zip(decoded).for_each(|(chain, received)| chain.count(received, self.spec, self.outer));
        }
        let words_skipped = self.decoder.words_skipped() - skipped_before;
        let finish = |chain: Chain| {
            let tally = chain.counter.finish();
            // The counter takes every block to have the mean of the modes' bits.
            Tally { bits: Plan::bits_in_chain(self.spec, tally.blocks), words_skipped, ..tally }
        };
        Some(chains.into_iter().map(finish).collect())
    }

    fn start(&self, index: u64, rows: usize) -> Chain {
        let Self { spec, plan, .. } = self;
        let window = self.spec.window();
        Chain {
            random: Random::seed_from_u64(plan.chain_seed(self.ebn0_db, index)),
            encoder: Encoder::new(&spec.code, rows, self.engine),
            modes: spec.mode_sequence(),
            in_flight: vec![Block::zeros(rows, spec.data_bits()); window].into(),
            counter: Counter::new(Plan::block_bits(spec), window, plan.blocks_in_chain(spec, index), plan.min_errors),
        }
    }
}

impl Chain {
    fn count(&mut self, received: &Block<u8>, spec: &Spec, outer: &OuterCode) {
        let sent = &self.in_flight[spec.window() - 1];
        let counter = &mut self.counter;
        if !spec.code.is_staircase() {
            errors_by_row(sent, received).into_iter().for_each(|errors| counter.count_block(errors.into()));
        } else if sent == received {
            counter.count_block(0);
        } else {
            let errors = errors_by_row(sent, received);
            counter.count_rows(&errors);
            counter.count_block(errors_left(errors, sent, received, spec, outer));
        }
    }
}

/// The wrong data bits of a block, after any outer code. `errors` are those of each row before it.
pub fn errors_left(
    mut errors: Vec<u16>,
    sent: &Block<u8>,
    received: &Block<u8>,
    spec: &Spec,
    outer: &OuterCode,
) -> u64 {
    if spec.code.outer.is_some() && sent != received {
        let mut corrected = received.clone();
        outer.correct(&mut corrected);
        errors = errors_by_row(sent, &corrected);
    }
    errors[..spec.data_rows()].iter().copied().map(u64::from).sum()
}

// A function of its own tells the compiler that the slices are apart, so that it uses vectors.
#[inline(never)]
fn add_errors(errors: &mut [u16], sent: &[u8], received: &[u8]) {
    let received = &received[..errors.len()];
    let sent = &sent[..errors.len()];
    for row in 0..errors.len() {
        errors[row] += u16::from(sent[row] ^ received[row]);
    }
}

pub fn errors_by_row(sent: &Block<u8>, received: &Block<u8>) -> Vec<u16> {
    let mut errors = vec![0; sent.rows()];
    if sent == received {
        return errors;
    }
    for position in 0..sent.width() {
        add_errors(&mut errors, sent.column(position), received.column(position));
    }
    errors
}
