//! Data through the golden model.

use crate::{
    config::Spec,
    engine::mapped,
    error::{Error, refuse},
    stream::{BlockFailure, Decoding, Fault, PacketLengths, Receiver, Summary, Transmitter, extrinsic_llrs},
};
use std::{fmt, ops::RangeInclusive};

/// Values that go to the decoder at once. They stay in a fast cache.
const PIECE: usize = 1 << 13;

/// Encodes `data` as one chain, with the golden model.
///
/// Bits are packed most significant first, in the data and in the result. Zeros fill the last
/// block, and the tail follows it. With `link.packets`, the data is cut into packets of 1500 bytes, or of
/// `link.max_packet_bytes` if that is less; [`StreamEncoder::push_packet`] takes other lengths.
pub fn encode(spec: &Spec, data: &[u8]) -> Vec<u8> {
    let mut encoder = StreamEncoder::new(spec);
    let mut coded = Vec::new();
    encoder.push(data, &mut coded);
    encoder.finish(&mut coded);
    coded
}

/// Decodes one chain with the golden model. The result ends with the zeros that filled the last block.
/// For an endpoint it has only the words that were sent, or the packets end to end.
///
/// `llrs` holds a sample or an LLR for each coded bit, and a positive one means 0. For a fixed-point
/// decoder they are scaled to suit it, unless they are whole numbers in its range already. Hard
/// decisions, which are all ±1 or 0, are scaled too.
///
/// # Errors
///
/// [`Error::Input`] if the values are not LLRs, one is NaN, the last block is cut short, or the tail is missing.
/// [`Error::Check`] if some blocks do not decode; it names them, and the likely cause. [`StreamDecoder`] keeps the
/// data in either case. What the data looks like is never an error.
pub fn decode(spec: &Spec, llrs: &[f32]) -> Result<Vec<u8>, Error> {
    let mut decoder = StreamDecoder::new(spec);
    let mut data = Vec::new();
    decoder.push(llrs, &mut data)?;
    decoder.finish(&mut data)?;
    Ok(data)
}

/// The extrinsic LLR of each coded bit: what the decoder has learnt of it from all the other samples.
///
/// It takes `llrs` as [`decode`] does, and gives as many values, in the same unit. Those of a plain polar code are
/// the hardware's `m_axis_llrs`. Those of a staircase are the sum of a bit's two messages as it leaves the window.
///
/// ```
/// let spec = polarstair::Spec::from_yaml("code: {n: 64, coupling: direct}")?;
/// let coded = polarstair::encode(&spec, b"staircase");
/// let bits = coded.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1));
/// let mut samples: Vec<f32> = bits.map(|bit| 1.0 - 2.0 * f32::from(bit)).collect();
/// let erased = std::mem::take(&mut samples[5]);
/// assert!(polarstair::soft_outputs(&spec, &samples)?[5] * erased > 0.0);
/// # Ok::<(), polarstair::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Input`] if the values are not LLRs, the spec has a link, or it is a plain polar code without
/// `hardware.soft_output`.
pub fn soft_outputs(spec: &Spec, llrs: &[f32]) -> Result<Vec<f32>, Error> {
    if spec.link.is_some() {
        refuse!("a link's receiver gives no soft outputs; use the same config without `link`");
    }
    if !spec.code.is_staircase() && !spec.hardware.soft_output {
        refuse!(
            "this polar code gives no soft outputs; set hardware.soft_output to true, and decoder.algorithm to scan"
        );
    }
    extrinsic_llrs(spec, llrs).map_err(refused)
}

/// [`encode`] for data that comes in pieces. It is `Send`, and holds about a block of data.
///
/// The result does not depend on how the data is cut up.
///
/// ```
/// let spec = polarstair::Spec::from_yaml("code: {n: 32, coupling: direct}")?;
/// let (mut encoder, mut coded) = (polarstair::StreamEncoder::new(&spec), Vec::new());
/// encoder.push(b"stair", &mut coded);
/// encoder.push(b"case", &mut coded);
/// encoder.finish(&mut coded);
/// assert_eq!(coded, polarstair::encode(&spec, b"staircase"));
/// # Ok::<(), polarstair::Error>(())
/// ```
pub struct StreamEncoder {
    spec: Spec,
    transmitter: Transmitter,
}

impl StreamEncoder {
    /// Starts a chain.
    pub fn new(spec: &Spec) -> Self {
        Self { spec: spec.clone(), transmitter: Transmitter::new(spec, PacketLengths::default()) }
    }

    /// Takes the next bytes, and appends to `coded` the blocks that they complete.
    pub fn push(&mut self, data: &[u8], coded: &mut Vec<u8>) {
        self.transmitter.push(data, coded);
    }

    /// Like [`push`](Self::push) for one whole packet. It first ends any packet that `push` has begun.
    ///
    /// ```
    /// let spec = polarstair::Spec::from_yaml("{code: {n: 32, coupling: direct}, link: {line_mhz: 1, packets: true}}")?;
    /// let mut encoder = polarstair::StreamEncoder::new(&spec);
    /// let mut coded = Vec::new();
    /// encoder.push_packet(b"stair", &mut coded)?;
    /// encoder.push_packet(b"case", &mut coded)?;
    /// encoder.finish(&mut coded);
    ///
    /// let bits = coded.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1));
    /// let samples: Vec<f32> = bits.map(|bit| 1.0 - 2.0 * f32::from(bit)).collect();
    /// let mut decoder = polarstair::StreamDecoder::new(&spec);
    /// let mut data = Vec::new();
    /// decoder.push(&samples, &mut data)?;
    /// let mut lengths = decoder.packet_lengths().to_vec();
    /// lengths.extend(decoder.finish_with_report(&mut data)?.packet_lengths);
    /// assert_eq!(data, b"staircase");
    /// assert_eq!(lengths, [5, 4]);
    /// # Ok::<(), polarstair::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if the config has no packets, or the packet is empty or longer than `link.max_packet_bytes`.
    pub fn push_packet(&mut self, packet: &[u8], coded: &mut Vec<u8>) -> Result<(), Error> {
        let most = self.spec.require_packets("push_packet")?;
        match &mut self.transmitter {
            Transmitter::Endpoint(endpoint) if (1..=most).contains(&packet.len()) => {
                endpoint.push_packet(packet, coded)
            }
            _ => {
                refuse!("the packet has {} bytes; give from 1 to {most}, which is link.max_packet_bytes", packet.len())
            }
        }
        Ok(())
    }

    /// With `code.modes`: sets the mode, from the next block that has no data yet. Until then the blocks follow
    /// `code.block_modes`.
    ///
    /// ```
    /// let spec = polarstair::Spec::from_yaml("code: {n: 32, coupling: direct, modes: [24, 28]}")?;
    /// let mut encoder = polarstair::StreamEncoder::new(&spec);
    /// let mut coded = Vec::new();
    /// encoder.push(b"16 bytes, slowly", &mut coded);
    /// encoder.set_mode(1)?;
    /// encoder.push(b"and 24 at the rate of 3/4", &mut coded);
    /// encoder.finish(&mut coded);
    ///
    /// let bits = coded.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1));
    /// let samples: Vec<f32> = bits.map(|bit| 1.0 - 2.0 * f32::from(bit)).collect();
    /// let mut decoder = polarstair::StreamDecoder::new(&spec);
    /// let mut data = Vec::new();
    /// decoder.push(&samples[..256], &mut data)?;
    /// decoder.set_mode(1)?;
    /// decoder.push(&samples[256..], &mut data)?;
    /// decoder.finish(&mut data)?;
    /// assert!(data.starts_with(b"16 bytes, slowlyand 24 at the rate of 3/4"));
    /// # Ok::<(), polarstair::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if `mode` is no index into `code.modes`. The chain then goes on as before.
    pub fn set_mode(&mut self, mode: usize) -> Result<(), Error> {
        self.spec.require_mode(mode)?;
        self.transmitter.set_mode(mode);
        Ok(())
    }

    /// Ends the chain: appends the last block, filled with zeros, and the tail.
    pub fn finish(self, coded: &mut Vec<u8>) {
        self.transmitter.finish(coded);
    }
}

/// [`decode`] for samples that come in pieces. It is `Send`, and its memory does not grow with the stream.
///
/// The result does not depend on how the samples are cut up. No data comes out until there are
/// 16,384 samples or a whole block, whichever is more, since those settle the scale. After that a
/// block comes out as soon as the W − 1 blocks that follow it are in.
pub struct StreamDecoder {
    receiver: Receiver,
    packet_lengths: Vec<usize>,
}

impl StreamDecoder {
    /// Starts a chain.
    pub fn new(spec: &Spec) -> Self {
        Self { receiver: Receiver::new(spec, Decoding::default()), packet_lengths: Vec::new() }
    }

    /// Starts a chain whose values are the decoder's own levels, as the hardware gets them.
    ///
    /// They are not scaled, and none is refused for what it looks like. Each block comes out as soon as it can. With
    /// one bit an LLR, the levels are +1 for a 0 and −1 for a 1.
    pub fn unscaled(spec: &Spec) -> Self {
        Self { receiver: Receiver::unscaled(spec), packet_lengths: Vec::new() }
    }

    /// Takes the next samples or LLRs, and appends to `data` the blocks that they complete.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if the first values are not LLRs. Every later call then fails too.
    pub fn push(&mut self, llrs: &[f32], data: &mut Vec<u8>) -> Result<(), Error> {
        let push = |llrs| self.receiver.push(&mapped(llrs, f64::from), None, data);
        llrs.chunks(PIECE).try_for_each(push).map_err(refused)?;
        self.end_push(data)
    }

    /// [`push`](Self::push) for values in double precision.
    ///
    /// # Errors
    ///
    /// As for `push`.
    pub fn push_f64(&mut self, llrs: &[f64], data: &mut Vec<u8>) -> Result<(), Error> {
        llrs.chunks(PIECE).try_for_each(|llrs| self.receiver.push(llrs, None, data)).map_err(refused)?;
        self.end_push(data)
    }

    fn end_push(&mut self, data: &mut Vec<u8>) -> Result<(), Error> {
        self.receiver.drain(data).map_err(refused)?;
        self.packet_lengths = self.receiver.take_packet_lengths();
        Ok(())
    }

    /// With `code.modes`: sets the mode, from the next block that has no sample yet, as [`StreamEncoder::set_mode`] did.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if `mode` is no index into `code.modes`, or the config has a link, whose line tells the modes.
    /// The chain then goes on as before.
    pub fn set_mode(&mut self, mode: usize) -> Result<(), Error> {
        let spec = self.receiver.spec();
        spec.require_mode(mode)?;
        if spec.link.is_some() {
            refuse!("with a link, the line tells the decoder each block's mode; set it only at the encoder");
        }
        self.receiver.set_mode(mode);
        Ok(())
    }

    /// With `link.packets`, the bytes in each of the packets that the last [`push`](Self::push) appended.
    pub fn packet_lengths(&self) -> &[usize] {
        &self.packet_lengths
    }

    /// Ends the chain, and appends the data that is left.
    ///
    /// # Errors
    ///
    /// As for [`decode`]. All that could be decoded has been appended even so.
    pub fn finish(self, data: &mut Vec<u8>) -> Result<(), Error> {
        self.finish_with_report(data)?.verdict()
    }

    /// Like [`finish`](Self::finish), but it gives what was found as values.
    ///
    /// ```
    /// let spec = polarstair::Spec::from_yaml("code: {n: 64, coupling: direct}")?;
    /// let coded = polarstair::encode(&spec, &b"staircase".repeat(300));
    /// let bits = coded.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1));
    /// let mut samples: Vec<f32> = bits.map(|bit| 1.0 - 2.0 * f32::from(bit)).collect();
    /// samples[9 * 1024..10 * 1024].fill(0.0);
    ///
    /// let (mut decoder, mut data) = (polarstair::StreamDecoder::new(&spec), Vec::new());
    /// decoder.push(&samples, &mut data)?;
    /// let report = decoder.finish_with_report(&mut data)?;
    /// assert!(report.failed_blocks().any(|block| block == 10));
    /// assert_eq!(report.block_failures[0].evidence, polarstair::Evidence::Reencoding);
    /// # Ok::<(), polarstair::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if there were no values, or they are not LLRs.
    pub fn finish_with_report(self, data: &mut Vec<u8>) -> Result<DecodeReport, Error> {
        let mut outcome = self.receiver.finish(data).map_err(refused)?;
        let packet_lengths = std::mem::take(&mut outcome.packet_lengths);
        let Summary { bad_blocks, block_failures, faults, problems, failure, warnings, .. } = Summary::new(outcome);
        Ok(DecodeReport {
            bad_blocks: bad_blocks.ranges().collect(),
            block_failures,
            faults,
            failure,
            problems,
            warnings,
            packet_lengths,
        })
    }
}

/// How far a decoded stream can be trusted.
///
/// `bad_blocks`, `block_failures` and `faults` are facts, for a program. The texts are for a person, and may change.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DecodeReport {
    /// The blocks that may be wrong, counted from 1. For a plain polar code, the codewords that failed their CRC.
    pub bad_blocks: Vec<RangeInclusive<u64>>,
    /// The same blocks with the evidence against them. A block may be in several runs.
    pub block_failures: Vec<BlockFailure>,
    /// What is wrong with the stream as a whole.
    pub faults: Vec<Fault>,
    /// Why the data cannot be trusted, and the likely cause.
    pub failure: Option<String>,
    /// What was wrong with the input: a NaN, a block cut short, a missing tail.
    pub problems: Vec<String>,
    /// What may be wrong though decoding succeeded, such as data that looks as if it was sent with another config.
    pub warnings: Vec<String>,
    /// With `link.packets`, the bytes in each of the packets that finishing appended.
    pub packet_lengths: Vec<usize>,
}

impl DecodeReport {
    /// Whether nothing speaks against the data, so that [`StreamDecoder::finish`] would have given `Ok`.
    pub fn is_ok(&self) -> bool {
        self.bad_blocks.is_empty() && self.faults.is_empty()
    }

    /// What [`StreamDecoder::finish`] would have returned.
    ///
    /// # Errors
    ///
    /// As for [`decode`].
    pub fn verdict(&self) -> Result<(), Error> {
        let causes: Vec<&str> = self.problems.iter().chain(&self.failure).map(String::as_str).collect();
        match (self.problems.is_empty(), causes.join("; ")) {
            (true, cause) if cause.is_empty() => Ok(()),
            (true, cause) => Err(Error::Check(cause)),
            (false, cause) => Err(Error::Input(cause)),
        }
    }

    /// The number of each block in `bad_blocks`, in order.
    pub fn failed_blocks(&self) -> impl Iterator<Item = u64> {
        self.bad_blocks.iter().cloned().flatten()
    }
}

fn refused(cause: String) -> Error {
    Error::Input(format!("cannot decode the input: {cause}"))
}

impl fmt::Debug for StreamEncoder {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("StreamEncoder").finish_non_exhaustive()
    }
}

impl fmt::Debug for StreamDecoder {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("StreamDecoder").finish_non_exhaustive()
    }
}
