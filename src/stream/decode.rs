//! Decodes a stream of samples or LLRs. A damaged stream is decoded as far as it can be.

use super::{batch_rows, scaling};
use crate::{
    config::{Arithmetic, Spec},
    formats::{bits, llrs::Values},
    model::{Block, Decoder, Engine, fixed_decoder, float_decoder, parity_llrs},
};
use serde::Serialize;
use std::{
    collections::VecDeque,
    io::{self, Write},
};

/// In a block of the tail, every parity that the channel gives should say 0. If more than this share
/// of their weight says 1, the block holds data, which gives about a half.
const DATA_SHARE: f32 = 0.35;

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

/// The input's values, with their faults noted.
struct Source<'a> {
    spec: &'a Spec,
    values: Values<'a>,
    count: u64,
    nans: u64,
    has_ended: bool,
    problems: Vec<String>,
}

impl Source<'_> {
    fn place(&self) -> String {
        let (width, rows) = (self.spec.row_bits() as u64, self.spec.code.block_rows() as u64);
        let (row, position) = (self.count / width, self.count % width);
        let row = if rows > 1 {
            format!("block {}, row {}", row / rows + 1, row % rows)
        } else {
            format!("codeword {}", row + 1)
        };
        format!("value {} ({row}, position {position})", self.count)
    }

    /// Adds values until `buffer` holds `wanted` or the input ends.
    fn fill(&mut self, buffer: &mut Vec<f64>, wanted: usize) -> io::Result<()> {
        while buffer.len() < wanted && !self.has_ended {
            match self.values.next() {
                Some(Ok(value)) => {
                    if value.is_nan() && self.nans == 0 {
                        self.problems
                            .push(format!("{} is NaN; it and any later NaN were decoded as erasures", self.place()));
                    }
                    self.nans += u64::from(value.is_nan());
                    self.count += 1;
                    buffer.push(if value.is_nan() { 0.0 } else { value });
                }
                Some(Err(error)) if error.kind() == io::ErrorKind::InvalidData => {
                    self.problems.push(format!("reading stopped at {}: {error}", self.place()));
                    self.has_ended = true;
                }
                Some(Err(error)) => return Err(error),
                None => self.has_ended = true,
            }
        }
        Ok(())
    }
}

/// Either arithmetic, behind one call.
enum Model {
    Fixed(Box<dyn Decoder<i8>>),
    Float(Box<dyn Decoder<f32>>),
}

impl Model {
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

/// Whether block `number` of a chain, with the block before it, holds data and so is not of the tail.
fn holds_data(spec: &Spec, block: &Block<f32>, before: Option<&Block<f32>>, number: u64) -> bool {
    let parities = parity_llrs(&spec.code, block, before, number % 2 == 1);
    let weight = |is_wanted: fn(f32) -> bool| {
        parities.cells().iter().filter(|&&llr| is_wanted(llr)).map(|llr| llr.abs()).sum::<f32>()
    };
    weight(|llr| llr < 0.0) > DATA_SHARE * weight(|_| true)
}

impl Decoding {
    pub fn run(self, spec: &Spec, values: Values, sink: &mut impl Write) -> io::Result<Summary> {
        let (rows, width, is_fixed) = (batch_rows(spec), spec.row_bits(), spec.decoder.arithmetic == Arithmetic::Fixed);
        let mut source = Source { spec, values, count: 0, nans: 0, has_ended: false, problems: Vec::new() };
        let mut pending = Vec::new();
        source.fill(&mut pending, if is_fixed && self.scale.is_none() { scaling::SAMPLE } else { 0 })?;
        let scale =
            self.scale.unwrap_or_else(|| if is_fixed { scaling::factor(&pending, spec.decoder.llr) } else { 1.0 });
        let factor = if self.flip_sign { -scale } else { scale };

        let engine = Engine::fastest();
        let mut model = if is_fixed {
            Model::Fixed(fixed_decoder(spec, engine))
        } else {
            Model::Float(float_decoder(spec, engine))
        };
        let mut summary = Summary { scale, ..Summary::default() };
        let mut decode = |block: &Block<f32>, wanted_rows: usize| {
            let Some((data, crc_failed)) = model.push(spec, block) else { return Ok(()) };
            summary.crc_failures += crc_failed[..wanted_rows].iter().filter(|&&failed| failed).count() as u64;
            let mut bytes = bits::pack(&data.row_by_row().take(wanted_rows * data.width()).collect::<Vec<_>>());
            bytes.truncate(
                self.bytes.map_or(usize::MAX, |limit| (limit - summary.bytes).try_into().unwrap_or(usize::MAX)),
            );
            summary.bytes += bytes.len() as u64;
            sink.write_all(&bytes)
        };

        let (mut recent, mut blocks) = (VecDeque::new(), 0);
        loop {
            source.fill(&mut pending, rows * width)?;
            let scaled =
                pending.drain(..pending.len().min(rows * width)).map(|value| (value * factor).clamp(-1e9, 1e9) as f32);
            let llrs: Vec<f32> = scaled.collect();
            if llrs.is_empty() {
                break;
            }
            let block = Block::from_rows(rows, width, &llrs);
            decode(&block, llrs.len().div_ceil(width).next_multiple_of(spec.code.block_rows()))?;
            blocks += 1;
            recent.push_front(block);
            recent.truncate(spec.decoder.window);
        }

        let block_values = (spec.code.block_rows() * width) as u64;
        if source.count % block_values > 0 {
            let unit = if spec.code.is_staircase() { "block" } else { "codeword" };
            let cause = format!("the input ends inside a {unit}, at {}", source.place());
            source.problems.push(format!("{cause}; the rest of it was taken as erased. Check code.n and --format"));
        }
        // The blocks that are still in the window should be the tail. If one holds data, they are all pushed out.
        let undecoded = recent.len().min(spec.tail_blocks());
        let is_data = |age: usize| holds_data(spec, &recent[age], recent.get(age + 1), blocks - age as u64);
        if let Some(age) = (0..undecoded).find(|&age| is_data(age)).or((undecoded < spec.tail_blocks()).then_some(0)) {
            source.problems.push(format!(
                "the tail is missing: the input ends {age} blocks after block {}, and a chain ends with {} blocks of zeros. \
                 Its last blocks were decoded without them, and may be wrong. Check decoder.window and the sign convention",
                blocks - age as u64,
                spec.tail_blocks()
            ));
            (age..spec.tail_blocks()).try_for_each(|_| decode(&Block::zeros(rows, width), rows))?;
        }
        if let Some(wanted) = self.bytes.filter(|&wanted| wanted > summary.bytes) {
            source.problems.push(format!("--bytes asks for {wanted}, and the input holds only {}", summary.bytes));
        }
        Ok(Summary { values: source.count, problems: source.problems, ..summary })
    }
}
