//! The link layer, as docs/link.md defines it.
//!
//! A receiver is a [`Deframer`] and a [`PayloadDecoder`] in a row. An endpoint has a [`Fragmenter`] before its
//! [`Sender`], and a [`Reassembler`] after its receiver.

mod deframer;
mod fragments;
mod lock;
mod mode_word;
mod monitor;
mod payloads;
mod sender;
mod unpacker;

pub use deframer::{Deframer, LineBlock};
pub use fragments::{Fragmenter, Reassembler, Received};
pub use payloads::{Outcome, PayloadDecoder};
pub use sender::Sender;
pub use unpacker::Delivery;

use crate::code::Link;

/// The scrambler's sequence. It holds its next bits, the earliest lowest.
struct Scrambler(usize);

impl Scrambler {
    fn new() -> Self {
        Self(Link::SCRAMBLER_START)
    }

    /// What is added to the body of every frame. The sequence waits while a mode word passes.
    fn frame(link: &Link) -> Vec<u8> {
        let sequence: Vec<u8> = Self::new().take(link.frame_blocks * link.block_bits).collect();
        sequence.chunks(link.block_bits).flat_map(|block| [&vec![0; link.mode_bits()], block].concat()).collect()
    }
}

impl Iterator for Scrambler {
    type Item = u8;

    fn next(&mut self) -> Option<u8> {
        let [near, far] = Link::SCRAMBLER_TAPS;
        let bit = self.0 & 1;
        let later = bit ^ (self.0 >> (far - near) & 1);
        self.0 = self.0 >> 1 | later << (far - 1);
        Some(bit as u8)
    }
}

/// The CRC of a block's payload.
fn crc(payload: &[u8]) -> usize {
    let step = |remainder: u16, &bit: &u8| {
        let carries = (remainder >> 15) ^ u16::from(bit);
        (remainder << 1) ^ (carries * Link::CRC_POLYNOMIAL as u16)
    };
    payload.iter().fold(Link::CRC_START as u16, step).into()
}

#[cfg(test)]
mod tests;
