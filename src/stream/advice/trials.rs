//! Finds out why a stream does not decode, by trying its opening in the usual other ways.

use super::{Opening, data_patterns::has_other_sign};
use crate::{
    code::{Code, Coupling, Crc, FrozenSet, Interleaver, InterleaverKind},
    config::{Spec, name_of},
    formats::llrs::{Orientation, Reading, from_twos_complement},
    stream::{
        Decoding, LlrMapping, batch_bits, block_bits, chain::ChainDecoder, decode::Output, gain::FIRST_VALUES,
        link::LinkReceiver,
    },
};

/// With fewer parity bits, a trial might succeed by chance.
const LEAST_PARITY: usize = 16;
/// The share of wrong blocks below which a trial succeeds, and that above which the stream as given has failed.
const SUCCESS: f64 = 0.02;
const FAILURE: f64 = 0.2;
const SKIPS: [usize; 8] = [1, 2, 3, 4, 8, 16, 32, 64];

/// What a trial gave.
struct Attempt {
    bad_share: f64,
    data: Vec<u8>,
}

/// Each method gives a cause and its fix, if the opening decodes with that fix.
pub struct Trials<'a> {
    pub spec: &'a Spec,
    pub decoding: &'a Decoding,
    pub opening: &'a Opening,
}

impl Trials<'_> {
    pub fn any_cause(&self) -> Option<String> {
        let as_given = self.attempt(self.spec, self.decoding.mapping, &self.opening.values);
        let has_failed = as_given.is_none_or(|attempt| attempt.bad_share > FAILURE);
        // In `direct`, the wrong sign corrupts only the first block, and only a CRC or an outer code shows it.
        let other_sign = (has_failed || self.spec.code.flags_failures()).then(|| self.other_sign()).flatten();
        if other_sign.is_some() || !has_failed {
            return other_sign;
        }
        self.other_centre().or_else(|| self.other_mode()).or_else(|| self.other_layout()).or_else(|| self.other_code())
    }

    fn other_sign(&self) -> Option<String> {
        let mapping = self.decoding.mapping;
        self.decode(self.spec, LlrMapping { flip_sign: !mapping.flip_sign, ..mapping }, &self.opening.values)?;
        let fix = if mapping.flip_sign { "leave out" } else { "pass" };
        Some(format!("the sign is the other way round; {fix} --flip-sign"))
    }

    /// Samples with an offset, or two's complement that was read as unsigned.
    ///
    /// Either looks like the other with the opposite sign, which many codes cannot tell.
    pub fn other_centre(&self) -> Option<String> {
        let offset_cause = |offset| format!("the samples have an offset; pass --offset {offset}");
        let signed_cause =
            |bits| format!("the samples are two's complement, read as unsigned; pass --sample-bits {bits}");
        let ((offset, offset_data), (bits, signed_data)) = match (self.with_offset(), self.as_twos_complement()) {
            (Some(with_offset), Some(as_signed)) => (with_offset, as_signed),
            (Some((offset, _)), None) => return Some(offset_cause(offset)),
            (None, as_signed) => return as_signed.map(|(bits, _)| signed_cause(bits)),
        };
        // Unless the data shows the sign, take the reading that leaves more headroom.
        let middle = (1u64 << (bits - 1)) as f64;
        let far_from_middle =
            self.opening.values.iter().filter(|&&value| (value - middle).abs() > middle / 2.0).count();
        let is_signed = match [offset_data, signed_data].map(|data| has_other_sign(&self.spec.code, &data)) {
            [offset_seems_wrong, signed_seems_wrong] if offset_seems_wrong != signed_seems_wrong => offset_seems_wrong,
            _ => 2 * far_from_middle > self.opening.values.len(),
        };
        Some(match is_signed {
            true => format!("{}. If they are offset binary, give their middle as the offset", signed_cause(bits)),
            false => {
                format!("{}. If they are two's complement, give their width as the sample bits", offset_cause(offset))
            }
        })
    }

    /// The offset, as it would be typed, and the data.
    fn with_offset(&self) -> Option<(String, Vec<u8>)> {
        let mapping = self.decoding.mapping;
        let [low, high] = self.opening.extremes().filter(|_| mapping.probabilities.is_none())?;
        let digits = (2.0 - libm::log10(high - low).floor()).clamp(0.0, 30.0) as usize;
        let shown = format!("{:.digits$}", low / 2.0 + high / 2.0);
        let offset = shown.parse().ok().filter(|offset: &f64| (offset - mapping.offset).abs() > (high - low) / 25.0)?;
        Some((shown, self.decode(self.spec, LlrMapping { offset, scale: None, ..mapping }, &self.opening.values)?))
    }

    /// The width and the data.
    fn as_twos_complement(&self) -> Option<(u32, Vec<u8>)> {
        let values = &self.opening.values;
        let largest = values.iter().try_fold(0f64, |largest, &value| (value >= 0.0).then(|| largest.max(value)))?;
        let bits = Some((largest as u64).checked_ilog2()? + 1).filter(|bits| (2..=32).contains(bits))?;
        let signed: Vec<f64> = values.iter().map(|&value| from_twos_complement(value, bits)).collect::<Option<_>>()?;
        let mapping = LlrMapping { offset: 0.0, scale: None, ..self.decoding.mapping };
        Some((bits, self.decode(self.spec, mapping, &signed)?))
    }

    /// The same samples in another order, or with others among them.
    pub fn other_layout(&self) -> Option<String> {
        let values = &self.opening.values;
        let every_other = |first: usize| values.iter().skip(first).step_by(2).copied().collect();
        let bit_order = "the bit order is the other one: each eight samples are in reverse. Pass --bit-order lsb to \
                         `channel` for bytes from the hardware, and send the bits of `encode` highest first";
        let reordered = [
            (bit_order.into(), values.chunks(8).flat_map(|byte| byte.iter().rev()).copied().collect()),
            ("the sample format is I and Q by turns, with the bits on I; pass --iq bpsk".into(), every_other(0)),
            ("only every second value is a sample; in text, pass --skip-columns 1".into(), every_other(1)),
        ];
        let skipped = SKIPS.into_iter().filter(|&count| count < values.len()).map(|count| {
            let skip = self.decoding.reading.map_or(0, |reading| reading.skip).saturating_add(count as u64);
            (format!("the samples start late; pass --skip {skip}"), values[count..].to_vec())
        });
        let mut layouts = self.byte_swapped().into_iter().chain(self.reoriented()).chain(reordered).chain(skipped);
        layouts
            .find(|(_, values)| self.decode(self.spec, self.decoding.mapping, values).is_some())
            .map(|(cause, _)| cause)
    }

    fn byte_swapped(&self) -> Option<(String, Vec<f64>)> {
        let element = self.decoding.reading.and_then(Reading::raw_element).filter(|element| element.bytes > 1)?;
        let fix = if element.is_big_endian { "leave out" } else { "pass" };
        let values = self.opening.values.iter().map(|&value| element.swap_bytes(value)).collect();
        Some((format!("the byte order is the other one; {fix} --big-endian"), values))
    }

    fn reoriented(&self) -> impl Iterator<Item = (String, Vec<f64>)> {
        let given = self.decoding.reading.filter(|_| self.decoding.is_qpsk()).map(|reading| reading.orientation);
        Orientation::of_qpsk().filter_map(move |orientation| {
            let given = given.filter(|&given| given != orientation)?;
            let mut values = self.opening.values.clone();
            given.inverse().undo(&mut values, self.decoding.mapping.offset);
            orientation.undo(&mut values, self.decoding.mapping.offset);
            let fix = match (given == Orientation::default(), orientation == Orientation::default()) {
                (true, _) => format!("pass {}", orientation.flags()),
                (_, true) => format!("leave out {}", given.flags()),
                _ => format!("pass {} in place of {}", orientation.flags(), given.flags()),
            };
            Some((format!("the constellation is rotated or mirrored; {fix}"), values))
        })
    }

    /// A stream also decodes in any weaker mode than its own, so the strongest is tried first.
    fn other_mode(&self) -> Option<String> {
        let code = &self.spec.code;
        let mut modes: Vec<usize> = (0..code.modes.len()).collect();
        modes.sort_by_key(|&mode| code.data_bits_in(mode));
        let decodes = |&mode: &usize| {
            self.decode(&self.spec.staying_in(mode), self.decoding.mapping, &self.opening.values).is_some()
        };
        let mode = modes.into_iter().find(decodes)?;
        Some(format!(
            "it was made in mode {mode}, or in several of which that is the weakest; pass --mode as it was given to `encode`"
        ))
    }

    fn other_code(&self) -> Option<String> {
        other_codes(self.spec).into_iter().find_map(|(keys, code)| {
            self.decode(&Spec { code, ..self.spec.clone() }, self.decoding.mapping, &self.opening.values)?;
            Some(format!("it was made with another config; set {keys}"))
        })
    }

    /// The data, if the trial succeeds.
    fn decode(&self, spec: &Spec, mapping: LlrMapping, values: &[f64]) -> Option<Vec<u8>> {
        self.attempt(spec, mapping, values).filter(|attempt| attempt.bad_share < SUCCESS).map(|attempt| attempt.data)
    }

    /// It is `None` where the trial says nothing.
    fn attempt(&self, spec: &Spec, mapping: LlrMapping, values: &[f64]) -> Option<Attempt> {
        let gain = mapping.gain_for(spec, &values[..values.len().min(FIRST_VALUES)]).ok()?;
        let llrs = mapping.llrs(values);
        if let Some(link) = spec.link {
            let decoding = Decoding { mapping, bytes: None, ..*self.decoding };
            let mut output = Output::new(spec, &decoding);
            let mut receiver = LinkReceiver::new(spec, link, &decoding);
            receiver.push(&llrs, &mut output);
            receiver.finish(&mut output);
            // Whatever comes out has passed its CRC.
            return (output.bytes > 0).then_some(Attempt { bad_share: 0.0, data: Vec::new() });
        }
        let mut decoder = ChainDecoder::new(spec);
        let batches = llrs[..llrs.len() - llrs.len() % block_bits(spec)].chunks(batch_bits(spec));
        let mut data: Vec<u8> = batches.flat_map(|llrs| decoder.push(&gain.apply(llrs)).1).collect();
        data.extend(decoder.drain());
        let has_tail = self.opening.is_whole_stream && spec.code.is_staircase();
        let report = if has_tail { decoder.finish() } else { decoder.report_so_far() };
        let rows = report.blocks as usize * spec.block_rows();
        // Samples of one sign fit any code. They give no more than a 1 a row, or nothing but ones if it is systematic.
        let ones = data.iter().filter(|&&bit| bit == 1).count();
        let says_something =
            ones > rows && ones < data.len() && rows * (spec.row_bits() - spec.data_bits()) >= LEAST_PARITY;
        says_something.then(|| Attempt { bad_share: report.bad_share(), data })
    }
}

/// Codes that differ from the spec's in one key, with that key.
fn other_codes(spec: &Spec) -> Vec<(String, Code)> {
    use {Coupling::*, InterleaverKind::*};
    let code = &spec.code;
    let mut others = Vec::new();
    let interleaver = |kind| {
        Interleaver::with_overlap(
            kind,
            &code.frozen,
            code.overlap.as_ref(),
            code.interleaver.rows(),
            spec.interleaver_seed,
        )
    };
    if code.outer.is_some() {
        others.push(("code.outer_rows to 0, or to its own".into(), Code { outer: Option::None, ..code.clone() }));
    }
    if code.is_staircase() {
        let kinds =
            [Trs, Rnd, Frz, Std].into_iter().filter(|&kind| kind != Std || !spec.is_tall() && code.overlap.is_none());
        let kinds = kinds.filter(|&kind| kind != Frz || !code.has_modes());
        for (kind, coupling) in kinds.flat_map(|kind| [(kind, Direct), (kind, Transform)]) {
            let keys = format!("code.coupling to {} and code.interleaver to {}", name_of(coupling), name_of(kind));
            others.push((keys, Code { coupling, interleaver: interleaver(kind), ..code.clone() }));
        }
    } else {
        let is_bit_reversed = !code.is_bit_reversed;
        others.push((format!("code.bit_reversed to {is_bit_reversed}"), Code { is_bit_reversed, ..code.clone() }));
        let is_systematic = !code.is_systematic;
        others.push((format!("code.systematic to {is_systematic}"), Code { is_systematic, ..code.clone() }));
    }
    // Without its CRC a code accepts more, so this comes after the keys that the CRC can confirm.
    if code.crc.bits() > 0 {
        let keys = "code.crc_bits and code.crc_polynomial to those of its CRC, or code.crc_bits to 0 if it has none";
        others.push((keys.into(), Code { crc: Crc::new(0), ..code.clone() }));
    }
    let frozen = code.n - code.k();
    // A larger K leaves less to check, so a noisy stream might pass with it. The default is the likeliest anyway.
    if code.is_staircase() && frozen > code.n / 8 && code.outer.is_none() && code.overlap.is_none() && !code.has_modes()
    {
        let frozen = FrozenSet::polarisation_weight(code.row_bits(), code.n / 8);
        others.push((format!("code.k to {}", code.n - code.n / 8), Code { frozen, ..code.clone() }));
    }
    others.retain(|(_, other)| other != code);
    others
}
