//! `polarstair init`

use super::common::print;
use crate::{
    config::presets::{self, PRESETS},
    error::{Result, refuse},
    formats::{output::write_file, table},
};
use std::path::{Path, PathBuf};

/// Write a commented config to start from
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  polarstair init\n  polarstair init link.yaml --from direct")]
pub struct Args {
    /// The file to write; - is standard output
    #[arg(default_value = "polarstair.yaml")]
    file: PathBuf,
    /// The built-in config to copy; `default` explains every key
    #[arg(long, value_name = "NAME", default_value = "default")]
    from: String,
    /// List the built-in configs
    #[arg(long)]
    list: bool,
}

impl Args {
    pub fn run(self) -> Result<()> {
        if self.list {
            let width = PRESETS.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
            let line = |(name, text): &(&str, &str)| {
                vec![format!("{name:width$} {}", text.lines().next().unwrap_or_default().replace('#', ""))]
            };
            return print(table::aligned(&PRESETS.iter().map(line).collect::<Vec<_>>()));
        }
        let Some(text) = presets::find(Path::new(&self.from)) else {
            refuse!("--from {}: choose one of {}", self.from, presets::names());
        };
        if self.file == Path::new("-") {
            return print(text);
        }
        if self.file.symlink_metadata().is_ok() {
            refuse!("{} exists already; give another name, or remove it", self.file.display());
        }
        write_file(&self.file, text)?;
        print(format_args!("Wrote {0}. Next: polarstair generate {0} --verify\n", self.file.display()))
    }
}
