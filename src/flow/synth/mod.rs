//! Size and speed from the real tools: Yosys, and nextpnr on request.

mod attempts;
mod floorplan;
mod logic_cells;
mod netlist;
mod nextpnr;
mod wrapper;
mod yosys;

pub use attempts::Placer;
pub use nextpnr::Placement;

use super::{
    device::{Device, Family},
    files::{self, digest},
    tool::YOSYS,
    usage::Usage,
};
use crate::{
    config::name_of,
    error::{Context, Error, Result},
    hw::{Design, Top},
};
use attempts::{Attempt, attempts};
use netlist::Netlist;
use nextpnr::{Outcome, Target};
use serde::Serialize;
use std::{
    collections::BTreeMap,
    fmt, fs,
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
    pub fn run(&self, top: &Top, tell: &dyn Fn(String)) -> Result<Synthesised> {
        let (name, family) = (&top.unit.module.name, self.device.family);
        let outermost = if self.placing.is_some() { wrapper::wrapper(top) } else { top.unit.module.clone() };
        let mut library = files::library(self.design);
        let outermost_name = library.add(&outermost);
        let mut sources = files::definitions(&library);
        let is_flattened = self.placing.is_some() || family == Family::Ice40;
        let script = yosys::script(family, &outermost_name, name, is_flattened, sources.keys());
        sources.insert(format!("{name}.ys"), script);
        files::write_all(&self.folder, &sources)?;

        let statistics = yosys::run(&self.folder, name)?;

        let top_name = library.add(&top.unit.module);
        let mut usage = Usage::new(self.design, top, family, |path, _| {
            yosys::resources(&statistics.primitives_at(&top_name, path))
        });
        if family == Family::Ice40 {
            let (_, flat) = netlist::read::<Netlist>(&self.netlist_path(name))?.into_top();
            usage.set_logic_cells(logic_cells::count(&flat, if self.placing.is_some() { "u_core." } else { "" }));
        }
        let primitives = statistics.primitives_at(&top_name, &[]);
        let placement = self.placing.map(|placing| self.place(name, &usage, placing, tell)).transpose()?;
        let module_luts = statistics.own_luts(&format!("{}_", self.design.spec.name));
        Ok(Synthesised { usage, primitives, module_luts, yosys: statistics.creator, placement })
    }

    fn netlist_path(&self, name: &str) -> PathBuf {
        self.folder.join(format!("{name}_netlist.json"))
    }

    fn place(&self, name: &str, usage: &Usage, placing: Placing, tell: &dyn Fn(String)) -> Result<Placement> {
        let (Self { design, device, folder, .. }, Placing { speed_grade, placer, seed }) = (self, placing);
        let shortfalls = device.shortfalls(usage.resources, usage.logic_cells);
        if !shortfalls.is_empty() {
            return Err(self.does_not_fit(name, &shortfalls));
        }
        if floorplan::is_needed(*device, design.spec.rows_per_clock()) {
            floorplan::pin_rams(&self.netlist_path(name), design.spec.rows_per_clock())?;
        }
        let target = Target {
            folder,
            name,
            device: *device,
            speed_grade,
            clock_mhz: design.spec.hardware.clock_mhz,
            bits_per_cycle: usage.info_bits_per_cycle,
            may_give_up: placer == Placer::Auto,
        };
        let (mut last_failure, mut has_stalled) = (None, false);
        for attempt in attempts(Attempt { placer, seed }, *device, usage.resources) {
            let outcome = target.run(attempt)?;
            has_stalled |= matches!(outcome, Outcome::NotConverging);
            let news = match outcome {
                Outcome::Routed(placement) => return Ok(placement),
                Outcome::RanOut(shortfalls) => return Err(self.does_not_fit(name, &shortfalls)),
                Outcome::Failed(error) if !target.may_give_up => return Err(error),
                Outcome::Failed(error) => {
                    last_failure = Some(error);
                    "nextpnr failed"
                }
                Outcome::NotConverging => "the route is not converging",
            };
            let (placer, seed) = (name_of(attempt.placer), attempt.seed);
            let kept = folder.join(format!("{name}_nextpnr_{placer}_{seed}.log"));
            fs::rename(folder.join(target.log_name()), &kept).doing("write", kept.display())?;
            tell(format!("{name}: with the {placer} placer and seed {seed}, {news}; its log is {}", kept.display()));
        }
        Err(last_failure.filter(|_| !has_stalled).unwrap_or_else(|| {
            Error::Check(format!(
                "the {name} is too congested to route on the {}. Choose a larger --device or a smaller config, or name a \
                 --placer, which is never stopped",
                device.name
            ))
        }))
    }

    fn does_not_fit(&self, name: &str, shortfalls: &[String]) -> Error {
        Error::Check(format!(
            "the {name} does not fit the {}: it needs {}. Choose a larger --device, or a smaller config with `polarstair \
             choose`; hardware.ram_delay and hardware.lut_delay trade flip-flops for RAM. Logs: {}",
            self.device.name,
            shortfalls.join(" and "),
            self.folder.display()
        ))
    }
}

impl fmt::Display for Synthesised {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let primitives: Vec<String> = self.primitives.iter().map(|(name, count)| format!("{count} {name}")).collect();
        writeln!(f, "{}  primitives: {}", self.usage, primitives.join(", "))?;
        self.placement.iter().try_for_each(|placement| write!(f, "{placement}"))
    }
}
