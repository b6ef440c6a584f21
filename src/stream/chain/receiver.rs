//! Decodes one chain as its LLRs come.

use super::{ChainDecoder, tail::LastBlocks};
use crate::{
    code::ModeSequence,
    config::Spec,
    stream::{Fault, batch_bits, block_bits, decode::Output, gain::Gain, report::Report},
};

/// The wrong codewords that a plain polar code must be likely to have, for its decode to fail.
const ALMOST_SURELY_WRONG: f64 = 3.0;

pub struct ChainReceiver {
    spec: Spec,
    gain: Gain,
    /// LLRs that wait for the rest of their batch.
    pending: Vec<f64>,
    decoder: ChainDecoder,
    last_blocks: LastBlocks,
}

impl ChainReceiver {
    pub fn new(spec: &Spec, gain: Gain) -> Self {
        Self {
            spec: spec.clone(),
            gain,
            pending: Vec::new(),
            decoder: ChainDecoder::new(spec),
            last_blocks: LastBlocks::default(),
        }
    }

    /// The modes of the blocks that have not reached the decoder.
    pub fn modes(&mut self) -> &mut ModeSequence {
        &mut self.decoder.modes
    }

    pub fn push(&mut self, mut llrs: &[f64], output: &mut Output) {
        let batch = batch_bits(&self.spec);
        while !llrs.is_empty() {
            let (piece, rest) = llrs.split_at(llrs.len().min(batch - self.pending.len()));
            if piece.len() == batch {
                self.decode(piece, output);
            } else {
                self.pending.extend_from_slice(piece);
                self.decode_in_units_of(batch, output);
            }
            llrs = rest;
        }
    }

    /// Decodes the whole blocks of a batch that is not yet full.
    pub fn catch_up(&mut self, output: &mut Output) {
        self.decode_in_units_of(block_bits(&self.spec), output);
        self.drain(output);
    }

    /// Writes the blocks that the decoder has held back for the sake of speed.
    pub fn drain(&mut self, output: &mut Output) {
        output.write(&self.decoder.drain());
    }

    pub fn finish(mut self, output: &mut Output) -> Report {
        let ends_inside_block = !self.pending.len().is_multiple_of(block_bits(&self.spec));
        self.decode_in_units_of(1, output);
        self.drain(output);
        let missing = self.last_blocks.missing_tail(&self.spec, self.decoder.median_llr());
        (0..missing).for_each(|_| output.write(&self.decoder.flush()));
        // With an outer code a block need not hold whole bytes, and the odd bits are padding.
        if self.spec.code.outer.is_none() {
            output.pad();
        }

        let mut report = Report { scale: self.gain.scale, ..self.decoder.finish() };
        if output.is_full() {
            report.failed.cut_after(self.spec.blocks_for_data_bits(8 * output.bytes));
        }
        if ends_inside_block {
            report.faults.push(Fault::PartialBlock);
        }
        if missing > 0 {
            report.faults.push(Fault::MissingTail { blocks: missing as u64 });
        }
        if report.likely_wrong >= ALMOST_SURELY_WRONG {
            report.faults.push(Fault::TooNoisy { codewords: report.likely_wrong.round() as u64 });
        }
        report
    }

    /// Decodes the greatest multiple of `unit` LLRs that is pending.
    fn decode_in_units_of(&mut self, unit: usize, output: &mut Output) {
        let count = self.pending.len() / unit * unit;
        if count > 0 {
            let mut pending = std::mem::take(&mut self.pending);
            self.decode(pending.drain(..count).as_slice(), output);
            self.pending = pending;
        }
    }

    fn decode(&mut self, batch: &[f64], output: &mut Output) {
        let (block, bits) = self.decoder.push(&self.gain.apply(batch));
        output.write(&bits);
        self.last_blocks.push(&self.spec, block);
    }
}
