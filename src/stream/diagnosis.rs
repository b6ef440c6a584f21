//! Finds out why a stream does not decode, by trying its opening in the usual other ways.

use super::{Meaning, batch_rows, chain::Chain, scaling};
use crate::{
    code::{Code, Coupling, Crc, FrozenSet, Interleaver, InterleaverKind},
    config::{Spec, name_of},
};

/// The blocks that a trial checks.
const BLOCKS_TRIED: usize = 4;
/// With fewer parity bits, a trial might succeed by chance.
const LEAST_PARITY: usize = 16;
/// The share of wrong blocks below which a trial succeeds, and that above which the stream as given has failed.
const SUCCESS: f64 = 0.02;
const FAILURE: f64 = 0.2;
const SKIPS: [usize; 8] = [1, 2, 3, 4, 8, 16, 32, 64];

/// The first values of a stream.
pub struct Opening {
    values: Vec<f64>,
    room: usize,
    pub is_whole_stream: bool,
}

impl Opening {
    pub fn new(spec: &Spec) -> Self {
        let blocks = spec.tail_blocks() + BLOCKS_TRIED;
        let room = (blocks * batch_rows(spec) * spec.row_bits()).max(scaling::SAMPLE);
        Self { values: Vec::new(), room, is_whole_stream: true }
    }

    pub fn extend(&mut self, values: &[f64]) {
        let taken = values.len().min(self.room - self.values.len());
        self.values.extend(&values[..taken]);
        self.is_whole_stream &= taken == values.len();
    }

    /// How many values have the rarer sign, and how many the other.
    fn signs(&self, meaning: Meaning) -> (usize, usize) {
        let count = |sign: f64| self.values.iter().filter(|&&value| sign * meaning.centred(value) > 0.0).count();
        let (positive, negative) = (count(1.0), count(-1.0));
        (positive.min(negative), positive.max(negative))
    }

    pub fn is_lopsided(&self, meaning: Meaning) -> bool {
        let (rarer, commoner) = self.signs(meaning);
        20 * rarer < commoner
    }

    /// Whether all values have one sign, though they are spread too widely for noise on one symbol.
    pub fn is_unipolar(&self, meaning: Meaning) -> bool {
        let spread = self.extremes().map(|extremes| extremes.map(|value| meaning.centred(value).abs()));
        self.signs(meaning).0 == 0 && spread.is_some_and(|[a, b]| a.max(b) > 2.0 * a.min(b))
    }

    /// The values with a twentieth of the others below, and above.
    fn extremes(&self) -> Option<[f64; 2]> {
        let mut sorted: Vec<f64> = self.values.iter().copied().filter(|value| value.is_finite()).collect();
        sorted.sort_by(f64::total_cmp);
        let edge = sorted.len() / 20;
        Some([*sorted.get(edge)?, sorted[sorted.len() - 1 - edge]])
    }

    /// The share of blocks that fail. It is `None` where the trial says nothing.
    fn bad_share(&self, spec: &Spec, meaning: Meaning, values: &[f64]) -> Option<f64> {
        let scale = meaning.scale_for(spec, &values[..values.len().min(scaling::SAMPLE)]).ok()?;
        let whole_blocks = values.len() - values.len() % (spec.block_rows() * spec.row_bits());
        let (mut chain, mut ones) = (Chain::new(spec), 0);
        for values in values[..whole_blocks].chunks(batch_rows(spec) * spec.row_bits()) {
            let (llrs, rows) = meaning.batch(spec, scale, values);
            ones += chain.push(&llrs, rows).into_iter().map(usize::from).sum::<usize>();
        }
        let findings = chain.findings(self.is_whole_stream);
        let rows = findings.blocks as usize * spec.block_rows();
        // A row of ones is the last data bit alone, so a stream of one sign has no more than a 1 a row.
        let is_telling = ones > rows && rows * (spec.row_bits() - spec.data_bits()) >= LEAST_PARITY;
        is_telling.then(|| findings.bad_share())
    }

    fn decodes(&self, spec: &Spec, meaning: Meaning, values: &[f64]) -> bool {
        self.bad_share(spec, meaning, values).is_some_and(|share| share < SUCCESS)
    }

    pub fn offset_as_cause(&self, spec: &Spec, meaning: Meaning) -> Option<String> {
        let [low, high] = self.extremes().filter(|_| meaning.probabilities.is_none())?;
        let digits = (2.0 - libm::log10(high - low).floor()).clamp(0.0, 30.0) as usize;
        let shown = format!("{:.digits$}", low / 2.0 + high / 2.0);
        let offset: f64 = shown.parse().ok()?;
        let is_off = (offset - meaning.offset).abs() > (high - low) / 25.0;
        (is_off && self.decodes(spec, Meaning { offset, scale: None, ..meaning }, &self.values))
            .then(|| format!("the samples have an offset; pass --offset {shown}"))
    }

    /// The cause and the fix, if the opening fails as it is and decodes in some other way.
    pub fn cause(&self, spec: &Spec, meaning: Meaning) -> Option<String> {
        let values = &self.values;
        let share = self.bad_share(spec, meaning, values).unwrap_or(1.0);
        // In `direct`, the wrong sign spoils only the first block, and only a CRC or an outer code shows it.
        let may_show_sign = share > FAILURE || spec.code.flags_failures();
        if may_show_sign && self.decodes(spec, Meaning { flip_sign: !meaning.flip_sign, ..meaning }, values) {
            let fix = if meaning.flip_sign { "leave out" } else { "pass" };
            return Some(format!("the sign is the other way round; {fix} --flip-sign"));
        }
        if share <= FAILURE {
            return None;
        }
        let rearranged = || rearrangements(values).find(|(_, values)| self.decodes(spec, meaning, values));
        let other_code = || {
            let decodes = |code: &Code| self.decodes(&Spec { code: code.clone(), ..spec.clone() }, meaning, values);
            other_codes(spec).into_iter().find(|(_, code)| decodes(code))
        };
        (self.offset_as_cause(spec, meaning))
            .or_else(|| rearranged().map(|(cause, _)| cause))
            .or_else(|| other_code().map(|(keys, _)| format!("it was made with another config; set {keys}")))
    }
}

fn rearrangements(values: &[f64]) -> impl Iterator<Item = (String, Vec<f64>)> {
    let bit_order = "the bit order is the other one: each eight samples are in reverse. Pass --bit-order lsb to \
                     `channel` for bytes from the hardware, and send the bits of `encode` highest first";
    let every_other = |first: usize| values.iter().skip(first).step_by(2).copied().collect();
    let fixed = [
        (bit_order.into(), values.chunks(8).flat_map(|byte| byte.iter().rev()).copied().collect()),
        ("the sample format is I and Q by turns, with the bits on I; pass --iq bpsk".into(), every_other(0)),
        ("only every second value is a sample; in text, pass --skip-columns 1".into(), every_other(1)),
    ];
    let skipped = |count: usize| (format!("the samples start late; pass --skip {count}"), values[count..].to_vec());
    fixed.into_iter().chain(SKIPS.into_iter().filter(|&count| count < values.len()).map(skipped))
}

/// Codes that differ from the spec's in one key, with that key.
fn other_codes(spec: &Spec) -> Vec<(String, Code)> {
    use {Coupling::*, InterleaverKind::*};
    let (code, mut others) = (&spec.code, Vec::new());
    let interleaver = |kind, frozen| Interleaver::new(kind, frozen, code.interleaver.rows(), spec.interleaver_seed);
    if code.crc.bits() > 0 {
        let keys = "code.crc_bits and code.crc_polynomial to those of its CRC, or code.crc_bits to 0 if it has none";
        others.push((keys.into(), Code { crc: Crc::new(0), ..code.clone() }));
    }
    if code.outer.is_some() {
        others.push(("code.outer_rows to 0, or to its own".into(), Code { outer: Option::None, ..code.clone() }));
    }
    if code.is_staircase() {
        let kinds = [Trs, Rnd, Frz, Std].into_iter().filter(|&kind| kind != Std || !spec.is_tall());
        for (kind, coupling) in kinds.flat_map(|kind| [(kind, Direct), (kind, Transform)]) {
            let keys = format!("code.coupling to {} and code.interleaver to {}", name_of(coupling), name_of(kind));
            others.push((keys, Code { coupling, interleaver: interleaver(kind, &code.frozen), ..code.clone() }));
        }
    } else {
        let is_bit_reversed = !code.is_bit_reversed;
        others.push((format!("code.bit_reversed to {is_bit_reversed}"), Code { is_bit_reversed, ..code.clone() }));
    }
    let frozen = code.n - code.k();
    // A larger K leaves less to check, so a noisy stream might pass with it. The default is the likeliest anyway.
    if code.is_staircase() && frozen > code.n / 8 && code.outer.is_none() {
        let frozen = FrozenSet::polarisation_weight(code.row_bits(), code.n / 8);
        others.push((format!("code.k to {}", code.n - code.n / 8), Code { frozen, ..code.clone() }));
    }
    others.retain(|(_, other)| other != code);
    others
}
