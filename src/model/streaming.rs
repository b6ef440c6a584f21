//! The fastest decoder that there is for one stream. It may give its blocks late, until it is drained.

use super::{AnyDecoder, Block, Decoded, Engine, OuterCode, any::levels, sliced};
use crate::{code::LlrFormat, config::Spec};

pub struct StreamModel(Kind);

enum Kind {
    General(AnyDecoder),
    Sliced { chain: Box<dyn sliced::Chain>, format: LlrFormat, outer: OuterCode },
}

fn corrected(data: &Block<u8>, outer: &OuterCode) -> Decoded<()> {
    let mut data = data.clone();
    let verdict = outer.correct(&mut data);
    Decoded { crc_failed: vec![false; data.rows()], data, outer: verdict, ..Decoded::default() }
}

impl StreamModel {
    pub fn new(spec: &Spec) -> Self {
        let engine = Engine::fastest();
        Self(match (spec.code.crc.bits() == 0).then(|| sliced::chain(spec, engine)).flatten() {
            Some(chain) => Kind::Sliced { chain, format: spec.decoder.llr, outer: OuterCode::new(&spec.code, engine) },
            None => Kind::General(AnyDecoder::new(spec, engine)),
        })
    }

    /// Takes the next block of scaled values, and gives the next block that is ready.
    pub fn push(&mut self, llrs: &Block<f32>, mode: usize) -> Option<Decoded<()>> {
        match &mut self.0 {
            Kind::General(decoder) => decoder.push(llrs, mode),
            Kind::Sliced { chain, format, outer } => Some(corrected(chain.push(&levels(llrs, *format))?, outer)),
        }
    }

    /// Gives the next of the blocks that are late.
    pub fn drain(&mut self) -> Option<Decoded<()>> {
        let Kind::Sliced { chain, outer, .. } = &mut self.0 else { return None };
        Some(corrected(chain.drain()?, outer))
    }

    /// A staircase's best guess of the coded bits of the block that it gave last.
    pub fn coded_bits(&self) -> Option<Block<u8>> {
        match &self.0 {
            Kind::General(decoder) => decoder.coded_bits(),
            Kind::Sliced { chain, .. } => Some(chain.coded_bits()),
        }
    }
}
