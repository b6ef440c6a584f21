//! Fills in the defaults and checks the keys against each other.

use super::{
    Algorithm, DecoderSpec, HardwareSpec, Settings, Spec, defaults, name_of, resolve_decoder::MAX_WINDOW,
    resolve_link::weak_sync_words, spec::Reset, warnings::Warnings,
};
use crate::{
    code::{Code, InterleaverKind},
    error::Result,
};
use serde_json::Value;
use std::path::Path;

const MAX_ROWS_PER_CLOCK: usize = 16;

impl Spec {
    /// Reads a config from text. A frozen-set file is looked for in the current folder.
    pub fn from_yaml(yaml: &str) -> Result<Self> {
        Settings::parse(yaml.as_bytes(), "config", Path::new(""))?.resolve()
    }

    /// Reads a config file.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        Settings::read(path.as_ref())?.resolve()
    }

    /// Opens a config as the command does: a file or, if there is no such file, the built-in config of that name.
    ///
    /// Each of `overrides` is a key and its value, as for `--set`.
    ///
    /// ```
    /// let spec = polarstair::Spec::open("gain", &[("decoder.window", "9")])?;
    /// assert_eq!((spec.n(), spec.window()), (64, 9));
    /// # Ok::<(), polarstair::Error>(())
    /// ```
    pub fn open(config: impl AsRef<Path>, overrides: &[(&str, &str)]) -> Result<Self> {
        let mut settings = Settings::open(config.as_ref())?;
        overrides.iter().try_for_each(|(key, value)| settings.set(key, value, "override"))?;
        settings.resolve()
    }

    /// The config with every default written out. [`from_yaml`](Self::from_yaml) gives this spec back.
    pub fn to_yaml(&self) -> String {
        let entry = |(key, value): (&String, &Value)| {
            format!("  {key}: {}\n", value.to_string().replace('"', "").replace(',', ", "))
        };
        let section = |(name, value): (&String, &Value)| match value.as_object() {
            Some(section) => format!("{name}:\n{}", section.iter().map(entry).collect::<String>()),
            None => format!("{name}: {value}\n"),
        };
        self.resolved().as_object().into_iter().flatten().map(section).collect()
    }
}

impl Settings {
    pub fn resolve(&self) -> Result<Spec> {
        let mut spec = self.resolve_keys()?;
        let more = self.warnings(&spec);
        spec.warnings.0.extend(more);
        Ok(spec)
    }

    pub(super) fn resolve_keys(&self) -> Result<Spec> {
        // Every module is `<name>_<role>`, so a name is never a Verilog keyword by itself.
        let is_identifier = |name: &str| {
            (1..=64).contains(&name.len())
                && !name.starts_with(|c: char| c.is_ascii_digit())
                && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        };
        let wanted = "a Verilog identifier (up to 64 letters, digits and underscores, with no digit first)";
        let name = self.get("name", wanted, |name| is_identifier(name).then(|| name.to_owned()))?;
        let seed = self.get("code.interleaver_seed", "a whole number below 2^64", |text| text.parse().ok())?;
        let interleaver_seed = seed.unwrap_or(1);
        let (code, frozen_warning) = self.code(interleaver_seed)?;
        let block_modes = self.block_modes(&code)?;
        let decoder = self.decoder(&code.middle())?;
        self.check_modes(&code, &decoder)?;
        self.check_overlap(&code, &decoder)?;
        let hardware = self.hardware(&code, &decoder)?;
        let link = self.link(&code, &decoder)?;
        let endpoint = self.endpoint(link)?;
        let warnings = Warnings(frozen_warning.into_iter().chain(link.and_then(|_| weak_sync_words(&code))).collect());
        let name = name.unwrap_or_else(|| "staircase".into());
        Ok(Spec { name, code, block_modes, interleaver_seed, decoder, hardware, link, endpoint, warnings })
    }

    fn rows_per_clock(&self, code: &Code) -> Result<usize> {
        let key = "hardware.rows_per_clock";
        let cause = match self.power_of_two(key, 1..=MAX_ROWS_PER_CLOCK)?.unwrap_or(1) {
            1 => return Ok(1),
            _ if !code.is_staircase() => {
                "shares a window memory, and coupling none has none; remove it, and place several cores side by side".into()
            }
            _ if code.interleaver.kind() == InterleaverKind::Std => {
                "must be 1 with the interleaver std, which turns each row into a column; set code.interleaver to rnd, trs \
                 or frz"
                    .into()
            }
            rows if 2 * rows > code.block_rows() => {
                format!("must be at most half of the block's {} rows; lower it, or raise code.rows", code.block_rows())
            }
            rows if !code.parity_rows().is_multiple_of(rows) => format!(
                "must divide the outer code's {} parity rows, so that a beat is all data or all parity; lower it, or set \
                 code.outer_rows to a multiple of {}",
                code.parity_rows(),
                rows / 2
            ),
            rows => return Ok(rows),
        };
        Err(self.error(key, cause))
    }

    fn hardware(&self, code: &Code, decoder: &DecoderSpec) -> Result<HardwareSpec> {
        let cores = self.integer("hardware.cores", 1..=MAX_WINDOW)?.unwrap_or(1);
        if cores > decoder.window {
            let cause = format!("must be at most {}: each core needs a check of the window to run", decoder.window);
            return Err(self.error("hardware.cores", cause));
        }
        let soft_output = self.flag("hardware.soft_output")?.unwrap_or(false);
        if soft_output && (code.is_staircase() || decoder.algorithm != Algorithm::Scan) {
            let coupling = name_of(code.coupling);
            let algorithm = name_of(decoder.algorithm);
            let cause = format!("needs coupling none and algorithm scan, not {coupling} and {algorithm}");
            return Err(self.error("hardware.soft_output", cause));
        }
        if soft_output && decoder.llr.is_narrow() {
            let cause = "gives LLRs as wide as the input's; set decoder.llr_bits to 4 or more";
            return Err(self.error("hardware.soft_output", cause));
        }
        let shortest_line = |key: &str, least: usize, store: &str| match self.integer(key, 0..=1024)? {
            Some(clocks) if (1..least).contains(&clocks) => {
                Err(self.error(key, format!("must be at least {least}, or 0 to keep delay lines out of {store}")))
            }
            clocks => Ok(clocks),
        };
        Ok(HardwareSpec {
            rows_per_clock: self.rows_per_clock(code)?,
            cores,
            logic_depth: self.integer("hardware.logic_depth", 1..=32)?.unwrap_or(defaults::LOGIC_DEPTH),
            ram_width: self.integer("hardware.ram_width", 8..=72)?.unwrap_or(defaults::RAM_WIDTH),
            ram_delay: shortest_line("hardware.ram_delay", 5, "RAM")?.unwrap_or(defaults::RAM_DELAY),
            lut_delay: shortest_line("hardware.lut_delay", 3, "LUT RAM")?.unwrap_or(0),
            soft_output,
            clock_mhz: self.real("hardware.clock_mhz", 1.0..=2000.0)?.unwrap_or(defaults::CLOCK_MHZ),
            reset: self.choice("hardware.reset", &[Reset::ActiveHigh, Reset::ActiveLow])?.unwrap_or(Reset::ActiveHigh),
        })
    }
}
