//! Fixed-point number formats.

/// How a channel sample becomes a fixed-point LLR.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LlrFormat {
    /// Width, sign included.
    pub bits: usize,
    /// The level that a noise-free sample maps to.
    pub amplitude: f64,
}

impl LlrFormat {
    /// The largest magnitude. The range is symmetric: the most negative code is read as `-max`.
    pub fn max(self) -> i8 {
        ((1 << (self.bits - 1)) - 1) as i8
    }

    /// Rounds a value that is already scaled to the nearest level, and saturates it.
    pub fn quantise(self, scaled: f64) -> i8 {
        let max = f64::from(self.max());
        // The cast drops the fraction. This is several times as fast as `round`.
        (scaled.clamp(-max, max) + 0.5f64.copysign(scaled)) as i8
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

    pub fn in_256ths(self) -> u16 {
        self.0
    }

    pub fn factor(self) -> f64 {
        f64::from(self.0) / 256.0
    }
}
