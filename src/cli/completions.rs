//! `polarstair completions`

use super::{Cli, common::print};
use crate::error::Result;
use clap::CommandFactory;

/// Print a completion script for your shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  source <(polarstair completions bash)")]
pub struct Args {
    shell: clap_complete::Shell,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "polarstair", &mut script);
        print(String::from_utf8_lossy(&script))
    }
}
