//! What the input's values stand for, and how they become the decoder's LLRs.

use super::{Refusal, batch_rows, scaling};
use crate::{
    config::{Arithmetic, Spec},
    model::Block,
};

/// The bit that a value is the probability of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum ProbabilityOf {
    /// Each value is the probability of a 0
    #[value(alias = "0")]
    Zero,
    /// Each value is the probability of a 1, or the bit itself
    #[value(alias = "1")]
    One,
}

#[derive(Clone, Copy, Default)]
pub struct Meaning {
    /// The value that says nothing of its bit.
    pub offset: f64,
    pub probabilities: Option<ProbabilityOf>,
    /// Whether a positive input means 1.
    pub flip_sign: bool,
    /// What the input is multiplied by. Without it, fixed point chooses and floating point takes 1.
    pub scale: Option<f64>,
}

impl Meaning {
    pub fn allows(self, value: f64) -> bool {
        if self.probabilities.is_some() { (0.0..=1.0).contains(&value) } else { !value.is_nan() }
    }

    /// The value as an LLR of any scale. One that is not allowed is an erasure.
    pub fn centred(self, value: f64) -> f64 {
        let llr = match self.probabilities {
            _ if !self.allows(value) => 0.0,
            None => value - self.offset,
            Some(ProbabilityOf::Zero) => libm::log(value / (1.0 - value)),
            Some(ProbabilityOf::One) => libm::log((1.0 - value) / value),
        };
        if self.flip_sign { -llr } else { llr }
    }

    /// The factor for values that are [`centred`](Self::centred) already.
    pub fn scale_of_llrs(self, spec: &Spec, llrs: &[f64]) -> f64 {
        let is_fixed = spec.decoder.arithmetic == Arithmetic::Fixed;
        self.scale.unwrap_or_else(|| if is_fixed { scaling::factor(llrs, spec.decoder.llr) } else { 1.0 })
    }

    /// The factor for an input that begins with `first`. An input that could only give nonsense is refused.
    pub fn scale_for(self, spec: &Spec, first: &[f64]) -> Result<f64, Refusal> {
        let (format, is_fixed) = (spec.decoder.llr, spec.decoder.arithmetic == Arithmetic::Fixed);
        let llrs: Vec<f64> = first.iter().map(|&value| self.centred(value)).collect();
        let scale = self.scale_of_llrs(spec, &llrs);
        let vanishes = llrs.iter().any(|&llr| llr != 0.0) && llrs.iter().all(|llr| format.quantise(llr * scale) == 0);
        let too_small =
            (is_fixed && vanishes).then_some("at this --scale every value rounds to 0; raise it, or leave it out");
        self.misfit(first).or(too_small).map_or(Ok(scale), |cause| Err(cause.into()))
    }

    /// Up to a batch of values as LLRs, with erasures after them, and the rows that count.
    pub fn batch(self, spec: &Spec, scale: f64, values: &[f64]) -> (Block<f32>, usize) {
        let llrs: Vec<f32> =
            values.iter().map(|&value| (self.centred(value) * scale).clamp(-1e9, 1e9) as f32).collect();
        let rows = llrs.len().div_ceil(spec.row_bits()).next_multiple_of(spec.block_rows());
        (Block::from_rows(batch_rows(spec), spec.row_bits(), &llrs), rows)
    }

    /// Why the first values of an input cannot have this meaning, if they cannot.
    fn misfit(self, values: &[f64]) -> Option<&'static str> {
        let counts_up = |stride: usize| {
            let column = values.iter().step_by(stride);
            let is_countable = values[0].abs() < 1e15;
            is_countable
                && column.len() >= 8
                && column.zip(0..).all(|(&value, row)| value == values[0] + f64::from(row))
        };
        let is_common = |test: fn(f64) -> bool| 10 * values.iter().filter(|&&value| test(value)).count() > values.len();
        let is_probability = |value: &f64| value.is_nan() || (0.0..=1.0).contains(value);
        let are_bits = values.iter().all(|&value| value == 0.0 || value == 1.0);
        if (2..=values.len() / 8).any(counts_up) {
            Some("its first column counts the rows; pass --skip-columns 1, or remove that column")
        } else if self.probabilities.is_some() {
            is_common(|value| !value.is_nan() && !(0.0..=1.0).contains(&value))
                .then_some("its values are not between 0 and 1; leave out --probabilities")
        } else if self.offset > 0.0 && self.offset < 1.0 {
            None
        } else if are_bits && values.contains(&0.0) && values.contains(&1.0) {
            Some(
                "it holds only 0 and 1, which look like bits; pass --probabilities one, or write +1 for 0 and -1 for 1",
            )
        } else if values.iter().all(is_probability)
            && is_common(|value| value < 0.25)
            && is_common(|value| value > 0.75)
        {
            Some("its values lie between 0 and 1, like probabilities; pass --probabilities one or --probabilities zero")
        } else {
            None
        }
    }
}
