//! Size and speed from the real tools: Yosys, and nextpnr on request.

mod nextpnr;
mod wrapper;
mod yosys;

pub use nextpnr::{Placement, Placer};

use super::{
    device::Device,
    files::{self, digest},
    tool::YOSYS,
    usage::Usage,
};
use crate::{
    config::name_of,
    error::{Error, Result},
    hw::{Design, Top},
};
use serde::Serialize;
use std::{
    collections::BTreeMap,
    fmt,
    path::{Path, PathBuf},
};

/// How to place and route.
#[derive(Clone, Copy, Debug)]
pub struct Placing {
    /// For ECP5 only.
    pub speed_grade: u8,
    pub placer: Placer,
    pub seed: u32,
}

pub struct Synthesis<'a> {
    design: &'a Design,
    device: Device,
    placing: Option<Placing>,
    /// Holds the sources, the scripts, the netlists and the logs.
    pub folder: PathBuf,
}

#[derive(Serialize)]
pub struct Synthesised {
    #[serde(flatten)]
    pub usage: Usage,
    /// The family's primitives, by Yosys's names.
    pub primitives: BTreeMap<String, usize>,
    /// The LUTs in one instance of each module, without its own instances.
    pub module_luts: BTreeMap<String, usize>,
    pub yosys: String,
    #[serde(flatten)]
    pub placement: Option<Placement>,
}

impl<'a> Synthesis<'a> {
    /// Refuses at once if a tool is missing. Each config and device has its own folder under `out`.
    pub fn new(design: &'a Design, device: Device, placing: Option<Placing>, out: &Path) -> Result<Self> {
        YOSYS.find()?;
        if let Some(placing) = placing {
            nextpnr::tool(device.family, placing.placer)?.find()?;
        }
        let settings = digest(&format!("{} {} {placing:?}", design.spec.resolved(), device.name));
        let folder = out.join(format!("{}_{}_{}", design.spec.name, name_of(device.family), &settings[..8]));
        Ok(Self { design, device, placing, folder })
    }

    pub fn run(&self, top: &Top) -> Result<Synthesised> {
        let (name, family) = (&top.unit.module.name, self.device.family);
        let outermost = if self.placing.is_some() { wrapper::wrapper(top) } else { top.unit.module.clone() };
        let mut library = files::library(self.design);
        let outermost_name = library.add(&outermost);
        let mut sources = files::definitions(&library);
        let script = yosys::script(family, &outermost_name, name, self.placing.is_some(), sources.keys());
        sources.insert(format!("{name}.ys"), script);
        files::write_all(&self.folder, &sources)?;

        let statistics = yosys::run(&self.folder, name)?;

        let top_name = library.add(&top.unit.module);
        let usage = Usage::new(self.design, top, family, |path, _| {
            yosys::resources(&statistics.primitives_at(&top_name, path))
        });
        let primitives = statistics.primitives_at(&top_name, &[]);
        let placement = self.placing.map(|placing| self.place(name, &usage, placing)).transpose()?;
        let module_luts = statistics.own_luts(&format!("{}_", self.design.spec.name));
        Ok(Synthesised { usage, primitives, module_luts, yosys: statistics.creator, placement })
    }

    fn place(&self, name: &str, usage: &Usage, placing: Placing) -> Result<Placement> {
        let mut shortfalls = self.device.shortfalls(usage.resources);
        if shortfalls.is_empty() {
            let target =
                nextpnr::Target { device: self.device, placing, clock_mhz: self.design.spec.hardware.clock_mhz };
            match target.run(&self.folder, name, usage.info_bits_per_cycle)? {
                Ok(placement) => return Ok(placement),
                Err(ran_out) => shortfalls = ran_out,
            }
        }
        Err(Error::Check(format!(
            "the {name} does not fit the {}: it needs {}. Choose a larger --device, or lower code.n, decoder.llr_bits \
             or hardware.cores; hardware.ram_delay trades block RAMs for flip-flops. Logs: {}",
            self.device.name,
            shortfalls.join(" and "),
            self.folder.display()
        )))
    }
}

impl fmt::Display for Synthesised {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let primitives: Vec<String> = self.primitives.iter().map(|(name, count)| format!("{count} {name}")).collect();
        writeln!(f, "{}  primitives: {}", self.usage, primitives.join(", "))?;
        self.placement.iter().try_for_each(|placement| write!(f, "{placement}"))
    }
}
