//! Compares what an endpoint gave with what it was sent, and has the model decode its line.

use super::{EndpointTrace, report::timing_digest};
use crate::{
    code::Endpoint,
    config::Spec,
    flow::{endpoint_testbench::EndpointBench, files::digest, vectors::Beat},
    model::{
        Engine,
        link::{Deframer, Outcome, PayloadDecoder, Reassembler, Received},
    },
};
use serde::Serialize;
use std::fmt;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct EndpointReport {
    /// The beats that came out, and were compared with those that went in.
    pub beats: usize,
    /// Those that were sent, if the endpoint carries packets.
    pub packets: Option<usize>,
    pub mismatches: u64,
    /// Clocks from the first beat in to the first beat out, once the link is up. The first packet has one byte.
    pub latency_cycles: Option<u64>,
    /// The rate of `tx_clk` and `rx_clk` in this run.
    pub line_mhz: f64,
    /// That is above `link.line_mhz`, at which the run would have been too long.
    pub is_line_sped_up: bool,
    /// The words of `tx_data` that the model decoded, and a hash of them.
    pub line_words: usize,
    pub line_digest: String,
    /// A hash of the cycle of every beat, for comparing back ends.
    pub timing_digest: String,
}

/// The packets that the model's receiver finds in a line. Without packets, each is one word.
fn decode_line(spec: &Spec, endpoint: &Endpoint, line: &[Beat]) -> Vec<Vec<u8>> {
    let link = endpoint.link;
    let level = spec.decoder.llr.amplitude.max(1.0);
    let bits = line.iter().flat_map(|word| (0..link.line_bits).map(|lane| word.bit(lane)));
    let levels: Vec<f64> = bits.map(|is_one| if is_one { -level } else { level }).collect();
    let mut decoder = PayloadDecoder::new(spec, link, Engine::Scalar);
    let mut reassembler = Reassembler::new(*endpoint);
    let mut received = Vec::new();
    Deframer::new(link).push(&levels, |block| {
        let outcome = decoder.push_levels(&block);
        if let Outcome::Passed(delivery) = &outcome {
            received.extend(reassembler.push(&delivery.bits, delivery.follows_gap));
        }
        outcome.has_passed()
    });
    let byte = |bits: &[u8]| bits.iter().rev().fold(0, |byte, bit| byte << 1 | bit);
    let bytes = |received| match received {
        Received::Packet(bytes) => bytes,
        Received::Word { bits, .. } => bits.chunks(8).map(byte).collect(),
    };
    received.into_iter().map(bytes).collect()
}

/// How many packets the model does not find in the line as they were sent, and the first of them.
fn line_mismatches(spec: &Spec, bench: &EndpointBench, line: &[Beat]) -> (u64, Option<String>) {
    let sent = &bench.vectors.packets;
    let found = decode_line(spec, bench.endpoint, line);
    let wrong: Vec<usize> = (0..sent.len().max(found.len())).filter(|&at| sent.get(at) != found.get(at)).collect();
    let unit = if bench.endpoint.has_packets() { "packet" } else { "word" };
    let describe = |first| {
        format!(
            "endpoint: tx_data does not hold {unit} {first} as it was sent; the model finds {} of {}",
            found.len(),
            sent.len()
        )
    };
    (wrong.len() as u64, wrong.first().map(describe))
}

impl EndpointReport {
    /// `wrong_beats` is what went wrong at its streams. It also gives a fault that those do not show.
    pub fn new(spec: &Spec, bench: &EndpointBench, trace: &EndpointTrace, wrong_beats: u64) -> (Self, Option<String>) {
        let EndpointTrace { streams, line } = trace;
        let (wrong_packets, first_packet) = line_mismatches(spec, bench, line);
        let first_cycles = streams.outputs.first().zip(streams.input_cycles.first());
        let report = Self {
            beats: streams.outputs.len(),
            packets: bench.endpoint.has_packets().then_some(bench.vectors.packets.len()),
            mismatches: wrong_beats + wrong_packets,
            latency_cycles: first_cycles.map(|((output, _), input)| output.saturating_sub(*input)),
            line_mhz: bench.line_mhz,
            is_line_sped_up: bench.line_mhz > bench.endpoint.line_mhz,
            line_words: line.len(),
            line_digest: digest(&line.iter().map(Beat::to_string).collect::<String>()),
            timing_digest: timing_digest(streams),
        };
        let never_started = streams.input_cycles.is_empty() && streams.violations.is_empty();
        let cause = never_started.then(|| "endpoint: link_up never rose, or no beat was taken after it".into());
        (report, cause.or(first_packet))
    }
}

impl fmt::Display for EndpointReport {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "  endpoint: {} beats", self.beats)?;
        self.packets.map(|packets| write!(f, " in {packets} packets")).transpose()?;
        self.latency_cycles.map(|latency| write!(f, ", latency {latency} cycles")).transpose()?;
        writeln!(f, ", through its own line at {} MHz", self.line_mhz)?;
        if self.is_line_sped_up {
            writeln!(f, "  that is above link.line_mhz, to keep the run short; the real latency is longer")?;
        }
        Ok(())
    }
}
