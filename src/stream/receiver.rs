//! Decodes one chain as its values come.

use super::{
    Decoding, Refusal, Summary, batch_rows, chain::Chain, diagnosis::Opening, lookalike, scaling, source::Source,
    tail::Ending, verdict::Evidence,
};
use crate::{config::Spec, formats::bits};
use std::fmt::Display;

pub struct ChainReceiver {
    spec: Spec,
    decoding: Decoding,
    source: Source,
    /// Values that wait for the scale to be chosen, or for the rest of their block.
    pending: Vec<f64>,
    /// The scale, once it is chosen.
    scale: Option<f64>,
    chain: Chain,
    opening: Opening,
    /// The first bits of the data.
    first_data: Vec<u8>,
    /// The bits of a byte that the next block completes. Only an outer code leaves any.
    odd_bits: Vec<u8>,
    ending: Ending,
    bytes: u64,
}

impl ChainReceiver {
    pub fn new(spec: &Spec, decoding: Decoding) -> Self {
        Self {
            spec: spec.clone(),
            decoding,
            source: Source::default(),
            pending: Vec::new(),
            scale: None,
            chain: Chain::new(spec),
            opening: Opening::new(spec),
            first_data: Vec::new(),
            odd_bits: Vec::new(),
            ending: Ending::default(),
            bytes: 0,
        }
    }

    fn batch_values(&self) -> usize {
        batch_rows(&self.spec) * self.spec.row_bits()
    }

    pub fn push(&mut self, mut values: &[f64], gap: Option<&str>, data: &mut Vec<u8>) -> Result<(), Refusal> {
        self.source.admit(&self.spec, self.decoding.meaning, values, gap);
        self.opening.extend(values);
        loop {
            let wanted = self.batch_values().max(if self.scale.is_some() { 0 } else { scaling::SAMPLE });
            let (taken, rest) = values.split_at(values.len().min(wanted - self.pending.len()));
            self.pending.extend(taken);
            if self.pending.len() < wanted {
                return Ok(());
            }
            self.decode_pending(data)?;
            values = rest;
        }
    }

    pub fn note_broken_input(&mut self, cause: impl Display) {
        self.source.problems.push(format!("reading stopped at {}: {cause}", self.source.place(&self.spec)));
    }

    pub fn finish(mut self, data: &mut Vec<u8>) -> Result<Summary, Refusal> {
        self.source.check_not_empty()?;
        let scale = self.decode_pending(data)?;
        let missing = self.ending.missing_blocks(&self.spec, self.chain.median_llr());
        for _ in 0..missing {
            let bits = self.chain.flush();
            self.write(&bits, data);
        }

        let mut findings = self.chain.findings(true);
        if self.decoding.bytes == Some(self.bytes) {
            findings.bad.cut_after((8 * self.bytes).div_ceil(self.spec.code.block_data_bits() as u64));
        }
        let problems = [self.source.problems.clone(), self.faults_of_the_end(missing)].concat();
        let summary = Summary { values: self.source.count, bytes: self.bytes, scale, problems, ..Summary::default() };
        let Self { spec, decoding, opening, first_data, .. } = &self;
        Ok(Evidence { spec, decoding, findings, opening, first_data }.judge(summary))
    }

    /// Gives the scale, which the first call chooses.
    fn decode_pending(&mut self, data: &mut Vec<u8>) -> Result<f64, Refusal> {
        let meaning = self.decoding.meaning;
        let scale = self.scale.map_or_else(|| meaning.scale_for(&self.spec, &self.pending), Ok)?;
        self.scale = Some(scale);
        let mut pending = std::mem::take(&mut self.pending);
        for values in pending.chunks(self.batch_values()) {
            let (llrs, rows) = meaning.batch(&self.spec, scale, values);
            let bits = self.chain.push(&llrs, rows);
            self.write(&bits, data);
            self.ending.push(&self.spec, llrs);
        }
        pending.clear();
        self.pending = pending;
        Ok(scale)
    }

    fn write(&mut self, bits: &[u8], data: &mut Vec<u8>) {
        if self.first_data.len() < lookalike::bits_wanted(&self.spec) {
            self.first_data.extend(bits);
        }
        self.odd_bits.extend(bits);
        let whole = if self.spec.code.outer.is_some() { self.odd_bits.len() / 8 * 8 } else { self.odd_bits.len() };
        self.bytes += self.decoding.append(bits::pack(self.odd_bits.drain(..whole).as_slice()), self.bytes, data);
    }

    fn faults_of_the_end(&self, missing_blocks: usize) -> Vec<String> {
        let (Self { spec, source, .. }, mut faults) = (self, Vec::new());
        if !source.count.is_multiple_of((spec.code.block_rows() * spec.row_bits()) as u64) {
            let unit = if spec.code.is_staircase() { "block" } else { "codeword" };
            let cause = format!("the input ends inside a {unit}, at {}", source.place(spec));
            faults.push(format!("{cause}; the rest of it was taken as erased. Check code.n and --format"));
        }
        if missing_blocks > 0 {
            faults.push(format!(
                "the tail is missing: {missing_blocks} of its {} blocks should follow block {}, so the last data may be \
                 wrong. If the input is whole, its config or --format differs from this one",
                spec.tail_blocks(),
                self.ending.blocks
            ));
        }
        if let Some(wanted) = self.decoding.bytes.filter(|&wanted| wanted > self.bytes) {
            faults.push(format!("--bytes asks for {wanted}, and the input holds only {}", self.bytes));
        }
        faults
    }
}
