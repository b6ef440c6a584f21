//! `polarstair decode`

use super::{common::ConfigArgs, pipe::PipeArgs};
use crate::{
    error::{Error, Result},
    formats::llrs::{self, Format},
    stream::Decoding,
};

/// Decode samples or LLRs back to bytes, with the model
#[derive(clap::Args)]
#[command(after_help = "Example:\n  polarstair decode direct --input photo.f32 --bytes 48213 --output photo.jpg")]
pub struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    /// How the input is stored [default: by its extension, or f32]
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<Format>,
    /// Write only this many bytes, to trim the padding of the last block
    #[arg(long, value_name = "N")]
    bytes: Option<u64>,
    /// Multiply the input by this [default: for fixed point, what suits the input; otherwise 1]
    #[arg(long, value_parser = positive)]
    scale: Option<f64>,
    /// A positive input means 1
    #[arg(long)]
    flip_sign: bool,
    #[command(flatten)]
    pipe: PipeArgs,
}

fn positive(text: &str) -> std::result::Result<f64, String> {
    text.parse().ok().filter(|value: &f64| value.is_normal() && *value > 0.0).ok_or("write a number above 0".into())
}

impl Args {
    pub fn run(self) -> Result<()> {
        let spec = self.config.spec()?;
        let format = self.format.unwrap_or(Format::of(self.pipe.input()));
        let decoding = Decoding { scale: self.scale, flip_sign: self.flip_sign, bytes: self.bytes };
        let summary = self.pipe.run(|source, sink| decoding.run(&spec, llrs::read(source, format)?, sink))?;
        let warning =
            (summary.crc_failures > 0).then(|| format!("warning: {} rows failed their CRC", summary.crc_failures));
        let printed = self.pipe.report(&summary, warning);
        if summary.problems.is_empty() {
            return printed;
        }
        let problems = summary.problems.join("\n  ");
        Err(Error::Input(format!(
            "{}: {problems}\n  {} bytes were decoded and written",
            self.pipe.input_name(),
            summary.bytes
        )))
    }
}
