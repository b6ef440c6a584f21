//! The flags of `ber` that choose between counting and estimating.

use crate::{
    ber::Effort,
    error::{Result, refuse},
};
use clap::value_parser;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Method {
    /// Count errors
    Count,
    /// Estimate error rates that are too low to count; for fixed-point `direct` on the Gaussian channel
    Rare,
}

#[derive(clap::Args)]
pub struct MethodArgs {
    /// How to find the error rate
    #[arg(long, value_enum, ignore_case = true, default_value = "count")]
    method: Method,
    /// With --method rare: independent runs for each point [default: 8]
    #[arg(long, value_parser = value_parser!(u64).range(Effort::RUNS))]
    runs: Option<u64>,
    /// With --method rare: samples in each search [default: 64]
    #[arg(long, value_parser = value_parser!(u64).range(Effort::SAMPLES))]
    samples: Option<u64>,
    /// With --method rare: moves for each new sample [default: 20]
    #[arg(long, value_parser = value_parser!(u64).range(Effort::MOVES))]
    moves: Option<u64>,
}

impl MethodArgs {
    /// `None` for a count. `count_flags` are the flags that only a count has, each with whether it was given.
    pub fn effort(&self, count_flags: &[(&'static str, bool)]) -> Result<Option<Effort>> {
        let Self { method, runs, samples, moves } = *self;
        let first_given =
            |flags: &[(&'static str, bool)]| flags.iter().find(|(_, is_given)| *is_given).map(|flag| flag.0);
        if method == Method::Count {
            let flags = [("--runs", runs.is_some()), ("--samples", samples.is_some()), ("--moves", moves.is_some())];
            let Some(flag) = first_given(&flags) else { return Ok(None) };
            refuse!("{flag} is for an estimate; add --method rare, or leave it out");
        }
        if let Some(flag) = first_given(count_flags) {
            refuse!("{flag} is for a count; with --method rare, set the work by --runs, --samples and --moves");
        }
        let default = Effort::DEFAULT;
        Ok(Some(Effort {
            runs: runs.unwrap_or(default.runs),
            samples: samples.unwrap_or(default.samples),
            moves: moves.unwrap_or(default.moves),
        }))
    }
}
