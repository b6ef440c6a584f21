//! The two ends of a stream. Each is a bare chain, or a link if the config has one.

use super::{
    Decoding, Refusal, Summary,
    encode::ChainTransmitter,
    link::{LinkReceiver, LinkTransmitter},
    receiver::ChainReceiver,
};
use crate::config::Spec;
use std::fmt::Display;

/// Encodes a stream as its bytes come.
pub enum Transmitter {
    Chain(Box<ChainTransmitter>),
    Link(Box<LinkTransmitter>),
}

impl Transmitter {
    pub fn new(spec: &Spec) -> Self {
        match spec.link {
            Some(link) => Self::Link(LinkTransmitter::new(spec, link).into()),
            None => Self::Chain(ChainTransmitter::new(spec).into()),
        }
    }

    /// Takes bytes, and appends the blocks that they complete.
    pub fn push(&mut self, data: &[u8], coded: &mut Vec<u8>) {
        match self {
            Self::Chain(chain) => chain.push(data, coded),
            Self::Link(link) => link.push(data, coded),
        }
    }

    /// Appends the last block, filled with zeros, and the tail.
    pub fn finish(self, coded: &mut Vec<u8>) {
        match self {
            Self::Chain(chain) => chain.finish(coded),
            Self::Link(link) => link.finish(coded),
        }
    }
}

/// Decodes a stream as its values come.
pub enum Receiver {
    Chain(Box<ChainReceiver>),
    Link(Box<LinkReceiver>),
}

impl Receiver {
    pub fn new(spec: &Spec, decoding: Decoding) -> Self {
        match spec.link {
            Some(link) => Self::Link(LinkReceiver::new(spec, link, decoding).into()),
            None => Self::Chain(ChainReceiver::new(spec, decoding).into()),
        }
    }

    /// Takes values, and appends any data that they complete. Once it has refused the input, it always does.
    ///
    /// `gap` is what the file has in place of the first NaN, if that is known.
    pub fn push(&mut self, values: &[f64], gap: Option<&str>, data: &mut Vec<u8>) -> Result<(), Refusal> {
        match self {
            Self::Chain(chain) => chain.push(values, gap, data),
            Self::Link(link) => link.push(values, gap, data),
        }
    }

    pub fn note_broken_input(&mut self, cause: impl Display) {
        match self {
            Self::Chain(chain) => chain.note_broken_input(cause),
            Self::Link(link) => link.note_broken_input(cause),
        }
    }

    /// Decodes what is left. The summary says what was wrong with the input, and with the data.
    pub fn finish(self, data: &mut Vec<u8>) -> Result<Summary, Refusal> {
        match self {
            Self::Chain(chain) => chain.finish(data),
            Self::Link(link) => link.finish(data),
        }
    }
}
