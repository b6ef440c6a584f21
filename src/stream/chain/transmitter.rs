//! Encodes one chain as its bytes come.

use crate::{
    code::ModeSequence,
    config::Spec,
    formats::bits,
    model::{Block, Encoder, Engine, OuterCode},
    stream::batch_rows,
};

pub struct ChainTransmitter {
    spec: Spec,
    outer: OuterCode,
    encoder: Encoder,
    modes: ModeSequence,
    /// The bits of a batch of rows that is not yet whole.
    pending: Vec<u8>,
}

impl ChainTransmitter {
    pub fn new(spec: &Spec) -> Self {
        let encoder = Encoder::new(&spec.code, batch_rows(spec), Engine::fastest());
        let outer = OuterCode::new(&spec.code, Engine::fastest());
        Self { spec: spec.clone(), outer, encoder, modes: spec.mode_sequence(), pending: Vec::new() }
    }

    /// Sets the mode from the next block that has no data yet.
    pub fn set_mode(&mut self, mode: usize) {
        self.modes.choose(mode, !self.pending.is_empty());
    }

    /// The data of the present batch of rows.
    fn batch_data_bits(&self) -> usize {
        (batch_rows(&self.spec) - self.spec.code.parity_rows()) * self.spec.code.data_bits_in(self.modes.present())
    }

    pub fn push(&mut self, data: &[u8], coded: &mut Vec<u8>) {
        let rows = batch_rows(&self.spec);
        let mut batch_bits = self.batch_data_bits();
        for &byte in data {
            self.pending.extend(bits::unpack(byte));
            if self.pending.len() >= batch_bits {
                let rest = self.pending.split_off(batch_bits);
                self.send(rows, coded);
                self.pending.extend(rest);
                batch_bits = self.batch_data_bits();
            }
        }
    }

    pub fn finish(mut self, coded: &mut Vec<u8>) {
        let block_rows = self.spec.code.block_rows();
        if !self.pending.is_empty() {
            self.send(self.pending.len().div_ceil(self.spec.data_bits()).next_multiple_of(block_rows), coded);
        }
        (0..self.spec.tail_blocks()).for_each(|_| self.send(block_rows, coded));
    }

    /// Encodes the pending bits with zeros after them, and appends the first `rows` rows.
    fn send(&mut self, rows: usize, coded: &mut Vec<u8>) {
        let width = self.spec.code.data_bits_in(self.modes.advance());
        let mut data = Block::from_rows(batch_rows(&self.spec), width, &self.pending);
        self.outer.add_parity(&mut data);
        self.pending.clear();
        coded.extend(bits::pack(&self.encoder.encode(&data).first_rows(rows)));
    }
}
