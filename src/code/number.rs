//! Fixed-point number formats.

/// How a channel sample becomes a fixed-point LLR.
///
/// A port has a level in two's complement, unless it has one bit. That is the line's own bit: 0 for the level +1, and
/// 1 for −1. Only the model can then be given an erasure, the level 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LlrFormat {
    /// Width, sign included.
    pub bits: usize,
    /// The level that a noise-free sample maps to.
    pub amplitude: f64,
}

impl LlrFormat {
    /// The fewest bits that a decoder computes with.
    pub const LEAST_MESSAGE_BITS: usize = 3;
    /// LLRs of fewer bits are narrow: they are weighted as they enter a decoder, and by default widened to this.
    pub const LEAST_WIDE_BITS: usize = 4;

    pub fn is_narrow(self) -> bool {
        self.bits < Self::LEAST_WIDE_BITS
    }

    /// Whether an LLR is only a hard decision.
    #[inline]
    pub fn is_hard(self) -> bool {
        self.bits == 1
    }

    /// The largest magnitude. The range is symmetric: the most negative code is read as `-max`.
    #[inline]
    pub fn max(self) -> i8 {
        ((1 << (self.bits - 1)) - 1).max(1) as i8
    }

    /// Rounds a value that is already scaled to the nearest level, and saturates it.
    #[inline]
    pub fn quantise(self, scaled: f64) -> i8 {
        if self.is_hard() {
            return i8::from(scaled > 0.0) - i8::from(scaled < 0.0);
        }
        let max = f64::from(self.max());
        // The cast drops the fraction. This is several times as fast as `round`.
        (scaled.clamp(-max, max) + 0.5f64.copysign(scaled)) as i8
    }

    /// The level that the hardware can be given in place of this one. With one bit, an erasure is a 0 of the line.
    #[inline]
    pub fn at_port(self, level: i8) -> i8 {
        if self.is_hard() && level == 0 { 1 } else { level }
    }

    /// The greatest sample that gives `level` or less, where a noise-free one is ±1. `level` is below `max`.
    pub fn upper_edge(self, level: i32) -> f64 {
        if self.is_hard() { 0.0 } else { (f64::from(level) + 0.5) / self.amplitude }
    }
}

/// A factor from 0 to 1, held in 256ths. In fixed point it acts on the magnitude and rounds half up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Scale(u16);

impl Scale {
    pub const ONE: Self = Self(256);

    pub fn nearest(factor: f64) -> Self {
        Self((factor * 256.0).round() as u16)
    }

    #[inline]
    pub fn in_256ths(self) -> u16 {
        self.0
    }

    #[inline]
    pub fn factor(self) -> f64 {
        f64::from(self.0) / 256.0
    }
}
