//! Real data through the model, in constant memory: bytes to coded bits to samples, and back.
//!
//! A stream is one chain and has no header.

mod decode;
mod encode;
mod scaling;
mod source;
mod tail;

pub use decode::{Decoding, Receiver};
pub use encode::{Transmitter, encode};

use crate::{
    ber::channel::{Random, sample},
    code::noise_sigma,
    config::Spec,
    formats::{
        bits,
        llrs::{self, Format},
    },
};
use rand::SeedableRng;
use std::io::{self, Read, Write};

/// Rows that go through the model at once. Their bits always fill whole bytes.
fn batch_rows(spec: &Spec) -> usize {
    if spec.code.is_staircase() { spec.code.block_rows() } else { 64 }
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
