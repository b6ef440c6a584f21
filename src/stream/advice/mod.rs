//! Puts a decode's facts into words, and guesses at what the user did wrong.

mod data_patterns;
mod opening;
mod trials;

pub use data_patterns::data_bits_wanted;
pub use opening::Opening;

use super::{BlockFailure, Fault, block_ranges::BlockRanges, decode::Outcome, link::LinkCounters};
use crate::config::Spec;
use serde::Serialize;
use trials::Trials;

/// The wrong codewords that a plain polar code must be likely to have for a warning.
const WORTH_A_WARNING: f64 = 0.1;

#[derive(Debug, Serialize)]
pub struct Summary {
    pub values: u64,
    pub bytes: u64,
    pub scale: f64,
    pub crc_failures: u64,
    /// What was wrong with the input, each with its place.
    pub problems: Vec<String>,
    pub bad_blocks: BlockRanges,
    /// The same blocks, by their evidence.
    pub block_failures: Vec<BlockFailure>,
    pub faults: Vec<Fault>,
    /// For a plain polar code without a CRC: how many codewords are wrong, on average.
    pub likely_wrong_codewords: f64,
    /// Why the data cannot be trusted, and the likely cause.
    pub failure: Option<String>,
    pub warnings: Vec<String>,
    /// With packets, those that were whole.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub packets: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub damaged_packets: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub link: Option<LinkCounters>,
}

impl Summary {
    pub fn new(mut outcome: Outcome) -> Self {
        let bad_blocks = outcome.report.failed.all();
        let cause = likely_cause(&outcome, &bad_blocks);
        if cause.is_some() {
            // Samples that are misread say nothing about the tail.
            outcome.report.faults.retain(|fault| !matches!(fault, Fault::MissingTail { .. }));
        }
        let loss = match outcome.spec.link {
            Some(_) => loss_on_link(&outcome, &bad_blocks),
            None => loss_in_chain(&outcome, &bad_blocks),
        };
        // A cause is no mere guess: the samples have fitted the code in a trial, and so are not what they were taken for.
        let failure = match (loss, cause) {
            (Some(loss), Some(cause)) => Some(format!("{loss}. The likely cause: {cause}")),
            (Some(loss), None) => {
                Some([Some(loss), guess(&outcome, &bad_blocks)].into_iter().flatten().collect::<Vec<_>>().join(". "))
            }
            (None, Some(cause)) => {
                outcome.report.faults.push(Fault::Misread);
                Some(format!("the samples fit the code only when they are read otherwise: {cause}"))
            }
            (None, None) => None,
        };
        let problems = problems(&outcome, failure.is_some());
        let warnings = if failure.is_none() { warnings(&outcome) } else { Vec::new() };
        let report = outcome.report;
        Self {
            values: report.values,
            bytes: report.bytes,
            scale: report.scale,
            crc_failures: report.crc_failures,
            problems,
            bad_blocks,
            block_failures: report.failed.runs(),
            faults: report.faults,
            likely_wrong_codewords: report.likely_wrong,
            failure,
            warnings,
            packets: report.packets,
            damaged_packets: report.damaged_packets,
            link: report.link,
        }
    }
}

/// Tries the start of the stream in other ways, if it has failed from there.
fn likely_cause(outcome: &Outcome, bad_blocks: &BlockRanges) -> Option<String> {
    let Outcome { report, spec, decoding, input, .. } = outcome;
    let trials = Trials { spec, decoding, opening: &input.opening };
    if spec.link.is_some() {
        let has_given_nothing = report.bytes == 0 && (bad_blocks.count() > 0 || !report.faults.is_empty());
        has_given_nothing.then(|| trials.other_centre().or_else(|| trials.other_layout())).flatten()
    } else if !decoding.as_given && input.opening.is_one_sided(decoding.mapping) {
        // Samples with an offset are a perfectly good stream of zeros.
        trials.other_centre()
    } else {
        (bad_blocks.contains(1) || report.likely_wrong >= WORTH_A_WARNING).then(|| trials.any_cause()).flatten()
    }
}

fn wrong_codewords(Outcome { report, .. }: &Outcome) -> String {
    format!("going by the noise, about {:.1} of the {} codewords are wrong", report.likely_wrong, report.blocks)
}

/// What is wrong in the data of a bare chain.
fn loss_in_chain(outcome: &Outcome, bad_blocks: &BlockRanges) -> Option<String> {
    let Outcome { report, spec, .. } = outcome;
    let count = bad_blocks.count();
    let blocks = report.blocks;
    if count == 0 {
        report.faults.iter().any(|fault| matches!(fault, Fault::TooNoisy { .. })).then(|| wrong_codewords(outcome))
    } else if spec.code.is_staircase() {
        let bytes = |mode| spec.block_data_bits_in(mode) as f64 / 8.0;
        let size = spec.only_mode().map_or(String::new(), |mode| format!(" ({} bytes each)", bytes(mode)));
        let crc = match report.crc_failures {
            0 => String::new(),
            rows => format!("; {rows} rows failed their CRC"),
        };
        Some(format!("{count} of {blocks} blocks do not decode, and may be wrong: {bad_blocks}{size}{crc}"))
    } else {
        Some(format!("{count} of {blocks} codewords failed their CRC: {bad_blocks}"))
    }
}

/// What is missing from the data of a link.
fn loss_on_link(Outcome { report, .. }: &Outcome, bad_blocks: &BlockRanges) -> Option<String> {
    let link = report.link.as_ref()?;
    let mut losses = Vec::new();
    if link.failed_blocks > 0 {
        losses.push(format!(
            "{} of the {} blocks that were found failed their CRC, and were left out: {bad_blocks}",
            link.failed_blocks, link.blocks
        ));
        losses.extend((link.lost_locks > 0).then(|| format!("Losses of lock: {}", link.lost_locks)));
    }
    if !link.gaps.is_empty() {
        let gaps: Vec<String> = link.gaps.iter().map(u64::to_string).collect();
        losses.push(format!("Data is missing before byte {} of the output", gaps.join(", ")));
    }
    losses.extend(report.faults.iter().filter_map(|fault| match fault {
        Fault::NoStream if link.locked => Some("no block was decoded".into()),
        Fault::NoStream => Some("no sync words were found".into()),
        Fault::LineLost { sample, byte } => Some(format!(
            "The line dies or the input ends in mid-stream, after sample {sample}, so data may be missing from byte \
             {byte} of the output"
        )),
        Fault::DamagedPackets { packets } => Some(format!("Damaged packets that were left out: {packets}")),
        Fault::UnfinishedPacket => Some("The last packet is unfinished, and was left out".into()),
        _ => None,
    }));
    (!losses.is_empty()).then(|| losses.join(". "))
}

/// What to say when no trial has found the cause.
fn guess(Outcome { report, spec, .. }: &Outcome, bad_blocks: &BlockRanges) -> Option<String> {
    let is_only_the_start = bad_blocks.contains(1) && bad_blocks.ranges().count() == 1;
    let guess = match &report.link {
        Some(link) if report.faults.contains(&Fault::NoStream) && link.locked => {
            "The input is too short, or starts near the end of a stream"
        }
        Some(_) if report.faults.contains(&Fault::NoStream) => {
            "The input is shorter than two frames or too noisy, or it was encoded without a link section. Check code.n \
             and code.rows, and --format, --iq, --offset and the --bit-order of `channel`"
        }
        Some(link) if 3 * link.failed_blocks > link.blocks => {
            "The input may be too noisy. Check that code and link.data_bits are the sender's"
        }
        Some(_) if bad_blocks.contains(1) => "The input seems to start in mid-stream",
        Some(_) => return None,
        None if spec.code.has_modes() => {
            "The input is too noisy there, or its blocks have other modes than --mode says"
        }
        None if report.bad_share() < 1.0 && is_only_the_start && spec.code.is_staircase() => {
            "The start is too noisy, or the input begins in the middle of a chain"
        }
        None if report.bad_share() >= 0.9 || report.likely_wrong > 0.0 => {
            "The input is too noisy, or it was made with another config (check code.n, code.k, code.rows, \
             code.crc_bits, code.outer_rows, the frozen set and the interleaver), or it is in another --format"
        }
        None => "The input is too noisy there, or samples were lost",
    };
    Some(guess.into())
}

/// What was wrong with the input itself.
fn problems(Outcome { report, spec, decoding, input, .. }: &Outcome, has_failed: bool) -> Vec<String> {
    let end = place_of(report.values, spec);
    let mut problems = Vec::new();
    if let Some((sample, value)) = input.first_invalid {
        let place = place_of(sample, spec);
        let fault = match &input.gap {
            _ if !value.is_nan() => format!("{place} is not a probability"),
            Some(gap) => format!("{gap} for {place}"),
            None => format!("{place} is NaN"),
        };
        problems.push(format!("{fault}; it and any later ones were decoded as erasures"));
    }
    problems.extend(input.read_error.iter().map(|cause| format!("reading stopped at {end}: {cause}")));
    problems.extend(report.faults.iter().filter_map(|fault| match fault {
        Fault::PartialBlock => Some(format!(
            "the input ends inside a {}, at {end}; the rest of it was taken as erased. Check code.n and --format",
            if spec.code.is_staircase() { "block" } else { "codeword" }
        )),
        Fault::MissingTail { blocks } => Some(format!(
            "the tail is missing: {blocks} of its {} blocks should follow block {}, so the last data may be wrong. If \
             the input is whole, its config or --format differs from this one",
            spec.tail_blocks(),
            report.values.div_ceil(super::block_bits(spec) as u64)
        )),
        _ => None,
    }));
    // A link leaves out what fails, which explains a short output.
    let is_explained = has_failed && spec.link.is_some();
    if let Some(wanted) = decoding.bytes.filter(|&wanted| wanted > report.bytes && !is_explained) {
        problems.push(format!("--bytes asks for {wanted}, and the input holds only {}", report.bytes));
    }
    problems
}

/// What may be wrong with a stream that has decoded.
fn warnings(outcome: &Outcome) -> Vec<String> {
    let Outcome { report, spec, decoding, input, first_data, .. } = outcome;
    let mut warnings = Vec::new();
    if report.likely_wrong >= WORTH_A_WARNING {
        warnings.push(wrong_codewords(outcome));
    }
    if report.link.as_ref().is_some_and(|link| link.is_end_unconfirmed) && decoding.bytes.is_none() {
        let cause = "with decoder.window 1 a stream has no tail, and this one ends with a full block";
        warnings.push(format!("{cause}, so it may have been cut there; --bytes would tell"));
    }
    if decoding.as_given || spec.link.is_some() {
        return warnings;
    }
    let hint = "If the data is right as it is, --as-given silences this";
    let suspicion = spec.only_mode().and_then(|mode| data_patterns::suspicion(&spec.code.in_mode(mode), first_data));
    warnings.extend(suspicion.map(|cause| format!("{cause}. {hint}")));
    if input.opening.is_whole_stream && report.blocks > 1 && input.opening.is_unipolar(decoding.mapping) {
        let advice = "if the data is not meant to be all alike, give their middle with --offset";
        warnings.push(format!("all values have one sign; {advice}"));
    }
    warnings
}

fn place_of(value: u64, spec: &Spec) -> String {
    if spec.link.is_some() {
        return format!("value {value}");
    }
    let rows = spec.block_rows() as u64;
    let row = value / spec.row_bits() as u64;
    let position = value % spec.row_bits() as u64;
    match rows {
        1 => format!("value {value} (codeword {}, position {position})", row + 1),
        _ => format!("value {value} (block {}, row {}, position {position})", row / rows + 1, row % rows),
    }
}
