//! Decodes a stream of samples or LLRs. A damaged stream is decoded as far as it can be.

use super::{Meaning, Receiver, check::BadBlocks, link::LinkSummary};
use crate::{
    config::Spec,
    formats::{bits::BitOrder, invalid, llrs::Samples},
};
use serde::Serialize;
use std::io::{self, Write};

#[derive(Clone, Copy, Default)]
pub struct Decoding {
    pub meaning: Meaning,
    /// The length of the data, which trims the last block's padding.
    pub bytes: Option<u64>,
    pub bit_order: BitOrder,
    /// Whether to keep quiet about a stream that decodes, but looks as if it was made otherwise.
    pub as_given: bool,
}

#[derive(Debug, Default, Serialize)]
pub struct Summary {
    pub values: u64,
    pub bytes: u64,
    pub scale: f64,
    pub crc_failures: u64,
    /// What was wrong with the input, each with its place.
    pub problems: Vec<String>,
    pub bad_blocks: BadBlocks,
    /// For a plain polar code without a CRC: how many codewords are wrong, on average.
    pub likely_wrong_codewords: f64,
    /// Why the data cannot be trusted, and the likely cause.
    pub failure: Option<String>,
    pub warnings: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub link: Option<LinkSummary>,
}

/// Why an input cannot be decoded at all.
pub type Refusal = String;

impl Decoding {
    /// Appends as many of `bytes` as are still wanted after those `written`, in the wanted order. Gives how many that is.
    pub(super) fn append(&self, mut bytes: Vec<u8>, written: u64, data: &mut Vec<u8>) -> u64 {
        let room = self.bytes.map_or(u64::MAX, |limit| limit - written);
        bytes.truncate(room.try_into().unwrap_or(usize::MAX));
        self.bit_order.convert(&mut bytes);
        data.extend(&bytes);
        bytes.len() as u64
    }

    pub fn run(self, spec: &Spec, samples: Samples, sink: &mut impl Write) -> io::Result<Summary> {
        let (mut receiver, mut data) = (Receiver::new(spec, self), Vec::new());
        for batch in samples.batches {
            match batch {
                Ok(batch) => receiver.push(&batch.values, batch.gap.as_deref(), &mut data).map_err(invalid)?,
                Err(error) if error.kind() == io::ErrorKind::InvalidData => {
                    receiver.note_broken_input(&error);
                    break;
                }
                Err(error) => return Err(error),
            }
            sink.write_all(&std::mem::take(&mut data))?;
        }
        let summary = receiver.finish(&mut data).map_err(invalid)?;
        sink.write_all(&data).map(|()| summary)
    }
}
