//! FPGA families and devices.

use super::resources::Resources;
use crate::{
    config::Spec,
    error::{Result, refuse},
};

/// A family of FPGAs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Family {
    /// Lattice ECP5
    Ecp5,
    /// Lattice iCE40
    Ice40,
    /// AMD 7-series; its block RAMs are counted in halves of 18 kbit
    Xc7,
}

impl Family {
    pub(crate) fn lut_inputs(self) -> usize {
        if self == Self::Xc7 { 6 } else { 4 }
    }

    /// The width of one shallow LUT RAM and the LUTs that it takes, if the family has any.
    pub(crate) fn lut_ram_shape(self) -> Option<(usize, usize)> {
        match self {
            Self::Ecp5 => Some((4, 6)),
            Self::Xc7 => Some((6, 4)),
            Self::Ice40 => None,
        }
    }

    /// Refuses a design that needs what the family does not have.
    pub(crate) fn check_suits(self, spec: &Spec) -> Result<()> {
        if spec.hardware.lut_delay > 0 && self.lut_ram_shape().is_none() {
            refuse!("the iCE40 has no LUT RAM for delay lines; set hardware.lut_delay to 0");
        }
        Ok(())
    }

    /// Roughly how many logic cells a design needs, where a LUT and a flip-flop must often have one each.
    pub(crate) fn logic_cells(self, Resources { luts, ffs, .. }: Resources) -> Option<usize> {
        (self == Self::Ice40).then(|| luts.max(ffs) + luts.min(ffs) * 3 / 5)
    }

    /// The depths and widths that one block RAM can have.
    pub(crate) fn ram_shapes(self) -> &'static [(usize, usize)] {
        match self {
            Self::Ecp5 | Self::Xc7 => &[(512, 36), (1024, 18), (2048, 9), (4096, 4), (8192, 2), (16384, 1)],
            Self::Ice40 => &[(256, 16), (512, 8), (1024, 4), (2048, 2)],
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Device {
    pub name: &'static str,
    pub family: Family,
    pub capacity: Resources,
    /// The clock rate that `choose` assumes of a design that was not routed.
    pub typical_mhz: f64,
    /// nextpnr's flags for it, if nextpnr knows it.
    pub nextpnr_flags: &'static str,
}

const fn device(
    name: &'static str,
    family: Family,
    [luts, ffs, brams]: [usize; 3],
    typical_mhz: f64,
    flags: &'static str,
) -> Device {
    Device { name, family, capacity: Resources { luts, ffs, brams }, typical_mhz, nextpnr_flags: flags }
}

/// Smallest first within each family.
pub const DEVICES: [Device; 11] = [
    device("LFE5U-25F", Family::Ecp5, [24_288, 24_288, 56], 125.0, "--25k --package CABGA381"),
    device("LFE5U-45F", Family::Ecp5, [43_848, 43_848, 108], 125.0, "--45k --package CABGA381"),
    device("LFE5U-85F", Family::Ecp5, [83_640, 83_640, 208], 125.0, "--85k --package CABGA381"),
    device("iCE40HX1K", Family::Ice40, [1_280, 1_280, 16], 90.0, "--hx1k --package tq144"),
    device("iCE40UP5K", Family::Ice40, [5_280, 5_280, 30], 35.0, "--up5k --package sg48"),
    device("iCE40HX8K", Family::Ice40, [7_680, 7_680, 32], 90.0, "--hx8k --package ct256"),
    device("XC7A35T", Family::Xc7, [20_800, 41_600, 100], 150.0, ""),
    device("XC7Z020", Family::Xc7, [53_200, 106_400, 280], 150.0, ""),
    device("XC7A100T", Family::Xc7, [63_400, 126_800, 270], 150.0, ""),
    device("XC7A200T", Family::Xc7, [134_600, 269_200, 730], 150.0, ""),
    device("XC7K325T", Family::Xc7, [203_800, 407_600, 890], 150.0, ""),
];

impl Device {
    pub fn of(family: Family) -> impl DoubleEndedIterator<Item = Self> {
        DEVICES.into_iter().filter(move |device| device.family == family)
    }

    /// The named device, or else the family's largest. Case, punctuation and the family's prefix do not matter.
    pub fn choose(family: Option<Family>, name: Option<&str>) -> Result<Self> {
        let plain = |name: &str| name.to_lowercase().replace(|c: char| !c.is_ascii_alphanumeric(), "");
        let candidates: Vec<Self> = match (family, name) {
            (None, Some(_)) => DEVICES.into(),
            _ => Self::of(family.unwrap_or(Family::Ecp5)).collect(),
        };
        let is_named =
            |device: &&Self| name.map(plain).is_none_or(|name| name.len() >= 3 && plain(device.name).ends_with(&name));
        match candidates.iter().rfind(is_named) {
            Some(&device) => Ok(device),
            None => {
                let names: Vec<&str> = candidates.iter().map(|device| device.name).collect();
                refuse!("--device {}: choose one of {}", name.unwrap_or_default(), names.join(", "))
            }
        }
    }

    /// What a design needs more of than the device has. An iCE40 has as many logic cells as LUTs.
    pub fn shortfalls(&self, used: Resources, logic_cells: Option<usize>) -> Vec<String> {
        let has = self.capacity;
        let kinds =
            [("LUTs", used.luts, has.luts), ("flip-flops", used.ffs, has.ffs), ("block RAMs", used.brams, has.brams)];
        kinds
            .into_iter()
            .chain(logic_cells.map(|cells| ("logic cells", cells, has.luts)))
            .filter(|(_, used, has)| used > has)
            .map(|(kind, used, has)| format!("{used} {kind} of {has}"))
            .collect()
    }
}
