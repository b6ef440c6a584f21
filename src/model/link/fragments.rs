//! The endpoint's fragments, which carry packets or words in the link's payloads. docs/endpoint.md defines them.

use crate::code::{Endpoint, FragmentHeader};
use std::collections::VecDeque;

/// A packet that grows past this is dropped as damaged. It is more than the buffer of any endpoint holds.
const LONGEST_PACKET_BYTES: usize = 1 << 24;

/// The bits of a header's word, the earliest first.
fn header_word(header: FragmentHeader, word_bits: usize) -> impl Iterator<Item = u8> {
    let value = header.length
        | usize::from(header.starts_packet) << FragmentHeader::STARTS_PACKET_BIT
        | usize::from(header.ends_packet) << FragmentHeader::ENDS_PACKET_BIT
        | header.padding_bytes << FragmentHeader::PADDING_LOW_BIT;
    (0..word_bits).map(move |bit| (value.unbounded_shr(bit as u32) & 1) as u8)
}

/// The number whose lowest bit is the earliest.
fn number(bits: &[u8]) -> usize {
    bits.iter().rev().fold(0, |number, &bit| number << 1 | usize::from(bit))
}

fn read_header(word: &[u8]) -> FragmentHeader {
    let field = |low: usize, bits: usize| number(&word[low.min(word.len())..(low + bits).min(word.len())]);
    FragmentHeader {
        length: field(0, FragmentHeader::LENGTH_BITS),
        starts_packet: field(FragmentHeader::STARTS_PACKET_BIT, 1) == 1,
        ends_packet: field(FragmentHeader::ENDS_PACKET_BIT, 1) == 1,
        padding_bytes: field(FragmentHeader::PADDING_LOW_BIT, FragmentHeader::PADDING_BITS),
    }
}

struct PacketEnd {
    /// The words from the start of the stream to the end of the packet.
    words: u64,
    padding_bytes: usize,
}

/// From data to payloads. Each fragment is as long as the block, the packet and the transmit buffer allow.
pub struct Fragmenter {
    endpoint: Endpoint,
    /// The bits of the data that is not yet in a fragment.
    waiting: VecDeque<u8>,
    /// The ends of the packets among them.
    ends: VecDeque<PacketEnd>,
    /// The words of data that are in fragments.
    words_sent: u64,
    is_in_packet: bool,
    /// The bit of the next payload at which its first word starts.
    first_word_start: usize,
    /// The bits before that one, unless they are the rest of an idle.
    overhang: Vec<u8>,
}

impl Fragmenter {
    pub fn new(endpoint: Endpoint) -> Self {
        Self {
            endpoint,
            waiting: VecDeque::new(),
            ends: VecDeque::new(),
            words_sent: 0,
            is_in_packet: false,
            first_word_start: 0,
            overhang: Vec::new(),
        }
    }

    /// Takes bits of data, the earliest first. Those of a word, and of a packet's byte, start with the lowest.
    pub fn push(&mut self, bits: impl IntoIterator<Item = u8>) {
        self.waiting.extend(bits);
    }

    /// Fills the last word with zeros, and gives the number of them.
    pub fn pad_word(&mut self) -> usize {
        let padding = self.waiting.len().next_multiple_of(self.endpoint.word_bits()) - self.waiting.len();
        self.push(std::iter::repeat_n(0, padding));
        padding
    }

    /// Ends a packet. At least one of its bytes has been pushed since the last payload was taken.
    pub fn end_packet(&mut self) {
        let padding_bytes = self.pad_word() / 8;
        self.ends.push_back(PacketEnd { words: self.words_sent + self.waiting_words() as u64, padding_bytes });
    }

    /// Whether so much waits that no later data can change the next payload.
    pub fn has_full_payload(&self) -> bool {
        self.waiting_words() > self.endpoint.block_words()
    }

    /// Whether all the data is in the payloads so far, so that the later ones would be zeros.
    pub fn is_idle(&self) -> bool {
        self.waiting.is_empty() && self.overhang.is_empty()
    }

    /// The next block's payload. Idles fill what the data does not.
    pub fn next_payload(&mut self, mode: usize) -> Vec<u8> {
        let word_bits = self.endpoint.word_bits();
        let payload_bits = self.endpoint.link.in_mode(mode).payload_bits;
        let mut payload = std::mem::take(&mut self.overhang);
        payload.resize(self.first_word_start, 0);
        let mut data_end = 0;
        while payload.len() < payload_bits {
            let block_words = (payload_bits - payload.len()).div_ceil(word_bits);
            let header = self.next_header(block_words - 1);
            payload.extend(header_word(header, word_bits));
            payload.extend(self.waiting.drain(..header.length * word_bits));
            if header.length > 0 {
                data_end = payload.len();
            }
        }
        self.first_word_start = payload.len() - payload_bits;
        self.overhang = payload[payload_bits..data_end.max(payload_bits)].to_vec();
        payload.truncate(payload_bits);
        payload
    }

    fn waiting_words(&self) -> usize {
        self.waiting.len() / self.endpoint.word_bits()
    }

    /// Starts the longest fragment that has at most `room` words of data.
    fn next_header(&mut self, room: usize) -> FragmentHeader {
        let available = self.ends.front().map_or(self.waiting_words(), |end| (end.words - self.words_sent) as usize);
        let length = available.min(room).min(self.endpoint.transmit_buffer_words());
        self.words_sent += length as u64;
        if length == 0 || !self.endpoint.has_packets() {
            return FragmentHeader { length, ..FragmentHeader::default() };
        }
        let end = if length == available { self.ends.pop_front() } else { None };
        let starts_packet = !std::mem::replace(&mut self.is_in_packet, end.is_none());
        let padding_bytes = end.as_ref().map_or(0, |end| end.padding_bytes);
        FragmentHeader { length, starts_packet, ends_packet: end.is_some(), padding_bytes }
    }
}

/// What the user's side is given.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Received {
    /// The bytes of a whole packet.
    Packet(Vec<u8>),
    /// Without packets: the bits of a word, and whether words may have been lost before it.
    Word { bits: Vec<u8>, follows_gap: bool },
}

/// From the link's words to packets, or to the words of the data.
pub struct Reassembler {
    endpoint: Endpoint,
    /// The header of the present fragment, with the words that are still to come as its length.
    fragment: FragmentHeader,
    /// The packet so far. It is `None` between packets, and while the rest of a damaged one is skipped.
    packet: Option<Vec<u8>>,
    /// No word of data has come since a gap.
    has_gap: bool,
    pub packets: u64,
    /// Those that were begun, and then dropped.
    pub damaged_packets: u64,
}

impl Reassembler {
    pub fn new(endpoint: Endpoint) -> Self {
        let fragment = FragmentHeader::default();
        Self { endpoint, fragment, packet: None, has_gap: false, packets: 0, damaged_packets: 0 }
    }

    /// Takes the bits of whole words, as in a [`Delivery`](super::Delivery).
    pub fn push(&mut self, bits: &[u8], follows_gap: bool) -> Vec<Received> {
        if follows_gap {
            self.fragment = FragmentHeader::default();
            self.has_gap = true;
            self.drop_packet();
        }
        bits.chunks_exact(self.endpoint.word_bits()).filter_map(|word| self.push_word(word)).collect()
    }

    pub fn is_in_packet(&self) -> bool {
        self.packet.is_some()
    }

    pub fn is_in_fragment(&self) -> bool {
        self.fragment.length > 0
    }

    fn push_word(&mut self, word: &[u8]) -> Option<Received> {
        if !self.is_in_fragment() {
            self.fragment = read_header(word);
            if self.fragment.starts_packet && self.endpoint.has_packets() {
                self.drop_packet();
                self.packet = Some(Vec::new());
            }
            return None;
        }
        self.fragment.length -= 1;
        if !self.endpoint.has_packets() {
            return Some(Received::Word { bits: word.to_vec(), follows_gap: std::mem::take(&mut self.has_gap) });
        }
        let ends_packet = self.fragment.ends_packet && !self.is_in_fragment();
        let padding_bytes = if ends_packet { self.fragment.padding_bytes } else { 0 };
        let packet = self.packet.as_mut()?;
        let bytes = word.chunks(8).map(|byte| number(byte) as u8);
        packet.extend(bytes.take((word.len() / 8).saturating_sub(padding_bytes)));
        if packet.len() > LONGEST_PACKET_BYTES {
            self.drop_packet();
        }
        let packet = self.packet.take_if(|_| ends_packet)?;
        self.packets += 1;
        Some(Received::Packet(packet))
    }

    fn drop_packet(&mut self) {
        self.damaged_packets += u64::from(self.packet.take().is_some());
    }
}

#[cfg(test)]
mod tests;
