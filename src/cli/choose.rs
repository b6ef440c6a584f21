//! `polarstair choose`

use super::{
    common::{ReportArgs, check_is_new, note, shell_word, split_assignment},
    quantities::{cells, megahertz, microseconds, overhead, ram_bits, reserve, throughput},
};
use crate::{
    config::{Spec, name_of},
    error::{Error, Result, refuse},
    flow::{
        choose::{
            Candidate, Chooser, Compromise, FULLEST, FULLEST_CELLS, MOST_MEASURED, Need, Overrides, least_overheads,
        },
        device::{Device, Family},
        estimate::Estimate,
        resources::Resources,
    },
    formats::{output::write_file, table},
};
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::json;
use std::path::PathBuf;

/// Search for the strongest codes that fit a device at a throughput and an overhead
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  \
    polarstair choose --device LFE5U-85F --throughput 1G --overhead 33% --output link.yaml\n  \
    polarstair choose --device XC7Z020 --throughput 500M --overhead 40% --latency 100us --reserve 30% --set link.line_bits=8\n  \
    polarstair choose --luts 70k --ffs 140k --ram 7.6Mbit --throughput 2G --overhead 15% --set decoder.llr_bits=1")]
pub struct Args {
    /// A part name, such as LFE5U-85F or XC7A100T
    #[arg(long, required_unless_present = "luts")]
    device: Option<String>,
    #[command(flatten)]
    budget: Budget,
    /// The share of the device to keep free for your own logic, such as 30%
    #[arg(long, value_name = "PERCENT", default_value = "0", value_parser = reserve)]
    reserve: f64,
    /// The least information rate: Mb/s, or such as 500M or 2.5G
    #[arg(long, value_name = "RATE", value_parser = throughput)]
    throughput: f64,
    /// The most overhead, a link's included, in per cent of the information; rate 3/4 is 33
    #[arg(long, value_name = "PERCENT", value_parser = overhead)]
    overhead: f64,
    /// The most latency through both ends, such as 20us
    #[arg(long, value_name = "TIME", value_parser = microseconds)]
    latency: Option<f64>,
    /// Your design's clock rate [default: what the device typically reaches]
    #[arg(long, value_parser = megahertz)]
    mhz: Option<f64>,
    /// A config key for every design, such as link.line_bits=8 or decoder.llr_bits=1; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Write the chosen config to this new file
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The line of the list to write
    #[arg(long, value_name = "LINE", default_value_t = 1, requires = "output", value_parser = clap::value_parser!(u8).range(1..))]
    pick: u8,
    #[command(flatten)]
    report: ReportArgs,
}

#[derive(clap::Args)]
struct Budget {
    /// In place of --device, for a part that is not listed: its LUTs, or an Intel part's ALMs
    #[arg(long, value_parser = cells, requires_all = ["ffs", "ram"], conflicts_with = "device")]
    luts: Option<usize>,
    /// Its flip-flops
    #[arg(long, value_parser = cells, requires = "luts", conflicts_with = "device")]
    ffs: Option<usize>,
    /// Its block RAM, such as 7.6Mbit
    #[arg(long, value_name = "BITS", value_parser = ram_bits, requires = "luts", conflicts_with = "device")]
    ram: Option<f64>,
    /// The family to count it as: xc7 for LUTs of six inputs, ecp5 for four [default: xc7]
    #[arg(long, value_enum, ignore_case = true, requires = "luts", conflicts_with = "device")]
    family: Option<Family>,
}

impl Budget {
    fn device(&self) -> Option<Device> {
        let family = self.family.unwrap_or(Family::Xc7);
        let (words, bits) = family.ram_shapes()[0];
        let brams = self.ram? as usize / (words * bits);
        Some(Device::budget(family, Resources { luts: self.luts?, ffs: self.ffs?, brams }))
    }
}

/// The candidates, each behind its label.
fn listing<'a>(heading: &str, candidates: impl Iterator<Item = (String, &'a Candidate)>, need: &Need) -> String {
    let header = [
        heading,
        "Eb/N0",
        "from",
        "overhead",
        "rows/clock",
        "Mb/s",
        "MHz",
        "latency",
        "LUTs",
        "FFs",
        "BRAMs",
        "hardware",
    ];
    let row = |(label, candidate): (String, &Candidate)| {
        let Candidate { name, summary, hardware, .. } = candidate;
        vec![
            format!("{label}  {summary}{}", name.as_ref().map(|name| format!(" ({name})")).unwrap_or_default()),
            format!("{:.2} dB", candidate.ebn0_db),
            name_of(candidate.ebn0_source),
            format!("{:.1} %", candidate.overhead_percent),
            candidate.rows_per_clock.to_string(),
            format!("{:.0}", hardware.mbps),
            format!("{:.0}", hardware.mhz),
            format!("{:.1} us", hardware.latency_us),
            hardware.resources.luts.to_string(),
            hardware.resources.ffs.to_string(),
            hardware.resources.brams.to_string(),
            name_of(candidate.hardware_figures),
        ]
    };
    let rows: Vec<Vec<String>> = [header.map(String::from).into()].into_iter().chain(candidates.map(row)).collect();
    let room = match need.device.family {
        Family::Ice40 => format!("{:.0} % of the logic cells", 100.0 * FULLEST_CELLS),
        _ => format!("{:.0} % of the LUTs and flip-flops", 100.0 * FULLEST),
    };
    format!(
        "{}\nEb/N0 is for a BER of 1e-6, with every overhead charged. Area is that of one end, and latency is through both.\n\
         stored:    Eb/N0 is from a curve that was measured before.\n\
         short-run: it is from runs of up to 1e8 bits, made just now, and is good to about 0.1 dB.\n\
         measured:  the area is from Yosys, and the clock rate was met by nextpnr on that device.\n\
         estimated: the area is from `estimate`, within {room}{}, and the clock rate is assumed.\n",
        table::aligned(&rows),
        if need.reserve > 0.0 { " that are not reserved" } else { "" },
    )
}

/// How far to trust the area of a design, on a part that is not listed.
fn roughness(chosen: &Candidate, family: Family) -> Result<String> {
    let spec = Spec::from_yaml(&chosen.yaml)?;
    let luts = |family| Estimate::of(&spec, family).map(|estimate| estimate.total.resources.luts);
    let (words, bits) = family.ram_shapes()[0];
    Ok(format!(
        "This answer is rough: nothing was measured on your part. It is counted as {}, with block RAMs of {words} × {bits} \
         bits, and the clock rate is a guess. To show how much the part matters, this design takes {} LUTs of six inputs \
         or {} of four. Synthesise it with your vendor's tool before you rely on it.",
        name_of(family),
        luts(Family::Xc7)?,
        luts(Family::Ecp5)?
    ))
}

impl Args {
    fn need(&self) -> Result<Need> {
        let listed = || {
            Device::choose(None, self.device.as_deref()).map_err(|error| {
                Error::Input(format!("{error}. For any other part, give --luts, --ffs and --ram instead"))
            })
        };
        let mut overrides = Overrides::default();
        for assignment in &self.set {
            let (key, value) = split_assignment("--set", assignment)?;
            overrides.set(key, value)?;
        }
        Ok(Need {
            device: self.budget.device().map_or_else(listed, Ok)?,
            reserve: self.reserve,
            mbps: self.throughput,
            overhead_percent: self.overhead,
            latency_us: self.latency,
            mhz: self.mhz,
            overrides,
        })
    }

    pub fn run(self) -> Result<()> {
        let need = self.need()?;
        self.output.as_deref().map(check_is_new).transpose()?;
        let style = ProgressStyle::with_template("{bar:24} {pos}/{len} {wide_msg}");
        let bar =
            ProgressBar::new(MOST_MEASURED as u64).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        let progress = |measured: usize, doing: String| {
            bar.set_position(measured as u64);
            bar.set_message(doing);
        };
        let mut chooser = Chooser::new(&progress);
        let configs = chooser.choose(&need)?;
        let compromises = if configs.is_empty() { chooser.compromises(&need)? } else { Vec::new() };
        bar.finish_and_clear();
        let was_cut_short = chooser.is_late();
        if was_cut_short {
            note("warning: time ran out, so a config may have been missed. --set code.n=N narrows the search");
        }
        if configs.is_empty() {
            return self.nothing_fits(&compromises, &need, was_cut_short);
        }

        let Some(chosen) = configs.get(usize::from(self.pick) - 1) else {
            refuse!("--pick {}: the list has only {} lines; choose one of those", self.pick, configs.len());
        };
        let roughness = (!need.device.is_listed()).then(|| roughness(chosen, need.device.family)).transpose()?;
        let next = match &self.output {
            Some(path) => {
                write_file(path, &chosen.yaml)?;
                let file = shell_word(path);
                format!("Wrote line {} to {file}. Next: polarstair generate {file} --verify", self.pick)
            }
            None => "Add --output FILE to write the first, and --pick LINE for another.".into(),
        };
        let lines = (1..).map(|line: usize| line.to_string()).zip(&configs);
        let report = json!({
            "device": need.device.name,
            "configs": configs,
            "nearest": [],
            "output": self.output.as_ref().map(|path| path.to_string_lossy()),
            "was_cut_short": was_cut_short,
            "roughness": roughness,
        });
        let roughness = roughness.map(|text| format!("{text}\n")).unwrap_or_default();
        self.report.print(&report, format!("{}\n{roughness}{next}\n", listing("config", lines, &need)))
    }

    fn nothing_fits(&self, compromises: &[Compromise], need: &Need, was_cut_short: bool) -> Result<()> {
        let Need { device, mbps, overhead_percent, latency_us, .. } = need;
        let entry = |Compromise { change, candidate }: &Compromise| json!({ "change": change, "config": candidate });
        let nearest: Vec<_> = compromises.iter().map(entry).collect();
        let lines = compromises.iter().map(|compromise| (format!("{}:", compromise.change), &compromise.candidate));
        let text = if compromises.is_empty() { String::new() } else { listing("nearest", lines, need) };
        let report = json!({
            "device": device.name,
            "configs": [],
            "nearest": nearest,
            "output": null,
            "was_cut_short": was_cut_short,
            "roughness": null,
        });
        self.report.print(&report, text)?;
        let changes: Vec<&str> = compromises.iter().map(|compromise| compromise.change.as_str()).collect();
        let advice = match changes.is_empty() {
            true => format!(
                "no one change is enough. The least overhead of any code is {} %, without a link; ask for less of two things",
                least_overheads().next().unwrap_or_default()
            ),
            false => format!("the nearest need {}", changes.join(" or ")),
        };
        let in_time = latency_us.map(|most| format!(" and {most} us")).unwrap_or_default();
        Err(Error::Check(format!(
            "no config gives {mbps} Mb/s within {overhead_percent} %{in_time} on the {}; {advice}",
            device.name
        )))
    }
}
