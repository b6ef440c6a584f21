//! A decoder of whichever arithmetic its spec asks for.

use super::{Block, Decoded, Decoder, Engine, Work, fixed_decoder, float_decoder};
use crate::{
    code::LlrFormat,
    config::{Arithmetic, Spec},
};

/// Either arithmetic, behind one call. Fixed point rounds its input to the nearest level.
pub enum AnyDecoder {
    Fixed(Box<dyn Decoder<i8>>, LlrFormat),
    Float(Box<dyn Decoder<f32>>),
}

impl AnyDecoder {
    pub fn new(spec: &Spec, engine: Engine) -> Self {
        match spec.decoder.arithmetic {
            Arithmetic::Fixed => Self::Fixed(fixed_decoder(spec, engine), spec.decoder.llr),
            _ => Self::Float(float_decoder(spec, engine)),
        }
    }

    pub fn push(&mut self, llrs: &Block<f32>, mode: usize) -> Option<Decoded<()>> {
        match self {
            Self::Fixed(decoder, format) => decoder.push_in(mode, &levels(llrs, *format)).map(Decoded::decisions),
            Self::Float(decoder) => decoder.push_in(mode, llrs).map(Decoded::decisions),
        }
    }

    pub fn coded_bits(&self) -> Option<Block<u8>> {
        match self {
            Self::Fixed(decoder, _) => decoder.coded_bits(),
            Self::Float(decoder) => decoder.coded_bits(),
        }
    }

    pub fn extrinsic(&self, age: usize) -> Block<f32> {
        match self {
            Self::Fixed(decoder, _) => decoder.extrinsic(age).map(f32::from),
            Self::Float(decoder) => decoder.extrinsic(age),
        }
    }

    pub fn work(&self) -> Work {
        match self {
            Self::Fixed(decoder, _) => decoder.work(),
            Self::Float(decoder) => decoder.work(),
        }
    }
}

/// Scaled values, none of them NaN, as the nearest levels.
pub(super) fn levels(llrs: &Block<f32>, format: LlrFormat) -> Block<i8> {
    if format.is_hard() {
        return llrs.map(|llr| format.quantise(llr.into()));
    }
    let max = f32::from(format.max());
    llrs.map_fast(move |llr| {
        // This is `quantise`, in a form that vectors can do. Adding 2²³ rounds to even, and leaves the result in the
        // lowest bits. A tie that went down is then sent up.
        let magnitude = if llr.abs() < max { llr.abs() } else { max };
        let sum = magnitude + 8_388_608.0;
        let level = sum.to_bits() as i8 + i8::from(magnitude - (sum - 8_388_608.0) == 0.5);
        if llr < 0.0 { -level } else { level }
    })
}

#[test]
fn levels_are_rounded_as_the_format_says() {
    let near_ties = (-70..70).flat_map(|quarters| {
        let value = quarters as f32 / 4.0;
        [value.next_down(), value, value.next_up()]
    });
    let values: Vec<f32> = near_ties.chain([1e9, -1e9]).collect();
    let block = Block::from_rows(values.len(), 1, &values);
    for bits in [1, 2, 5, 8] {
        let format = LlrFormat { bits, amplitude: 1.0 };
        assert_eq!(levels(&block, format), block.map(|llr| format.quantise(llr.into())));
    }
}
