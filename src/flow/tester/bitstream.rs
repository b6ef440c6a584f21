//! Builds the tester for a board.

use super::{
    board::{Board, Facts},
    pll::Pll,
    serial::BAUD,
};
use crate::{
    ber::Plan,
    config::{Spec, name_of},
    error::{Error, Result, refuse},
    flow::{
        estimate,
        files::{self, Files, digest},
        generate::config_text,
        resources::Resources,
        synth::{Placement, Placer, Placing, Target, place_on_board},
        tool::{ECPPACK, NEXTPNR_ECP5, YOSYS},
    },
    hdl::verilog::Library,
    hw::tester::Tester,
};
use serde::Serialize;
use std::{
    ops::RangeInclusive,
    path::{Path, PathBuf},
};

/// What the PLL and the UART can both be set up for.
const CLOCKS_MHZ: RangeInclusive<f64> = 10.0..=400.0;
/// A build that misses timing is made again, at this share of the clock rate that it reached.
const BACK_OFF: f64 = 0.93;
const TRIES: usize = 3;
const NAME: &str = "tester";

#[derive(Serialize)]
pub struct Bitstream {
    pub board: Board,
    pub bitstream: PathBuf,
    /// The config to give to `ber --tester`.
    pub config: PathBuf,
    /// What the PLL makes.
    pub clock_mhz: f64,
    /// Information, at that clock.
    pub mbps: f64,
    pub days_for_1e15_bits: f64,
    pub placement: Placement,
}

impl Bitstream {
    /// It starts at `hardware.clock_mhz`, and slows down if it must. Each config and board has its own folder under `out`.
    pub fn build(spec: &Spec, board: Board, seed: u32, out: &Path, tell: &dyn Fn(String)) -> Result<Self> {
        let mut wanted_mhz = spec.hardware.clock_mhz;
        if !CLOCKS_MHZ.contains(&wanted_mhz) {
            refuse!(
                "a board runs at {} to {} MHz; set hardware.clock_mhz in that range",
                CLOCKS_MHZ.start(),
                CLOCKS_MHZ.end()
            );
        }
        Tester::check_suits(spec)?;
        [YOSYS, NEXTPNR_ECP5, ECPPACK].into_iter().try_for_each(|tool| tool.find().map(drop))?;
        let settings = digest(&format!("{} {seed}", spec.resolved()));
        let folder = out.join(format!("{}_{}_{}", spec.name, name_of(board), &settings[..8]));
        files::write_all(&folder, &Files::from([("config.yaml".into(), config_text(spec))]))?;
        tell(format!("{} for the {}; logs in {}", spec.summary(), name_of(board), folder.display()));

        let facts = board.facts();
        for _ in 0..TRIES {
            let pll = Pll::at_most(wanted_mhz, facts.oscillator_mhz).expect("the PLL can make all of CLOCKS_MHZ");
            let clock_mhz = pll.output_mhz();
            let (placement, bits_per_cycle) = route(spec, &facts, pll, seed, &folder, tell)?;
            if placement.fmax_mhz >= clock_mhz {
                let file = format!("{NAME}.bit");
                ECPPACK.run(&folder, "ecppack.log", ["--compress", &format!("{NAME}.config"), &file])?.checked()?;
                let mbps = clock_mhz * bits_per_cycle;
                return Ok(Self {
                    board,
                    bitstream: folder.join(file),
                    config: folder.join("config.yaml"),
                    clock_mhz,
                    mbps,
                    days_for_1e15_bits: 1e9 / mbps / 86_400.0,
                    placement,
                });
            }
            tell(format!("it reaches {:.1} MHz, short of {clock_mhz:.1}", placement.fmax_mhz));
            wanted_mhz = (BACK_OFF * placement.fmax_mhz).floor().max(*CLOCKS_MHZ.start());
        }
        Err(Error::Check(format!(
            "the tester missed timing {TRIES} times; set hardware.clock_mhz to {wanted_mhz} or less"
        )))
    }
}

/// The size of the whole tester, found with no tool.
#[derive(Serialize)]
pub struct TesterEstimate {
    pub board: Board,
    #[serde(flatten)]
    pub resources: Resources,
    /// What it needs more of than the board's FPGA has.
    pub shortfalls: Vec<String>,
}

impl TesterEstimate {
    pub fn of(spec: &Spec, board: Board) -> Result<Self> {
        let device = board.facts().device;
        let tester = tester_at(spec, spec.hardware.clock_mhz.max(*CLOCKS_MHZ.start()))?;
        let resources = estimate::placed_resources_of(&tester.on_a_board(), device.family);
        Ok(Self { board, resources, shortfalls: device.shortfalls(resources, None) })
    }
}

fn tester_at(spec: &Spec, clock_mhz: f64) -> Result<Tester> {
    Tester::new(spec, (1e6 * clock_mhz / f64::from(BAUD)).round() as usize)
}

/// Gives the placement, and the information bits that the tester counts in a clock.
fn route(
    spec: &Spec,
    facts: &Facts,
    pll: Pll,
    seed: u32,
    folder: &Path,
    tell: &dyn Fn(String),
) -> Result<(Placement, f64)> {
    let clock_mhz = pll.output_mhz();
    let tester = tester_at(spec, clock_mhz)?;
    let mut library = Library::new(&spec.name, &files::banner(spec, "`polarstair bitstream config.yaml`"));
    let inner = library.add(&tester.on_a_board());
    let mut sources = files::definitions(&library);
    sources.insert("board.v".into(), facts.top(&spec.name, &inner));
    sources.insert("pll.v".into(), pll.verilog(&spec.name));
    files::write_all(folder, &Files::from([("pins.lpf".into(), facts.constraints())]))?;

    let bits_per_cycle = Plan::block_bits(spec) as f64 / tester.traits.block_period as f64;
    let target = Target {
        folder,
        name: NAME,
        device: facts.device,
        placing: Placing { speed_grade: facts.speed_grade, placer: Placer::Auto, seed },
        clock_mhz,
        bits_per_cycle,
        rows_per_clock: spec.rows_per_clock(),
        pins: Some("pins.lpf"),
    };
    Ok((place_on_board(&target, &format!("{}_board", spec.name), sources, tell)?, bits_per_cycle))
}
