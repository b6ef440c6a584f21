//! Compares a trace with the model's vectors, and measures it.

use super::{
    Backend, Observed, Simulation, Trace,
    comparison::{Comparison, Mismatch, comparisons},
    endpoint_report::EndpointReport,
};
use crate::{
    code::SplitMix64,
    config::Spec,
    error::{Error, Result},
    flow::{endpoint_testbench::EndpointBench, link_vectors::LineFault, vectors::Vectors},
};
use serde::Serialize;
use std::{collections::BTreeMap, fmt};

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct CoreReport {
    /// For a link's tops, beats.
    pub output_rows: usize,
    /// Beats that differ from the model's, are missing or are extra.
    pub mismatches: u64,
    /// From the first input beat to the first output beat that holds data.
    pub latency_cycles: Option<u64>,
    /// Between the first rows of the first and the last output block of the first chain.
    pub info_bits_per_cycle: Option<f64>,
    /// A hash of the cycle of every beat, for comparing back ends.
    pub timing_digest: String,
}

/// `latency_cycles` and `info_bits_per_cycle` are the decoder's.
#[derive(Clone, Debug, Serialize)]
pub struct Report {
    pub backend: Backend,
    pub mismatches: u64,
    pub first_mismatch: Option<String>,
    /// The earliest one in any top's streams.
    pub first_mismatch_at: Option<Mismatch>,
    /// Up to the last beat.
    pub cycles: u64,
    pub latency_cycles: Option<u64>,
    pub info_bits_per_cycle: Option<f64>,
    pub encoder: CoreReport,
    pub decoder: CoreReport,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub transmitter: Option<CoreReport>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub receiver: Option<CoreReport>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub endpoint: Option<EndpointReport>,
    pub status: BTreeMap<String, u64>,
    /// With modes: the blocks that the decoder gave in each.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub blocks_by_mode: Vec<u64>,
    /// What was done to the receiver's line on purpose.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub line_faults: Vec<LineFault>,
    /// That line ends in a stretch with no noise, since no word got through before it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub has_clean_stretch: bool,
    /// Decoded bits that differ from those sent, in the model and so in the hardware.
    /// Nobody knows them for the user's own samples.
    pub bit_errors: Option<u64>,
    /// The blocks with such bits, counted from 1 over all chains.
    pub bad_blocks: Vec<usize>,
    /// The blocks that the outer code corrected, and those that it flagged.
    pub corrected_blocks: u64,
    pub uncorrectable_blocks: u64,
    pub component_toggles: Option<u64>,
    /// The receiver's `latency_cycles` is from a clean line, and not from this run's.
    #[serde(skip)]
    has_receiver_latency: bool,
    /// What the hardware made of the user's own samples.
    #[serde(skip)]
    pub decoded_bits: Option<Vec<u8>>,
}

/// A hash of the cycle of every beat.
pub(super) fn timing_digest(observed: &Observed) -> String {
    let cycles = observed.input_cycles.iter().chain(observed.outputs.iter().map(|(cycle, _)| cycle));
    format!("{:016x}", cycles.fold(0, |state, cycle| SplitMix64(state ^ cycle).next_u64()))
}

/// From the first input beat to the output beat with this index.
fn latency(observed: &Observed, beat: usize) -> Option<u64> {
    Some(observed.outputs.get(beat)?.0.saturating_sub(*observed.input_cycles.first()?))
}

impl CoreReport {
    fn new(comparison: &Comparison) -> Self {
        let Comparison { expected, observed, rows, .. } = *comparison;
        let block_starts: Vec<u64> =
            expected.block_starts.iter().map_while(|&start| Some(observed.outputs.get(start)?.0)).collect();
        let info_bits_per_cycle = match block_starts[..] {
            [first, .., last] if last > first => {
                let bits: usize = expected.block_bits[..block_starts.len() - 1].iter().sum();
                Some(bits as f64 / (last - first) as f64)
            }
            _ => None,
        };
        Self {
            output_rows: observed.outputs.len() * rows.map_or(1, |(beat_rows, _)| beat_rows),
            mismatches: comparison.count(),
            latency_cycles: expected.block_starts.first().and_then(|&beat| latency(observed, beat)),
            info_bits_per_cycle,
            timing_digest: timing_digest(observed),
        }
    }
}

/// The data in the hardware's output: the receiver's or, without a link, the decoder's.
fn decoded_bits(spec: &Spec, trace: &Trace) -> Vec<u8> {
    let beats = trace.cores.last().map_or(&[][..], |core| &core.outputs);
    let mut modes = spec.mode_sequence();
    let mut bits = Vec::new();
    for block in beats.chunks(spec.data_beats()) {
        let used = spec.code.data_bits_in(modes.advance());
        let width = spec.link.map_or(spec.rows_per_clock() * spec.data_bits(), |link| link.data_bits);
        let places = (0..width).filter(|place| spec.link.is_some() || place % spec.data_bits() < used);
        bits.extend(block.iter().flat_map(|(_, beat)| places.clone().map(|place| u8::from(beat.bit(place)))));
    }
    bits
}

fn status_mismatches(vectors: &Vectors, status: &BTreeMap<String, u64>) -> Vec<String> {
    let mismatch = |(name, expected): &(String, u64)| {
        let total = status.get(name).copied().unwrap_or(u64::MAX);
        (total != u64::from(*expected as u32))
            .then(|| format!("status: {name} came to {total}, and the model's to {expected}"))
    };
    vectors.status.iter().filter_map(mismatch).collect()
}

impl Report {
    pub fn new(simulation: &Simulation, vectors: &Vectors, trace: &Trace) -> Self {
        let design = simulation.design;
        let comparisons = comparisons(design, vectors, trace);
        let mut reports: Vec<CoreReport> =
            comparisons.iter().take(design.tops().count()).map(CoreReport::new).collect();
        if let Some((receiver, observed)) = reports.get_mut(3).zip(trace.on_clean_line.as_ref()) {
            receiver.latency_cycles = latency(observed, 0);
        }
        let (endpoint, endpoint_fault) = EndpointBench::new(design, vectors.endpoint.as_ref())
            .zip(trace.endpoint.as_ref().zip(comparisons.last()))
            .map(|(bench, (trace, streams))| EndpointReport::new(&design.spec, &bench, trace, streams.count()))
            .unzip();
        let earliest = comparisons.iter().filter_map(Comparison::first_mismatch).min_by_key(|mismatch| mismatch.cycle);
        // Beats that never came say less than why the endpoint never started.
        let is_telling = |mismatch: &&Mismatch| mismatch.top != "endpoint" || mismatch.port.is_some();
        let text = |mismatch: &Mismatch| mismatch.text.clone();
        let causes = earliest.as_ref().filter(is_telling).map(text).into_iter();
        let causes = causes.chain(endpoint_fault.flatten()).chain(earliest.as_ref().map(text));
        let is_captured = simulation.scenario.captured.is_some();
        let core_mismatches: u64 = reports.iter().map(|core| core.mismatches).sum();
        let endpoint_mismatches = endpoint.as_ref().map_or(0, |endpoint| endpoint.mismatches);
        let status: BTreeMap<String, u64> = trace.status.iter().cloned().collect();
        let status_faults = status_mismatches(vectors, &status);
        let last_beats = trace
            .cores
            .iter()
            .chain(trace.endpoint.iter().map(|endpoint| &endpoint.streams))
            .flat_map(|core| [core.outputs.last().map(|beat| beat.0), core.input_cycles.last().copied()]);
        Self {
            backend: simulation.backend,
            mismatches: core_mismatches + endpoint_mismatches + status_faults.len() as u64,
            first_mismatch: causes.chain(status_faults).next(),
            first_mismatch_at: earliest,
            has_receiver_latency: trace.on_clean_line.is_some(),
            decoded_bits: is_captured.then(|| decoded_bits(&design.spec, trace)),
            cycles: last_beats.flatten().max().map_or(0, |last| last + 1),
            latency_cycles: reports[1].latency_cycles,
            info_bits_per_cycle: reports[1].info_bits_per_cycle,
            encoder: reports[0].clone(),
            decoder: reports[1].clone(),
            transmitter: reports.get(2).cloned(),
            receiver: reports.get(3).cloned(),
            endpoint,
            status,
            blocks_by_mode: vectors.blocks_by_mode.clone(),
            line_faults: vectors.line_faults.clone(),
            has_clean_stretch: vectors.has_clean_stretch,
            bit_errors: (!is_captured).then(|| vectors.residual_errors.iter().sum()),
            bad_blocks: (1..)
                .zip(&vectors.residual_errors)
                .filter(|(_, errors)| **errors > 0 && !is_captured)
                .map(|(block, _)| block)
                .collect(),
            corrected_blocks: vectors.corrected,
            uncorrectable_blocks: vectors.uncorrectable,
            component_toggles: trace.toggles,
        }
    }

    pub fn verdict(&self) -> Result<()> {
        match &self.first_mismatch {
            Some(first) => {
                Err(Error::Check(format!("{} mismatches with the model; the first is in the {first}", self.mismatches)))
            }
            None => Ok(()),
        }
    }

    fn write_modes(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.blocks_by_mode.is_empty() {
            return Ok(());
        }
        write!(f, "  blocks decoded in each mode: {:?}", self.blocks_by_mode)?;
        if self.status.iter().any(|(name, total)| name.ends_with("mode_error") && *total > 0) {
            write!(f, "; some modes were out of range on purpose")?;
        }
        writeln!(f)
    }

    fn write_line_faults(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let kinds = [
            (LineFault::LostBit, "a lost bit"),
            (LineFault::ExtraBit, "an extra bit"),
            (LineFault::DeadLine, "a dead line"),
        ];
        let used: Vec<&str> =
            kinds.iter().filter(|(kind, _)| self.line_faults.contains(kind)).map(|kind| kind.1).collect();
        if !used.is_empty() {
            let list = used.join(", ");
            writeln!(f, "  faults put in on purpose: {list}; so lost locks and failed blocks are expected")?;
        }
        if self.has_clean_stretch {
            writeln!(f, "  no word got through the noisy line, so a stretch with no noise was added after it")?;
        }
        Ok(())
    }
}

impl CoreReport {
    fn write_line(&self, f: &mut fmt::Formatter, name: &str, unit: &str, latency_label: &str) -> fmt::Result {
        write!(f, "  {name}: {} {unit}", self.output_rows)?;
        self.latency_cycles.map(|latency| write!(f, ", {latency_label} {latency} cycles")).transpose()?;
        self.info_bits_per_cycle.map(|bits| write!(f, ", {bits:.2} information bits a clock")).transpose()?;
        writeln!(f)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let verdict = if self.mismatches == 0 { "PASS" } else { "FAIL" };
        let backend = crate::config::name_of(self.backend);
        writeln!(f, "{verdict}: {} mismatches with the model in {} cycles ({backend})", self.mismatches, self.cycles)?;
        self.encoder.write_line(f, "encoder", "rows", "latency")?;
        self.decoder.write_line(f, "decoder", "rows", "latency")?;
        if let (Some(transmitter), Some(receiver)) = (&self.transmitter, &self.receiver) {
            transmitter.write_line(f, "transmitter", "beats", "latency")?;
            let label = if self.has_receiver_latency { "latency" } else { "the first after" };
            receiver.write_line(f, "receiver", "words", label)?;
            self.write_line_faults(f)?;
        }
        self.endpoint.iter().try_for_each(|endpoint| endpoint.fmt(f))?;
        self.write_modes(f)?;
        self.status
            .iter()
            .filter(|(_, total)| **total > 0)
            .try_for_each(|(name, total)| writeln!(f, "  {name}: {total}"))?;
        if self.corrected_blocks + self.uncorrectable_blocks > 0 {
            writeln!(
                f,
                "  outer code: {} blocks corrected, {} flagged",
                self.corrected_blocks, self.uncorrectable_blocks
            )?;
        }
        let Some(bit_errors) = self.bit_errors else { return Ok(()) };
        writeln!(f, "  channel errors left after decoding: {bit_errors} bits in {} blocks", self.bad_blocks.len())
    }
}
