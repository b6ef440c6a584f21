//! `polarstair channel`

use super::{
    common::{ConfigArgs, decibels},
    pipe::PipeArgs,
};
use crate::{
    code::noise_sigma,
    error::{Result, refuse},
    flow::vectors::working_point,
    formats::llrs::Format,
    stream::Channel,
};

/// Send coded bits as BPSK through Gaussian noise, and write the samples
#[derive(clap::Args)]
#[command(after_help = "Example:\n  polarstair channel direct --ebn0 3.3 --input photo.coded --output photo.f32")]
pub struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    /// Eb/N0 in dB, at the config's rate [default: where the code works]
    #[arg(long, value_parser = decibels, allow_hyphen_values = true)]
    ebn0: Option<f64>,
    /// Seed of the noise
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Write true LLRs, as `arithmetic: exact` needs, and not samples
    #[arg(long)]
    llr: bool,
    /// f32, text, or i8 at the decoder's own levels [default: by the output's extension, or f32]
    #[arg(long, value_enum, ignore_case = true, hide_possible_values = true)]
    format: Option<Format>,
    #[command(flatten)]
    pipe: PipeArgs,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let spec = self.config.spec()?;
        let format = self.format.unwrap_or(Format::of(self.pipe.output()));
        if matches!(format, Format::Npy | Format::TextDecimalComma) {
            refuse!(
                "channel writes f32, i8 or text; choose one with --format (NumPy reads f32 with fromfile(name, '<f4'))"
            );
        }
        let channel = Channel {
            ebn0_db: self.ebn0.unwrap_or(working_point(&spec)),
            seed: self.seed,
            gives_llrs: self.llr,
            format,
        };
        self.pipe.run(|mut source, sink| channel.run(&spec, &mut source, sink))?;
        let sigma = noise_sigma(channel.ebn0_db, spec.code.rate());
        self.pipe.report(&serde_json::json!({ "ebn0_db": channel.ebn0_db, "sigma": sigma, "seed": self.seed }), None)
    }
}
