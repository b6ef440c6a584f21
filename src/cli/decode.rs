//! `polarstair decode`

use super::{
    common::{ConfigArgs, check_is_spared, note},
    pipe::PipeArgs,
};
use crate::{
    error::{Error, Result},
    formats::llrs::{Format, Iq, Reading, sigmf::Recording},
    stream::{Decoding, Meaning, ProbabilityOf, Summary},
};

/// Decode samples or LLRs back to bytes, with the model
#[derive(clap::Args)]
#[command(after_help = "It exits with 1 if some of the data cannot be trusted, and says which.\n\n\
    Example:\n  polarstair decode direct --input photo.f32 --bytes 48213 --output photo.jpg")]
pub struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    /// How the input is stored [default: by its extension or SigMF metadata, or f32]
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<Format>,
    /// The input is I and Q by turns, and carries this
    #[arg(long, value_enum, ignore_case = true)]
    iq: Option<Iq>,
    /// Drop this many samples at the start
    #[arg(long, value_name = "N", default_value_t = 0)]
    skip: u64,
    /// Drop this many columns of each line of text
    #[arg(long, value_name = "N", default_value_t = 0)]
    skip_columns: usize,
    /// The value that says nothing of its bit [default: the middle of an unsigned type, or 0]
    #[arg(long, value_parser = finite, allow_hyphen_values = true)]
    offset: Option<f64>,
    /// The input is probabilities
    #[arg(long, value_enum, value_name = "OF", ignore_case = true, conflicts_with = "offset")]
    probabilities: Option<ProbabilityOf>,
    /// A positive input means 1
    #[arg(long)]
    flip_sign: bool,
    /// Multiply the input by this [default: for fixed point, what suits the input; otherwise 1]
    #[arg(long, value_parser = positive)]
    scale: Option<f64>,
    /// Write only this many bytes, to trim the padding of the last block
    #[arg(long, value_name = "N")]
    bytes: Option<u64>,
    /// Accept a stream that decodes, even if its data suggests another sign or config
    #[arg(long)]
    as_given: bool,
    #[command(flatten)]
    pipe: PipeArgs,
}

fn positive(text: &str) -> std::result::Result<f64, String> {
    text.parse().ok().filter(|value: &f64| value.is_normal() && *value > 0.0).ok_or("write a number above 0".into())
}

fn finite(text: &str) -> std::result::Result<f64, String> {
    text.parse().ok().filter(|value: &f64| value.is_finite()).ok_or("write a number".into())
}

impl Args {
    pub fn run(mut self) -> Result<()> {
        let spec = self.config.spec_beside(self.pipe.output())?;
        let reading = self.reading()?;
        let Self { probabilities, flip_sign, scale, bytes, as_given, .. } = self;
        let summary = self.pipe.run(|source, sink| {
            let samples = reading.open(source)?;
            let meaning = Meaning { offset: self.offset.unwrap_or(samples.middle), probabilities, flip_sign, scale };
            let decoding = Decoding { meaning, bytes, bit_order: self.pipe.bit_order, as_given };
            let summary = decoding.run(&spec, samples, sink)?;
            sink.is_worthless = summary.bytes == 0 && summary.failure.is_some();
            Ok(summary)
        })?;
        summary.warnings.iter().for_each(|warning| note(format_args!("warning: {warning}")));
        let printed =
            self.pipe.report(&summary, self.pipe.output().and(summary.link.as_ref()).map(ToString::to_string));

        let Summary { problems, failure, bytes, .. } = &summary;
        let faults: Vec<&str> = problems.iter().chain(failure).map(String::as_str).collect();
        let message =
            format!("{}: {}\n  {bytes} bytes were decoded and written", self.pipe.input_name(), faults.join("\n  "));
        match (problems.is_empty(), failure) {
            (true, None) => printed,
            (true, Some(_)) => Err(Error::Check(message)),
            (false, _) => Err(Error::Input(message)),
        }
    }

    /// Either file of a SigMF recording stands for its samples.
    fn reading(&mut self) -> Result<Reading> {
        let mut element = None;
        if let Some(recording) = self.pipe.input().and_then(Recording::at) {
            check_is_spared(&recording.metadata, self.pipe.output())?;
            element = self.format.is_none().then(|| recording.element()).transpose()?;
            self.pipe.redirect(recording.data);
        }
        let format = self.format.unwrap_or(Format::of(self.pipe.input()));
        Ok(Reading { format, element, iq: self.iq, skip: self.skip, skip_columns: self.skip_columns })
    }
}
