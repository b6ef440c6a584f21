//! `polarstair estimate`

use super::common::{ConfigArgs, ReportArgs, print, split_assignment};
use crate::{
    config::{Settings, name_of},
    error::{Result, refuse},
    flow::{device::Family, estimate::Estimate},
    formats::table,
    hw::Design,
};
use serde_json::{Map, Value, json};

const MOST_POINTS: usize = 1000;

/// Estimate area, latency and throughput from the design's structure, with no other tool
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  polarstair estimate direct --family xc7\n  \
                        polarstair estimate --sweep n=64,128,256 --sweep llr_bits=4,5,6 --csv")]
pub struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    #[arg(long, value_enum, ignore_case = true, default_value = "ecp5")]
    family: Family,
    /// Try each value of n, window, llr_bits, cores or any full config key; may be repeated
    #[arg(long, value_name = "KEY=A,B,C")]
    sweep: Vec<String>,
    /// Print one line of CSV for each design
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    #[command(flatten)]
    report: ReportArgs,
}

fn full_key(key: &str) -> &str {
    match key.to_lowercase().as_str() {
        "n" => "code.n",
        "w" | "window" => "decoder.window",
        "llr_bits" => "decoder.llr_bits",
        "cores" => "hardware.cores",
        _ => key,
    }
}

impl Args {
    pub fn run(self) -> Result<()> {
        if self.sweep.is_empty() && !self.csv {
            let spec = self.config.spec()?;
            let estimate = Estimate::new(&Design::new(&spec)?, self.family);
            let (encoder, decoder) = (&estimate.encoder.usage, &estimate.decoder.usage);
            let text = format!("{}, estimated for {}\n{encoder}{decoder}", spec.summary(), name_of(self.family));
            return self.report.print(&estimate, text);
        }
        let rows = self.sweep_rows()?;
        if self.csv {
            return print(table::csv(rows));
        }
        self.report.print(&json!({ "family": self.family, "designs": rows }), table::text(&rows))
    }

    /// Every combination of the swept values, with those values.
    fn combinations(&self) -> Result<Vec<(Settings, Map<String, Value>)>> {
        let mut combinations = vec![(self.config.settings()?, Map::new())];
        for sweep in &self.sweep {
            let (key, values) = split_assignment("--sweep", sweep)?;
            if combinations.len() * values.split(',').count() > MOST_POINTS {
                refuse!("a sweep may have at most {MOST_POINTS} designs; sweep fewer values");
            }
            let mut longer = Vec::new();
            for (settings, columns) in &combinations {
                for value in values.split(',') {
                    let (mut settings, mut columns) = (settings.clone(), columns.clone());
                    settings.set(full_key(key), value, "--sweep")?;
                    columns.insert(key.into(), serde_json::from_str(value).unwrap_or(json!(value.trim())));
                    longer.push((settings, columns));
                }
            }
            combinations = longer;
        }
        Ok(combinations)
    }

    fn sweep_rows(&self) -> Result<Vec<Value>> {
        let resolve = |(settings, columns): (Settings, _)| Ok((settings.resolve()?, columns));
        let specs = self.combinations()?.into_iter().map(resolve).collect::<Result<Vec<_>>>()?;
        let row = |(spec, mut columns): (_, Map<String, Value>)| {
            let Estimate { encoder, decoder, .. } = Estimate::new(&Design::new(&spec)?, self.family);
            let decoder = decoder.usage;
            let figures = [
                ("luts", json!(decoder.resources.luts)),
                ("ffs", json!(decoder.resources.ffs)),
                ("brams", json!(decoder.resources.brams)),
                ("window_bits", json!(decoder.window_bits)),
                ("latency_cycles", json!(decoder.latency_cycles)),
                ("info_bits_per_cycle", json!((decoder.info_bits_per_cycle * 1e3).round() / 1e3)),
                ("fits", json!(decoder.fits.first().unwrap_or(&"-"))),
                ("encoder_luts", json!(encoder.usage.resources.luts)),
                ("encoder_ffs", json!(encoder.usage.resources.ffs)),
            ];
            columns.extend(figures.map(|(name, value)| (name.to_owned(), value)));
            Ok(Value::Object(columns))
        };
        specs.into_iter().map(row).collect()
    }
}
