//! The decoders that error-rate runs use. They stop short of the outer code, so that a run can count what it meets.

use super::{Block, Decoder, Engine, inner_fixed, inner_float, sliced};
use crate::config::Spec;

/// Decodes one or more chains in step.
pub trait Chains<T>: Send {
    fn count(&self) -> usize;

    /// Takes block t of each chain. Gives the data of each one's block t − W + 1, once there is one.
    fn push(&mut self, llrs: &[Block<T>]) -> Option<&[Block<u8>]>;

    /// Starts new chains.
    fn restart(&mut self);

    /// Component words that decoding reduction has left out. Only a lone chain has any.
    fn words_skipped(&self) -> u64;
}

struct Lone<T>(Box<dyn Decoder<T>>);

impl<T> Chains<T> for Lone<T> {
    fn count(&self) -> usize {
        1
    }

    fn push(&mut self, llrs: &[Block<T>]) -> Option<&[Block<u8>]> {
        self.0.push(&llrs[0]).map(|decoded| std::slice::from_ref(&decoded.data))
    }

    fn restart(&mut self) {
        self.0.restart();
    }

    fn words_skipped(&self) -> u64 {
        self.0.work().skipped
    }
}

pub fn fixed(spec: &Spec, engine: Engine) -> Box<dyn Chains<i8>> {
    let sliced = spec.code.overlap.is_none().then(|| sliced::chains(spec, engine));
    sliced.flatten().unwrap_or_else(|| Box::new(Lone(inner_fixed(spec, engine))))
}

pub fn float(spec: &Spec, engine: Engine) -> Box<dyn Chains<f32>> {
    Box::new(Lone(inner_float(spec, engine)))
}
