//! The flag `--sweep`, which `estimate` and `ber` share.

use super::common::{ConfigArgs, note, split_assignment};
use crate::{
    config::{
        Spec,
        sweep::{Combination, combinations},
    },
    error::Result,
};
use serde_json::{Map, Value};

#[derive(clap::Args)]
pub struct SweepArgs {
    /// Try each value of n, k, mode, rows, window, llr_bits, rows_per_clock, cores or any full config key; may be repeated
    #[arg(long, value_name = "KEY=A,B,C")]
    sweep: Vec<String>,
}

impl SweepArgs {
    pub fn is_given(&self) -> bool {
        !self.sweep.is_empty()
    }

    pub fn axes(&self) -> usize {
        self.sweep.len()
    }

    /// What `make` gives for each design and its swept values. A design that is impossible is left out, with a note.
    /// It fails only if all are.
    pub fn designs<T>(
        &self,
        config: &ConfigArgs,
        make: impl Fn(Spec, Map<String, Value>) -> Result<T>,
    ) -> Result<Vec<T>> {
        let axes = self.sweep.iter().map(|axis| split_assignment("--sweep", axis)).collect::<Result<Vec<_>>>()?;
        let mut designs = Vec::new();
        let mut left_out = Vec::new();
        for Combination { settings, values } in combinations(config.settings()?, &axes)? {
            match settings.resolve().and_then(|spec| make(spec, values)) {
                Ok(design) => designs.push(design),
                Err(cause) => left_out.push(cause),
            }
        }
        if designs.is_empty() {
            return Err(left_out.remove(0));
        }
        left_out.iter().for_each(|cause| note(format_args!("left out: {cause}")));
        Ok(designs)
    }
}
