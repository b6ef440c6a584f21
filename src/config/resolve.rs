//! Fills in the defaults and checks the keys against each other.

use super::{
    Algorithm, AlphaOn, Arithmetic, DecoderSpec, HardwareSpec, Settings, Spec, defaults, name_of,
    resolve_link::weak_marks,
    settings::whole_number,
    spec::{MAX_WINDOW_LLRS, Reset},
    warnings::Warnings,
};
use crate::{
    code::{Code, InterleaverKind, LlrFormat, Scale},
    error::Result,
    formats::text,
};
use std::path::Path;

const MAX_ROWS_PER_CLOCK: usize = 16;
const MAX_WIDTH: usize = 8;
const MAX_WINDOW: usize = 32;
const MAX_LIST: usize = 32;
const MAX_ITERATIONS: usize = 16;

impl Spec {
    /// Reads a config from text. A frozen-set file is looked for in the current folder.
    pub fn from_yaml(yaml: &str) -> Result<Self> {
        Settings::parse(yaml.as_bytes(), "config", Path::new(""))?.resolve()
    }

    /// Reads a config file.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        Settings::read(path.as_ref())?.resolve()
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
        let (code, doubt) = self.code(interleaver_seed)?;
        let decoder = self.decoder(&code)?;
        let hardware = self.hardware(&code, &decoder)?;
        let link = self.link(&code, &decoder)?;
        let warnings = Warnings(doubt.into_iter().chain(link.and_then(|_| weak_marks(&code))).collect());
        let name = name.unwrap_or_else(|| "staircase".into());
        Ok(Spec { name, code, interleaver_seed, decoder, hardware, link, warnings })
    }

    fn decoder(&self, code: &Code) -> Result<DecoderSpec> {
        use {Algorithm::*, Arithmetic::*};
        let algorithm = self.choice("decoder.algorithm", &[Scan, Sc, Scanl, SoftScl])?.unwrap_or(Scan);
        let arithmetic = self.choice("decoder.arithmetic", &[Fixed, Float, Exact])?.unwrap_or(Fixed);
        // A key that the chosen decoder has no use for is checked, then set to its neutral value.
        let used_if = |used: bool, value: usize| if used { value } else { 1 };
        let window = used_if(code.is_staircase(), self.integer("decoder.window", 1..=MAX_WINDOW)?.unwrap_or(5));
        let stored = code.block_rows() * code.row_bits() * (window + 1);
        if stored > MAX_WINDOW_LLRS {
            let cause = format!(
                "× N/2 × (W + 1) is {stored}, and a window holds at most {MAX_WINDOW_LLRS} LLRs; lower code.rows, code.n \
                 or decoder.window"
            );
            return Err(self.error("code.rows", cause));
        }
        let iterations = self.integer("decoder.iterations", 1..=MAX_ITERATIONS)?.unwrap_or(1);
        let iterations = used_if(matches!(algorithm, Scan | Scanl), iterations);
        let list =
            used_if(matches!(algorithm, Scanl | SoftScl), self.integer("decoder.list", 1..=MAX_LIST)?.unwrap_or(8));
        // With a list of one, each list decoder is its plain form, and takes that form's scaling.
        let plain = match (algorithm, list) {
            (Scanl, 1) => Scan,
            (SoftScl, 1) => Sc,
            _ => algorithm,
        };
        let [bits, message_bits, sum_bits] = self.widths(code)?;
        let has_beta = code.is_staircase() && matches!(algorithm, Scan | Scanl);
        let alpha_on = self.choice("decoder.alpha_on", &[AlphaOn::Message, AlphaOn::Beta])?.filter(|_| has_beta);
        let tuned = defaults::scaling(code, plain, arithmetic, bits, iterations);

        let reduction = self.flag("decoder.reduction")?.unwrap_or(false);
        if reduction && !code.is_staircase() {
            return Err(self.error("decoder.reduction", "needs a window; turn it off, or choose a staircase coupling"));
        }
        if reduction && code.crc.bits() == 0 {
            return Err(self.error("decoder.reduction", "skips rows that pass their CRC; set code.crc_bits, such as 3"));
        }

        let factor = |text: &str| text::number(text).filter(|factor| (1.0 / 256.0..=1.0).contains(factor));
        let wanted = "a factor from 1/256 to 1";
        let alpha = match self.list("decoder.alpha", wanted, factor)?.as_deref() {
            None => vec![tuned.alpha; window],
            Some(&[alpha]) => vec![alpha; window],
            Some(alphas) if alphas.len() == window => alphas.to_vec(),
            Some(alphas) => {
                let cause = format!("has {} factors; give one, or one for each of the {window} checks", alphas.len());
                return Err(self.error("decoder.alpha", cause));
            }
        };
        let highest_rank = code.n.min(16) - 1;
        let wanted_ranks = format!("two ranks [first, last] with first ≤ last ≤ {highest_rank}");
        let weakest = match self.list("decoder.weakest", &wanted_ranks, whole_number)?.as_deref() {
            None => tuned.weakest,
            Some(&[first, last]) if first <= last && last <= highest_rank => first..=last,
            Some(_) => return Err(self.error("decoder.weakest", format!("must be {wanted_ranks}"))),
        };
        Ok(DecoderSpec {
            algorithm,
            window,
            iterations,
            list,
            reduction,
            arithmetic,
            llr: LlrFormat { bits, amplitude: self.real("decoder.amplitude", 0.5..=127.0)?.unwrap_or(tuned.amplitude) },
            message_bits,
            sum_bits,
            alpha: alpha.into_iter().map(Scale::nearest).collect(),
            alpha_on: alpha_on.unwrap_or(AlphaOn::Message),
            keep_saturated: self.flag("decoder.keep_saturated")?.unwrap_or(false),
            alpha_b: Scale::nearest(self.get("decoder.alpha_b", wanted, factor)?.unwrap_or(tuned.alpha_b)),
            weakest,
            reverse: self.flag("decoder.reverse")?.unwrap_or(true),
        })
    }

    /// The bits of a channel LLR, a message and a sum. Each defaults to the one before, and may not be less.
    fn widths(&self, code: &Code) -> Result<[usize; 3]> {
        let at_least =
            |key: &str, narrower_key: &str, narrower: usize| match self.integer(key, 4..=MAX_WIDTH)? {
                Some(bits) if bits < narrower => Err(self
                    .error(key, format!("is {bits}, which is less than the {narrower} of {narrower_key}; raise it"))),
                bits => Ok(bits.unwrap_or(narrower)),
            };
        let llr_bits = self.integer("decoder.llr_bits", 4..=MAX_WIDTH)?.unwrap_or(5);
        let message_bits = at_least("decoder.message_bits", "decoder.llr_bits", llr_bits)?;
        // A plain polar code has no messages.
        let message_bits = if code.is_staircase() { message_bits } else { llr_bits };
        let narrower_key = if message_bits > llr_bits { "decoder.message_bits" } else { "decoder.llr_bits" };
        Ok([llr_bits, message_bits, at_least("decoder.sum_bits", narrower_key, message_bits)?])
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
            let (coupling, algorithm) = (name_of(code.coupling), name_of(decoder.algorithm));
            let cause = format!("needs coupling none and algorithm scan, not {coupling} and {algorithm}");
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
