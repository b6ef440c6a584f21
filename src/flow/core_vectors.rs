//! Test vectors for the cores: random data through the model's encoder, a channel and the model's decoder.
//!
//! The decoder is given what the model's encoder sent, so a fault in one core never hides one in the other.

use super::{
    mode_vectors::{ModeSource, OfferedMode},
    vectors::{Beat, Scenario, Vectors, bytes_of, coded_rows, llr_bits},
};
use crate::{
    ber::channel::{Random, random_bits},
    config::Spec,
    model::{Block, Decoded, Decoder, Encoder, Engine, OuterCode, Verdict, fixed_decoder},
};
use rand::SeedableRng;
use std::{collections::VecDeque, ops::Range};

pub fn core_vectors(scenario: &Scenario, spec: &Spec) -> Vectors {
    let mut run = Run {
        scenario,
        spec,
        outer: OuterCode::new(&spec.code, Engine::Scalar),
        decoder: fixed_decoder(spec, Engine::Scalar),
        random: Random::seed_from_u64(scenario.seed),
        modes: ModeSource::new(spec, scenario.seed),
        blocks_received: 0,
        bad_chains: 0,
        bad_modes: [0; 2],
        vectors: no_vectors(spec),
    };
    for (chain, &data_rows) in scenario.chains.iter().enumerate() {
        run.add_chain(data_rows, scenario.cut_after.filter(|_| chain + 1 < scenario.chains.len()));
    }
    if let Some(levels) = scenario.captured.as_ref().filter(|_| spec.link.is_none()) {
        run.replace_decoder_traffic(levels);
    }
    run.finish()
}

/// The model, and the vectors that it has given so far.
struct Run<'a> {
    scenario: &'a Scenario,
    spec: &'a Spec,
    outer: OuterCode,
    decoder: Box<dyn Decoder<i8>>,
    random: Random,
    modes: ModeSource<'a>,
    blocks_received: usize,
    /// The chains that should raise `chain_error`.
    bad_chains: u64,
    /// The blocks that should raise `mode_error`, in the encoder and in the decoder.
    bad_modes: [u64; 2],
    vectors: Vectors,
}

fn no_vectors(spec: &Spec) -> Vectors {
    Vectors { blocks_by_mode: vec![0; spec.code.modes.len()], ..Vectors::default() }
}

/// The rows of each beat of a block, and whether the beat ends its chain. The chain has `rows_left` from the block on.
fn beats(spec: &Spec, rows_left: usize) -> impl Iterator<Item = (Range<usize>, bool)> + use<> {
    let beat_rows = spec.rows_per_clock();
    let starts = (0..spec.block_rows().min(rows_left)).step_by(beat_rows);
    starts.map(move |row| (row..row + beat_rows, row + beat_rows == rows_left))
}

fn bit_beat(block: &Block<u8>, rows: Range<usize>, sideband: Vec<bool>, is_last: bool) -> Beat {
    let bits = rows.flat_map(|row| block.row(row)).map(|bit| bit == 1);
    bytes_of(bits).into_iter().chain(sideband).chain([is_last]).collect()
}

impl Run<'_> {
    /// The decoder gets only the rows before `cut`.
    fn add_chain(&mut self, data_rows: usize, cut: Option<usize>) {
        let spec = self.spec;
        let rows = spec.block_rows();
        let total_rows = coded_rows(spec, data_rows);
        // Where the data ends, counting the parity rows before that.
        let data_end = data_rows + data_rows.saturating_sub(1) / spec.data_rows() * (rows - spec.data_rows());
        let received_rows = cut.map_or(total_rows, |cut| cut.min(total_rows));
        self.bad_chains += u64::from(is_bad_chain(spec, received_rows));
        for traffic in [&mut self.vectors.encoder, &mut self.vectors.decoder] {
            traffic.chain_starts.push(traffic.outputs.len());
        }

        let mut encoder = Encoder::new(&spec.code, rows, Engine::Scalar);
        let mut in_flight = VecDeque::new();
        let mut offered = OfferedMode::default();
        self.decoder.restart();
        self.modes.start_chain();
        for first in (0..total_rows).step_by(rows) {
            offered = if first < data_end { self.modes.next_block() } else { OfferedMode::of(offered.mode) };
            let data = self.add_data(offered, data_end.saturating_sub(first));
            let coded = encoder.encode(&data);
            let coded_beat = |(beat, last)| bit_beat(coded, beat, self.modes.output(offered.mode), last);
            self.vectors.encoder.outputs.extend(beats(spec, total_rows - first).map(coded_beat));
            self.vectors.encoder.block_bits.push(spec.block_data_bits_in(offered.mode));
            if first < received_rows {
                let llrs = self.add_llrs(coded, offered, received_rows - first);
                in_flight.push_back(data);
                if let Some(decoded) = self.decoder.push_in(offered.mode, &llrs)
                    && let Some(sent) = in_flight.pop_front()
                {
                    self.vectors.residual_errors.push(wrong_bits(spec, &sent, &decoded.data));
                    add_decisions(spec, decoded, first + rows >= received_rows, &self.modes, &mut self.vectors);
                }
            }
        }
    }

    /// Gives the decoder one chain of these levels, and nothing else. Erasures fill the last beat.
    fn replace_decoder_traffic(&mut self, levels: &[i8]) {
        let spec = self.spec;
        let rows = spec.block_rows();
        let total_rows = levels.len().div_ceil(spec.row_bits()).next_multiple_of(spec.rows_per_clock());
        self.bad_chains = is_bad_chain(spec, total_rows).into();
        self.bad_modes[1] = 0;
        self.decoder = fixed_decoder(spec, Engine::Scalar);
        self.vectors = Vectors { encoder: std::mem::take(&mut self.vectors.encoder), ..no_vectors(spec) };
        self.vectors.decoder.chain_starts.push(0);
        let mut modes = spec.mode_sequence();
        for (first, levels) in (0..).step_by(rows).zip(levels.chunks(rows * spec.row_bits())) {
            let offered = OfferedMode::of(modes.advance());
            let llrs = self.offer(Block::from_rows(rows, spec.row_bits(), levels), offered, total_rows - first);
            if let Some(decoded) = self.decoder.push_in(offered.mode, &llrs) {
                add_decisions(spec, decoded, first + rows >= total_rows, &self.modes, &mut self.vectors);
            }
        }
    }

    /// Gives the encoder a block of random data, and returns it with its padding and the outer code's parity. The bits of a row that its mode does not use are random too.
    fn add_data(&mut self, offered: OfferedMode, rows_left: usize) -> Block<u8> {
        let spec = self.spec;
        let data_beats = || beats(spec, rows_left).take(spec.data_beats());
        let mut bits = vec![0; data_beats().count() * spec.rows_per_clock() * spec.data_bits()];
        random_bits(&mut bits, &mut self.random);
        let rows = Block::from_rows(spec.block_rows(), spec.data_bits(), &bits);
        for (beat, last) in data_beats() {
            let mode = self.modes.input((beat.start == 0).then_some(offered));
            self.vectors.encoder.inputs.push(bit_beat(&rows, beat, mode, last));
        }
        self.bad_modes[0] += u64::from(offered.is_out_of_range());
        let mut data = rows.columns(0..spec.code.data_bits_in(offered.mode));
        self.outer.add_parity(&mut data);
        data
    }

    /// Gives the decoder what the channel makes of a block, and returns it.
    fn add_llrs(&mut self, coded: &Block<u8>, offered: OfferedMode, rows_left: usize) -> Block<i8> {
        let spec = self.spec;
        self.blocks_received += 1;
        let is_erased = self.scenario.erase_every.is_some_and(|period| self.blocks_received.is_multiple_of(period));
        let mut llrs = Block::zeros(spec.block_rows(), spec.row_bits());
        let channel = self.scenario.channel(spec);
        let rows = 0..spec.block_rows().min(rows_left);
        for place in
            rows.flat_map(|row| (0..spec.row_bits()).map(move |position| (row, position))).filter(|_| !is_erased)
        {
            llrs[place] = channel(coded[place], &mut self.random);
        }
        self.offer(llrs, offered, rows_left)
    }

    /// Adds a block to the decoder's input, and returns it as the hardware reads it.
    fn offer(&mut self, llrs: Block<i8>, offered: OfferedMode, rows_left: usize) -> Block<i8> {
        let spec = self.spec;
        self.bad_modes[1] += u64::from(offered.is_out_of_range());
        for (beat, is_last) in beats(spec, rows_left) {
            let mode = self.modes.input((beat.start == 0).then_some(offered));
            let bits = llr_bits(beat.flat_map(|row| llrs.row(row)), spec.llr_bits());
            self.vectors.decoder.inputs.push(bits.into_iter().chain(mode).chain([is_last]).collect());
        }
        llrs.map(|level| spec.decoder.llr.at_port(level))
    }

    fn finish(self) -> Vectors {
        let Self { spec, mut vectors, .. } = self;
        vectors.encoder.block_rows = spec.block_rows();
        vectors.decoder.block_rows = spec.data_rows();
        for traffic in [&mut vectors.encoder, &mut vectors.decoder] {
            let first_chain = traffic.chain_starts.get(1).copied().unwrap_or(traffic.outputs.len());
            traffic.block_starts = (0..first_chain).step_by(traffic.block_rows / spec.rows_per_clock()).collect();
        }
        let work = self.decoder.work();
        let totals = [
            (spec.code.is_staircase(), "chain_error", self.bad_chains),
            (spec.code.has_modes(), "encoder_mode_error", self.bad_modes[0]),
            (spec.code.has_modes(), "mode_error", self.bad_modes[1]),
            (spec.decoder.reduction, "rows_decoded", work.decoded),
            (spec.decoder.reduction, "rows_skipped", work.skipped),
            (spec.link.is_some(), "bits_corrected", work.corrected),
        ];
        vectors.status =
            totals.into_iter().filter(|(exists, ..)| *exists).map(|(_, port, total)| (port.into(), total)).collect();
        vectors
    }
}

/// Whether a chain of so many rows raises `chain_error`.
fn is_bad_chain(spec: &Spec, rows: usize) -> bool {
    !rows.is_multiple_of(spec.block_rows()) || rows < spec.tail_blocks() * spec.block_rows()
}

fn wrong_bits(spec: &Spec, sent: &Block<u8>, decoded: &Block<u8>) -> u64 {
    let pairs = sent.first_rows(spec.data_rows()).into_iter().zip(decoded.first_rows(spec.data_rows()));
    pairs.map(|(a, b)| u64::from(a ^ b)).sum()
}

/// Adds the beats that the decoder must give for a block.
fn add_decisions(spec: &Spec, decoded: &Decoded<i8>, ends_chain: bool, modes: &ModeSource, vectors: &mut Vectors) {
    let data_rows = spec.data_rows();
    vectors.uncorrectable += u64::from(decoded.outer == Verdict::Uncorrectable);
    vectors.corrected += u64::from(decoded.outer == Verdict::Corrected);
    vectors.blocks_by_mode.get_mut(decoded.mode).into_iter().for_each(|blocks| *blocks += 1);
    vectors.decoder.block_bits.push(spec.block_data_bits_in(decoded.mode));
    let data = decoded.data.beside(&Block::zeros(decoded.data.rows(), spec.data_bits() - decoded.data.width()));
    for (beat, ends_block) in beats(spec, data_rows) {
        let failed = decoded.outer == Verdict::Uncorrectable || decoded.crc_failed[beat.clone()].contains(&true);
        let flag = spec.code.flags_failures().then_some(failed);
        let soft = llr_bits(decoded.soft.row(beat.start), spec.llr_bits());
        let sideband = flag.into_iter().chain(soft).chain(modes.output(decoded.mode)).collect();
        vectors.decoder.outputs.push(bit_beat(&data, beat, sideband, ends_block && ends_chain));
    }
}
