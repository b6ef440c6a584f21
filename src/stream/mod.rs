//! Real data through the model, in constant memory: bytes to coded bits to samples, and back.
//!
//! A stream is one chain and has no header.

mod decode;
mod scaling;
mod source;
mod tail;

pub use decode::Decoding;

use crate::{
    ber::channel::{Random, sample},
    code::noise_sigma,
    config::Spec,
    formats::{
        bits,
        llrs::{self, Format},
    },
    model::{Block, Encoder, Engine},
};
use rand::SeedableRng;
use std::io::{self, Read, Write};

/// Rows that go through the model at once. Their bits always fill whole bytes.
fn batch_rows(spec: &Spec) -> usize {
    if spec.code.is_staircase() { spec.code.block_rows() } else { 64 }
}

/// Encodes `source` as one chain, with zeros to fill its last block. Gives the bytes read.
pub fn encode(spec: &Spec, source: &mut impl Read, sink: &mut impl Write) -> io::Result<u64> {
    let (rows, width) = (batch_rows(spec), spec.data_bits());
    let mut encoder = Encoder::new(&spec.code, rows, Engine::fastest());
    let mut send = |data: &[u8], rows_sent: usize| {
        let coded = encoder.encode(&Block::from_rows(rows, width, data)).row_by_row();
        bits::write(sink, &coded.take(rows_sent * spec.row_bits()).collect::<Vec<_>>())
    };
    let mut bytes = 0;
    loop {
        let data = bits::read(source, rows * width)?;
        if data.is_empty() {
            break;
        }
        bytes += data.len() as u64 / 8;
        send(&data, data.len().div_ceil(width).next_multiple_of(spec.code.block_rows()))?;
    }
    (0..spec.tail_blocks()).try_for_each(|_| send(&[], rows))?;
    Ok(bytes)
}

/// BPSK over additive white Gaussian noise.
pub struct Channel {
    pub ebn0_db: f64,
    pub seed: u64,
    /// Give LLRs, 2y/σ², and not the samples y.
    pub gives_llrs: bool,
    /// `i8` holds the decoder's own levels.
    pub format: Format,
}

impl Channel {
    pub fn run(&self, spec: &Spec, source: &mut impl Read, sink: &mut impl Write) -> io::Result<()> {
        let (sigma, levels) = (noise_sigma(self.ebn0_db, spec.code.rate()), spec.decoder.llr);
        let mut random = Random::seed_from_u64(self.seed);
        let mut received = |bit: u8| match sample(bit, sigma, &mut random) {
            sample if self.format == Format::I8 => levels.quantise(sample * levels.amplitude).into(),
            sample if self.gives_llrs => (2.0 * sample / (sigma * sigma)) as f32,
            sample => sample as f32,
        };
        loop {
            let values: Vec<f32> = bits::read(source, 1 << 14)?.into_iter().map(&mut received).collect();
            if values.is_empty() {
                return Ok(());
            }
            llrs::write(sink, self.format, &values)?;
        }
    }
}

#[cfg(test)]
mod tests;
