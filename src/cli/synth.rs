//! `polarstair synth`

use super::common::{ConfigArgs, ReportArgs, note, print};
use crate::{
    error::{Result, refuse},
    flow::{
        device::{Device, Family},
        synth::{Both, Placer, Placing, Synthesis},
    },
    hw::Design,
};
use serde_json::json;
use std::path::PathBuf;

/// Measure area with Yosys, and clock rate with nextpnr
#[derive(clap::Args)]
#[command(after_help = "Example:\n  polarstair synth gain --device LFE5U-85F --place")]
pub struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    /// [default: that of --device, or ecp5]
    #[arg(long, value_enum, ignore_case = true)]
    family: Option<Family>,
    /// A part name, such as LFE5U-85F or iCE40HX8K [default: the family's largest]
    #[arg(long)]
    device: Option<String>,
    /// Place and route too, for Fmax and the critical path
    #[arg(long)]
    place: bool,
    /// ECP5 speed grade
    #[arg(long, default_value_t = 8, value_parser = clap::value_parser!(u8).range(6..=8))]
    speed: u8,
    /// nextpnr's placer
    #[arg(long, value_enum, ignore_case = true, default_value = "auto")]
    placer: Placer,
    /// The placer's seed
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u32).range(..1 << 31))]
    seed: u32,
    /// Measure only this top; `both` is the encoder and the decoder, or a link's two tops, in one design
    #[arg(long, value_parser = ["encoder", "decoder", "transmitter", "receiver", "endpoint", Both::NAME])]
    only: Option<String>,
    /// Where the scripts, netlists and logs are kept
    #[arg(long, value_name = "DIR", default_value = "synth_out")]
    out: PathBuf,
    #[command(flatten)]
    report: ReportArgs,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let spec = self.config.spec()?;
        let device = Device::choose(self.family, self.device.as_deref())?;
        if device.name.contains("5G") && self.speed != 8 {
            refuse!("--speed {}: the {} is made only in speed grade 8; leave the flag out", self.speed, device.name);
        }
        let design = Design::new(&spec)?;
        let both = (self.only.as_deref() == Some(Both::NAME)).then(|| Both::new(&design));
        let mut tops = design.figures();
        tops.extend(both.as_ref().map(Both::figures));
        tops.retain(|top| self.only.as_ref().is_none_or(|only| *only == top.module.name));
        match self.only.as_deref().filter(|_| tops.is_empty()) {
            Some("endpoint") => refuse!("--only endpoint: this config has no line clock; set link.line_mhz"),
            Some(only) => {
                refuse!("--only {only}: this config has no link section; add one, as with --set link.data_bits=32")
            }
            None => {}
        }
        let placing = self.place.then_some(Placing { speed_grade: self.speed, placer: self.placer, seed: self.seed });
        let synthesis = Synthesis::new(&design, device, placing, &self.out)?;
        let logs = synthesis.folder.display().to_string();
        let mut report =
            json!({ "family": device.family, "device": device.name, "config": spec.resolved(), "logs": logs });
        for top in tops {
            note(format_args!("{}: {} for the {}; logs in {logs}", top.module.name, spec.summary(), device.name));
            let result = synthesis.run(top, &note)?;
            if !self.report.json {
                print(&result)?;
            }
            let shortfalls = device.shortfalls(result.usage.resources, result.usage.logic_cells);
            if !shortfalls.is_empty() && !self.report.json {
                print(format_args!("  it does not fit the {}: it needs {}\n", device.name, shortfalls.join(" and ")))?;
            }
            report[&top.module.name] = json!(result);
        }
        self.report.print(&report, "")
    }
}
