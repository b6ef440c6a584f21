//! The keys of the `link` section that make an endpoint.

use super::Settings;
use crate::{
    code::{Endpoint, Link},
    error::Result,
};
use serde::Serialize;

/// A jumbo Ethernet frame, with its headers.
const DEFAULT_MAX_PACKET_BYTES: usize = 9216;

/// The bus of an endpoint's registers.
#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum RegisterBus {
    None,
    AxiLite,
}

impl Settings {
    pub(super) fn endpoint(&self, link: Option<Link>) -> Result<Option<Endpoint>> {
        let has_packets = self.flag("link.packets")?.unwrap_or(false);
        let max_packet_bytes = self.integer("link.max_packet_bytes", 1..=1 << 20)?;
        let sample_bits = self.integer("link.sample_bits", 6..=16)?;
        let has_registers =
            self.choice("link.registers", &[RegisterBus::None, RegisterBus::AxiLite])? == Some(RegisterBus::AxiLite);
        if max_packet_bytes.is_some() && !has_packets {
            return Err(self.error(
                "link.max_packet_bytes",
                "sizes the buffer for packets; set link.packets to true, or remove it",
            ));
        }
        let Some((link, line_mhz)) = link.zip(self.real("link.line_mhz", 0.01..=2000.0)?) else {
            let options = [
                ("link.packets", has_packets),
                ("link.sample_bits", sample_bits.is_some()),
                ("link.registers", has_registers),
            ];
            return match options.into_iter().find(|(_, is_set)| *is_set) {
                Some((key, _)) => {
                    Err(self.error(key, "is for the endpoint, which needs the line's clock; set link.line_mhz"))
                }
                None => Ok(None),
            };
        };

        let word_bits = if has_packets { Endpoint::PACKET_WORD_BITS } else { link.data_bits };
        if link.least_payload_bits() < 2 * word_bits {
            let other_fix = if has_packets { "" } else { ", or lower link.data_bits" };
            let cause = format!(
                "makes an endpoint, which needs room for a header and a word of {word_bits} bits in each block, and a block \
                 carries {} bits; raise code.rows{other_fix}",
                link.least_payload_bits()
            );
            return Err(self.error("link.line_mhz", cause));
        }
        Ok(Some(Endpoint {
            line_mhz,
            max_packet_bytes: has_packets.then(|| max_packet_bytes.unwrap_or(DEFAULT_MAX_PACKET_BYTES)),
            sample_bits,
            has_registers,
            link: link.with_data_bits(word_bits),
        }))
    }
}
