//! The decoders that error-rate runs use. They stop short of the outer code, so that a run can count what it meets.

use super::{Block, Decoder, Engine, inner_fixed, inner_float, sliced};
use crate::{code::ModeSequence, config::Spec};

/// Decodes one or more chains in step. Their blocks have the modes of `code.block_modes`.
pub trait Chains<T>: Send {
    fn count(&self) -> usize;

    /// Takes block t of each chain. Gives the data of each one's block t − W + 1, once there is one.
    fn push(&mut self, llrs: &[Block<T>]) -> Option<&[Block<u8>]>;

    /// Starts new chains.
    fn restart(&mut self);

    /// Component words that decoding reduction has left out. Only a lone chain has any.
    fn words_skipped(&self) -> u64;
}

struct Lone<T> {
    decoder: Box<dyn Decoder<T>>,
    modes_at_start: ModeSequence,
    modes: ModeSequence,
}

impl<T: 'static> Lone<T> {
    fn boxed(spec: &Spec, decoder: Box<dyn Decoder<T>>) -> Box<dyn Chains<T>> {
        Box::new(Self { decoder, modes_at_start: spec.mode_sequence(), modes: spec.mode_sequence() })
    }
}

impl<T> Chains<T> for Lone<T> {
    fn count(&self) -> usize {
        1
    }

    fn push(&mut self, llrs: &[Block<T>]) -> Option<&[Block<u8>]> {
        self.decoder.push_in(self.modes.advance(), &llrs[0]).map(|decoded| std::slice::from_ref(&decoded.data))
    }

    fn restart(&mut self) {
        self.decoder.restart();
        self.modes.clone_from(&self.modes_at_start);
    }

    fn words_skipped(&self) -> u64 {
        self.decoder.work().skipped
    }
}

pub fn fixed(spec: &Spec, engine: Engine) -> Box<dyn Chains<i8>> {
    let sliced = spec.only_mode().and_then(|mode| sliced::chains(&spec.of_mode(mode), engine));
    sliced.unwrap_or_else(|| Lone::boxed(spec, inner_fixed(spec, engine)))
}

pub fn float(spec: &Spec, engine: Engine) -> Box<dyn Chains<f32>> {
    Lone::boxed(spec, inner_float(spec, engine))
}
