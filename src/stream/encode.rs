//! Encodes a stream of bytes as one chain.

use super::batch_rows;
use crate::{
    config::Spec,
    formats::bits,
    model::{Block, Encoder, Engine},
};
use std::io::{self, BufRead, Write};

/// Encodes one chain as its bytes come.
pub struct Transmitter {
    spec: Spec,
    encoder: Encoder,
    /// The bits of a batch of rows that is not yet whole.
    pending: Vec<u8>,
}

impl Transmitter {
    pub fn new(spec: &Spec) -> Self {
        let encoder = Encoder::new(&spec.code, batch_rows(spec), Engine::fastest());
        Self { spec: spec.clone(), encoder, pending: Vec::new() }
    }

    /// Takes bytes, and appends the blocks that they complete.
    pub fn push(&mut self, data: &[u8], coded: &mut Vec<u8>) {
        let rows = batch_rows(&self.spec);
        for &byte in data {
            self.pending.extend(bits::unpack(byte));
            if self.pending.len() == rows * self.spec.data_bits() {
                self.send(rows, coded);
            }
        }
    }

    /// Appends the last block, filled with zeros, and the tail.
    pub fn finish(mut self, coded: &mut Vec<u8>) {
        let block_rows = self.spec.code.block_rows();
        if !self.pending.is_empty() {
            self.send(self.pending.len().div_ceil(self.spec.data_bits()).next_multiple_of(block_rows), coded);
        }
        (0..self.spec.tail_blocks()).for_each(|_| self.send(block_rows, coded));
    }

    /// Encodes the pending bits with zeros after them, and appends the first `rows` rows.
    fn send(&mut self, rows: usize, coded: &mut Vec<u8>) {
        let data = Block::from_rows(batch_rows(&self.spec), self.spec.data_bits(), &self.pending);
        self.pending.clear();
        let sent: Vec<u8> = self.encoder.encode(&data).row_by_row().take(rows * self.spec.row_bits()).collect();
        coded.extend(bits::pack(&sent));
    }
}

/// Encodes `source` as one chain, with zeros to fill its last block. Gives the bytes read.
pub fn encode(spec: &Spec, source: &mut impl BufRead, sink: &mut impl Write) -> io::Result<u64> {
    let (mut transmitter, mut coded, mut bytes) = (Transmitter::new(spec), Vec::new(), 0);
    loop {
        let data = source.fill_buf()?;
        let length = data.len();
        if length == 0 {
            transmitter.finish(&mut coded);
            return sink.write_all(&coded).map(|()| bytes);
        }
        transmitter.push(data, &mut coded);
        source.consume(length);
        bytes += length as u64;
        sink.write_all(&std::mem::take(&mut coded))?;
    }
}
