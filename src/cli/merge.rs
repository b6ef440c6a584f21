//! `polarstair merge`

use super::{ber_table, common::ReportArgs, result_files::ResultFiles};
use crate::{ber::Results, error::Result};
use std::path::PathBuf;

/// Join the shards of a `ber` run into what one run would have given
#[derive(clap::Args)]
#[command(after_help = "Example:\n  polarstair merge shard-*.json --output all.json")]
pub struct Args {
    /// The JSON results of every shard
    #[arg(required = true)]
    shards: Vec<PathBuf>,
    #[command(flatten)]
    files: ResultFiles,
    #[command(flatten)]
    report: ReportArgs,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let _locks = self.files.lock()?;
        let merged = Results::merge(self.shards.iter().map(|path| Results::read(path)).collect::<Result<_>>()?)?;
        self.files.check_nothing_is_lost(&merged, &[])?;
        self.files.write(&merged)?;
        let rows: String = merged.points.iter().map(ber_table::row).collect();
        self.report.print(
            &merged,
            ber_table::header(&merged.spec()?, &merged) + &rows + &ber_table::notes(merged.points.iter()),
        )?;
        ber_table::check_estimates(merged.points.iter())
    }
}
