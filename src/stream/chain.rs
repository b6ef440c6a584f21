//! The model's decoder with the check of its output, block by block.

use super::{
    batch_rows,
    check::{BadBlocks, Codewords, Staircase},
};
use crate::{
    config::Spec,
    model::{AnyDecoder, Block, Decoded, Engine, Verdict},
};

enum Check {
    Staircase(Box<Staircase>),
    Codewords(Box<Codewords>),
}

/// What is known of the output so far. A plain polar code's block is its codeword.
#[derive(Clone, Default)]
pub struct Findings {
    pub blocks: u64,
    pub bad: BadBlocks,
    pub crc_failures: u64,
    /// For a plain polar code without a CRC: how many codewords are wrong, on average.
    pub likely_wrong: f64,
}

impl Findings {
    /// The share of the blocks that are, or are likely to be, wrong.
    pub fn bad_share(&self) -> f64 {
        self.likely_wrong.max(self.bad.count() as f64) / self.blocks.max(1) as f64
    }
}

pub struct Chain {
    spec: Spec,
    model: AnyDecoder,
    check: Check,
    findings: Findings,
}

impl Chain {
    pub fn new(spec: &Spec) -> Self {
        let model = AnyDecoder::new(spec, Engine::fastest());
        let check = match spec.code.is_staircase() {
            true => Check::Staircase(Staircase::new(&spec.code).into()),
            false => Check::Codewords(Codewords::new(&spec.code, batch_rows(spec)).into()),
        };
        Self { spec: spec.clone(), model, check, findings: Findings::default() }
    }

    /// Takes a batch of LLRs, of which the first `rows` rows count. Gives the data bits that it completes.
    pub fn push(&mut self, llrs: &Block<f32>, rows: usize) -> Vec<u8> {
        if let Check::Staircase(check) = &mut self.check {
            check.receive(llrs);
        }
        self.decode(llrs, rows)
    }

    /// Pushes the oldest block out of the window with an erased one, where the tail is missing.
    pub fn flush(&mut self) -> Vec<u8> {
        let rows = self.spec.block_rows();
        self.decode(&Block::zeros(rows, self.spec.row_bits()), rows)
    }

    fn decode(&mut self, llrs: &Block<f32>, rows: usize) -> Vec<u8> {
        let Self { spec, model, check, findings } = self;
        let Some(Decoded { data, crc_failed, outer, .. }) = model.push(llrs) else { return Vec::new() };
        for failures in crc_failed[..rows].chunks(spec.block_rows()) {
            let count = failures.iter().filter(|&&has_failed| has_failed).count() as u64;
            findings.blocks += 1;
            findings.crc_failures += count;
            if count > 0 || outer == Verdict::Uncorrectable {
                findings.bad.add(findings.blocks, findings.blocks);
            }
        }
        match check {
            Check::Staircase(check) => check.check(&data, || model.coded_bits(), &mut findings.bad),
            Check::Codewords(check) if spec.code.crc.bits() == 0 => check.check(llrs, &data, rows),
            Check::Codewords(_) => {}
        }
        data.first_rows(rows - spec.code.parity_rows())
    }

    /// The LLR of a median sample, if a staircase's blocks have shown it.
    pub fn median_llr(&self) -> Option<f32> {
        if let Check::Staircase(check) = &self.check { check.median_llr() } else { None }
    }

    /// `has_ended` says that the blocks in the window are the tail.
    pub fn findings(&mut self, has_ended: bool) -> Findings {
        let mut findings = self.findings.clone();
        match &mut self.check {
            Check::Staircase(check) if has_ended => check.finish(&mut findings.bad),
            Check::Staircase(_) => {}
            Check::Codewords(check) => findings.likely_wrong = check.likely_wrong(),
        }
        findings.bad.cut_after(findings.blocks);
        findings
    }
}
