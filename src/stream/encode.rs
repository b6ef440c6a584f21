//! Encodes a stream of bytes.

use super::{
    chain::ChainTransmitter,
    link::{EndpointTransmitter, LinkTransmitter, PacketLengths},
};
use crate::{config::Spec, formats::bits::BitOrder};
use serde::Serialize;
use std::io::{self, BufRead, Write};

/// Encodes a stream as its bytes come: as a bare chain, or for a link or an endpoint if the config has one.
pub enum Transmitter {
    Chain(Box<ChainTransmitter>),
    Link(Box<LinkTransmitter>),
    Endpoint(Box<EndpointTransmitter>),
}

impl Transmitter {
    pub fn new(spec: &Spec, lengths: PacketLengths) -> Self {
        match (spec.endpoint, spec.link) {
            (Some(endpoint), _) => Self::Endpoint(EndpointTransmitter::new(spec, endpoint, lengths).into()),
            (None, Some(link)) => Self::Link(LinkTransmitter::new(spec, link).into()),
            (None, None) => Self::Chain(ChainTransmitter::new(spec).into()),
        }
    }

    /// Sets the mode from the next block that has no data yet.
    pub fn set_mode(&mut self, mode: usize) {
        match self {
            Self::Chain(chain) => chain.set_mode(mode),
            Self::Link(link) => link.set_mode(mode),
            Self::Endpoint(endpoint) => endpoint.set_mode(mode),
        }
    }

    /// Takes bytes, and appends the blocks that they complete.
    pub fn push(&mut self, data: &[u8], coded: &mut Vec<u8>) {
        match self {
            Self::Chain(chain) => chain.push(data, coded),
            Self::Link(link) => link.push(data, coded),
            Self::Endpoint(endpoint) => endpoint.push(data, coded),
        }
    }

    /// Appends the last block, filled with zeros, and the tail. It gives the packets sent, if the config has packets.
    pub fn finish(self, coded: &mut Vec<u8>) -> Option<u64> {
        match self {
            Self::Chain(chain) => chain.finish(coded),
            Self::Link(link) => link.finish(coded),
            Self::Endpoint(endpoint) => return endpoint.finish(coded),
        }
        None
    }
}

/// What was encoded.
#[derive(Serialize)]
pub struct Sent {
    pub bytes: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub packets: Option<u64>,
}

/// Encodes `source`, with zeros to fill its last block.
pub fn encode(
    spec: &Spec,
    order: BitOrder,
    lengths: PacketLengths,
    source: &mut dyn BufRead,
    sink: &mut dyn Write,
) -> io::Result<Sent> {
    let mut transmitter = Transmitter::new(spec, lengths);
    let mut bytes = 0;
    let mut write = |mut coded: Vec<u8>| {
        order.convert(&mut coded);
        sink.write_all(&coded)?;
        sink.flush()
    };
    loop {
        let mut data = source.fill_buf()?.to_vec();
        let mut coded = Vec::new();
        if data.is_empty() {
            let packets = transmitter.finish(&mut coded);
            return write(coded).map(|()| Sent { bytes, packets });
        }
        source.consume(data.len());
        bytes += data.len() as u64;
        if spec.max_packet_bytes().is_none() {
            order.convert(&mut data);
        }
        transmitter.push(&data, &mut coded);
        write(coded)?;
    }
}
