//! Chooses the factor that brings an input to the fixed-point decoder's levels.

use crate::code::LlrFormat;

/// The fewest values that the choice rests on. Like a block's size, it is a power of two.
pub const SAMPLE: usize = 1 << 14;

/// Whole numbers within the format's range are taken to be levels already, unless they are only
/// hard decisions. Anything else is scaled so that its mean magnitude is the format's amplitude,
/// which suits samples and LLRs alike. Zeros are erasures, and do not count. Nor do outliers, such
/// as the huge LLRs of known bits.
pub fn factor(values: &[f64], format: LlrFormat) -> f64 {
    let mut magnitudes: Vec<f64> = values.iter().map(|value| value.abs()).filter(|value| value.is_normal()).collect();
    magnitudes.sort_by(f64::total_cmp);
    let (Some(&median), Some(&largest)) = (magnitudes.get(magnitudes.len() / 2), magnitudes.last()) else { return 1.0 };
    let are_levels = magnitudes.iter().all(|value| value.fract() == 0.0) && largest <= f64::from(format.max()) + 1.0;
    if are_levels && largest > 1.0 {
        return 1.0;
    }
    magnitudes.retain(|&value| value / 8.0 <= median);
    let mean: f64 = magnitudes.iter().map(|value| value / magnitudes.len() as f64).sum();
    format.amplitude / mean
}
