//! Test vectors: random data through the model's encoder, a channel and the model's decoder.

use crate::{
    ber::{
        Medium,
        channel::{Random, random_bits, sample},
    },
    code::{Coupling, noise_sigma},
    config::Spec,
    error::{Result, refuse},
    hdl::{Direction, Module, Signal},
    hw::Top,
    model::{Block, Encoder, Engine, OuterCode, Verdict, fixed_decoder},
};
use rand::{RngExt, SeedableRng};
use std::{fmt, ops::Range};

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
}

/// One transfer: `tdata`, any sideband outputs above it, and `tlast` on top.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Beat {
    /// Least significant first.
    nibbles: Box<[u8]>,
}

impl Beat {
    pub fn bit(&self, index: usize) -> bool {
        self.nibbles.get(index / 4).is_some_and(|nibble| nibble >> (index % 4) & 1 == 1)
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
pub fn beat_ports(top: &Module) -> Vec<(&'static str, usize)> {
    let ports = ["m_axis_tdata", "m_axis_tuser", "m_axis_llrs"];
    ports.into_iter().filter_map(|name| Some((name, top.port(name)?.width))).collect()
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
    let ports = top.unit.module.ports(Direction::Output).filter(|(_, port)| !port.name.contains("_axis_"));
    ports.map(|(_, Signal { name, width, .. })| Status {
        name: if top.is_link() { format!("{}_{name}", top.name()) } else { name.clone() },
        port: name,
        width: *width,
        is_pulse: name == "chain_error",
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
}

#[derive(Default)]
pub struct Vectors {
    pub encoder: Traffic,
    pub decoder: Traffic,
    /// The transmitter's and the receiver's.
    pub link: Option<[Traffic; 2]>,
    /// The expected total of each status output.
    pub status: Vec<(String, u64)>,
    /// For each block that the model decodes, how many bits differ from the data sent.
    pub residual_errors: Vec<u64>,
    /// The blocks that the outer code could not correct.
    pub uncorrectable: u64,
    /// The blocks in which it mended a row.
    pub corrected: u64,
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

fn bit_beat(block: &Block<u8>, rows: Range<usize>, sideband: Vec<bool>, is_last: bool) -> Beat {
    let bits = rows.flat_map(|row| block.row(row)).map(|bit| bit == 1);
    bytes_of(bits).into_iter().chain(sideband).chain([is_last]).collect()
}

pub(super) fn llr_bits(llrs: impl Iterator<Item = i8>, width: usize) -> Vec<bool> {
    llrs.flat_map(|llr| (0..width).map(move |bit| llr >> bit & 1 == 1)).collect()
}

impl Scenario {
    /// Refuses traffic that is too much to hold in memory, and a cut that would cut nothing.
    pub fn check(&self, spec: &Spec) -> Result<()> {
        const MOST_ROWS: usize = 1 << 22;
        const MOST_BITS: usize = 1 << 30;
        let most_rows = MOST_ROWS.min(MOST_BITS / spec.row_bits());
        let lengths =
            self.chains.iter().map(|rows| (rows.div_ceil(spec.data_rows()) + spec.tail_blocks()) * spec.block_rows());
        let (total, longest) = (lengths.clone().sum::<usize>(), lengths.max().unwrap_or(0));
        let total =
            spec.link.map_or(total, |link| self.stretches(spec, &link).iter().sum::<usize>() * spec.block_rows());
        // A link's beats may be single bits, and each is held by itself.
        let most_rows =
            spec.link.map_or(most_rows, |link| most_rows.min(4 * MOST_ROWS * link.line_bits.min(8) / spec.row_bits()));
        if total > most_rows {
            refuse!("that is {total} rows, and one run holds at most {most_rows}; lower --blocks or --chains");
        }
        if self.cut_after.is_some_and(|cut| self.chains.len() < 2 || cut >= longest) {
            refuse!(
                "--cut-after spares the last chain; give --chains 2 or more, and fewer rows than a chain's {longest}"
            );
        }
        let beat_rows = spec.rows_per_clock();
        if let Some(cut) = self.cut_after.filter(|cut| !cut.is_multiple_of(beat_rows)) {
            refuse!("--cut-after {cut} is inside a beat of {beat_rows} rows; give a multiple of {beat_rows}");
        }
        Ok(())
    }

    pub(super) fn received(&self, spec: &Spec, bit: u8, random: &mut Random) -> i8 {
        let format = spec.decoder.llr;
        let noisy = sample(bit, noise_sigma(self.ebn0_db, spec.rate()), random);
        match self.pattern {
            Pattern::Noisy => format.quantise(noisy * format.amplitude),
            Pattern::Saturated if noisy < 0.0 => -format.max() - 1,
            Pattern::Saturated => format.max(),
            Pattern::Zeros => 0,
            Pattern::Random => random.random_range(-format.max() - 1..=format.max()),
        }
    }

    /// The decoder is given what the model's encoder sent, so a fault in one core never hides one in the other.
    pub fn vectors(&self, spec: &Spec) -> Vectors {
        let (rows, tail, width) = (spec.code.block_rows(), spec.tail_blocks(), spec.decoder.llr.bits);
        let (beat_rows, data_rows, outer) =
            (spec.rows_per_clock(), spec.data_rows(), OuterCode::new(&spec.code, Engine::Scalar));
        let mut random = Random::seed_from_u64(self.seed);
        let mut decoder = fixed_decoder(spec, Engine::Scalar);
        let (mut vectors, mut blocks_received, mut bad_chains) = (Vectors::default(), 0, 0);
        (vectors.encoder.block_rows, vectors.decoder.block_rows) = (rows, data_rows);
        for (chain, &given_rows) in self.chains.iter().enumerate() {
            let total_rows = (given_rows.div_ceil(data_rows) + tail) * rows;
            // Where the data ends, counting the parity rows before that.
            let data_end = given_rows + given_rows.saturating_sub(1) / data_rows * (rows - data_rows);
            let cut = self.cut_after.filter(|_| chain + 1 < self.chains.len());
            let received_rows = cut.map_or(total_rows, |cut| cut.min(total_rows));
            bad_chains += u64::from(!received_rows.is_multiple_of(rows) || received_rows < tail * rows);
            for traffic in [&mut vectors.encoder, &mut vectors.decoder] {
                traffic.chain_starts.push(traffic.outputs.len());
            }
            let mut encoder = Encoder::new(&spec.code, rows, Engine::Scalar);
            let mut in_flight = std::collections::VecDeque::new();
            decoder.restart();

            for first in (0..total_rows).step_by(rows) {
                // The rows of each beat of this block that lies below `limit`, and whether it is the last that does.
                let beats_below = |limit: usize| {
                    let starts = (0..rows.min(limit.saturating_sub(first))).step_by(beat_rows);
                    starts.map(move |row| (row..row + beat_rows, first + row + beat_rows == limit))
                };
                let data_beats = || beats_below(data_end).take(spec.data_beats());
                let mut bits = vec![0; data_beats().count() * beat_rows * spec.data_bits()];
                random_bits(&mut bits, &mut random);
                let mut data = Block::from_rows(rows, spec.data_bits(), &bits);
                vectors.encoder.inputs.extend(data_beats().map(|(beat, last)| bit_beat(&data, beat, vec![], last)));
                outer.add_parity(&mut data);
                let coded = encoder.encode(&data);
                vectors
                    .encoder
                    .outputs
                    .extend(beats_below(total_rows).map(|(beat, last)| bit_beat(coded, beat, vec![], last)));
                if first >= received_rows {
                    continue;
                }

                blocks_received += 1;
                let is_erased = self.erase_every.is_some_and(|period| blocks_received % period == 0);
                let mut llrs = Block::zeros(rows, spec.row_bits());
                for (beat, is_last) in beats_below(received_rows) {
                    let cells = beat.clone().flat_map(|row| (0..spec.row_bits()).map(move |position| (row, position)));
                    for cell in cells.filter(|_| !is_erased) {
                        llrs[cell] = self.received(spec, coded[cell], &mut random);
                    }
                    let bits = llr_bits(beat.flat_map(|row| llrs.row(row)), width);
                    vectors.decoder.inputs.push(bits.into_iter().chain([is_last]).collect());
                }

                in_flight.push_back(data);
                let Some((decoded, sent)) =
                    decoder.push(&llrs).and_then(|decoded| Some((decoded, in_flight.pop_front()?)))
                else {
                    continue;
                };
                let differences = sent.first_rows(data_rows).into_iter().zip(decoded.data.first_rows(data_rows));
                vectors.residual_errors.push(differences.map(|(a, b)| u64::from(a ^ b)).sum());
                vectors.uncorrectable += u64::from(decoded.outer == Verdict::Uncorrectable);
                vectors.corrected += u64::from(decoded.outer == Verdict::Corrected);
                for (beat, ends_block) in beats_below(first + data_rows) {
                    let failed =
                        decoded.outer == Verdict::Uncorrectable || decoded.crc_failed[beat.clone()].contains(&true);
                    let flag = spec.code.flags_failures().then_some(failed);
                    let sideband = flag.into_iter().chain(llr_bits(decoded.soft.row(beat.start), width)).collect();
                    let is_last = ends_block && first + rows >= received_rows;
                    vectors.decoder.outputs.push(bit_beat(&decoded.data, beat, sideband, is_last));
                }
            }
        }
        for traffic in [&mut vectors.encoder, &mut vectors.decoder] {
            let first_chain = traffic.chain_starts.get(1).copied().unwrap_or(traffic.outputs.len());
            traffic.block_starts = (0..first_chain).step_by(traffic.block_rows / beat_rows).collect();
        }
        let work = decoder.work();
        let totals = [
            (spec.code.is_staircase(), "chain_error", bad_chains),
            (spec.decoder.reduction, "rows_decoded", work.decoded),
            (spec.decoder.reduction, "rows_skipped", work.skipped),
            (spec.link.is_some(), "bits_corrected", work.corrected),
        ];
        vectors.status =
            totals.into_iter().filter(|(exists, ..)| *exists).map(|(_, port, total)| (port.into(), total)).collect();
        spec.link.into_iter().for_each(|link| self.add_link(spec, link, &mut vectors));
        vectors
    }
}

/// An Eb/N0 in dB at which the channel makes errors and the usual codes correct them.
pub fn working_point(spec: &Spec) -> f64 {
    let usual = if spec.code.coupling == Coupling::Direct { 4.0 } else { 6.5 };
    if spec.code.outer.is_some() { (Medium::Awgn.shannon_limit(spec.rate()) + 1.5).max(usual) } else { usual }
}
