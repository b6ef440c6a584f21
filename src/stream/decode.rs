//! Decodes a stream of samples or LLRs. A damaged stream is decoded as far as it can be.

use super::{
    batch_rows, scaling,
    source::{Source, misfit},
    tail::Ending,
};
use crate::{
    config::{Arithmetic, Spec},
    formats::{bits, llrs::Values},
    model::{Block, Decoder, Engine, fixed_decoder, float_decoder},
};
use serde::Serialize;
use std::io::{self, Write};

#[derive(Clone, Copy, Default)]
pub struct Decoding {
    /// What the input is multiplied by. Without it, fixed point chooses and floating point takes 1.
    pub scale: Option<f64>,
    /// Whether a positive input means 1.
    pub flip_sign: bool,
    /// The length of the data, which trims the last block's padding.
    pub bytes: Option<u64>,
}

#[derive(Debug, Default, Serialize)]
pub struct Summary {
    pub values: u64,
    pub bytes: u64,
    pub scale: f64,
    pub crc_failures: u64,
    /// What was wrong with the input, each with its place.
    pub problems: Vec<String>,
}

/// Either arithmetic, behind one call.
enum Model {
    Fixed(Box<dyn Decoder<i8>>),
    Float(Box<dyn Decoder<f32>>),
}

impl Model {
    fn new(spec: &Spec) -> Self {
        match spec.decoder.arithmetic {
            Arithmetic::Fixed => Self::Fixed(fixed_decoder(spec, Engine::fastest())),
            _ => Self::Float(float_decoder(spec, Engine::fastest())),
        }
    }

    fn push(&mut self, spec: &Spec, llrs: &Block<f32>) -> Option<(&Block<u8>, &[bool])> {
        match self {
            Self::Fixed(decoder) => {
                let mut levels = Block::zeros(llrs.rows(), llrs.width());
                for (level, &llr) in levels.cells_mut().iter_mut().zip(llrs.cells()) {
                    *level = spec.decoder.llr.quantise(llr.into());
                }
                decoder.push(&levels).map(|decoded| (&decoded.data, &decoded.crc_failed[..]))
            }
            Self::Float(decoder) => decoder.push(llrs).map(|decoded| (&decoded.data, &decoded.crc_failed[..])),
        }
    }
}

impl Decoding {
    /// The factor for an input that begins with `first`. An input that could only give nonsense is refused.
    fn scale_for(self, spec: &Spec, first: &[f64]) -> Result<f64, Refusal> {
        let (format, is_fixed) = (spec.decoder.llr, spec.decoder.arithmetic == Arithmetic::Fixed);
        let scale = self.scale.unwrap_or_else(|| if is_fixed { scaling::factor(first, format) } else { 1.0 });
        let vanishes =
            first.iter().any(|&value| value != 0.0) && first.iter().all(|value| format.quantise(value * scale) == 0);
        let too_small =
            (is_fixed && vanishes).then_some("at this --scale every value rounds to 0; raise it, or leave it out");
        misfit(first).or(too_small).map_or(Ok(scale), |cause| Err(cause.into()))
    }

    pub fn run(self, spec: &Spec, values: Values, sink: &mut impl Write) -> io::Result<Summary> {
        let refused = |cause: Refusal| io::Error::new(io::ErrorKind::InvalidData, cause);
        let (mut receiver, mut data) = (Receiver::new(spec, self), Vec::new());
        for value in values {
            match value {
                Ok(value) => receiver.push(value, &mut data).map_err(refused)?,
                Err(error) if error.kind() == io::ErrorKind::InvalidData => {
                    let place = receiver.source.place(spec);
                    receiver.source.problems.push(format!("reading stopped at {place}: {error}"));
                    break;
                }
                Err(error) => return Err(error),
            }
            if !data.is_empty() {
                sink.write_all(&std::mem::take(&mut data))?;
            }
        }
        let summary = receiver.finish(&mut data).map_err(refused)?;
        sink.write_all(&data).map(|()| summary)
    }
}

/// Why an input cannot be decoded at all.
pub type Refusal = String;

/// Decodes one chain as its values come.
pub struct Receiver {
    spec: Spec,
    decoding: Decoding,
    source: Source,
    /// Values that wait for the scale to be chosen, or for the rest of their block.
    pending: Vec<f64>,
    /// The scale, once it is chosen.
    scale: Option<f64>,
    model: Model,
    ending: Ending,
    bytes: u64,
    crc_failures: u64,
}

impl Receiver {
    pub fn new(spec: &Spec, decoding: Decoding) -> Self {
        Self {
            spec: spec.clone(),
            decoding,
            source: Source::default(),
            pending: Vec::new(),
            scale: None,
            model: Model::new(spec),
            ending: Ending::default(),
            bytes: 0,
            crc_failures: 0,
        }
    }

    fn batch_values(&self) -> usize {
        batch_rows(&self.spec) * self.spec.row_bits()
    }

    /// Takes a value, and appends any data that it completes. Once it has refused the input, it always does.
    pub fn push(&mut self, value: f64, data: &mut Vec<u8>) -> Result<(), Refusal> {
        let wanted = if self.scale.is_some() { self.batch_values() } else { self.batch_values().max(scaling::SAMPLE) };
        if self.pending.len() < wanted {
            self.pending.push(self.source.admit(&self.spec, value));
        }
        if self.pending.len() == wanted {
            self.decode_pending(data)?;
        }
        Ok(())
    }

    /// Decodes what is left. The summary says what was wrong with the input.
    pub fn finish(mut self, data: &mut Vec<u8>) -> Result<Summary, Refusal> {
        if self.source.count == 0 && (self.spec.tail_blocks() > 0 || !self.source.problems.is_empty()) {
            return Err(self.source.problems.pop().unwrap_or("it is empty; give the samples of a whole chain".into()));
        }
        let scale = self.decode_pending(data)?;
        // Erased blocks push out the data that a missing tail leaves in the window.
        let (missing, rows) = (self.ending.missing_blocks(&self.spec), batch_rows(&self.spec));
        (0..missing).for_each(|_| self.decode(&Block::zeros(rows, self.spec.row_bits()), rows, data));

        let faults = self.faults_of_the_end(missing);
        let problems = [self.source.problems, faults].concat();
        Ok(Summary { values: self.source.count, bytes: self.bytes, scale, crc_failures: self.crc_failures, problems })
    }

    /// Gives the scale, which the first call chooses.
    fn decode_pending(&mut self, data: &mut Vec<u8>) -> Result<f64, Refusal> {
        let scale = self.scale.map_or_else(|| self.decoding.scale_for(&self.spec, &self.pending), Ok)?;
        self.scale = Some(scale);
        let factor = if self.decoding.flip_sign { -scale } else { scale };
        let (rows, width) = (batch_rows(&self.spec), self.spec.row_bits());
        for values in std::mem::take(&mut self.pending).chunks(rows * width) {
            let llrs: Vec<f32> = values.iter().map(|value| (value * factor).clamp(-1e9, 1e9) as f32).collect();
            let block = Block::from_rows(rows, width, &llrs);
            self.decode(&block, llrs.len().div_ceil(width).next_multiple_of(self.spec.code.block_rows()), data);
            self.ending.push(&self.spec, block);
        }
        Ok(scale)
    }

    fn decode(&mut self, block: &Block<f32>, wanted_rows: usize, data: &mut Vec<u8>) {
        let Some((decoded, crc_failed)) = self.model.push(&self.spec, block) else { return };
        self.crc_failures += crc_failed[..wanted_rows].iter().filter(|&&failed| failed).count() as u64;
        let mut bytes = bits::pack(&decoded.row_by_row().take(wanted_rows * decoded.width()).collect::<Vec<_>>());
        let room = self.decoding.bytes.map_or(u64::MAX, |limit| limit - self.bytes);
        bytes.truncate(room.try_into().unwrap_or(usize::MAX));
        self.bytes += bytes.len() as u64;
        data.extend(bytes);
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
