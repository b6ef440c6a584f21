//! Decodes a stream of samples or LLRs. A damaged stream is decoded as far as it can be.

use super::{
    Fault, LlrMapping, Summary,
    advice::Opening,
    batch_bits,
    chain::ChainReceiver,
    gain::{FIRST_VALUES, Gain},
    link::LinkReceiver,
    report::Report,
};
use crate::{
    code::ModeSequence,
    config::Spec,
    formats::{
        bits::{self, BitOrder},
        invalid,
        live::is_pause,
        llrs::{Iq, Reading, Samples},
    },
};
use std::io::{self, Write};

#[derive(Clone, Copy, Default)]
pub struct Decoding {
    pub mapping: LlrMapping,
    /// How the samples were read, if they came from a file.
    pub reading: Option<Reading>,
    /// The length of the data, which trims the last block's padding.
    pub bytes: Option<u64>,
    pub bit_order: BitOrder,
    /// Whether to keep quiet about a stream that decodes, but looks as if it was made otherwise.
    pub as_given: bool,
    /// Whether a plain polar code's words come out one by one, and not in the batches that are faster.
    pub is_prompt: bool,
}

/// Why an input cannot be decoded at all.
pub type Refusal = String;

impl Decoding {
    pub(super) fn is_qpsk(&self) -> bool {
        self.reading.is_some_and(|reading| reading.iq == Some(Iq::Qpsk))
    }

    /// Each block reaches `sink` as soon as it is decoded, and then `take_lengths` has the lengths of its packets.
    pub fn run(
        self,
        spec: &Spec,
        samples: Samples,
        sink: &mut dyn Write,
        take_lengths: &mut dyn FnMut(&[usize]),
    ) -> io::Result<Summary> {
        let mut receiver = Receiver::new(spec, self);
        let mut data = Vec::new();
        for batch in samples.batches {
            match batch {
                Ok(batch) => receiver.push(&batch.values, batch.gap, &mut data).map_err(invalid)?,
                Err(error) if is_pause(&error) => receiver.catch_up(&mut data).map_err(invalid)?,
                Err(error) if error.kind() == io::ErrorKind::InvalidData => {
                    receiver.input.read_error = Some(error.to_string());
                    break;
                }
                Err(error) => return Err(error),
            }
            if !data.is_empty() {
                sink.write_all(&std::mem::take(&mut data))?;
                sink.flush()?;
            }
            take_lengths(&receiver.take_packet_lengths());
        }
        let outcome = receiver.finish(&mut data).map_err(invalid)?;
        sink.write_all(&data)?;
        take_lengths(&outcome.packet_lengths);
        Ok(Summary::new(outcome))
    }
}

/// Packs decoded bits into as many bytes as are wanted.
pub struct Output {
    limit: Option<u64>,
    bit_order: BitOrder,
    /// The bits of a byte that is not yet whole.
    odd_bits: Vec<u8>,
    /// Bytes that are not yet handed on.
    ready: Vec<u8>,
    /// The lengths of the packets that are not yet handed on.
    packet_lengths: Vec<usize>,
    /// All the bytes so far.
    pub bytes: u64,
    /// The first bits, up to `bits_kept`.
    first_bits: Vec<u8>,
    bits_kept: usize,
}

impl Output {
    pub fn new(spec: &Spec, decoding: &Decoding) -> Self {
        Self {
            limit: decoding.bytes,
            bit_order: decoding.bit_order,
            odd_bits: Vec::new(),
            ready: Vec::new(),
            packet_lengths: Vec::new(),
            bytes: 0,
            first_bits: Vec::new(),
            bits_kept: super::advice::data_bits_wanted(spec),
        }
    }

    pub fn is_full(&self) -> bool {
        self.limit == Some(self.bytes)
    }

    pub fn write(&mut self, bits: &[u8]) {
        if self.first_bits.len() < self.bits_kept {
            self.first_bits.extend(bits);
        }
        self.odd_bits.extend(bits);
        self.pack(self.odd_bits.len() / 8 * 8);
    }

    /// A packet's bytes keep their values, whatever the bit order.
    pub fn write_packet(&mut self, bytes: Vec<u8>) {
        self.packet_lengths.push(bytes.len());
        self.append(bytes);
    }

    /// Fills the last byte with zeros.
    pub fn pad(&mut self) {
        self.pack(self.odd_bits.len());
    }

    fn pack(&mut self, count: usize) {
        let mut bytes = bits::pack(self.odd_bits.drain(..count).as_slice());
        self.bit_order.convert(&mut bytes);
        self.append(bytes);
    }

    fn append(&mut self, mut bytes: Vec<u8>) {
        let room = self.limit.map_or(u64::MAX, |limit| limit - self.bytes);
        bytes.truncate(room.try_into().unwrap_or(usize::MAX));
        self.bytes += bytes.len() as u64;
        self.ready.append(&mut bytes);
    }
}

/// What is known of the samples that have come.
pub struct Input {
    pub count: u64,
    pub opening: Opening,
    /// The index and the value of the first sample that is not allowed.
    pub first_invalid: Option<(u64, f64)>,
    /// What the file has in its place, if that is known.
    pub gap: Option<String>,
    /// Why reading stopped early.
    pub read_error: Option<String>,
}

/// A finished decode: the facts, and what [`Summary::new`] needs to explain them.
pub struct Outcome {
    pub report: Report,
    pub spec: Spec,
    pub decoding: Decoding,
    pub input: Input,
    /// The first bits of the data.
    pub first_data: Vec<u8>,
    /// The lengths of the last packets, which [`Receiver::take_packet_lengths`] has not given.
    pub packet_lengths: Vec<usize>,
}

enum State {
    /// With the first values, until there are enough to validate them and to choose the gain.
    Starting(Vec<f64>),
    Refused(Refusal),
    Chain(Box<ChainReceiver>),
    Link(Box<LinkReceiver>),
}

/// Decodes a stream as its values come.
pub struct Receiver {
    spec: Spec,
    decoding: Decoding,
    input: Input,
    state: State,
    /// A chain's modes, until its receiver has started.
    modes: ModeSequence,
    output: Output,
}

impl Receiver {
    pub fn new(spec: &Spec, decoding: Decoding) -> Self {
        Self {
            spec: spec.clone(),
            decoding,
            input: Input { count: 0, opening: Opening::new(spec), first_invalid: None, gap: None, read_error: None },
            state: State::Starting(Vec::new()),
            modes: spec.mode_sequence(),
            output: Output::new(spec, &decoding),
        }
    }

    /// For the decoder's own levels. It has no gain to choose, so it starts at once.
    pub fn unscaled(spec: &Spec) -> Self {
        let scale = Some(1.0);
        let mapping = LlrMapping { scale, ..LlrMapping::default() };
        let mut receiver =
            Self::new(spec, Decoding { mapping, as_given: true, is_prompt: true, ..Decoding::default() });
        receiver.state = receiver.started(Gain::new(spec, scale, &[]));
        receiver
    }

    /// Sets the mode of a bare chain, from the next block that has no value yet.
    pub fn set_mode(&mut self, mode: usize) {
        let block = self.input.count.div_ceil(super::block_bits(&self.spec) as u64);
        let modes = if let State::Chain(chain) = &mut self.state { chain.modes() } else { &mut self.modes };
        modes.choose_from(block, mode);
    }

    pub fn spec(&self) -> &Spec {
        &self.spec
    }

    /// Takes values, and appends any data that they complete. Once it has refused the input, it always does.
    ///
    /// `gap` is what the file has in place of the first NaN, if that is known.
    pub fn push(&mut self, values: &[f64], gap: Option<String>, data: &mut Vec<u8>) -> Result<(), Refusal> {
        let Self { input, decoding, .. } = self;
        let (llrs, first_invalid) = decoding.mapping.llrs_and_first_invalid(values);
        if let Some(index) = first_invalid.filter(|_| input.first_invalid.is_none()) {
            input.first_invalid = Some((input.count + index as u64, values[index]));
            input.gap = gap;
        }
        input.count += values.len() as u64;
        input.opening.extend(values);
        match &mut self.state {
            State::Starting(waiting) => waiting.extend(values),
            _ => self.decode(&llrs),
        }
        self.start_with(self.values_to_start());
        self.hand_on(data)
    }

    /// Decodes every whole block that it holds, without waiting for the values that would settle the gain.
    pub fn catch_up(&mut self, data: &mut Vec<u8>) -> Result<(), Refusal> {
        self.start_with(super::block_bits(&self.spec));
        if let State::Chain(chain) = &mut self.state {
            chain.catch_up(&mut self.output);
        }
        self.hand_on(data)
    }

    /// Appends the data that the decoder has held back for the sake of speed.
    pub fn drain(&mut self, data: &mut Vec<u8>) -> Result<(), Refusal> {
        match &mut self.state {
            State::Chain(chain) if self.decoding.is_prompt => chain.catch_up(&mut self.output),
            State::Chain(chain) => chain.drain(&mut self.output),
            _ => {}
        }
        self.hand_on(data)
    }

    /// The lengths of the packets that have been appended since the last call.
    pub fn take_packet_lengths(&mut self) -> Vec<usize> {
        std::mem::take(&mut self.output.packet_lengths)
    }

    /// Decodes what is left.
    pub fn finish(mut self, data: &mut Vec<u8>) -> Result<Outcome, Refusal> {
        self.start_with(1);
        let Self { spec, decoding, input, state, mut output, .. } = self;
        let mut report = match state {
            State::Starting(_) => {
                let empty = "it is empty, or all of it was skipped; give the samples of a whole stream";
                return Err(input.read_error.unwrap_or(empty.into()));
            }
            State::Refused(cause) => return Err(cause),
            State::Chain(chain) => chain.finish(&mut output),
            State::Link(link) => link.finish(&mut output),
        };
        data.append(&mut output.ready);
        report.values = input.count;
        report.bytes = output.bytes;
        report.faults.splice(..0, input.first_invalid.map(|(sample, _)| Fault::InvalidSample { sample }));
        Ok(Outcome {
            report,
            spec,
            decoding,
            input,
            first_data: output.first_bits,
            packet_lengths: output.packet_lengths,
        })
    }

    fn values_to_start(&self) -> usize {
        batch_bits(&self.spec).max(FIRST_VALUES)
    }

    /// Starts to decode, if at least so many values are waiting.
    fn start_with(&mut self, least: usize) {
        let values = match &mut self.state {
            State::Starting(values) if values.len() >= least => std::mem::take(values),
            _ => return,
        };
        let first = &values[..values.len().min(self.values_to_start())];
        self.state =
            self.decoding.mapping.gain_for(&self.spec, first).map_or_else(State::Refused, |gain| self.started(gain));
        self.decode(&self.decoding.mapping.llrs(&values));
    }

    fn started(&self, gain: Gain) -> State {
        match self.spec.link {
            None => {
                let mut chain = ChainReceiver::new(&self.spec, gain);
                chain.modes().clone_from(&self.modes);
                State::Chain(chain.into())
            }
            Some(link) => State::Link(LinkReceiver::new(&self.spec, link, &self.decoding).into()),
        }
    }

    fn decode(&mut self, llrs: &[f64]) {
        match &mut self.state {
            State::Starting(_) | State::Refused(_) => {}
            State::Chain(chain) => chain.push(llrs, &mut self.output),
            State::Link(link) => link.push(llrs, &mut self.output),
        }
    }

    fn hand_on(&mut self, data: &mut Vec<u8>) -> Result<(), Refusal> {
        data.append(&mut self.output.ready);
        if let State::Refused(cause) = &self.state { Err(cause.clone()) } else { Ok(()) }
    }
}
