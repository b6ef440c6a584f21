//! Defaults that were chosen by measurement.

use super::{Algorithm, Arithmetic};
use crate::code::{Code, Coupling, InterleaverKind, LlrFormat};
use std::ops::RangeInclusive;

pub const DESIGN_EBN0: f64 = 4.0;
pub const LOGIC_DEPTH: usize = 6;
pub const RAM_WIDTH: usize = 36;
pub const RAM_DELAY: usize = 8;
pub const CLOCK_MHZ: f64 = 125.0;

/// `direct` has an error floor unless its positions are shuffled.
pub fn interleaver(coupling: Coupling) -> InterleaverKind {
    if coupling == Coupling::Direct { InterleaverKind::Rnd } else { InterleaverKind::Trs }
}

/// The bits of a message, for LLRs of `llr_bits`.
pub fn message_bits(llr_bits: usize) -> usize {
    llr_bits.max(LlrFormat::LEAST_WIDE_BITS)
}

pub struct Scaling {
    pub amplitude: f64,
    pub llr_weight: i8,
    pub alpha: f64,
    pub alpha_b: f64,
    pub weakest: RangeInclusive<usize>,
}

/// The rates at which [`by_rate`] has its values. A staircase of K = 7N/8 has the rate 3/4.
const RATES: [f64; 7] = [1.0 / 8.0, 1.0 / 4.0, 1.0 / 2.0, 5.0 / 8.0, 3.0 / 4.0, 7.0 / 8.0, 15.0 / 16.0];

/// Interpolates between values at the [`RATES`]. The CRC does not count, since the decoder takes it for data.
fn by_rate(code: &Code, values: [f64; RATES.len()]) -> f64 {
    let rate = code.frozen.free().count() as f64 / code.row_bits() as f64;
    let above = RATES.partition_point(|&known| known <= rate).clamp(1, RATES.len() - 1);
    let share = (rate - RATES[above - 1]) / (RATES[above] - RATES[above - 1]);
    values[above - 1] + share.min(1.0) * (values[above] - values[above - 1])
}

/// The scaling that `scripts/tune-defaults.sh` finds at N = 128, K = 112, W = 5. Where amplitudes
/// did about equally well in the waterfall, the one with the lowest error floor is taken.
pub fn scaling(
    code: &Code,
    algorithm: Algorithm,
    arithmetic: Arithmetic,
    [llr_bits, message_bits]: [usize; 2],
    iterations: usize,
) -> Scaling {
    use {Algorithm::*, Coupling::*};
    let coupling = code.coupling;
    let is_narrow = llr_bits < LlrFormat::LEAST_WIDE_BITS;
    let unit_bits = if is_narrow { message_bits } else { llr_bits };
    // With few levels, 0.74 rounds as a smaller factor would, and much better than 0.75.
    let is_coarse = arithmetic == Arithmetic::Fixed && unit_bits <= 5;
    let (alpha, alpha_b, last_weakest) = match (coupling, algorithm) {
        (Direct, Scan) if iterations > 1 => (0.62, 1.0, 7),
        (Direct, Scanl) if iterations > 1 => (0.5, 1.0, 7),
        (Transform, Scanl) if iterations > 1 => (0.31, 1.0, 7),
        (Direct, Scan) if is_coarse => (0.74, 1.0, 7),
        (Direct, Scan) => (0.7, 1.0, 7),
        (Direct, Scanl) => (0.625, 1.0, 7),
        (Direct, Sc) => (0.5, 0.6, 7),
        (Direct, SoftScl) => (0.63, 0.8, 11),
        (Transform, Scan) => (0.56, 1.0, 7),
        (Transform, Scanl) => (0.44, 1.0, 7),
        (Transform, Sc) => (0.38, 0.8, 7),
        (Transform, SoftScl) => (0.25, 1.0, 15),
        (None, _) => (1.0, 1.0, 3),
    };
    // Messages of three bits have the range of those of four, in steps twice as large.
    let in_messages = match unit_bits {
        3 => amplitude(code, algorithm, 4) / 2.0,
        bits => amplitude(code, algorithm, bits),
    };
    let (amplitude, llr_weight) =
        if is_narrow { narrow(code, llr_bits, message_bits, in_messages) } else { (in_messages, 1) };
    Scaling { amplitude, llr_weight, alpha, alpha_b, weakest: 0..=last_weakest }
}

/// The amplitude and the weight of narrow LLRs. `in_messages` is the amplitude for LLRs as wide as the messages.
fn narrow(code: &Code, llr_bits: usize, message_bits: usize, in_messages: f64) -> (f64, i8) {
    let most = f64::from((1 << (message_bits - 1)) - 1);
    let [two_bits, three_bits] = if code.coupling == Coupling::Direct { [1.75, 2.75] } else { [2.25, 3.5] };
    let at_rate = |amplitude: f64| (8.0 * amplitude * by_rate(code, [0.5, 0.6, 0.8, 0.9, 1.0, 1.3, 1.6])).round() / 8.0;
    // Above half the range, messages can hardly outvote a wrong bit, and there is an error floor.
    let sign_weight = (0.75 * in_messages).round().clamp(1.0, (most / 2.0).floor());
    let shift = (in_messages / at_rate(three_bits)).log2().round().clamp(0.0, (most / 3.0).log2().floor());
    let (amplitude, weight) = match llr_bits {
        1 => (1.0, sign_weight),
        2 => (at_rate(two_bits), sign_weight),
        _ => (at_rate(three_bits), shift.exp2()),
    };
    // A plain polar code scales nothing, so a weight would only take room from its sums.
    (amplitude, if code.is_staircase() { weight as i8 } else { 1 })
}

/// The tuned amplitude, moved with the rate. A low rate adds up many noisy samples, and needs room above them; a high
/// one rests on the few weak samples, and needs fine steps near zero. `scripts/defaults.py` checks the result.
fn amplitude(code: &Code, algorithm: Algorithm, llr_bits: usize) -> f64 {
    use {Algorithm::*, Coupling::*};
    let coupling = code.coupling;
    // The amplitude at 4, 5 and 6 bits. Each further bit doubles it.
    let amplitudes = match (coupling, algorithm) {
        (Direct, Scan) => [4.5, 7.0, 10.0],
        (Direct, _) => [3.5, 7.0, 14.0],
        (Transform, Scan) => [7.0, 12.0, 20.0],
        (Transform, _) => [4.0, 8.0, 16.0],
        (None, _) => [2.0, 4.0, 8.0],
    };
    let gains = match coupling {
        Direct => [0.29, 0.43, 0.71, 0.86, 1.0, 1.29, 1.57],
        Transform => [0.5, 0.63, 0.83, 1.0, 1.0, 1.1, 1.17],
        // The codes of `polar-sc` and `polar-soft` keep the amplitude that they were released with.
        None if [(128, 96), (64, 48)].contains(&(code.n, code.k())) => [1.0; RATES.len()],
        // At a low rate, each stage beyond those of N = 128 needs more room for its sums.
        None => {
            let [lowest, low] = [0.82, 0.9].map(|room: f64| room.powi(code.n.ilog2().saturating_sub(7) as i32));
            [0.5 * lowest, 0.75 * low, 1.2, 1.35, 1.5, 2.1, 2.6]
        }
    };
    let amplitude = amplitudes[llr_bits.min(6) - 4] * f64::from(1 << llr_bits.saturating_sub(6)) * by_rate(code, gains);
    ((8.0 * amplitude).round() / 8.0).clamp(0.5, 127.0)
}
