//! Arguments and output that the commands share.

use crate::{
    ber::EBN0_RANGE,
    config::{Settings, Spec},
    error::{Context, Result, refuse},
};
use serde::Serialize;
use std::{
    fmt::Display,
    io::{self, Write},
    path::{Path, PathBuf},
};

/// The config and the flags that override it.
#[derive(clap::Args)]
pub struct ConfigArgs {
    /// A YAML file, or the name of a built-in config (`polarstair init --list`)
    pub config: Option<PathBuf>,
    /// Component length N
    #[arg(long, value_name = "N")]
    n: Option<String>,
    /// Component dimension K [default: 7N/8]
    #[arg(long, value_name = "K")]
    k: Option<String>,
    /// With code.modes: the index of the mode to use, or several, such as 0,2,1, for the blocks to take in turn
    #[arg(long, value_name = "INDEX")]
    mode: Option<String>,
    /// Window size W
    #[arg(long, value_name = "W")]
    window: Option<String>,
    /// Set any config key, such as decoder.llr_bits=6; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
}

impl ConfigArgs {
    pub fn settings(&self) -> Result<Settings> {
        let mut settings = self.config.as_deref().map_or_else(|| Ok(Settings::default()), Settings::open)?;
        let flags = [
            ("--n", "code.n", &self.n),
            ("--k", "code.k", &self.k),
            ("--mode", "code.block_modes", &self.mode),
            ("--window", "decoder.window", &self.window),
        ];
        for (flag, key, value) in flags {
            if let Some(value) = value {
                settings.set(key, value, flag)?;
            }
        }
        for assignment in &self.set {
            let (key, value) = split_assignment("--set", assignment)?;
            settings.set(key, value, "--set")?;
        }
        Ok(settings)
    }

    pub fn spec(&self) -> Result<Spec> {
        let spec = self.settings()?.resolve()?;
        spec.warnings().iter().for_each(|warning| note(format_args!("warning: {warning}")));
        Ok(spec)
    }

    /// Refuses an `output` that is a file which the spec comes from.
    pub fn check_spares(&self, output: Option<&Path>) -> Result<()> {
        let sources = [self.config.clone(), self.settings()?.frozen_file()?];
        sources.iter().flatten().try_for_each(|source| check_is_spared(source, output))
    }

    /// The spec for a command that writes to `output`.
    pub fn spec_beside(&self, output: Option<&Path>) -> Result<Spec> {
        self.check_spares(output)?;
        self.spec()
    }
}

pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a.is_file() && a.canonicalize().ok() == b.canonicalize().ok()
}

pub fn check_is_spared(source: &Path, output: Option<&Path>) -> Result<()> {
    if output.is_some_and(|output| is_same_file(source, output)) {
        refuse!(
            "--output is {}, which this command reads and which would be lost; choose another name",
            source.display()
        );
    }
    Ok(())
}

pub fn split_assignment<'a>(flag: &str, assignment: &'a str) -> Result<(&'a str, &'a str)> {
    match assignment.split_once('=') {
        Some(parts) => Ok(parts),
        None => refuse!("{flag} {assignment}: write KEY=VALUE, such as decoder.llr_bits=6"),
    }
}

#[derive(clap::Args, Clone, Copy)]
pub struct ReportArgs {
    /// Print one JSON object instead of text
    #[arg(long)]
    pub json: bool,
}

impl ReportArgs {
    pub fn print(self, report: &impl Serialize, text: impl Display) -> Result<()> {
        if self.json { print(format_args!("{:#}\n", serde_json::json!(report))) } else { print(text) }
    }
}

/// Writes to standard output. Unlike `print!`, it does not panic on a closed pipe or a full disk.
pub fn print(text: impl Display) -> Result<()> {
    let mut stdout = io::stdout();
    write!(stdout, "{text}").and_then(|()| stdout.flush()).doing("write", "standard output")
}

/// Writes a line to standard error, if that is still open.
pub fn note(text: impl Display) {
    let _ = writeln!(io::stderr(), "{text}");
}

/// Refuses to replace a file that may be the user's own work.
pub fn check_is_new(path: &Path) -> Result<()> {
    if path.symlink_metadata().is_ok() {
        refuse!("{} exists already; give another name, or remove it", path.display());
    }
    Ok(())
}

/// A path as it would be typed in a shell.
pub fn shell_word(path: &Path) -> String {
    let name = path.to_string_lossy();
    if name.contains(' ') { format!("'{name}'") } else { name.into() }
}

/// Reads a count of at least 1 that may be written as `1e9`.
pub fn count(text: &str) -> std::result::Result<u64, String> {
    match text.replace('_', "").parse::<f64>() {
        Ok(value) if (1.0..=1e18).contains(&value) && value.fract() == 0.0 => Ok(value as u64),
        _ => Err("write a whole number from 1 to 1e18".into()),
    }
}

/// Reads one Eb/N0 in dB.
pub fn decibels(text: &str) -> std::result::Result<f64, String> {
    text.parse().ok().filter(|value| EBN0_RANGE.contains(value)).ok_or("write dB from -50 to 100".into())
}

/// Refuses another format's extension, which also keeps a plot from replacing a result file.
pub fn svg_path(text: &str) -> std::result::Result<PathBuf, String> {
    let is_svg = |path: &PathBuf| path.extension().is_none_or(|extension| extension.eq_ignore_ascii_case("svg"));
    Some(text.into()).filter(is_svg).ok_or("plots are SVG; give a name that ends in .svg".into())
}
