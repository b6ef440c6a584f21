//! Gaussian noise, and how often a polar code fails in it.

use super::FrozenSet;

/// Standard deviation of the noise on ±1 symbols that carry `rate` information bits each.
pub fn noise_sigma(ebn0_db: f64, rate: f64) -> f64 {
    (2.0 * rate * libm::pow(10.0, ebn0_db / 10.0)).sqrt().recip()
}

/// P(X > x) for a standard normal X.
pub fn gaussian_tail(x: f64) -> f64 {
    libm::erfc(x / std::f64::consts::SQRT_2) / 2.0
}

/// Where, between `low` and `high`, `is_past` turns true.
pub fn bisect(low: f64, high: f64, is_past: impl Fn(f64) -> bool) -> f64 {
    let halve = |(low, high): (f64, f64), _| {
        let middle = (low + high) / 2.0;
        if is_past(middle) { (low, middle) } else { (middle, high) }
    };
    (0..40).fold((low, high), halve).0
}

/// The Bhattacharyya parameter of BPSK in Gaussian noise: 0 is a perfect channel and 1 a useless one.
pub fn bhattacharyya(sigma: f64) -> f64 {
    libm::exp(-0.5 / (sigma * sigma))
}

/// Roughly how often SC decoding fails on a channel whose Bhattacharyya parameter is `channel`.
pub fn word_error_rate(frozen: &FrozenSet, channel: f64) -> f64 {
    // The XOR of two bits lies between two known bounds. Good channels come near the first, and bad ones the second.
    let xor = |z: f64| (1.0 - z) * (2.0 * z - z * z) + z * z * (2.0 - z * z).sqrt();
    let polarise = |channels: Vec<f64>, _| channels.into_iter().flat_map(|z| [xor(z).min(1.0), z * z]).collect();
    let channels = (0..frozen.len().ilog2()).fold(vec![channel.min(1.0)], polarise);
    let log_of_success = |position: usize| libm::log1p(-gaussian_tail((-2.0 * libm::log(channels[position])).sqrt()));
    -libm::expm1(frozen.free().map(log_of_success).sum())
}
