//! `polarstair generate`

use super::common::{ConfigArgs, ReportArgs, shell_word};
use crate::{
    config::Spec,
    error::{Context, Result},
    flow::{
        device::Family,
        estimate::Estimate,
        generate::{Folder, Manifest, RequiredEbn0, advice_on_coupling, scenario},
        testbench::Stalls,
        tool::ScratchFolder,
    },
    hw::Design,
    verify::{Report, Simulation},
};
use serde_json::json;
use std::{fs, path::PathBuf};

const TRACE: &str = "waves.vcd";

/// Write the encoder and decoder in Verilog, with a manifest, a data sheet and a testbench
#[derive(clap::Args)]
#[command(after_help = "Example:\n  polarstair generate direct --verify")]
pub struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    /// The folder to write
    #[arg(long, value_name = "DIR", default_value = "hdl_out")]
    out: PathBuf,
    /// Also simulate every top against the model on noisy data, and keep the trace
    #[arg(long)]
    verify: bool,
    #[command(flatten)]
    report: ReportArgs,
}

/// Runs the folder's own vectors, without stalls so that the figures are the cores' own.
fn verify(design: &Design, folder: &mut Folder) -> Result<Report> {
    let scratch = ScratchFolder::new()?;
    let trace = scratch.path().join(TRACE);
    let scenario = scenario(design);
    let stalls = Stalls::new(0.0, 1);
    let report = Simulation { vcd: Some(&trace), ..Simulation::new(design, scenario, stalls) }.run()?;
    folder.add(TRACE, fs::read_to_string(&trace).doing("read", trace.display())?);
    Ok(report)
}

impl Args {
    pub fn run(self) -> Result<()> {
        let design = Design::new(&self.config.spec()?)?;
        let mut folder = Folder::new(&design);
        folder.check(&self.out)?;
        let verified = self.verify.then(|| verify(&design, &mut folder)).transpose()?;
        let required_ebn0 = folder.required_ebn0;
        let manifest = folder.write(&self.out)?;

        let estimate = Estimate::new(&design, Family::Ecp5);
        let mut text = self.summary(&design.spec, &manifest, &estimate, required_ebn0);
        if let Some(report) = &verified {
            text += &format!("\n{report}  trace: gtkwave {} {}\n", self.shown(TRACE), self.shown("waves.gtkw"));
        }
        let report = json!({
            "out": self.out.to_string_lossy(),
            "manifest": manifest,
            "estimate": estimate,
            "required_ebn0": required_ebn0,
            "verify": verified,
        });
        let printed = self.report.print(&report, text);
        verified.map_or(Ok(()), |report| report.verdict()).and(printed)
    }

    /// A file of the output folder, as it would be typed.
    fn shown(&self, name: &str) -> String {
        shell_word(&self.out.join(name))
    }

    fn summary(&self, spec: &Spec, manifest: &Manifest, estimate: &Estimate, required_ebn0: RequiredEbn0) -> String {
        let modules = manifest.contents.files.keys().filter(|name| name.starts_with("rtl/")).count();
        format!(
            "{}: {}\nWrote {modules} Verilog modules to {}; {} describes them.\n\n\
             {}\n  to measure it: polarstair ber {} {}\n{}\nEstimated for ECP5:\n{}",
            spec.name,
            spec.summary(),
            self.shown("rtl"),
            self.shown("datasheet.md"),
            required_ebn0.in_words(spec).trim_end(),
            self.shown("config.yaml"),
            required_ebn0.ber_flags(spec),
            advice_on_coupling(spec),
            estimate.tops().map(|top| top.usage.summary()).collect::<String>(),
        )
    }
}
