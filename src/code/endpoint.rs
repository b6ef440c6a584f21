//! An endpoint's options, and the fragments that carry its data in the link's words. docs/endpoint.md defines them.

use super::Link;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Endpoint {
    /// The line's clock, in each direction.
    pub line_mhz: f64,
    /// With packets, the longest that the receiver is sure to have room for.
    pub max_packet_bytes: Option<usize>,
    /// The width of a converter's sample, if the line gives those and not LLRs.
    pub sample_bits: Option<usize>,
    pub has_registers: bool,
    /// The link that carries the fragments. With packets its words have 32 bits, whatever the user's have.
    pub link: Link,
}

/// The first word of a fragment. An idle is the header of no words, which is all zeros.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FragmentHeader {
    /// The words of data that follow.
    pub length: usize,
    pub starts_packet: bool,
    pub ends_packet: bool,
    /// In a packet's last fragment, the bytes at the top of its last word that are padding.
    pub padding_bytes: usize,
}

/// Where each field lies in a header's word, as the number of its lowest bit and its width.
impl FragmentHeader {
    pub const LENGTH_BITS: usize = 16;
    pub const STARTS_PACKET_BIT: usize = 16;
    pub const ENDS_PACKET_BIT: usize = 17;
    pub const PADDING_LOW_BIT: usize = 18;
    pub const PADDING_BITS: usize = 3;
}

impl Endpoint {
    /// The width of the link's words when they carry packets.
    pub const PACKET_WORD_BITS: usize = 32;
    /// The most that a packet costs besides its own bytes: a header, and the padding of its last word.
    pub const PACKET_OVERHEAD_BYTES: usize = 7;

    pub fn has_packets(&self) -> bool {
        self.max_packet_bytes.is_some()
    }

    /// The same endpoint with the sizes and the rate of one mode. Its buffers must be sized without this.
    pub fn in_mode(&self, mode: usize) -> Self {
        Self { link: self.link.in_mode(mode), ..*self }
    }

    pub fn word_bits(&self) -> usize {
        self.link.data_bits
    }

    /// The most words that start in one block.
    pub fn block_words(&self) -> usize {
        self.link.payload_bits.div_ceil(self.word_bits())
    }

    /// The words that the transmitter gathers, and so the longest fragment. It is a power of two that a header can hold.
    pub fn transmit_buffer_words(&self) -> usize {
        let most = if self.word_bits() < FragmentHeader::LENGTH_BITS { 128 } else { 1024 };
        (2 * self.block_words()).next_power_of_two().clamp(16, most)
    }

    /// The words that the receiver is sure to have room for: the longest packet, and two blocks. A block's words come
    /// in a burst, and the sink may still be busy with those of the block before.
    pub fn receive_buffer_words(&self) -> usize {
        (8 * self.max_packet_bytes.unwrap_or(0)).div_ceil(self.word_bits()) + 2 * self.block_words()
    }

    /// The user's bits in a block, while the source keeps the transmit buffer half full.
    pub fn block_data_bits(&self) -> usize {
        let headers = self.block_words().div_ceil(self.transmit_buffer_words() / 2);
        self.link.payload_bits - headers * self.word_bits()
    }

    /// The user's bits for each bit of the line, before the overhead of each packet.
    pub fn rate(&self) -> f64 {
        (self.link.frame_blocks * self.block_data_bits()) as f64 / self.link.frame_bits() as f64
    }

    pub fn line_mbps(&self) -> f64 {
        self.line_mhz * self.link.line_bits as f64
    }

    /// The user's rate in each direction.
    pub fn net_mbps(&self) -> f64 {
        self.line_mbps() * self.rate()
    }
}
