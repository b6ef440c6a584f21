//! Weighs all that is known of a decoded stream, and puts it into words.

use super::{Decoding, Summary, chain::Findings, diagnosis::Opening, lookalike};
use crate::config::Spec;

/// The wrong codewords that a plain polar code must be likely to have for a warning, and for a failure.
const WORTH_A_WARNING: f64 = 0.1;
const ALMOST_SURELY_WRONG: f64 = 3.0;

pub struct Evidence<'a> {
    pub spec: &'a Spec,
    pub decoding: &'a Decoding,
    pub findings: Findings,
    pub opening: &'a Opening,
    pub first_data: &'a [u8],
}

impl Evidence<'_> {
    /// Fills in what `summary` says of the data.
    pub fn judge(self, mut summary: Summary) -> Summary {
        let Self { spec, decoding, ref findings, opening, first_data } = self;
        let (meaning, loss) = (decoding.meaning, self.loss());
        let has_failed = findings.bad.count() > 0 || findings.likely_wrong >= ALMOST_SURELY_WRONG;
        // Samples with an offset are a perfectly good stream of zeros.
        let is_lopsided = !decoding.as_given && opening.is_lopsided(meaning);
        let is_suspect = findings.bad.has_first() || findings.likely_wrong >= WORTH_A_WARNING;
        let cause = match (is_lopsided, is_suspect) {
            (true, _) => opening.offset_as_cause(spec, meaning),
            (_, true) => opening.cause(spec, meaning),
            _ => None,
        };
        let lookalike = || lookalike::of(spec, first_data).filter(|_| !decoding.as_given);
        let override_hint = "If the data is right as it is, pass --as-given";
        match (cause, loss) {
            (Some(cause), _) if is_lopsided => {
                summary.failure = Some(format!("nearly all values have one sign: {cause}"))
            }
            (Some(cause), Some(loss)) => summary.failure = Some(format!("{loss}. The likely cause: {cause}")),
            (_, Some(loss)) if has_failed => summary.failure = Some(format!("{loss}. {}", self.guess())),
            (_, loss) => {
                summary.warnings.extend(loss);
                match lookalike() {
                    Some(found) if found.is_sure => summary.failure = Some(format!("{}. {override_hint}", found.cause)),
                    found => summary.warnings.extend(found.map(|found| found.cause)),
                }
                if is_lopsided && opening.is_whole_stream && findings.blocks > 1 && opening.is_unipolar(meaning) {
                    let advice = "if the data is not meant to be all alike, give their middle with --offset";
                    summary.warnings.push(format!("all values have one sign; {advice}"));
                }
            }
        }
        let Findings { bad, crc_failures, likely_wrong, .. } = self.findings;
        Summary { bad_blocks: bad, crc_failures, likely_wrong_codewords: likely_wrong, ..summary }
    }

    /// What is, or may be, wrong in the data.
    fn loss(&self) -> Option<String> {
        let Findings { blocks, bad, crc_failures, likely_wrong } = &self.findings;
        let crc = if *crc_failures > 0 { format!("; {crc_failures} rows failed their CRC") } else { String::new() };
        match (bad.count(), self.spec.code.is_staircase()) {
            (0, _) => (*likely_wrong >= WORTH_A_WARNING)
                .then(|| format!("going by the noise, about {likely_wrong:.1} of the {blocks} codewords are wrong")),
            (count, true) => {
                let bytes = self.spec.code.block_data_bits() as f64 / 8.0;
                Some(format!(
                    "{count} of {blocks} blocks do not decode, and may be wrong: {bad} ({bytes} bytes each){crc}"
                ))
            }
            (count, false) => Some(format!("{count} of {blocks} codewords failed their CRC: {bad}")),
        }
    }

    /// What to say when no trial has found the cause.
    fn guess(&self) -> &'static str {
        let Self { spec, findings, .. } = self;
        let is_only_the_start = findings.bad.has_first() && findings.bad.ranges().count() == 1;
        if findings.bad_share() < 1.0 && is_only_the_start && spec.code.is_staircase() {
            "The start is too noisy, or the input begins in the middle of a chain"
        } else if findings.bad_share() >= 0.9 || findings.likely_wrong > 0.0 {
            "The input is too noisy, or it was made with another config (check code.n, code.k, code.rows, \
             code.crc_bits, code.outer_rows, the frozen set and the interleaver), or it is in another --format"
        } else {
            "The input is too noisy there, or samples were lost"
        }
    }
}
