//! Encodes a stream of bytes as one chain.

use super::{Transmitter, batch_rows};
use crate::{
    config::Spec,
    formats::bits::{self, BitOrder},
    model::{Block, Encoder, Engine, OuterCode},
};
use std::io::{self, BufRead, Write};

/// Encodes one chain as its bytes come.
pub struct ChainTransmitter {
    spec: Spec,
    outer: OuterCode,
    encoder: Encoder,
    /// The bits of a batch of rows that is not yet whole.
    pending: Vec<u8>,
}

impl ChainTransmitter {
    pub fn new(spec: &Spec) -> Self {
        let encoder = Encoder::new(&spec.code, batch_rows(spec), Engine::fastest());
        let outer = OuterCode::new(&spec.code, Engine::fastest());
        Self { spec: spec.clone(), outer, encoder, pending: Vec::new() }
    }

    pub fn push(&mut self, data: &[u8], coded: &mut Vec<u8>) {
        let rows = batch_rows(&self.spec);
        let batch_bits = (rows - self.spec.code.parity_rows()) * self.spec.data_bits();
        for &byte in data {
            self.pending.extend(bits::unpack(byte));
            if self.pending.len() >= batch_bits {
                let rest = self.pending.split_off(batch_bits);
                self.send(rows, coded);
                self.pending.extend(rest);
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
        let mut data = Block::from_rows(batch_rows(&self.spec), self.spec.data_bits(), &self.pending);
        self.outer.add_parity(&mut data);
        self.pending.clear();
        coded.extend(bits::pack(&self.encoder.encode(&data).first_rows(rows)));
    }
}

/// Encodes `source` as one chain, with zeros to fill its last block. Gives the bytes read.
pub fn encode(spec: &Spec, order: BitOrder, source: &mut impl BufRead, sink: &mut impl Write) -> io::Result<u64> {
    let (mut transmitter, mut bytes) = (Transmitter::new(spec), 0);
    let mut write = |mut coded: Vec<u8>| {
        order.convert(&mut coded);
        sink.write_all(&coded)
    };
    loop {
        let (mut data, mut coded) = (source.fill_buf()?.to_vec(), Vec::new());
        if data.is_empty() {
            transmitter.finish(&mut coded);
            return write(coded).map(|()| bytes);
        }
        source.consume(data.len());
        bytes += data.len() as u64;
        order.convert(&mut data);
        transmitter.push(&data, &mut coded);
        write(coded)?;
    }
}
