//! `polarstair ber`

use super::{
    ber_campaign::{Campaign, INTERRUPTED},
    ber_method::MethodArgs,
    common::{ConfigArgs, ReportArgs, count, note, print},
    noise_level::NoiseArgs,
    result_files::ResultFiles,
    sweep::SweepArgs,
};
use crate::{
    ber::{Event, MOST_THREADS, Plan, Point, Runner, Shard, all_threads, parse_decibels},
    config::Spec,
    error::{Error, Result},
    flow::tester::{BOARD_CHAIN_BLOCKS, Connection, SIMULATED},
    model::Engine,
};
use serde_json::{Map, Value, json};
use std::sync::{Once, atomic::Ordering::Relaxed};

/// Measure error rates with the bit-true model, or with the hardware tester
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  polarstair ber direct --ebn0 2.8:0.1:3.2 --output direct.json --plot direct.svg\n  \
                        polarstair ber direct --ebn0 2.6:0.1:3.2 --sweep window=4,5,8 --plot windows.svg\n  \
                        polarstair ber speed --method rare --ebn0 3.4,3.8 --output floor.json"
)]
pub struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    #[command(flatten)]
    sweep: SweepArgs,
    /// Eb/N0 in dB: a list such as 3,3.5 or a range FIRST:STEP:LAST
    #[arg(long, default_value = "2:0.5:7", allow_hyphen_values = true)]
    ebn0: String,
    #[command(flatten)]
    noise: NoiseArgs,
    #[command(flatten)]
    method: MethodArgs,
    /// End a point after this many information bits [default: 1e8]
    #[arg(long, value_parser = count)]
    max_bits: Option<u64>,
    /// End a point after this many block errors [default: 100]
    #[arg(long, value_parser = count)]
    min_errors: Option<u64>,
    /// Seed of the data and the noise
    #[arg(long, default_value_t = Plan::DEFAULT.seed)]
    seed: u64,
    /// Blocks counted in each chain [default: 1000, or 1e6 on a board]
    #[arg(long, value_parser = count)]
    chain_blocks: Option<u64>,
    /// Run the hardware tester in place of the model: in Verilator, or on a board at a serial port
    #[arg(long, value_name = "verilator|PORT", conflicts_with_all = ["threads", "engine", "sweep"])]
    tester: Option<String>,
    /// Worker threads [default: one for each CPU]
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..=MOST_THREADS as i64))]
    threads: Option<u16>,
    /// scalar, portable, avx2 or avx512; all give the same counts [default: the fastest]
    #[arg(long)]
    engine: Option<String>,
    /// Run only part I of N; `polarstair merge` joins the parts
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Continue the run stored in the JSON file of --output, if there is one
    #[arg(long, requires = "output")]
    resume: bool,
    #[command(flatten)]
    files: ResultFiles,
    #[command(flatten)]
    report: ReportArgs,
}

impl Args {
    pub fn run(self) -> Result<()> {
        if self.sweep.is_given() {
            return self.run_sweep();
        }
        let spec = self.config.spec()?;
        if spec.code.modes.len() > 1 && spec.block_modes.is_empty() {
            let all: Vec<String> = (0..spec.code.modes.len()).map(|mode| mode.to_string()).collect();
            note(format_args!("this is mode 0; --mode measures another, and --sweep mode={} each", all.join(",")));
        }
        let mut campaign = self.campaign(spec, self.files.clone())?;
        self.measure(&mut campaign)?;
        self.report.print(&campaign.results, "")?;
        if INTERRUPTED.load(Relaxed) {
            return Err(Error::Check(format!("interrupted. {}", campaign.keep_unfinished()?)));
        }
        campaign.check_estimates()
    }

    /// Each design is a campaign with result files of its own. They share the plot.
    fn run_sweep(&self) -> Result<()> {
        let designs = self.sweep.designs(&self.config, |spec, values| Ok((spec, values)))?;
        let start = |(spec, values): &(Spec, _)| self.campaign(spec.clone(), self.files.for_design(&label(values)));
        let mut campaigns = designs.iter().map(start).collect::<Result<Vec<_>>>()?;
        let labels: Vec<String> = designs.iter().map(|(_, values)| label(values)).collect();
        let all_results =
            |campaigns: &[Campaign]| campaigns.iter().map(|each| each.results.clone()).collect::<Vec<_>>();
        let all_ebn0s: Vec<f64> = campaigns.iter().flat_map(|each| each.ebn0s.clone()).collect();
        let _lock = self.files.reserve_shared_plot(&all_results(&campaigns), &all_ebn0s)?;
        for (index, label) in labels.iter().enumerate() {
            if INTERRUPTED.load(Relaxed) {
                break;
            }
            self.show(&format!("{}{label}: ", if index > 0 { "\n" } else { "" }))?;
            self.measure(&mut campaigns[index])?;
            self.files.write_plot(&all_results(&campaigns), &labels)?;
        }

        let entry = |((_, values), campaign): (&(Spec, Map<String, Value>), &Campaign)| {
            let mut entry = values.clone();
            entry.extend(json!(campaign.results).as_object().cloned().unwrap_or_default());
            entry
        };
        self.report.print(&json!({ "designs": designs.iter().zip(&campaigns).map(entry).collect::<Vec<_>>() }), "")?;
        if INTERRUPTED.load(Relaxed) {
            return Err(Error::Check(format!(
                "interrupted. {}",
                Campaign::keep_unfinished_sweep(&campaigns, &labels)?
            )));
        }
        campaigns.iter().try_for_each(Campaign::check_estimates)
    }

    fn campaign(&self, spec: Spec, files: ResultFiles) -> Result<Campaign> {
        let ebn0s = self.noise.ebn0s(spec.rate())?.map_or_else(|| parse_decibels("--ebn0", &self.ebn0), Ok)?;
        let plan = self.plan()?;
        plan.rare.map_or(Ok(()), |effort| effort.check(&spec, plan.channel, self.threads()))?;
        Campaign::start(spec, plan, ebn0s, files, self.resume)
    }

    fn measure(&self, campaign: &mut Campaign) -> Result<()> {
        let spec = campaign.spec.clone();
        let plan = campaign.results.plan;
        let runner = Runner {
            spec: &spec,
            plan: &plan,
            engine: self.engine.as_deref().map_or_else(|| Ok(Engine::fastest()), Engine::named)?,
            threads: self.threads(),
            interrupted: &INTERRUPTED,
        };
        let mut tester = self.tester.as_ref().map(|name| Connection::open(name, &spec, &plan)).transpose()?;
        let mut measure = |point: &mut Point, progress: &mut Event| match &mut tester {
            Some(tester) => tester.run(point, &INTERRUPTED, progress),
            None => {
                runner.run(point, progress);
                Ok(())
            }
        };
        catch_ctrl_c();
        campaign.run(&mut measure, &|text| self.show(text))
    }

    /// A run that writes files goes on when nobody reads its table any more.
    fn show(&self, text: &str) -> Result<()> {
        let printed = if self.report.json { Ok(()) } else { print(text) };
        if self.files.all().next().is_some() { Ok(()) } else { printed }
    }

    fn threads(&self) -> usize {
        self.threads.map_or_else(all_threads, Into::into)
    }

    fn plan(&self) -> Result<Plan> {
        let rare = self.method.effort(&[
            ("--max-bits", self.max_bits.is_some()),
            ("--min-errors", self.min_errors.is_some()),
            ("--chain-blocks", self.chain_blocks.is_some()),
            ("--tester", self.tester.is_some()),
        ])?;
        let max_bits = self.max_bits.unwrap_or(Plan::DEFAULT.max_bits);
        let min_errors = self.min_errors.unwrap_or(Plan::DEFAULT.min_errors);
        let is_on_board = self.tester.as_ref().is_some_and(|name| !name.eq_ignore_ascii_case(SIMULATED));
        let chain_blocks =
            self.chain_blocks.unwrap_or(if is_on_board { BOARD_CHAIN_BLOCKS } else { Plan::DEFAULT.chain_blocks });
        let shard = self.shard.unwrap_or(Shard::WHOLE);
        let channel = self.noise.channel;
        let tester = self.tester.is_some();
        Ok(Plan { seed: self.seed, max_bits, min_errors, chain_blocks, shard, channel, tester, rare })
    }
}

/// Such as `window=5,llr_bits=4`.
fn label(values: &Map<String, Value>) -> String {
    let pair = |(key, value): (&String, &Value)| format!("{key}={}", value.to_string().replace('"', ""));
    values.iter().map(pair).collect::<Vec<_>>().join(",")
}

fn catch_ctrl_c() {
    static CAUGHT: Once = Once::new();
    CAUGHT.call_once(|| {
        if let Err(error) = ctrlc::set_handler(|| INTERRUPTED.store(true, Relaxed)) {
            note(format_args!("warning: Ctrl-C will lose the point in progress: {error}"));
        }
    });
}
