//! Bytes to the line of an endpoint, whose payloads hold fragments.

use super::LinkTransmitter;
use crate::{code::Endpoint, config::Spec, formats::bits, model::link::Fragmenter};
use std::collections::VecDeque;

/// The payload of an Ethernet frame.
const DEFAULT_PACKET_BYTES: usize = 1500;

/// Where the data is cut into packets. The last packet may be shorter than this says.
#[derive(Clone, Debug, Default)]
pub struct PacketLengths {
    /// The bytes in each of the next packets.
    pub listed: VecDeque<usize>,
    /// The bytes in every later one. The default is 1500, or `link.max_packet_bytes` if that is less.
    pub usual: Option<usize>,
}

pub struct EndpointTransmitter {
    endpoint: Endpoint,
    fragmenter: Fragmenter,
    link: LinkTransmitter,
    lengths: PacketLengths,
    /// The bytes of the packet so far.
    packet_bytes: usize,
    packets: u64,
}

impl EndpointTransmitter {
    pub fn new(spec: &Spec, endpoint: Endpoint, lengths: PacketLengths) -> Self {
        let link = LinkTransmitter::new(spec, endpoint.link);
        Self { endpoint, fragmenter: Fragmenter::new(endpoint), link, lengths, packet_bytes: 0, packets: 0 }
    }

    pub fn push(&mut self, data: &[u8], coded: &mut Vec<u8>) {
        for &byte in data {
            match self.endpoint.max_packet_bytes {
                Some(most) => self.push_packet_byte(byte, most),
                None => self.fragmenter.push(bits::unpack(byte)),
            }
            while self.fragmenter.has_full_payload() {
                self.link.push_payload(&self.fragmenter.next_payload(self.link.mode()), coded);
            }
        }
    }

    /// Sets the mode from the next block on. The data that still waits for a block goes in that mode too.
    pub fn set_mode(&mut self, mode: usize) {
        self.link.set_mode(mode);
    }

    /// Ends the packet that `push` has begun, and sends another.
    pub fn push_packet(&mut self, packet: &[u8], coded: &mut Vec<u8>) {
        self.end_packet();
        self.lengths.listed.push_front(packet.len());
        self.push(packet, coded);
    }

    /// Idles fill the last block and the tail. It gives the packets that were sent, if the endpoint has packets.
    pub fn finish(mut self, coded: &mut Vec<u8>) -> Option<u64> {
        self.end_packet();
        self.fragmenter.pad_word();
        while !self.fragmenter.is_idle() {
            self.link.push_payload(&self.fragmenter.next_payload(self.link.mode()), coded);
        }
        self.link.finish(coded);
        self.endpoint.has_packets().then_some(self.packets)
    }

    /// A packet's bytes keep their values on `tdata`, so each starts with its lowest bit.
    fn push_packet_byte(&mut self, byte: u8, most: usize) {
        self.fragmenter.push(bits::unpack(byte.reverse_bits()));
        self.packet_bytes += 1;
        let PacketLengths { listed, usual } = &self.lengths;
        if self.packet_bytes == listed.front().copied().or(*usual).unwrap_or(DEFAULT_PACKET_BYTES.min(most)) {
            self.end_packet();
        }
    }

    fn end_packet(&mut self) {
        if std::mem::take(&mut self.packet_bytes) > 0 {
            self.fragmenter.end_packet();
            self.lengths.listed.pop_front();
            self.packets += 1;
        }
    }
}
