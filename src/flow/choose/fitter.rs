//! Finds the smallest hardware with which a code meets a need.
//!
//! Only `estimate` accepts a design. It builds the whole netlist, so rough figures first rule out those that are far off.

use super::{
    candidate::{Fitted, Hardware},
    need::Need,
};
use crate::{
    config::Spec,
    flow::{device::Family, resources::Resources},
};
use serde_json::{Value, json};
use std::collections::HashMap;

const ROWS_PER_CLOCK: [usize; 5] = [1, 2, 4, 8, 16];
/// A rough figure rules a design out only if it is this many times what there is room for.
const LOGIC_TOLERANCE: f64 = 1.05;
const RAM_TOLERANCE: f64 = 1.03;

/// The `hardware` keys that suit a family, those that route best first. The later ones trade logic for RAM, or for speed.
fn hardware_choices(need: &Need) -> Vec<Value> {
    let mut choices = match need.device.family {
        Family::Ecp5 => vec![json!({ "ram_delay": 0, "lut_delay": 4 }), json!({ "ram_delay": 12, "lut_delay": 4 })],
        Family::Ice40 => [0, 12, 8].map(|clocks| json!({ "ram_width": 16, "ram_delay": clocks })).into(),
        Family::Xc7 => vec![json!({ "ram_delay": 0 })],
    };
    choices.iter_mut().for_each(|keys| keys["clock_mhz"] = json!(need.assumed_mhz()));
    // An iCE40's flip-flops fill its logic cells. Stages half as long again need fewer, at two thirds of the clock rate.
    let slower_mhz = (need.device.typical_mhz * 2.0 / 3.0).floor();
    let mhz = need.mhz.unwrap_or(slower_mhz);
    if need.device.family == Family::Ice40 && mhz <= slower_mhz {
        choices.push(json!({ "ram_width": 16, "ram_delay": 8, "logic_depth": 9, "clock_mhz": mhz }));
    }
    choices
}

/// What settles the logic of a check: N, K, and the bits of an LLR and of a message.
type Datapath = [usize; 4];

fn datapath_of(spec: &Spec) -> Datapath {
    [spec.n(), spec.code.k(), spec.llr_bits(), spec.decoder.message_bits]
}

/// The sizes of a design that its rough figures follow from.
#[derive(Clone, Copy)]
struct Sizes {
    rows_per_clock: usize,
    beats: usize,
    window: usize,
    cores: usize,
    /// The bits of a row of C, and of a row of messages.
    row_bits: [usize; 2],
}

impl Sizes {
    fn of(spec: &Spec, rows_per_clock: usize) -> Self {
        Self {
            rows_per_clock,
            beats: spec.block_rows().div_ceil(rows_per_clock),
            window: spec.window(),
            cores: spec.hardware.cores,
            row_bits: [spec.llr_bits(), spec.decoder.message_bits].map(|bits| bits * spec.row_bits()),
        }
    }

    fn least_round(self) -> usize {
        self.window.div_ceil(self.cores) * self.beats
    }

    /// A block waits for W − 1 others, and then for checks that lie two slots apart.
    fn least_latency(self) -> f64 {
        ((self.window - 1) * (self.least_round() + 2 * self.beats) + 2 * self.beats) as f64
    }

    /// The block RAMs of the stores of C, A and B, if no bit of their width were wasted.
    fn least_brams(self, family: Family) -> f64 {
        let [channel, messages] = self.row_bits;
        let store = |(blocks, row_bits): (usize, usize)| {
            let brams = |&(words, bits): &(usize, usize)| {
                ((blocks * self.beats).div_ceil(words) * self.rows_per_clock * row_bits) as f64 / bits as f64
            };
            family.ram_shapes().iter().map(brams).fold(f64::INFINITY, f64::min)
        };
        [(self.window + 2, channel), (2, messages), (self.window / self.cores + 1, messages)].map(store).iter().sum()
    }
}

/// The last estimate of a design with some datapath. It corrects the rough figures of the next.
#[derive(Clone, Copy)]
struct Precedent {
    sizes: Sizes,
    hardware: Hardware,
}

pub struct Fitter {
    /// By the datapath, the family, and the choice of hardware keys.
    precedents: HashMap<(Datapath, u8, usize), Precedent>,
}

impl Fitter {
    pub fn new() -> Self {
        Self { precedents: HashMap::new() }
    }

    /// `config` has a code and its decoder.
    pub fn fit(&mut self, config: &Value, need: &Need) -> Option<Fitted> {
        let mut config = config.clone();
        config["hardware"] = json!({ "clock_mhz": need.assumed_mhz() });
        let code = need.overrides.on(&config).ok().filter(|code| need.admits(code))?;
        // The line sets an endpoint's rate, and the decoder must keep up with it.
        let mbps = code.endpoint.map_or(need.mbps, |endpoint| endpoint.net_mbps());
        let mhz = code.hardware.clock_mhz;
        let is_promising = |sizes: &Sizes| {
            let most_mbps = code.code.block_data_bits() as f64 / sizes.least_round() as f64 * mhz;
            mbps >= need.mbps && most_mbps >= mbps && need.is_prompt(sizes.least_latency() / mhz)
        };
        let widths = need.overrides.or("hardware.rows_per_clock", ROWS_PER_CLOCK);
        let mut promising = widths.into_iter().map(|rows| Sizes::of(&code, rows.max(1))).filter(is_promising);
        promising.find_map(|sizes| self.fit_at(&config, datapath_of(&code), sizes, need))
    }

    fn fit_at(&mut self, config: &Value, datapath: Datapath, sizes: Sizes, need: &Need) -> Option<Fitted> {
        let family = need.device.family;
        if sizes.least_brams(family) > need.room().capacity.brams as f64 {
            return None;
        }
        for (choice, mut keys) in hardware_choices(need).into_iter().enumerate() {
            let kind = (datapath, family as u8, choice);
            let mut hardware = self.precedents.get(&kind).map(|precedent| precedent.scaled_to(sizes, family));
            let has_logic = |hardware: Hardware| need.logic_share(hardware.resources) <= 1.0;
            let has_rest = |hardware: Hardware| {
                hardware.resources.brams <= need.room().capacity.brams && need.is_prompt(hardware.latency_us)
            };
            if hardware.is_none_or(|rough| has_logic(rough) && has_rest(rough)) {
                keys["rows_per_clock"] = json!(sizes.rows_per_clock);
                let mut config = config.clone();
                config["hardware"] = keys;
                let spec = need.overrides.on(&config).ok()?;
                let estimated = Hardware::estimated(&spec, family).ok()?;
                self.precedents.insert(kind, Precedent { sizes, hardware: estimated });
                if has_logic(estimated) && has_rest(estimated) {
                    return (estimated.mbps >= need.mbps).then_some(Fitted { spec, config, hardware: estimated });
                }
                hardware = Some(estimated);
            }
            // The next choice helps only where logic is all that is short.
            if hardware.is_some_and(|hardware| !has_rest(hardware)) {
                break;
            }
        }
        None
    }
}

impl Precedent {
    /// Hopeful figures for the same datapath at other sizes.
    fn scaled_to(self, sizes: Sizes, family: Family) -> Hardware {
        let Hardware { resources, decoder, mhz, latency_us, .. } = self.hardware;
        let growth = sizes.rows_per_clock as f64 / self.sizes.rows_per_clock as f64;
        let logic = |all: usize, in_decoder: usize| {
            // Some of the decoder stays as it is, and some of the rest shrinks with it.
            let scaled =
                if growth < 1.0 { all as f64 * growth } else { all as f64 + 0.8 * in_decoder as f64 * (growth - 1.0) };
            (scaled / LOGIC_TOLERANCE) as usize
        };
        // What the least figures leave out is known only for blocks of as many beats.
        let is_alike = (sizes.rows_per_clock, sizes.beats) == (self.sizes.rows_per_clock, self.sizes.beats);
        let more_brams = (resources.brams as f64 - self.sizes.least_brams(family))
            * if is_alike { 1.0 } else { 0.5 * growth.min(1.0) };
        let more_clocks = if is_alike { 0.8 * (latency_us * mhz - self.sizes.least_latency()) } else { 0.0 };
        Hardware {
            resources: Resources {
                luts: logic(resources.luts, decoder.luts),
                ffs: logic(resources.ffs, decoder.ffs),
                brams: ((sizes.least_brams(family) + more_brams) / RAM_TOLERANCE) as usize,
            },
            latency_us: (sizes.least_latency() + more_clocks) / mhz,
            ..self.hardware
        }
    }
}
