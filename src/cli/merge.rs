//! `polarstair merge`

use super::{
    ber::{TABLE_HEADER, table_row},
    common::ReportArgs,
    result_files::ResultFiles,
};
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
        let merged = Results::merge(self.shards.iter().map(|path| Results::read(path)).collect::<Result<_>>()?)?;
        self.files.check_nothing_is_lost(&merged, &[])?;
        self.files.write(&merged)?;
        self.report.print(&merged, TABLE_HEADER.to_owned() + &merged.points.iter().map(table_row).collect::<String>())
    }
}
