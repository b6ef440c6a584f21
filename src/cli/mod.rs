//! The command line: one file a command, arguments in and a report out.

mod ber;
mod ber_campaign;
mod ber_method;
mod ber_table;
mod bitstream;
mod channel;
mod choose;
mod common;
mod completions;
mod decode;
mod encode;
mod estimate;
mod frozen;
mod generate;
mod init;
mod merge;
mod noise_level;
mod overwrite;
mod pipe;
mod plot;
mod quantities;
mod result_files;
mod result_lock;
mod samples;
mod signals;
mod sim;
mod sweep;
mod synth;

use crate::error::{Error, Result};
use clap::{Parser, Subcommand};
use std::{io, process::ExitCode};

/// FPGA generator and cycle model for staircase codes with non-systematic polar components
#[derive(Parser)]
#[command(name = "polarstair", version, max_term_width = 100)]
#[command(after_help = "Example:\n  polarstair generate direct --verify\n\n\
                        Exit status: 0 success, 1 a failed check, 2 bad input.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Init(init::Args),
    Choose(choose::Args),
    Generate(generate::Args),
    Sim(sim::Args),
    Estimate(estimate::Args),
    Synth(synth::Args),
    Bitstream(bitstream::Args),
    Ber(ber::Args),
    Merge(merge::Args),
    Plot(plot::Args),
    Encode(encode::Args),
    Channel(channel::Args),
    Decode(decode::Args),
    Frozen(frozen::Args),
    Completions(completions::Args),
}

impl Command {
    fn run(self) -> Result<()> {
        match self {
            Self::Init(args) => args.run(),
            Self::Choose(args) => args.run(),
            Self::Generate(args) => args.run(),
            Self::Sim(args) => args.run(),
            Self::Estimate(args) => args.run(),
            Self::Synth(args) => args.run(),
            Self::Bitstream(args) => args.run(),
            Self::Ber(args) => args.run(),
            Self::Merge(args) => args.run(),
            Self::Plot(args) => args.run(),
            Self::Encode(args) => args.run(),
            Self::Channel(args) => args.run(),
            Self::Decode(args) => args.run(),
            Self::Frozen(args) => args.run(),
            Self::Completions(args) => args.run(),
        }
    }
}

/// Runs the `polarstair` command on this process's arguments.
pub fn main() -> ExitCode {
    signals::clean_up_on_interrupt();
    match Cli::parse().command.run() {
        Ok(()) => ExitCode::SUCCESS,
        // The reader has all that it wants, as with `| head`.
        Err(Error::Io { source, .. }) if source.kind() == io::ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(error) => {
            common::note(format_args!("error: {error}"));
            ExitCode::from(if matches!(error, Error::Check(_)) { 1 } else { 2 })
        }
    }
}
