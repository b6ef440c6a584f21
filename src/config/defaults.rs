//! Defaults that were chosen by measurement.

use super::{Algorithm, Arithmetic};
use crate::code::{Coupling, InterleaverKind};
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

pub struct Scaling {
    pub amplitude: f64,
    pub alpha: f64,
    pub alpha_b: f64,
    pub weakest: RangeInclusive<usize>,
}

/// The scaling that `scripts/tune-defaults.sh` finds at N = 128, K = 112, W = 5. Where amplitudes
/// did about equally well in the waterfall, the one with the lowest error floor is taken.
pub fn scaling(
    coupling: Coupling,
    algorithm: Algorithm,
    arithmetic: Arithmetic,
    llr_bits: usize,
    iterations: usize,
) -> Scaling {
    use {Algorithm::*, Coupling::*};
    // The amplitude at 4, 5 and 6 bits. Each further bit doubles it.
    let amplitudes = match (coupling, algorithm) {
        (Direct, Scan) => [4.5, 7.0, 10.0],
        (Direct, _) => [3.5, 7.0, 14.0],
        (Transform, Scan) => [7.0, 12.0, 20.0],
        (Transform, _) => [4.0, 8.0, 16.0],
        (None, _) => [2.0, 4.0, 8.0],
    };
    let amplitude = amplitudes[llr_bits.min(6) - 4] * f64::from(1 << llr_bits.saturating_sub(6));
    // With few levels, 0.74 rounds as a smaller factor would, and much better than 0.75.
    let is_coarse = arithmetic == Arithmetic::Fixed && llr_bits <= 5;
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
    Scaling { amplitude, alpha, alpha_b, weakest: 0..=last_weakest }
}
