//! Area from the design's own structure, with no tool.
//!
//! Each leaf cell has a measured cost. The gates between the cells are covered with LUTs by
//! [`cover`], and that count is weighted by a fit. `scripts/calibrate.py` writes both to `costs.json`.

mod cover;
mod report;
pub mod sweep;

pub use report::{CoreEstimate, Estimate};

use super::{device::Family, resources::Resources};
use crate::{
    config::name_of,
    hdl::{Module, ModuleKind, RamKind},
    hw::is_cell,
};
use serde::Deserialize;
use std::{
    collections::{BTreeMap, HashMap},
    sync::Arc,
};

#[derive(Deserialize)]
struct Costs {
    /// LUTs in each kind of cell.
    cells: BTreeMap<String, f64>,
    /// LUTs for each unit of each other kind of structure.
    weights: BTreeMap<String, f64>,
}

/// How many there are of each kind of cell and of each other thing that has a cost.
type Structure = BTreeMap<String, usize>;

/// The area of any one module once it is placed, with all that it holds.
pub fn placed_resources_of(module: &Arc<Module>, family: Family) -> Resources {
    // nextpnr adds a slice of two LUTs at each end of a carry chain.
    let luts_per_chain = if family == Family::Ecp5 { 4 } else { 0 };
    let mut estimator = Estimator::new(family);
    let chains = estimator.structure(module).get("carry_chains").copied().unwrap_or(0);
    let mapped = estimator.resources(module);
    Resources { luts: mapped.luts + luts_per_chain * chains, ..mapped }
}

struct Estimator {
    family: Family,
    costs: Costs,
    known: HashMap<*const Module, Arc<Structure>>,
}

impl Estimator {
    fn new(family: Family) -> Self {
        let mut families: BTreeMap<String, Costs> =
            serde_json::from_str(include_str!("costs.json")).expect("costs.json is valid");
        let costs = families.remove(&name_of(family)).expect("costs.json has every family");
        Self { family, costs, known: HashMap::new() }
    }

    fn structure(&mut self, module: &Arc<Module>) -> Arc<Structure> {
        if let Some(structure) = self.known.get(&Arc::as_ptr(module)) {
            return structure.clone();
        }
        let mut structure = Structure::new();
        match module.kind {
            ModuleKind::Ram { kind, depth, width } => {
                structure.extend(self.ram(kind, depth, width).into_iter().map(|(name, count)| (name.into(), count)));
            }
            _ if is_cell(module) => drop(structure.insert(format!("cell {}", module.name), 1)),
            _ => structure.extend(cover::count(module, self.family).map(|(name, count)| (name.into(), count))),
        }
        let mut children: HashMap<*const Module, (&Arc<Module>, usize)> = HashMap::new();
        module.instances().for_each(|(_, child)| children.entry(Arc::as_ptr(child)).or_insert((child, 0)).1 += 1);
        for (child, copies) in children.into_values() {
            for (name, count) in self.structure(child).iter() {
                *structure.entry(name.clone()).or_default() += copies * count;
            }
        }
        self.known.entry(Arc::as_ptr(module)).or_insert(Arc::new(structure)).clone()
    }

    fn ram(&self, kind: RamKind, depth: usize, width: usize) -> Vec<(&'static str, usize)> {
        /// Yosys would sooner spend up to this many flip-flops than a block RAM.
        const BITS_FOR_BRAM: usize = 64;
        let layout =
            |&(words, bits): &(usize, usize)| (depth.div_ceil(words) * width.div_ceil(bits), depth.div_ceil(words));
        let (brams, stacked) = self.family.ram_shapes().iter().map(layout).min().unwrap_or_default();
        let in_luts = |&[words, bits, luts]: &[usize; 3]| {
            (depth.div_ceil(words) * width.div_ceil(bits) * luts, depth.div_ceil(words))
        };
        match (kind, self.family.lut_ram_shapes().iter().map(in_luts).min()) {
            (RamKind::Luts | RamKind::Shallow, Some((luts, stacked))) => {
                // Stacked LUT RAMs each need a write enable, and a tree of muxes to be read through.
                let enables = if stacked > 1 { stacked } else { 0 };
                vec![("ram_luts", luts + enables), ("lut_ram_mux_bits", (stacked - 1) * width), ("ffs", width)]
            }
            (RamKind::Shallow, None) if depth * width <= BITS_FOR_BRAM * brams => {
                vec![("ram_luts", 3 * depth * width / 4), ("ffs", (depth + 1) * width)]
            }
            _ => vec![("brams", brams), ("ram_mux_bits", (stacked - 1) * width)],
        }
    }

    fn resources(&mut self, module: &Arc<Module>) -> Resources {
        let structure = self.structure(module);
        let cost = |name: &str| {
            let measured = name.strip_prefix("cell ").and_then(|cell| self.costs.cells.get(cell));
            measured.or(self.costs.weights.get(name)).copied().unwrap_or(0.0)
        };
        let luts: f64 = structure.iter().map(|(name, &count)| cost(name) * count as f64).sum();
        let count = |name: &str| structure.get(name).copied().unwrap_or(0);
        Resources { luts: luts.round() as usize + count("ram_luts"), ffs: count("ffs"), brams: count("brams") }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{hw::Design, testing::spec};

    #[test]
    fn every_cell_has_a_measured_cost() {
        let costs: BTreeMap<String, Costs> = serde_json::from_str(include_str!("costs.json")).unwrap();
        for bits in 3..=8 {
            for choice in ["algorithm: sc", "algorithm: scanl, list: 2"] {
                let design = Design::new(&spec(&format!(
                    "{{code: {{n: 16}}, decoder: {{llr_bits: {bits}, message_bits: {bits}, {choice}}}}}"
                )))
                .unwrap();
                let structure = Estimate::new(&design, Family::Ecp5).decoder.structure;
                for cell in structure.keys().filter_map(|name| name.strip_prefix("cell ")) {
                    assert!(
                        costs.values().all(|family| family.cells.contains_key(cell)),
                        "{cell}: run calibrate.py fit"
                    );
                }
            }
        }
    }
}
