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

    /// The LUT RAMs of the family, each as its depth, its width and the LUTs that it takes.
    pub(crate) fn lut_ram_shapes(self) -> &'static [[usize; 3]] {
        match self {
            Self::Ecp5 => &[[16, 4, 6]],
            Self::Xc7 => &[[32, 6, 4], [64, 3, 4]],
            Self::Ice40 => &[],
        }
    }

    /// Refuses a design that needs what the family does not have.
    pub(crate) fn check_suits(self, spec: &Spec) -> Result<()> {
        if spec.hardware.lut_delay > 0 && self.lut_ram_shapes().is_empty() {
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

/// The common devices, which reports name. Smallest first within each family.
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

/// The others that are known by name. The 7-series figures are those of AMD's DS180 and DS190.
const MORE_DEVICES: [Device; 28] = [
    device("LFE5UM-25F", Family::Ecp5, [24_288, 24_288, 56], 125.0, "--um-25k --package CABGA381"),
    device("LFE5UM-45F", Family::Ecp5, [43_848, 43_848, 108], 125.0, "--um-45k --package CABGA381"),
    device("LFE5UM-85F", Family::Ecp5, [83_640, 83_640, 208], 125.0, "--um-85k --package CABGA381"),
    device("LFE5UM5G-25F", Family::Ecp5, [24_288, 24_288, 56], 125.0, "--um5g-25k --package CABGA381"),
    device("LFE5UM5G-45F", Family::Ecp5, [43_848, 43_848, 108], 125.0, "--um5g-45k --package CABGA381"),
    device("LFE5UM5G-85F", Family::Ecp5, [83_640, 83_640, 208], 125.0, "--um5g-85k --package CABGA381"),
    device("XC7S25", Family::Xc7, [14_600, 29_200, 90], 150.0, ""),
    device("XC7S50", Family::Xc7, [32_600, 65_200, 150], 150.0, ""),
    device("XC7A12T", Family::Xc7, [8_000, 16_000, 40], 150.0, ""),
    device("XC7A15T", Family::Xc7, [10_400, 20_800, 50], 150.0, ""),
    device("XC7A25T", Family::Xc7, [14_600, 29_200, 90], 150.0, ""),
    device("XC7A50T", Family::Xc7, [32_600, 65_200, 150], 150.0, ""),
    device("XC7A75T", Family::Xc7, [47_200, 94_400, 210], 150.0, ""),
    device("XC7K70T", Family::Xc7, [41_000, 82_000, 270], 150.0, ""),
    device("XC7K160T", Family::Xc7, [101_400, 202_800, 650], 150.0, ""),
    device("XC7K355T", Family::Xc7, [222_600, 445_200, 1_430], 150.0, ""),
    device("XC7K410T", Family::Xc7, [254_200, 508_400, 1_590], 150.0, ""),
    device("XC7K420T", Family::Xc7, [260_600, 521_200, 1_670], 150.0, ""),
    device("XC7K480T", Family::Xc7, [298_600, 597_200, 1_910], 150.0, ""),
    device("XC7Z007S", Family::Xc7, [14_400, 28_800, 100], 150.0, ""),
    device("XC7Z010", Family::Xc7, [17_600, 35_200, 120], 150.0, ""),
    device("XC7Z012S", Family::Xc7, [34_400, 68_800, 144], 150.0, ""),
    device("XC7Z014S", Family::Xc7, [40_600, 81_200, 214], 150.0, ""),
    device("XC7Z015", Family::Xc7, [46_200, 92_400, 190], 150.0, ""),
    device("XC7Z030", Family::Xc7, [78_600, 157_200, 530], 150.0, ""),
    device("XC7Z035", Family::Xc7, [171_900, 343_800, 1_000], 150.0, ""),
    device("XC7Z045", Family::Xc7, [218_600, 437_200, 1_090], 150.0, ""),
    device("XC7Z100", Family::Xc7, [277_400, 554_800, 1_510], 150.0, ""),
];

/// The name of a device that the user has described.
const BUDGET: &str = "budget";

impl Device {
    pub fn of(family: Family) -> impl DoubleEndedIterator<Item = Self> {
        DEVICES.into_iter().filter(move |device| device.family == family)
    }

    /// A part that is not listed. Designs are counted for it as for the largest common device of `family`.
    pub fn budget(family: Family, capacity: Resources) -> Self {
        let like = Self::of(family).next_back().expect("every family has a device");
        Self { name: BUDGET, capacity, nextpnr_flags: "", ..like }
    }

    pub fn is_listed(&self) -> bool {
        self.name != BUDGET
    }

    /// The named device, or else the family's largest common one.
    ///
    /// Case, punctuation and the family's prefix do not matter, nor do a speed grade and a package after a whole name.
    pub fn choose(family: Option<Family>, name: Option<&str>) -> Result<Self> {
        let Some(name) = name else {
            return Ok(Self::of(family.unwrap_or(Family::Ecp5)).next_back().expect("every family has a device"));
        };
        let plain = |name: &str| name.to_lowercase().replace(|c: char| !c.is_ascii_alphanumeric(), "");
        let wanted = plain(name);
        let known =
            || DEVICES.into_iter().chain(MORE_DEVICES).filter(|device| family.is_none_or(|own| own == device.family));
        let ends_so = |device: &Self| wanted.len() >= 3 && plain(device.name).ends_with(&wanted);
        let starts_so = |device: &Self| wanted.starts_with(&plain(device.name));
        let is_common = |device: &Self| DEVICES.iter().any(|common| common.name == device.name);
        let by_ending = known().filter(is_common).rfind(ends_so).or_else(|| known().find(ends_so));
        match by_ending.or_else(|| known().filter(starts_so).max_by_key(|device| device.name.len())) {
            Some(device) => Ok(device),
            None => {
                let names: Vec<&str> = known().map(|device| device.name).collect();
                refuse!("--device {name}: choose one of {}", names.join(", "))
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

#[test]
fn a_device_is_found_by_the_end_of_its_name_or_by_its_ordering_code() {
    let names = [
        ("85F", "LFE5U-85F"),
        ("um-45f", "LFE5UM-45F"),
        ("LFE5UM5G-85F-8BG381C", "LFE5UM5G-85F"),
        ("xc7a35tcpg236-1", "XC7A35T"),
        ("xc7z010-1clg400", "XC7Z010"),
        ("Z100", "XC7Z100"),
        ("25T", "XC7K325T"),
    ];
    for (given, name) in names {
        assert_eq!(Device::choose(None, Some(given)).unwrap().name, name);
    }
    assert!(
        Device::choose(None, Some("XCZU3EG")).is_err() && Device::choose(Some(Family::Ice40), Some("85F")).is_err()
    );
}
