//! Holds a trace against the model's vectors, and measures it.

use super::{Backend, Observed, Simulation, Trace};
use crate::{
    code::SplitMix64,
    error::{Error, Result},
    flow::vectors::{Traffic, Vectors},
    hw::Top,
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
    pub status: BTreeMap<String, u64>,
    /// Decoded bits that differ from those sent, in the model and so in the hardware.
    pub bit_errors: u64,
    /// The blocks with such bits, counted from 1 over all chains.
    pub bad_blocks: Vec<usize>,
    /// The blocks that the outer code corrected, and those that it flagged.
    pub corrected_blocks: u64,
    pub uncorrectable_blocks: u64,
    pub component_toggles: Option<u64>,
}

/// Gives the core's report and what first went wrong.
fn judge(simulation: &Simulation, top: &Top, traffic: &Traffic, observed: &Observed) -> (CoreReport, Option<String>) {
    let spec = &simulation.design.spec;
    let (rows, beat_rows) = (traffic.block_rows, if top.is_link() { 1 } else { spec.rows_per_clock() });
    let place = |index: usize| {
        if top.is_link() {
            return format!("beat {index}");
        }
        let chain = traffic.chain_starts.partition_point(|&start| start <= index);
        let row = (index - traffic.chain_starts[chain - 1]) * beat_rows;
        format!("chain {chain}, block {}, row {}", row / rows + 1, row % rows)
    };
    let fault = |index: usize| match (observed.outputs.get(index), traffic.outputs.get(index)) {
        (Some((_, given)), Some(expected)) if given == expected => None,
        (Some((cycle, given)), Some(expected)) => {
            Some(format!("{}, cycle {cycle}: the hardware gave {given} and the model {expected}", place(index)))
        }
        (Some((cycle, _)), None) => Some(format!("cycle {cycle}: a beat too many")),
        (None, _) => Some(format!("{}: the row never came", place(index))),
    };
    let mut faults = (0..observed.outputs.len().max(traffic.outputs.len())).filter_map(fault);
    let unread = traffic.inputs.len() - observed.input_cycles.len();
    let first_fault = faults.next();
    let mismatches = first_fault.iter().count() as u64 + faults.count() as u64 + observed.violations + unread as u64;
    let first_fault = first_fault.or_else(|| (unread > 0).then(|| format!("it never took its last {unread} beats")));
    let violation = "an output was unknown, or changed during a stall";
    let first_fault = first_fault.or_else(|| (observed.violations > 0).then(|| violation.into()));

    let output_cycles = observed.outputs.iter().map(|&(cycle, _)| cycle);
    let block_starts: Vec<u64> =
        traffic.block_starts.iter().map_while(|&start| Some(observed.outputs.get(start)?.0)).collect();
    let info_bits_per_cycle = match block_starts[..] {
        [first, .., last] if last > first => {
            Some((simulation.design.block_bits(top) * (block_starts.len() - 1)) as f64 / (last - first) as f64)
        }
        _ => None,
    };
    let latency_cycles =
        block_starts.first().zip(observed.input_cycles.first()).map(|(out, first)| out.saturating_sub(*first));
    let digest = observed
        .input_cycles
        .iter()
        .copied()
        .chain(output_cycles)
        .fold(0, |state, cycle| SplitMix64(state ^ cycle).next_u64());
    let timing_digest = format!("{digest:016x}");
    (
        CoreReport {
            output_rows: observed.outputs.len() * beat_rows,
            mismatches,
            latency_cycles,
            info_bits_per_cycle,
            timing_digest,
        },
        first_fault.map(|fault| format!("{}: {fault}", top.name())),
    )
}

impl Report {
    pub fn new(simulation: &Simulation, vectors: &Vectors, trace: &Trace) -> Self {
        let runs = simulation.design.tops().zip(vectors.traffic()).zip(&trace.cores);
        let (reports, faults): (Vec<_>, Vec<_>) =
            runs.map(|((top, traffic), observed)| judge(simulation, top, traffic, observed)).unzip();
        let status: BTreeMap<String, u64> = trace.status.iter().cloned().collect();
        let status_faults: Vec<String> = (vectors.status.iter())
            .map(|(name, expected)| (name, *expected, status.get(name).copied().unwrap_or(u64::MAX)))
            .filter(|&(_, expected, total)| total != u64::from(expected as u32))
            .map(|(name, expected, total)| format!("status: {name} came to {total}, and the model's to {expected}"))
            .collect();
        let last_beats = trace
            .cores
            .iter()
            .flat_map(|core| [core.outputs.last().map(|beat| beat.0), core.input_cycles.last().copied()]);
        Self {
            backend: simulation.backend,
            mismatches: reports.iter().map(|core| core.mismatches).sum::<u64>() + status_faults.len() as u64,
            first_mismatch: faults.into_iter().flatten().chain(status_faults).next(),
            cycles: last_beats.flatten().max().map_or(0, |last| last + 1),
            latency_cycles: reports[1].latency_cycles,
            info_bits_per_cycle: reports[1].info_bits_per_cycle,
            encoder: reports[0].clone(),
            decoder: reports[1].clone(),
            transmitter: reports.get(2).cloned(),
            receiver: reports.get(3).cloned(),
            status,
            bit_errors: vectors.residual_errors.iter().sum(),
            bad_blocks: (1..)
                .zip(&vectors.residual_errors)
                .filter(|(_, errors)| **errors > 0)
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
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let verdict = if self.mismatches == 0 { "PASS" } else { "FAIL" };
        let backend = crate::config::name_of(self.backend);
        writeln!(f, "{verdict}: {} mismatches with the model in {} cycles ({backend})", self.mismatches, self.cycles)?;
        let cores = [
            ("encoder", "rows", Some(&self.encoder)),
            ("decoder", "rows", Some(&self.decoder)),
            ("transmitter", "beats", self.transmitter.as_ref()),
            ("receiver", "words", self.receiver.as_ref()),
        ];
        for (name, unit, core) in cores.into_iter().filter_map(|(name, unit, core)| Some((name, unit, core?))) {
            write!(f, "  {name}: {} {unit}", core.output_rows)?;
            core.latency_cycles.map(|latency| write!(f, ", latency {latency} cycles")).transpose()?;
            core.info_bits_per_cycle.map(|bits| write!(f, ", {bits:.2} information bits a clock")).transpose()?;
            writeln!(f)?;
        }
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
        writeln!(
            f,
            "  channel errors left after decoding: {} bits in {} blocks",
            self.bit_errors,
            self.bad_blocks.len()
        )
    }
}
