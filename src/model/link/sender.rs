//! From payloads to the bits of the line.

use super::{Scrambler, crc, mode_word};
use crate::{
    code::{Code, Link},
    model::{Block, Encoder, Engine, OuterCode},
};
use std::sync::Arc;

#[derive(Clone)]
pub struct Sender {
    code: Code,
    link: Link,
    outer: Arc<OuterCode>,
    encoder: Encoder,
    scrambler: Vec<u8>,
    blocks: usize,
    phase: usize,
}

fn sync_word() -> impl Iterator<Item = u8> {
    (0..Link::SYNC_BITS).map(|index| (Link::SYNC_WORD >> index & 1) as u8)
}

impl Sender {
    pub fn new(code: &Code, link: Link, engine: Engine) -> Self {
        let outer = Arc::new(OuterCode::new(code, engine));
        let encoder = Encoder::new(code, code.block_rows(), engine);
        Self { code: code.clone(), link, outer, encoder, scrambler: Scrambler::frame(&link), blocks: 0, phase: 0 }
    }

    /// What comes before the first block: a frame of zeros for the receiver to lock on, and the next sync word.
    pub fn lead_in(&self) -> Vec<u8> {
        let block = mode_word::bits(&self.link, 0).chain(std::iter::repeat_n(0, self.link.block_bits));
        let body = block.collect::<Vec<u8>>().into_iter().cycle().zip(&self.scrambler).map(|(bit, flip)| bit ^ flip);
        sync_word().chain(body).chain(sync_word()).collect()
    }

    /// Goes on as if the last block had had these coded bits and this phase.
    pub fn continue_from(&mut self, coded: Block<u8>, phase: usize) {
        self.encoder.continue_from(coded);
        self.phase = phase;
    }

    /// Appends the block of one payload, and the next sync word if it ends a frame. The payload's length tells its mode.
    pub fn send(&mut self, payload: &[u8], line: &mut Vec<u8>) {
        let Self { code, link, .. } = self;
        let mode =
            link.payloads().iter().position(|&bits| bits == payload.len()).expect("the payload is that of a mode");
        self.phase = (self.phase + payload.len()) % link.data_bits;
        let crc_field = crc(payload) ^ self.phase;
        let field_bits = (0..Link::CRC_BITS).rev().map(|power| (crc_field >> power & 1) as u8);
        let bits: Vec<u8> = payload.iter().copied().chain(field_bits).collect();
        let mut data = Block::from_rows(code.block_rows(), code.data_bits_in(mode), &bits);
        self.outer.add_parity(&mut data);

        let coded = self.encoder.encode(&data).first_rows(code.block_rows());
        let flips = &self.scrambler[self.blocks * link.sent_block_bits()..];
        line.extend(mode_word::bits(link, mode).chain(coded).zip(flips).map(|(bit, flip)| bit ^ flip));
        self.blocks = (self.blocks + 1) % link.frame_blocks;
        if self.blocks == 0 {
            line.extend(sync_word());
        }
    }
}
