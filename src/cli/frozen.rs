//! `polarstair frozen`

use super::common::{ConfigArgs, ReportArgs};
use crate::{
    error::{Result, refuse},
    formats::{
        frozen::{Layout, export},
        output::write_file,
    },
};
use std::path::PathBuf;

/// Print the frozen set in use, or export it for another tool
#[derive(clap::Args)]
#[command(after_help = "Example:\n  polarstair frozen --n 256 --set code.frozen=ga --output frozen.npy")]
pub struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    /// [default: by the output's extension, or list]
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<Layout>,
    /// Write to this file
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    report: ReportArgs,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let spec = self.config.spec_beside(self.output.as_deref())?;
        let Some(mode) = spec.only_mode() else { refuse!("each mode has its own frozen set; choose one with --mode") };
        let code = spec.code.in_mode(mode);
        let layout = self.format.unwrap_or(Layout::of(self.output.as_deref()));
        let exported = export(&code.component_frozen(), layout);
        let text = match &self.output {
            Some(path) => write_file(path, exported).map(|()| String::new())?,
            None if layout == Layout::Npy => refuse!("npy is not text; add --output FILE.npy"),
            None => String::from_utf8_lossy(&exported).into_owned(),
        };
        let frozen: Vec<usize> = code.component_frozen().frozen().collect();
        self.report.print(&serde_json::json!({ "n": code.n, "k": code.k(), "frozen": frozen }), text)
    }
}
