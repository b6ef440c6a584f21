//! Builds the tester for a board.

use super::{
    board::{Board, Facts},
    serial::BAUD,
};
use crate::{
    ber::Plan,
    config::{Spec, name_of},
    error::{Context, Error, Result, refuse},
    flow::{
        files::{self, Files, digest, fill},
        generate::config_text,
        synth::{Placement, Placer, Placing, Target, place_on_board},
        tool::{ECPPACK, ECPPLL, NEXTPNR_ECP5, YOSYS},
    },
    hdl::verilog::Library,
    hw::tester::Tester,
};
use serde::Serialize;
use std::{
    fs,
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
        [YOSYS, NEXTPNR_ECP5, ECPPLL, ECPPACK].into_iter().try_for_each(|tool| tool.find().map(drop))?;
        let settings = digest(&format!("{} {seed}", spec.resolved()));
        let folder = out.join(format!("{}_{}_{}", spec.name, name_of(board), &settings[..8]));
        files::write_all(&folder, &Files::from([("config.yaml".into(), config_text(spec))]))?;
        tell(format!("{} for the {}; logs in {}", spec.summary(), name_of(board), folder.display()));

        for _ in 0..TRIES {
            let clock_mhz = pll(spec, &board.facts(), wanted_mhz, &folder)?;
            let (placement, bits_per_cycle) = route(spec, &board.facts(), clock_mhz, seed, &folder, tell)?;
            if placement.fmax_mhz >= clock_mhz {
                let file = format!("{NAME}.bit");
                ECPPACK.run(&folder, "ecppack.log", ["--compress", &format!("{NAME}.config"), &file])?.checked()?;
                let (bitstream, config, mbps) =
                    (folder.join(file), folder.join("config.yaml"), clock_mhz * bits_per_cycle);
                return Ok(Self {
                    board,
                    bitstream,
                    config,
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

/// Writes the PLL's module, and gives the clock rate that it really makes.
fn pll(spec: &Spec, facts: &Facts, wanted_mhz: f64, folder: &Path) -> Result<f64> {
    let flags =
        format!("--clkin {} --clkout0 {wanted_mhz} --module {}_pll --file pll.v", facts.oscillator_mhz, spec.name);
    let log = ECPPLL.run(folder, "ecppll.log", flags.split(' '))?.checked()?;
    let made =
        log.lines().find_map(|line| line.strip_prefix("clkout0 frequency:")?.split_whitespace().next()?.parse().ok());
    made.ok_or_else(|| Error::Check(format!("ecppll did not say what clock it makes:\n{log}")))
}

/// Gives the placement, and the information bits that the tester counts in a clock.
fn route(
    spec: &Spec,
    facts: &Facts,
    clock_mhz: f64,
    seed: u32,
    folder: &Path,
    tell: &dyn Fn(String),
) -> Result<(Placement, f64)> {
    let tester = Tester::new(spec, (1e6 * clock_mhz / f64::from(BAUD)).round() as usize)?;
    let mut library = Library::new(&spec.name, &files::banner(spec, "`polarstair bitstream config.yaml`"));
    let inner = library.add(&tester.on_a_board());
    let mut sources = files::definitions(&library);
    sources.insert("board.v".into(), fill(include_str!("board.v.in"), &[("name", &spec.name), ("tester", &inner)]));
    sources.insert("pll.v".into(), fs::read_to_string(folder.join("pll.v")).doing("read", "pll.v")?);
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
