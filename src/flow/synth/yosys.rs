//! The Yosys script, and its statistics.

use super::netlist::{self, Module, Netlist};
use crate::{
    error::Result,
    flow::{
        device::Family,
        files::{Files, write_all},
        resources::Resources,
        tool::YOSYS,
    },
};
use std::{collections::BTreeMap, path::Path};

/// Each module is mapped once and by itself, which is fast and gives use by module. The netlist is
/// flattened afterwards, if that is wanted. Wide-LUT muxes only add area to cells this small, and so do
/// 7-series carry chains. An adder is cut into cells for LUTs of four inputs, so for those of six it is mapped whole.
fn script<'a>(
    family: Family,
    top: &str,
    name: &str,
    is_flattened: bool,
    sources: impl Iterator<Item = &'a String>,
) -> String {
    let synthesise = match family {
        Family::Ecp5 => "synth_ecp5 -noflatten -nowidelut",
        Family::Ice40 => "synth_ice40 -noflatten",
        Family::Xc7 => "synth_xilinx -noiopad -noclkbuf -nowidelut -nocarry",
    };
    let mut script: String = sources.map(|source| format!("read_verilog {source}\n")).collect();
    if family == Family::Xc7 {
        script += &format!("hierarchy -top {top}\nproc\nflatten *saturating_add*\n");
    }
    script += &format!("{synthesise} -top {top}\nwrite_json {name}_modules.json\n");
    if is_flattened { script + &format!("flatten\nopt_clean -purge\nwrite_json {name}_netlist.json\n") } else { script }
}

/// How many there are of each kind of cell.
type Counts = BTreeMap<String, usize>;

pub struct Statistics {
    pub creator: String,
    /// The design's modules, without the family's library.
    modules: BTreeMap<String, Module>,
}

/// Writes the sources and a script into `folder`, and runs it. The files that it makes start with `name`.
pub fn run(
    folder: &Path,
    name: &str,
    family: Family,
    top: &str,
    is_flattened: bool,
    mut sources: Files,
) -> Result<Statistics> {
    sources.insert(format!("{name}.ys"), script(family, top, name, is_flattened, sources.keys()));
    write_all(folder, &sources)?;
    YOSYS.run(folder, &format!("{name}_yosys.log"), ["-s", &format!("{name}.ys")])?.checked()?;
    let Netlist { creator, mut modules } = netlist::read(&folder.join(format!("{name}_modules.json")))?;
    modules.retain(|_, module| !["blackbox", "whitebox"].iter().any(|&kind| module.attributes.contains_key(kind)));
    Ok(Statistics { creator, modules })
}

impl Module {
    fn counts(&self) -> Counts {
        let mut counts = Counts::new();
        self.cells.values().for_each(|cell| *counts.entry(cell.r#type.clone()).or_default() += 1);
        counts
    }
}

impl Statistics {
    /// The primitives in the instance at `path` below `top`, and in everything under it.
    ///
    /// It goes by instance, because Yosys renames a module that has parameters. Yosys also removes
    /// an instance whose outputs nothing reads.
    pub fn primitives_at(&self, top: &str, path: &[&str]) -> Counts {
        let inner =
            |module: &str, instance: &&str| Some(self.modules.get(module)?.cells.get(*instance)?.r#type.as_str());
        path.iter().try_fold(top, inner).map_or_else(Counts::new, |module| self.primitives(module))
    }

    fn primitives(&self, kind: &str) -> Counts {
        let Some(module) = self.modules.get(kind) else { return [(kind.into(), 1)].into() };
        let mut total = Counts::new();
        for (kind, count) in module.counts() {
            for (primitive, each) in self.primitives(&kind) {
                *total.entry(primitive).or_default() += count * each;
            }
        }
        total
    }

    /// Where a module has several sets of parameters, the figure is the greatest.
    pub fn own_luts(&self, prefix: &str) -> Counts {
        let mut luts = Counts::new();
        for (name, module) in &self.modules {
            // A module with parameters is `$paramod…\name`, and may have its parameters after that.
            if let Some(name) = name.split('\\').find_map(|part| part.strip_prefix(prefix)) {
                let most = luts.entry(name.to_owned()).or_default();
                *most = resources(&module.counts()).luts.max(*most);
            }
        }
        luts
    }
}

pub fn resources(primitives: &Counts) -> Resources {
    let of = |(primitive, &count): (&String, &usize)| {
        let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| primitive.starts_with(prefix));
        let [luts, ffs, brams] = match primitive.as_str() {
            "CCU2C" => [2, 0, 0],
            "TRELLIS_DPR16X4" => [6, 0, 0],
            "RAM32M" | "RAM64M" | "RAM128X1D" => [4, 0, 0],
            "RAM32X1D" | "RAM64X1D" => [2, 0, 0],
            "RAMB36E1" => [0, 0, 2],
            _ if starts(&["LUT", "SB_LUT4", "INV", "SRL"]) => [1, 0, 0],
            _ if starts(&["TRELLIS_FF", "SB_DFF", "FD"]) => [0, 1, 0],
            _ if starts(&["DP16KD", "PDPW16KD", "SB_RAM40", "RAMB18"]) => [0, 0, 1],
            _ => [0, 0, 0],
        };
        Resources { luts: luts * count, ffs: ffs * count, brams: brams * count }
    };
    primitives.iter().map(of).sum()
}
