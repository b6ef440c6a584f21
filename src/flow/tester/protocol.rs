//! What the host says to a tester, and what it makes of the answers. docs/tester.md defines both.

use crate::{
    ber::Tally,
    code::SplitMix64,
    error::{Error, Result, refuse},
    hw::tester::{Command, REPORT_WORDS, SEED_WORDS, Traits, WORD_BYTES, echo_after},
};
use std::io::{self, Read, Write};

/// A way to a tester.
pub trait Line: Read + Write + Send {}

impl<T: Read + Write + Send> Line for T {}

/// One chain.
pub struct Job<'a> {
    pub table: &'a [u32],
    pub seed: SplitMix64,
    pub blocks: u32,
    pub error_limit: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Report {
    signature: u32,
    echo: u32,
    is_done: bool,
    blocks: u32,
    block_errors: u32,
    bit_errors: u32,
    bursts: u32,
    squares: u64,
    pub clocks: u32,
}

impl Report {
    fn parse(bytes: &[u8; 4 * REPORT_WORDS]) -> Self {
        let words: [u32; REPORT_WORDS] = std::array::from_fn(|index| u32::from_le_bytes(bytes.as_chunks().0[index]));
        let [signature, echo, is_done, blocks, block_errors, bit_errors, bursts, low, high, clocks] = words;
        let squares = u64::from(high) << 32 | u64::from(low);
        Self { signature, echo, is_done: is_done == 1, blocks, block_errors, bit_errors, bursts, squares, clocks }
    }

    pub fn tally(&self, block_bits: u64) -> Tally {
        Tally {
            bits: u64::from(self.blocks) * block_bits,
            bit_errors: self.bit_errors.into(),
            blocks: self.blocks.into(),
            block_errors: self.block_errors.into(),
            bursts: self.bursts.into(),
            burst_squares: self.squares,
            ..Tally::default()
        }
    }
}

pub struct Host {
    name: String,
    line: Box<dyn Line>,
    traits: Traits,
}

impl Host {
    /// Stops whatever the tester was doing, and checks that it is the one with these traits.
    pub fn greet(name: &str, line: Box<dyn Line>, traits: Traits) -> Result<Self> {
        let mut host = Self { name: name.into(), line, traits };
        let load = "build one with `polarstair bitstream`, and load it";
        match host.line.write_all(&[Command::Stop as u8]).and_then(|()| host.ask()) {
            Ok(report) if report.signature == traits.signature => Ok(host),
            Ok(report) if report.echo == 0 && report.blocks == 0 => refuse!(
                "the tester on {name} was built for another config: its signature is {:08x}, and this one's is {:08x}. Give \
                 the config.yaml beside its bitstream; or {load}",
                report.signature,
                traits.signature
            ),
            Ok(_) => refuse!("what answers on {name} is not a tester; check the port, or {load}"),
            Err(cause) => refuse!("no tester answers on {name} ({cause}); check the port and the cable, or {load}"),
        }
    }

    /// Gives the final report, unless the job is `abandoned` first.
    pub fn run(&mut self, job: Job, abandoned: impl Fn() -> bool) -> Result<Option<Report>> {
        let bytes = self.bytes_of(job);
        let echo = bytes.iter().fold(0, |echo, &byte| echo_after(echo, byte));
        self.line.write_all(&[&[Command::Stop as u8], &bytes[..]].concat()).map_err(|cause| self.lost(&cause))?;
        let mut last = None;
        while !abandoned() {
            let report = self.ask().map_err(|cause| self.lost(&cause))?;
            if (report.signature, report.echo) != (self.traits.signature, echo) {
                return Err(Error::Check(format!(
                    "the tester on {} was reset, or bytes were lost on the way; check its power and its cable, and that no \
                     other program has the port",
                    self.name
                )));
            }
            // Final counts are read until two readings agree, since a report has no checksum.
            if report.is_done && last.replace(report) == Some(report) {
                return Ok(Some(report));
            }
        }
        Ok(None)
    }

    /// All that follows the stop.
    fn bytes_of(&self, Job { table, mut seed, blocks, error_limit }: Job) -> Vec<u8> {
        let entries = table.iter().map(|&entry| (entry, Command::Table));
        let seeds = (0..SEED_WORDS * (self.traits.lanes + 1)).map(|_| (seed.next_u64() as u32, Command::Seed));
        let spelled = |(word, command): (u32, Command)| {
            (0..WORD_BYTES).rev().map(move |place| (word >> (7 * place)) as u8 & 0x7f).chain([command as u8])
        };
        entries
            .chain(seeds)
            .chain([(error_limit, Command::Limit), (blocks, Command::Start)])
            .flat_map(spelled)
            .collect()
    }

    fn ask(&mut self) -> io::Result<Report> {
        let mut bytes = [0; 4 * REPORT_WORDS];
        self.line.write_all(&[Command::Report as u8])?;
        self.line.read_exact(&mut bytes)?;
        Ok(Report::parse(&bytes))
    }

    fn lost(&self, cause: &io::Error) -> Error {
        Error::Check(format!(
            "the tester on {} has stopped answering ({cause}); check its power and its cable",
            self.name
        ))
    }
}
