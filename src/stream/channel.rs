//! Coded bits through a noisy channel, to a file of samples.

use crate::{
    ber::{EBN0_RANGE, Medium, channel::Random},
    code::{
        Code, Coupling,
        noise::{bhattacharyya, bisect, noise_sigma, word_error_rate},
    },
    config::{Arithmetic, Spec},
    formats::{
        bits::{self, BitOrder},
        llrs::{self, Format},
    },
};
use rand::SeedableRng;
use std::io::{self, Read, Write};

pub struct Channel {
    pub medium: Medium,
    pub ebn0_db: f64,
    pub seed: u64,
    /// Give LLRs, and not the samples.
    pub gives_llrs: bool,
    /// Integers hold the decoder's own levels.
    pub format: Format,
    pub bit_order: BitOrder,
}

impl Channel {
    pub fn run(&self, spec: &Spec, source: &mut impl Read, sink: &mut impl Write) -> io::Result<()> {
        let sigma = noise_sigma(self.ebn0_db, spec.rate());
        let levels = spec.decoder.llr;
        let mut random = Random::seed_from_u64(self.seed);
        let gives_levels = self.format.holds_integers();
        let gain = self.medium.llr_gain(sigma);
        let written = |sample: f64| match sample {
            sample if gives_levels => levels.at_port(levels.quantise(sample * levels.amplitude)).into(),
            sample if self.gives_llrs => (gain * sample) as f32,
            sample => sample as f32,
        };
        loop {
            let bits = bits::read(source, 1 << 14, self.bit_order)?;
            let values: Vec<f32> = self.medium.receive(&bits, sigma, &mut random).into_iter().map(written).collect();
            if values.is_empty() {
                return Ok(());
            }
            llrs::write(sink, self.format, &values)?;
            sink.flush()?;
        }
    }
}

/// An Eb/N0 in dB at which the channel makes errors, and a file still comes through whole.
pub fn safe_ebn0(spec: &Spec, medium: Medium) -> f64 {
    let rate = spec.rate();
    // The weakest mode in use sets the noise.
    let weakest = spec.modes_in_turn().iter().copied().max_by_key(|&mode| spec.code.data_bits_in(mode));
    let code = spec.code.in_mode(weakest.unwrap_or(0));
    let ebn0_db = safe_in_gaussian_noise(&code) + 10.0 * libm::log10(code.rate() / rate);
    let has_narrow_llrs = spec.decoder.llr.is_narrow() && spec.decoder.arithmetic == Arithmetic::Fixed;
    if medium == Medium::Awgn && !has_narrow_llrs {
        return ebn0_db;
    }
    // Hard decisions are the worst case. Flips with probability p have the Bhattacharyya parameter 2√(p(1 − p)).
    let flips = (bhattacharyya(noise_sigma(ebn0_db, rate)) / 2.0).powi(2);
    medium.ebn0_for(flips, rate).unwrap_or(*EBN0_RANGE.end())
}

/// The codes that were measured have their own. Any other gets the one at which a bound puts the failure of a row at
/// 1e-8, even if the decoder gets no help from other rows.
fn safe_in_gaussian_noise(code: &Code) -> f64 {
    let frozen = if code.overlap.is_some() { code.component_frozen() } else { code.frozen.clone() };
    let (least, is_measured, looks) = match code.coupling {
        Coupling::Direct if code.overlap.is_some() => (4.0, false, 1),
        Coupling::Transform if code.overlap.is_some() => (6.5, false, code.row_bits() - code.uncoupled_bits()),
        Coupling::Direct => (4.0, 8 * code.k() == 7 * code.n && code.n >= 64, 2),
        Coupling::Transform => (6.5, (code.n, code.k()) == (128, 112), code.row_bits() + 1),
        Coupling::None => (6.5, (code.n, code.k()) == (128, 96), 1),
    };
    // Each bit of a row's codeword is the XOR of up to `looks` bits of the channel.
    let is_safe =
        |ebn0_db: f64| word_error_rate(&frozen, looks as f64 * bhattacharyya(noise_sigma(ebn0_db, code.rate()))) < 1e-8;
    if is_measured { least } else { ((2.0 * bisect(0.0, 40.0, is_safe)).round() / 2.0 + 0.5).max(least) }
}
