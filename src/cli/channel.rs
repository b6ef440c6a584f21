//! `polarstair channel`

use super::{
    common::{ConfigArgs, decibels},
    pipe::PipeArgs,
};
use crate::{
    code::noise_sigma,
    error::{Result, refuse},
    formats::llrs::Format,
    stream::{Channel, safe_ebn0},
};

/// Send coded bits as BPSK through Gaussian noise, and write the samples
#[derive(clap::Args)]
#[command(after_help = "Example:\n  polarstair channel direct --ebn0 3.3 --input photo.coded --output photo.f32")]
pub struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    /// Eb/N0 in dB, at the config's rate [default: one at which the code corrects every error]
    #[arg(long, value_parser = decibels, allow_hyphen_values = true)]
    ebn0: Option<f64>,
    /// Seed of the noise
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Write true LLRs, as `arithmetic: exact` needs, and not samples
    #[arg(long)]
    llr: bool,
    /// f32, f64, text, or the decoder's own levels as i8, i16, i32, u8 or u16 [default: by the output's extension, or f32]
    #[arg(long, value_enum, ignore_case = true, hide_possible_values = true)]
    format: Option<Format>,
    #[command(flatten)]
    pipe: PipeArgs,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let spec = self.config.spec()?;
        let format = self.format.unwrap_or(Format::of(self.pipe.output()));
        if !format.can_be_written() {
            refuse!(
                "channel writes real samples, as floats, integers or text; choose f32, say, with --format (NumPy reads \
                 that with fromfile(name, '<f4'))"
            );
        }
        let channel = Channel {
            ebn0_db: self.ebn0.unwrap_or_else(|| safe_ebn0(&spec)),
            seed: self.seed,
            gives_llrs: self.llr,
            format,
            bit_order: self.pipe.bit_order,
        };
        self.pipe.run(|mut source, sink| channel.run(&spec, &mut source, sink))?;
        let sigma = noise_sigma(channel.ebn0_db, spec.code.rate());
        self.pipe.report(&serde_json::json!({ "ebn0_db": channel.ebn0_db, "sigma": sigma, "seed": self.seed }), None)
    }
}
