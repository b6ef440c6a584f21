//! Test vectors: what a simulation is to send, and the beats that follow from it.

use super::{core_vectors::core_vectors, endpoint_vectors::EndpointVectors, link_vectors::LineFault};
use crate::{
    ber::{
        Medium,
        channel::{Random, sample},
    },
    code::{Coupling, noise_sigma},
    config::Spec,
    error::{Result, refuse},
    hdl::{Direction, Module, Role, Signal, StatusKind, StreamPart},
    hw::Top,
};
use rand::RngExt;
use std::fmt;

/// What the decoder is given.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Pattern {
    /// The coded bits with Gaussian noise
    Noisy,
    /// The sign of each noisy sample, at full scale; a 1 is the most negative code
    Saturated,
    /// Every LLR zero
    Zeros,
    /// Random codes, unrelated to the data
    Random,
}

/// The traffic of one simulation.
#[derive(Clone, Debug)]
pub struct Scenario {
    /// Rows of data in each chain, in whole beats. The encoder fills the last block.
    pub chains: Vec<usize>,
    pub ebn0_db: f64,
    pub pattern: Pattern,
    /// Every block whose number, over all chains, is a multiple of this arrives as zeros.
    pub erase_every: Option<usize>,
    /// Each chain but the last reaches the decoder cut off after this many rows.
    pub cut_after: Option<usize>,
    pub seed: u64,
    /// The user's own levels. The receiver gets them in place of random traffic or, without a link, the decoder.
    pub captured: Option<Vec<i8>>,
}

impl Scenario {
    /// Random data in Gaussian noise, with no fault.
    pub fn noisy(chains: Vec<usize>, ebn0_db: f64) -> Self {
        Self { chains, ebn0_db, pattern: Pattern::Noisy, erase_every: None, cut_after: None, seed: 1, captured: None }
    }
}

/// One transfer: `tdata`, any sideband ports above it, and `tlast` on top.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Beat {
    /// Least significant first.
    nibbles: Box<[u8]>,
}

impl Beat {
    pub fn bit(&self, index: usize) -> bool {
        self.nibbles.get(index / 4).is_some_and(|nibble| nibble >> (index % 4) & 1 == 1)
    }

    /// A bit as Verilog prints it: `0`, `1` or `x`.
    pub fn digit(&self, index: usize) -> char {
        match self.nibbles.get(index / 4) {
            Some(16..) => 'x',
            _ => char::from(b'0' + u8::from(self.bit(index))),
        }
    }

    pub fn is_known(&self) -> bool {
        self.nibbles.iter().all(|&nibble| nibble < 16)
    }

    /// An unknown digit, such as `x`, makes a beat that equals no real one.
    pub fn from_hex(text: &str) -> Self {
        Self {
            nibbles: text.chars().rev().map(|digit| digit.to_digit(16).map_or(u8::MAX, |digit| digit as u8)).collect(),
        }
    }
}

impl FromIterator<bool> for Beat {
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Self {
        let bits: Vec<bool> = bits.into_iter().collect();
        Self {
            nibbles: bits
                .chunks(4)
                .map(|bits| bits.iter().rev().fold(0, |sum, &bit| sum << 1 | u8::from(bit)))
                .collect(),
        }
    }
}

impl fmt::Display for Beat {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let digits = self.nibbles.iter().rev().map(|&nibble| char::from_digit(nibble.into(), 16).unwrap_or('x'));
        f.write_str(&digits.collect::<String>())
    }
}

/// The outputs of `top` that make up a beat, lowest first, without `tlast`.
pub fn beat_ports(top: &Module) -> Vec<(&str, usize)> {
    let ports = |part| top.ports(Direction::Output).filter(move |(_, port)| port.role == Role::StreamOut(part));
    let ports = [StreamPart::Data, StreamPart::Keep, StreamPart::Sideband].into_iter().flat_map(ports);
    ports.map(|(_, port)| (port.name.as_str(), port.width)).collect()
}

/// An output that is no part of a stream.
pub struct Status<'a> {
    /// Its name among those of all tops.
    pub name: String,
    pub port: &'a str,
    pub width: usize,
    /// Whether its total is the clocks in which it is high, and not its last value.
    pub is_pulse: bool,
}

pub fn status_ports(top: &Top) -> impl Iterator<Item = Status<'_>> {
    let ports = top.unit.module.ports(Direction::Output).filter(|(_, port)| matches!(port.role, Role::Status(_)));
    ports.map(|(_, Signal { name, width, role, .. })| Status {
        name: if top.name() == "decoder" { name.clone() } else { format!("{}_{name}", top.name()) },
        port: name,
        width: *width,
        is_pulse: *role == Role::Status(StatusKind::Pulse),
    })
}

/// What one core is given, and what it must answer.
#[derive(Default)]
pub struct Traffic {
    pub inputs: Vec<Beat>,
    pub outputs: Vec<Beat>,
    /// The index of each chain's first output beat. A link has no chains.
    pub chain_starts: Vec<usize>,
    /// Rows in a block of the output.
    pub block_rows: usize,
    /// The index of the first output beat of each block, as long as they follow each other with no break.
    pub block_starts: Vec<usize>,
    /// The user's bits in each of those blocks.
    pub block_bits: Vec<usize>,
    /// For a link's top: the same for every block that it gives, with that block's number.
    pub link_blocks: Vec<(usize, u64)>,
}

#[derive(Default)]
pub struct Vectors {
    pub encoder: Traffic,
    pub decoder: Traffic,
    /// The transmitter's and the receiver's.
    pub link: Option<[Traffic; 2]>,
    /// The receiver's traffic on a line with no noise that starts with the transmitter's first bit.
    pub clean_line: Option<Traffic>,
    pub endpoint: Option<EndpointVectors>,
    /// The expected total of each status output.
    pub status: Vec<(String, u64)>,
    /// For each block that the model decodes, how many bits differ from the data sent.
    pub residual_errors: Vec<u64>,
    /// With modes: how many of those blocks had each.
    pub blocks_by_mode: Vec<u64>,
    /// The blocks that the outer code could not correct.
    pub uncorrectable: u64,
    /// The blocks in which it corrected a row.
    pub corrected: u64,
    /// What was done to the receiver's line on purpose, in order.
    pub line_faults: Vec<LineFault>,
    /// The line ends in a stretch with no noise, since no word got through before it.
    pub has_clean_stretch: bool,
}

impl Vectors {
    /// In the order of the design's tops.
    pub fn traffic(&self) -> impl Iterator<Item = &Traffic> {
        [&self.encoder, &self.decoder].into_iter().chain(self.link.iter().flatten())
    }
}

/// Pads to whole bytes.
pub(super) fn bytes_of(bits: impl Iterator<Item = bool>) -> Vec<bool> {
    let mut bits: Vec<bool> = bits.collect();
    bits.resize(bits.len().next_multiple_of(8), false);
    bits
}

pub(super) fn llr_bits(llrs: impl Iterator<Item = i8>, width: usize) -> Vec<bool> {
    // The top bit is the sign, and one bit is only that.
    llrs.flat_map(|llr| (0..width).map(move |bit| if bit + 1 == width { llr < 0 } else { llr >> bit & 1 == 1 }))
        .collect()
}

impl Scenario {
    /// Refuses traffic that is too much to hold in memory, and a cut that would cut nothing.
    pub fn validate(&self, spec: &Spec) -> Result<()> {
        self.validate_size(spec)?;
        let Some(cut) = self.cut_after else { return Ok(()) };
        let longest = self.chains.iter().map(|&rows| coded_rows(spec, rows)).max().unwrap_or(0);
        if self.chains.len() < 2 || cut >= longest {
            refuse!(
                "--cut-after spares the last chain; give --chains 2 or more, and fewer rows than a chain's {longest}"
            );
        }
        let beat_rows = spec.rows_per_clock();
        if !cut.is_multiple_of(beat_rows) {
            refuse!("--cut-after {cut} is inside a beat of {beat_rows} rows; give a multiple of {beat_rows}");
        }
        Ok(())
    }

    fn validate_size(&self, spec: &Spec) -> Result<()> {
        let total: usize = match spec.link {
            Some(link) => self.stretches(spec, &link).iter().sum::<usize>() * spec.block_rows(),
            None => self.chains.iter().map(|&rows| coded_rows(spec, rows)).sum(),
        };
        let (most_rows, limit) = Self::most_rows(spec);
        if total > most_rows {
            refuse!(
                "that is {total} rows, and one run holds at most {most_rows}, or {limit} lower --blocks or --chains"
            );
        }
        Ok(())
    }

    /// The coded rows that one run can hold, and the limit that they come from.
    pub fn most_rows(spec: &Spec) -> (usize, &'static str) {
        const MOST_ROWS: usize = 1 << 22;
        const MOST_BITS: usize = 1 << 30;
        // Each beat is held by itself, and one of a link's line may be a single bit.
        const MOST_LINE_BEATS: usize = 1 << 24;
        let line_limit = spec.link.map(|link| {
            let limit = match link.line_bits < 8 {
                true => "2²⁴ beats of the line; raise link.line_bits, or",
                false => "2²⁷ bits of the line;",
            };
            (MOST_LINE_BEATS * link.line_bits.min(8) / spec.row_bits(), limit)
        });
        let limits = line_limit.into_iter().chain([(MOST_BITS / spec.row_bits(), "2³⁰ coded bits;")]);
        limits.fold((MOST_ROWS, "2²² rows;"), Ord::min)
    }

    /// What a bit arrives as.
    pub(super) fn channel(&self, spec: &Spec) -> impl Fn(u8, &mut Random) -> i8 + use<> {
        let format = spec.decoder.llr;
        let sigma = noise_sigma(self.ebn0_db, spec.rate());
        let pattern = self.pattern;
        move |bit, random| {
            let noisy = sample(bit, sigma, random);
            match pattern {
                Pattern::Noisy => format.quantise(noisy * format.amplitude),
                Pattern::Saturated if noisy < 0.0 => -format.max() - 1,
                Pattern::Saturated => format.max(),
                Pattern::Zeros => 0,
                Pattern::Random => random.random_range(-format.max() - 1..=format.max()),
            }
        }
    }

    pub fn vectors(&self, spec: &Spec) -> Vectors {
        let mut vectors = core_vectors(self, spec);
        spec.link.into_iter().for_each(|link| self.add_link(spec, link, &mut vectors));
        if let Some(endpoint) = &spec.endpoint {
            let looped = EndpointVectors::new(self, spec, endpoint);
            vectors.status.extend(looped.status(endpoint));
            vectors.endpoint = Some(looped);
        }
        vectors
    }
}

/// The rows that the encoder gives for a chain of so many rows of data.
pub(super) fn coded_rows(spec: &Spec, data_rows: usize) -> usize {
    (data_rows.div_ceil(spec.data_rows()) + spec.tail_blocks()) * spec.block_rows()
}

/// An Eb/N0 in dB at which the channel makes errors and the usual codes correct them.
pub fn working_point(spec: &Spec) -> f64 {
    let usual = if spec.code.coupling == Coupling::Direct { 4.0 } else { 6.5 };
    let usual = if spec.decoder.llr.is_narrow() { usual + 2.0 } else { usual };
    if spec.code.outer.is_some() { (Medium::Awgn.shannon_limit(spec.rate()) + 1.5).max(usual) } else { usual }
}
