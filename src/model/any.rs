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

    pub fn push(&mut self, llrs: &Block<f32>) -> Option<Decoded<()>> {
        match self {
            Self::Fixed(decoder, format) => {
                decoder.push(&llrs.map(|llr| format.quantise(llr.into()))).map(Decoded::decisions)
            }
            Self::Float(decoder) => decoder.push(llrs).map(Decoded::decisions),
        }
    }

    pub fn coded_bits(&self) -> Option<Block<u8>> {
        match self {
            Self::Fixed(decoder, _) => decoder.coded_bits(),
            Self::Float(decoder) => decoder.coded_bits(),
        }
    }

    pub fn work(&self) -> Work {
        match self {
            Self::Fixed(decoder, _) => decoder.work(),
            Self::Float(decoder) => decoder.work(),
        }
    }
}
