//! Defaults that were chosen by measurement.

use super::{Algorithm, Arithmetic};
use crate::code::{Coupling, InterleaverKind};
use std::ops::RangeInclusive;

pub const DESIGN_EBN0: f64 = 4.0;
pub const LOGIC_DEPTH: usize = 6;
pub const RAM_WIDTH: usize = 36;
pub const RAM_DELAY: usize = 8;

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

/// The scaling that `scripts/tune.py` found at N = 128, K = 112, W = 5.
pub fn scaling(coupling: Coupling, _algorithm: Algorithm, _arithmetic: Arithmetic, llr_bits: usize) -> Scaling {
    let (alpha, amplitude) = match coupling {
        Coupling::Transform => (0.625, 6.0),
        Coupling::Direct => (0.75, 5.0),
        Coupling::None => (1.0, 4.0),
    };
    Scaling { amplitude: amplitude * f64::from(1 << llr_bits) / 32.0, alpha, alpha_b: 1.0, weakest: 0..=3 }
}
