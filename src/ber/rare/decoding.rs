//! Decodes samples with the bit-true model, and notes how their targets fare after each check.

use super::sample::{Sample, Source, apply_signs};
use crate::{
    ber::chain::{errors_by_row, errors_left},
    model::{
        Block,
        watched::{self, Margins, Watched},
    },
};

/// What became of a sample's target.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Outcome {
    /// For each check, the margins of its rows, the least first.
    pub margins: Vec<Vec<i8>>,
    /// Before any outer code.
    pub wrong_rows: usize,
    /// After it.
    pub bit_errors: u64,
    /// The sum of all its checks' inputs, where a right one is positive.
    pub input_sum: i64,
}

pub struct Decoding<'a> {
    pub source: &'a Source<'a>,
    decoder: Box<dyn Watched>,
    margins: Margins,
    /// The decoder's next block, for each of its chains.
    llrs: Vec<Block<i8>>,
    /// What the watched check saw, for each chain,
    inputs: Vec<Block<i8>>,
    /// and for one of them, as if all zeros had been sent.
    unsigned_input: Block<i8>,
}

impl<'a> Decoding<'a> {
    pub fn new(source: &'a Source<'a>) -> Self {
        let Source { spec, engine, .. } = *source;
        let decoder = watched::decoder(spec, engine);
        let zeros = Block::zeros(spec.block_rows(), spec.row_bits());
        Self {
            source,
            margins: Margins::new(spec, engine),
            llrs: vec![zeros.clone(); decoder.count()],
            inputs: vec![zeros.clone(); decoder.count()],
            unsigned_input: zeros,
            decoder,
        }
    }

    /// The chains that it decodes side by side.
    pub fn chains(&self) -> usize {
        self.decoder.count()
    }

    pub fn restart(&mut self) {
        self.decoder.restart();
    }

    /// Gives a chain its next block.
    pub fn receive(&mut self, chain: usize, coded: &Block<u8>, noise: &Block<i8>) {
        apply_signs(self.source.engine, &mut self.llrs[chain], noise, coded);
    }

    /// Runs the checks on the blocks that were received, and watches that of `stage`.
    pub fn step(&mut self, stage: Option<usize>) -> Option<&[Block<u8>]> {
        self.decoder.push(&self.llrs, stage, &mut self.inputs)
    }

    /// The margins in a chain's watched check, whose block had these codewords.
    pub fn margins(&mut self, chain: usize, codewords: &Block<u8>) -> Vec<i8> {
        apply_signs(self.source.engine, &mut self.unsigned_input, &self.inputs[chain], codewords);
        self.margins.of_rows(&self.unsigned_input)
    }

    /// The samples are of one length, and no more than its chains.
    pub fn outcomes(&mut self, samples: &[Sample]) -> Vec<Outcome> {
        let Source { spec, outer, engine, .. } = *self.source;
        let mut outcomes = vec![Outcome::default(); samples.len()];
        let blocks = samples[0].noise.len();
        self.restart();
        for block in 0..blocks {
            for (chain, sample) in samples.iter().enumerate() {
                self.receive(chain, &sample.message.coded[block], &sample.noise[block]);
            }
            // The target has its first check when it arrives, and another with each block after it.
            let stage = (block + spec.window()).checked_sub(blocks);
            let decoded = self.step(stage).filter(|_| block + 1 == blocks);
            for ((outcome, sample), received) in outcomes.iter_mut().zip(samples).zip(decoded.unwrap_or_default()) {
                let sent = &sample.message.data;
                let errors = errors_by_row(sent, received);
                outcome.wrong_rows = errors.iter().filter(|&&errors| errors > 0).count();
                outcome.bit_errors = errors_left(errors, sent, received, spec, outer);
            }
            for (chain, (outcome, sample)) in outcomes.iter_mut().zip(samples).enumerate().filter(|_| stage.is_some()) {
                let mut margins = self.margins(chain, &sample.message.codewords);
                margins.sort_unstable();
                outcome.margins.push(margins);
                let input = self.unsigned_input.elements();
                outcome.input_sum += i64::from(engine.run(|| input.iter().map(|&llr| i32::from(llr)).sum::<i32>()));
            }
        }
        outcomes
    }
}
