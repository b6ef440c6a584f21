//! `polarstair generate`

use super::common::{ConfigArgs, ReportArgs};
use crate::{
    error::{Context, Result},
    flow::{
        device::Family,
        estimate::Estimate,
        generate::{Folder, scenario},
        testbench::Stalls,
    },
    hw::Design,
    verify::{Backend, Report, Simulation},
};
use serde_json::json;
use std::{fs, path::PathBuf};

const TRACE: &str = "waves.vcd";

/// Write the encoder and decoder in Verilog, with a manifest, a data sheet and a testbench
#[derive(clap::Args)]
#[command(after_help = "Example:\n  polarstair generate --n 128 --window 5 --verify")]
pub struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    /// The folder to write
    #[arg(long, value_name = "DIR", default_value = "hdl_out")]
    out: PathBuf,
    /// Also simulate both cores against the model on noisy data, and keep the trace
    #[arg(long)]
    verify: bool,
    #[command(flatten)]
    report: ReportArgs,
}

/// Runs the folder's own vectors, without stalls so that the figures are the cores' own.
fn verify(design: &Design, folder: &mut Folder) -> Result<Report> {
    let scratch = tempfile::tempdir().doing("create", "a temporary folder")?;
    let trace = scratch.path().join(TRACE);
    let (scenario, stalls) = (scenario(design), Stalls::new(0.0, 1));
    let report =
        Simulation { design, scenario, stalls, backend: Backend::Rusthdl, vcd: Some(&trace), scopes: &[], rtl: None }
            .run()?;
    folder.add(TRACE, fs::read_to_string(&trace).doing("read", trace.display())?);
    Ok(report)
}

impl Args {
    pub fn run(self) -> Result<()> {
        let design = Design::new(&self.config.spec()?)?;
        let mut folder = Folder::new(&design);
        folder.check(&self.out)?;
        let verified = self.verify.then(|| verify(&design, &mut folder)).transpose()?;
        let manifest = folder.write(&self.out)?;

        let estimate = Estimate::new(&design, Family::Ecp5);
        let modules = manifest.contents.files.keys().filter(|name| name.starts_with("rtl/")).count();
        let shown = |name: &str| self.out.join(name).display().to_string();
        let mut text = format!(
            "{}: {}\nWrote {modules} Verilog modules to {}; {} describes them.\n\nEstimated for ECP5:\n{}",
            design.spec.name,
            design.spec.summary(),
            shown("rtl"),
            shown("datasheet.md"),
            estimate.usages().map(|usage| usage.summary()).collect::<String>(),
        );
        if let Some(report) = &verified {
            text += &format!("\n{report}  trace: gtkwave {} {}\n", shown(TRACE), shown("waves.gtkw"));
        }
        let report = json!({ "out": self.out.to_string_lossy(), "manifest": manifest, "estimate": estimate, "verify": verified });
        let printed = self.report.print(&report, text);
        verified.map_or(Ok(()), |report| report.verdict()).and(printed)
    }
}
