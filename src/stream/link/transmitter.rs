//! Bytes to the bits of the line.

use crate::{
    code::{Link, ModeSequence},
    config::Spec,
    formats::bits,
    model::{Engine, link::Sender},
};

/// It gives what the hardware's transmitter gives for the same bytes with zeros after them.
pub struct LinkTransmitter {
    data_bits: usize,
    /// The bits of a payload in each mode.
    payloads: Vec<usize>,
    tail_blocks: usize,
    sender: Sender,
    modes: ModeSequence,
    /// The bits of a payload that is not yet whole.
    pending: Vec<u8>,
    /// Bits of the line that are not yet written.
    line: Vec<u8>,
    bytes: u64,
}

impl LinkTransmitter {
    pub fn new(spec: &Spec, link: Link) -> Self {
        let sender = Sender::new(&spec.code, link, Engine::fastest());
        Self {
            data_bits: link.data_bits,
            payloads: link.payloads(),
            tail_blocks: spec.tail_blocks(),
            line: sender.lead_in(),
            sender,
            modes: spec.mode_sequence(),
            pending: Vec::new(),
            bytes: 0,
        }
    }

    /// The mode of the present block.
    pub fn mode(&self) -> usize {
        self.modes.present()
    }

    /// Sets the mode from the next block that has no data yet.
    pub fn set_mode(&mut self, mode: usize) {
        self.modes.choose(mode, !self.pending.is_empty());
    }

    fn payload_bits(&self) -> usize {
        self.payloads[self.mode()]
    }

    pub fn push(&mut self, data: &[u8], coded: &mut Vec<u8>) {
        for &byte in data {
            self.pending.extend(bits::unpack(byte));
            self.send_whole_payloads(coded);
        }
        self.bytes += data.len() as u64;
    }

    /// Takes the bits of a whole payload, in place of bytes.
    pub fn push_payload(&mut self, payload: &[u8], coded: &mut Vec<u8>) {
        self.pending.extend(payload);
        self.send_whole_payloads(coded);
    }

    /// Zeros fill the last word, the last block and the tail.
    pub fn finish(mut self, coded: &mut Vec<u8>) {
        let to_word_end = ((8 * self.bytes).next_multiple_of(self.data_bits as u64) - 8 * self.bytes) as usize;
        self.push_payload(&vec![0; to_word_end], coded);
        for _ in 0..usize::from(!self.pending.is_empty()) + self.tail_blocks {
            self.pending.resize(self.payload_bits(), 0);
            self.send_whole_payloads(coded);
        }
        coded.extend(bits::pack(&self.line));
    }

    fn send_whole_payloads(&mut self, coded: &mut Vec<u8>) {
        while self.pending.len() >= self.payload_bits() {
            let bits = self.payloads[self.modes.advance()];
            self.sender.send(self.pending.drain(..bits).as_slice(), &mut self.line);
            coded.extend(bits::pack(self.line.drain(..self.line.len() / 8 * 8).as_slice()));
        }
    }
}
