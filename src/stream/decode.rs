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
    fn scale_for(self, spec: &Spec, first: &[f64]) -> io::Result<f64> {
        let (format, is_fixed) = (spec.decoder.llr, spec.decoder.arithmetic == Arithmetic::Fixed);
        let scale = self.scale.unwrap_or_else(|| if is_fixed { scaling::factor(first, format) } else { 1.0 });
        let vanishes =
            first.iter().any(|&value| value != 0.0) && first.iter().all(|value| format.quantise(value * scale) == 0);
        let too_small =
            (is_fixed && vanishes).then_some("at this --scale every value rounds to 0; raise it, or leave it out");
        match misfit(first).or(too_small) {
            Some(cause) => Err(io::Error::new(io::ErrorKind::InvalidData, cause)),
            None => Ok(scale),
        }
    }

    pub fn run(self, spec: &Spec, values: Values, sink: &mut impl Write) -> io::Result<Summary> {
        let (rows, width) = (batch_rows(spec), spec.row_bits());
        let (mut source, mut pending) = (Source::new(spec, values), Vec::new());
        source.fill(&mut pending, scaling::SAMPLE.max(rows * width))?;
        if pending.is_empty() && (spec.tail_blocks() > 0 || !source.problems.is_empty()) {
            let cause = source.problems.pop().unwrap_or("it is empty; give the samples of a whole chain".into());
            return Err(io::Error::new(io::ErrorKind::InvalidData, cause));
        }
        let scale = self.scale_for(spec, &pending)?;
        let factor = if self.flip_sign { -scale } else { scale };

        let (mut model, mut summary) = (Model::new(spec), Summary { scale, ..Summary::default() });
        let mut decode = |block: &Block<f32>, wanted_rows: usize| {
            let Some((data, crc_failed)) = model.push(spec, block) else { return Ok(()) };
            summary.crc_failures += crc_failed[..wanted_rows].iter().filter(|&&failed| failed).count() as u64;
            let mut bytes = bits::pack(&data.row_by_row().take(wanted_rows * data.width()).collect::<Vec<_>>());
            let room = self.bytes.map_or(u64::MAX, |limit| limit - summary.bytes);
            bytes.truncate(room.try_into().unwrap_or(usize::MAX));
            summary.bytes += bytes.len() as u64;
            sink.write_all(&bytes)
        };
        let mut ending = Ending::default();
        while !pending.is_empty() {
            let values = pending.drain(..pending.len().min(rows * width));
            let llrs: Vec<f32> = values.map(|value| (value * factor).clamp(-1e9, 1e9) as f32).collect();
            let block = Block::from_rows(rows, width, &llrs);
            decode(&block, llrs.len().div_ceil(width).next_multiple_of(spec.code.block_rows()))?;
            ending.push(spec, block);
            source.fill(&mut pending, rows * width)?;
        }
        // Erased blocks push out the data that a missing tail leaves in the window.
        let missing = ending.missing_blocks(spec);
        (0..missing).try_for_each(|_| decode(&Block::zeros(rows, width), rows))?;

        if !source.count.is_multiple_of((spec.code.block_rows() * width) as u64) {
            let unit = if spec.code.is_staircase() { "block" } else { "codeword" };
            let cause = format!("the input ends inside a {unit}, at {}", source.place());
            source.problems.push(format!("{cause}; the rest of it was taken as erased. Check code.n and --format"));
        }
        if missing > 0 {
            source.problems.push(format!(
                "the tail is missing: {missing} of its {} blocks should follow block {}, so the last data may be wrong. \
                 If the input is whole, its config or --format differs from this one",
                spec.tail_blocks(),
                ending.blocks
            ));
        }
        if let Some(wanted) = self.bytes.filter(|&wanted| wanted > summary.bytes) {
            source.problems.push(format!("--bytes asks for {wanted}, and the input holds only {}", summary.bytes));
        }
        Ok(Summary { values: source.count, problems: source.problems, ..summary })
    }
}
