//! `polarstair estimate`

use super::common::{ConfigArgs, ReportArgs, note, print, split_assignment};
use crate::{
    config::name_of,
    error::Result,
    flow::{
        device::Family,
        estimate::{Estimate, sweep::Sweep},
    },
    formats::table,
};
use serde_json::json;

/// Estimate area, latency and throughput from the design's structure, with no other tool
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  polarstair estimate direct --family xc7\n  \
                        polarstair estimate --sweep n=64,128,256 --sweep llr_bits=4,5,6 --csv")]
pub struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    #[arg(long, value_enum, ignore_case = true, default_value = "ecp5")]
    family: Family,
    /// Try each value of n, k, rows, window, llr_bits, rows_per_clock, cores or any full config key; may be repeated
    #[arg(long, value_name = "KEY=A,B,C")]
    sweep: Vec<String>,
    /// Print one line of CSV for each design
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    #[command(flatten)]
    report: ReportArgs,
}

impl Args {
    pub fn run(self) -> Result<()> {
        if self.sweep.is_empty() && !self.csv {
            let spec = self.config.spec()?;
            let estimate = Estimate::of(&spec, self.family)?;
            let usages: String = estimate.usages().map(ToString::to_string).collect();
            let text = format!("{}, estimated for {}\n{usages}", spec.summary(), name_of(self.family));
            return self.report.print(&estimate, text);
        }
        let axes = self.sweep.iter().map(|axis| split_assignment("--sweep", axis)).collect::<Result<Vec<_>>>()?;
        let Sweep { rows, left_out } = Sweep::new(self.config.settings()?, &axes, self.family)?;
        left_out.iter().for_each(|cause| note(format_args!("left out: {cause}")));
        if self.csv {
            return print(table::csv(rows));
        }
        self.report.print(&json!({ "family": self.family, "designs": rows }), table::text(&rows))
    }
}
