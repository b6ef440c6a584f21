//! Fills in the defaults and checks the keys against each other.

use super::{
    Algorithm, AlphaOn, Arithmetic, DecoderSpec, HardwareSpec, Settings, Spec, defaults, name_of,
    settings::whole_number, spec::MAX_WINDOW_LLRS,
};
use crate::{
    code::{Code, Coupling, Crc, FrozenSet, Interleaver, InterleaverKind, LlrFormat, Scale, noise_sigma},
    error::{Error, Result},
    formats::{
        frozen::{self, Expected, Marks, Order},
        text,
    },
};
use std::path::Path;

const MAX_ROWS: usize = 4096;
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
        let code = self.code(interleaver_seed)?;
        let decoder = self.decoder(&code)?;
        let hardware = self.hardware(&code, &decoder)?;
        Ok(Spec { name: name.unwrap_or_else(|| "staircase".into()), code, interleaver_seed, decoder, hardware })
    }

    fn code(&self, interleaver_seed: u64) -> Result<Code> {
        use {Coupling::*, InterleaverKind::*};
        let coupling = self.choice("code.coupling", &[Transform, Direct, None])?.unwrap_or(Transform);
        let lengths = if coupling == None { 8..=1024 } else { 16..=512 };
        let n = self.power_of_two("code.n", lengths)?.unwrap_or(128);
        let row_bits = coupling.row_bits(n);

        let construction = self.construction()?;
        let k = self.dimension(n, row_bits, &construction)?;
        let free = k - (n - row_bits);
        let crc_bits = self.integer("code.crc_bits", 0..=Crc::MAX_BITS)?.unwrap_or(0);
        if crc_bits >= free {
            let cause = format!("leaves no room for data in a row of {free} bits; lower it or raise code.k");
            return Err(self.error("code.crc_bits", cause));
        }

        let expected = Expected {
            n,
            len: row_bits,
            count: n - k,
            order: self.choice("code.frozen.order", &[Order::MostReliableFirst, Order::LeastReliableFirst])?,
            marks: self.choice("code.frozen.marks", &[Marks::Frozen, Marks::Information])?,
        };
        let design_ebn0 = self.real("code.design_ebn0", -10.0..=20.0)?.unwrap_or(defaults::DESIGN_EBN0);
        let frozen = match construction {
            Construction::Weight => FrozenSet::polarisation_weight(row_bits, n - k),
            Construction::Gaussian => {
                let sigma = noise_sigma(design_ebn0, free as f64 / row_bits as f64);
                FrozenSet::gaussian_approximation(row_bits, n - k, n, sigma)
            }
            Construction::List(positions) => frozen::from_list(&positions, expected)
                .map_err(|cause| self.error("code.frozen", format!("does not fit: {cause}")))?,
            Construction::File(path) => {
                let bytes = text::read_limited(&path, "frozen-set file", frozen::LARGEST_FILE)?;
                frozen::parse(&bytes, expected).map_err(|cause| Error::Input(format!("{}: {cause}", path.display())))?
            }
        };
        let kind = self.choice("code.interleaver", &[Std, Trs, Frz, Rnd])?.unwrap_or(defaults::interleaver(coupling));
        let interleaver = Interleaver::new(kind, &frozen, self.rows(coupling, kind, row_bits)?, interleaver_seed);
        Ok(Code { n, coupling, frozen, interleaver, crc: Crc::new(crc_bits) })
    }

    /// R. A plain polar code's interleaver is never used, and is square.
    fn rows(&self, coupling: Coupling, kind: InterleaverKind, row_bits: usize) -> Result<usize> {
        if coupling == Coupling::None && self.has("code.rows") {
            let cause = "is the height of a staircase's block, and coupling none has no blocks; remove it, or set \
                         code.coupling to direct";
            return Err(self.error("code.rows", cause));
        }
        let rows = self.power_of_two("code.rows", row_bits..=MAX_ROWS)?.unwrap_or(row_bits);
        if rows > row_bits && kind == InterleaverKind::Std {
            let cause = format!(
                "must be {row_bits} with the interleaver std, whose quarter turn fits only a square block; for a tall \
                 one, set code.interleaver to rnd, trs or frz"
            );
            return Err(self.error("code.rows", cause));
        }
        Ok(rows)
    }

    fn construction(&self) -> Result<Construction> {
        if let Some(path) = self.path("code.frozen.file")? {
            return Ok(Construction::File(path));
        }
        if let Some(key) = ["code.frozen.order", "code.frozen.marks"].into_iter().find(|key| self.has(key)) {
            return Err(self.error(key, "describes a file; set code.frozen.file too"));
        }
        match self.get("code.frozen", "", |text| Some(text.to_lowercase())).as_ref().map(Option::as_deref) {
            Ok(None | Some("pw")) => Ok(Construction::Weight),
            Ok(Some("ga")) => Ok(Construction::Gaussian),
            _ => {
                let positions =
                    self.list("code.frozen", "pw, ga, a list of positions or {file: PATH}", whole_number)?;
                Ok(Construction::List(positions.unwrap_or_default()))
            }
        }
    }

    /// K: as given, or from the rate, or from the length of a frozen list, or 7N/8.
    fn dimension(&self, n: usize, row_bits: usize, construction: &Construction) -> Result<usize> {
        let range = n - row_bits + 1..=n - 1;
        let k = self.integer("code.k", range.clone())?;
        let from_rate = self.real("code.rate", 0.0..=1.0)?.map(|rate| (rate * n as f64).round() as usize);
        let (key, k) = match (k, from_rate, construction) {
            (Some(k), Some(other), _) if k != other => {
                return Err(
                    self.error("code.rate", format!("gives K = {other}, but code.k is {k}; keep one of the two"))
                );
            }
            (Some(k), ..) => return Ok(k),
            (None, Some(k), _) => ("code.rate", k),
            (None, None, Construction::List(positions)) => ("code.frozen", n.saturating_sub(positions.len())),
            _ => return Ok(n / 8 * 7),
        };
        if !range.contains(&k) {
            let cause = format!("gives K = {k}, and at N = {n} K must be from {} to {}", range.start(), range.end());
            return Err(self.error(key, cause));
        }
        Ok(k)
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
        let tuned = defaults::scaling(code.coupling, plain, arithmetic, bits, iterations);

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
        })
    }
}

enum Construction {
    Weight,
    Gaussian,
    List(Vec<usize>),
    File(std::path::PathBuf),
}
