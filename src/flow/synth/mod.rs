//! Size and speed from the real tools: Yosys, and nextpnr on request.

mod attempts;
mod both;
mod floorplan;
mod logic_cells;
mod netlist;
mod nextpnr;
mod routing;
mod wrapper;
mod yosys;

pub use attempts::Placer;
pub use both::Both;
pub use nextpnr::{Placement, Target};

use super::{
    device::{Device, Family},
    files::{self, Files, digest},
    tool::YOSYS,
    usage::Usage,
};
use crate::{
    config::name_of,
    error::Result,
    hdl::Module,
    hw::{Design, TopFigures},
};
use netlist::Netlist;
use serde::Serialize;
use std::{
    collections::BTreeMap,
    fmt,
    path::{Path, PathBuf},
    sync::Arc,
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
        device.family.check_suits(&design.spec)?;
        YOSYS.find()?;
        if let Some(placing) = placing {
            nextpnr::tool(device.family, placing.placer)?.find()?;
        }
        let settings = digest(&format!("{} {} {placing:?}", design.spec.resolved(), device.name));
        let folder = out.join(format!("{}_{}_{}", design.spec.name, name_of(device.family), &settings[..8]));
        Ok(Self { design, device, placing, folder })
    }

    /// `tell` is given the news of an attempt that failed.
    pub fn run(&self, top: TopFigures, tell: &dyn Fn(String)) -> Result<Synthesised> {
        let name = &top.module.name;
        let family = self.device.family;
        let outermost = if self.placing.is_some() { self.wrapped(name) } else { top.module.clone() };
        let mut library = files::library(self.design);
        let outermost_name = library.add(&outermost);
        let is_flattened = self.placing.is_some() || family == Family::Ice40;
        let statistics =
            yosys::run(&self.folder, name, family, &outermost_name, is_flattened, files::definitions(&library))?;

        let top_name = library.add(top.module);
        let mut usage = Usage::new(top, family, |path, _| yosys::resources(&statistics.primitives_at(&top_name, path)));
        if family == Family::Ice40 {
            let (_, flat) = netlist::read::<Netlist>(&self.folder.join(format!("{name}_netlist.json")))?.into_top();
            usage.set_logic_cells(logic_cells::count(&flat, if self.placing.is_some() { "u_core." } else { "" }));
        }
        let primitives = statistics.primitives_at(&top_name, &[]);
        let placement = self.placing.map(|placing| self.place(name, &usage, placing, tell)).transpose()?;
        let module_luts = statistics.own_luts(&format!("{}_", self.design.spec.name));
        Ok(Synthesised { usage, primitives, module_luts, yosys: statistics.creator, placement })
    }

    fn wrapped(&self, name: &str) -> Arc<Module> {
        match self.design.tops().find(|top| top.name() == name) {
            Some(top) => wrapper::wrapper(&top.unit),
            None if name == Both::NAME => wrapper::wrapper(&Both::new(self.design).unit),
            None => wrapper::wrapper(&self.design.endpoint.as_ref().expect("it is the one other top").unit),
        }
    }

    fn place(&self, name: &str, usage: &Usage, placing: Placing, tell: &dyn Fn(String)) -> Result<Placement> {
        let target = Target {
            folder: &self.folder,
            name,
            device: self.device,
            placing,
            clock_mhz: self.design.spec.hardware.clock_mhz,
            bits_per_cycle: usage.info_bits_per_cycle,
            rows_per_clock: self.design.spec.rows_per_clock(),
            pins: None,
        };
        let mut placement = target.route(usage.resources, usage.logic_cells, tell)?;
        if let Some(endpoint) = self.design.spec.endpoint.filter(|_| !placement.line_fmax_mhz.is_empty()) {
            // The line sets an endpoint's rate, so a faster clock than it needs carries no more.
            let line_margins = placement.line_fmax_mhz.values().map(|fmax_mhz| fmax_mhz / endpoint.line_mhz);
            let margin = line_margins.fold(placement.fmax_mhz / target.clock_mhz, f64::min);
            placement.meets_clocks = Some(margin >= 1.0);
            placement.mbps = endpoint.net_mbps() * margin.min(1.0);
        }
        Ok(placement)
    }
}

/// Synthesises and routes a whole design, whose top has the pins of `target`.
pub fn place_on_board(target: &Target, top: &str, sources: Files, tell: &dyn Fn(String)) -> Result<Placement> {
    let statistics = yosys::run(target.folder, target.name, target.device.family, top, true, sources)?;
    target.route(yosys::resources(&statistics.primitives_at(top, &[])), None, tell)
}

impl fmt::Display for Synthesised {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let primitives: Vec<String> = self.primitives.iter().map(|(name, count)| format!("{count} {name}")).collect();
        writeln!(f, "{}{}  primitives: {}", self.usage.summary(), self.usage.instance_table(), primitives.join(", "))?;
        self.placement.iter().try_for_each(|placement| write!(f, "{placement}"))
    }
}
