//! The validated description of a code, its decoder and its hardware.

use super::warnings::Warnings;
use crate::{
    code::{Code, Crc, Endpoint, Link, LlrFormat, Overlap, Scale},
    error::{Error, refuse},
};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use std::ops::RangeInclusive;

/// A code, its decoder and its hardware, checked and with every default filled in.
///
/// ```
/// let spec = polarstair::Spec::from_yaml("code: {n: 64, coupling: direct}")?;
/// assert_eq!((spec.row_bits(), spec.data_bits()), (32, 24));
/// # Ok::<(), polarstair::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Spec {
    pub(crate) name: String,
    pub(crate) code: Code,
    /// `code.block_modes`, or none if that is not set.
    pub(crate) block_modes: Vec<usize>,
    pub(crate) interleaver_seed: u64,
    pub(crate) decoder: DecoderSpec,
    pub(crate) hardware: HardwareSpec,
    pub(crate) link: Option<Link>,
    pub(crate) endpoint: Option<Endpoint>,
    pub(crate) warnings: Warnings,
}

/// The component decoder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Algorithm {
    Scan,
    Sc,
    Scanl,
    SoftScl,
}

/// The numbers that the model decodes with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Arithmetic {
    /// Saturating min-sum, as in the hardware.
    Fixed,
    /// Min-sum in floating point.
    Float,
    /// True box-plus in floating point.
    Exact,
}

/// What α scales, where a check's output is f(β, the other block's input).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum AlphaOn {
    /// The whole output.
    Message,
    /// Only β.
    Beta,
}

/// The level at which a top's reset acts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Reset {
    ActiveHigh,
    ActiveLow,
}

#[derive(Clone, Debug, PartialEq)]
pub struct DecoderSpec {
    pub algorithm: Algorithm,
    /// Checks run for each block, W. It is 1 for a plain polar code.
    pub window: usize,
    /// SCAN iterations, T.
    pub iterations: usize,
    /// Graphs or paths, L. It is 1 for `scan` and `sc`.
    pub list: usize,
    pub reduction: bool,
    pub arithmetic: Arithmetic,
    /// The channel's LLRs.
    pub llr: LlrFormat,
    /// What a level of the channel is worth in the messages' unit. It is 1 unless the LLRs are narrow.
    pub llr_weight: i8,
    /// Width of all that enters or leaves the component decoder. It is at least 3, and that of an LLR.
    pub message_bits: usize,
    /// Width of the sums inside the component decoder. It is at least that of a message.
    pub sum_bits: usize,
    /// α_E for each check of the window, newest first.
    pub alpha: Vec<Scale>,
    pub alpha_on: AlphaOn,
    /// Whether α_E leaves the greatest magnitude as it is.
    pub keep_saturated: bool,
    /// Soft-SCL's α_B.
    pub alpha_b: Scale,
    /// Soft-SCL's k_min and k_max: the ranks of the input magnitudes whose sum stands in for a
    /// missing competitor.
    pub weakest: RangeInclusive<usize>,
    /// Whether a check also sends a message to its newer block.
    pub reverse: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct HardwareSpec {
    /// Rows in a beat, P.
    pub rows_per_clock: usize,
    pub cores: usize,
    /// Levels of logic between pipeline registers: a gate is 1, a min-sum 3 and an adder 5.
    pub logic_depth: usize,
    /// Data width of the target's block RAM.
    pub ram_width: usize,
    /// Shortest delay line that goes into block RAM; 0 for none.
    pub ram_delay: usize,
    /// Shortest of the other delay lines that goes into LUT RAM; 0 for none.
    pub lut_delay: usize,
    pub soft_output: bool,
    /// For the clock constraint, and as the target of place and route.
    pub clock_mhz: f64,
    pub reset: Reset,
}

/// The word that a config uses for a choice.
pub fn name_of(choice: impl Serialize) -> String {
    json!(choice).as_str().unwrap_or_default().to_owned()
}

impl Spec {
    /// What in the config is allowed but probably not meant, such as a key that has no effect.
    pub fn warnings(&self) -> &[String] {
        &self.warnings.0
    }

    /// N, the length of the polar code.
    pub fn n(&self) -> usize {
        self.code.n
    }

    /// W, the checks that are run for each block. For a plain polar code it is 1.
    pub fn window(&self) -> usize {
        self.decoder.window
    }

    /// Coded bits in a row.
    pub fn row_bits(&self) -> usize {
        self.code.row_bits()
    }

    /// Information bits in a row, without the CRC. With `code.modes` it is the most that any mode has.
    pub fn data_bits(&self) -> usize {
        self.code.data_bits()
    }

    /// Rows in a block. For a plain polar code it is 1.
    pub fn block_rows(&self) -> usize {
        self.code.block_rows()
    }

    /// The rows of a block that hold data: all but the outer code's parity rows.
    pub fn data_rows(&self) -> usize {
        self.code.data_rows()
    }

    /// Information bits for each coded bit, with every overhead charged.
    ///
    /// With `code.modes` it is the mean over `code.block_modes`, and so by default the rate of mode 0.
    pub fn rate(&self) -> f64 {
        let modes = self.modes_in_turn();
        modes.iter().map(|&mode| self.rate_in(mode)).sum::<f64>() / modes.len() as f64
    }

    /// The longest packet, if the config has packets.
    pub(crate) fn max_packet_bytes(&self) -> Option<usize> {
        self.endpoint?.max_packet_bytes
    }

    /// The longest packet, for `feature`, which is refused without packets.
    pub(crate) fn require_packets(&self, feature: &str) -> Result<usize, Error> {
        let Some(most) = self.max_packet_bytes() else {
            refuse!("{feature} is for an endpoint with packets; set link.line_mhz, and link.packets to true");
        };
        Ok(most)
    }

    /// The same cores for use inside other hardware: with no link layer, and with an active-high reset.
    pub(crate) fn bare(&self) -> Self {
        Self { link: None, endpoint: None, ..self.with_active_high_reset() }
    }

    pub(crate) fn with_active_high_reset(&self) -> Self {
        Self { hardware: HardwareSpec { reset: Reset::ActiveHigh, ..self.hardware.clone() }, ..self.clone() }
    }

    /// Whether the two have the same code and decoder, and so the same error rates.
    pub(crate) fn decodes_like(&self, other: &Self) -> bool {
        self.code == other.code && self.modes_in_turn() == other.modes_in_turn() && self.decoder == other.decoder
    }

    pub(crate) fn has_active_low_reset(&self) -> bool {
        self.hardware.reset == Reset::ActiveLow
    }

    /// Rows in one beat of the hardware's streams.
    pub fn rows_per_clock(&self) -> usize {
        self.hardware.rows_per_clock
    }

    /// Beats in a block.
    pub(crate) fn block_beats(&self) -> usize {
        self.block_rows() / self.rows_per_clock()
    }

    /// Those of them that hold data.
    pub(crate) fn data_beats(&self) -> usize {
        self.data_rows() / self.rows_per_clock()
    }

    /// Whether a block has more than N/2 rows.
    pub(crate) fn is_tall(&self) -> bool {
        2 * self.block_rows() > self.n()
    }

    /// Bits in each of the decoder's input LLRs. One bit is the line's own bit; more are two's complement.
    pub fn llr_bits(&self) -> usize {
        self.decoder.llr.bits
    }

    /// The row and the position that the interleaver Π moves a bit to. A chain's first block is number 1.
    ///
    /// It is `None` outside the block, and for a plain polar code, which has no interleaver. With `code.overlap`, the
    /// block is that of the coupled bits alone.
    pub fn interleave(&self, block: u64, row: usize, position: usize) -> Option<(usize, usize)> {
        let width = self.row_bits() - self.code.uncoupled_bits();
        let exists = self.code.is_staircase() && row < self.block_rows() && position < width;
        exists.then(|| self.code.interleaver.destination(block % 2 == 1, row, position))
    }

    /// Blocks of zeros that end a chain.
    pub fn tail_blocks(&self) -> usize {
        self.decoder.window - 1
    }

    /// The config with every default written out. Read back, it gives this same spec, whatever
    /// the defaults have become.
    pub(crate) fn resolved(&self) -> Value {
        let Self { code, decoder, hardware, .. } = self;
        let alphas: Vec<f64> = decoder.alpha.iter().map(|alpha| alpha.factor()).collect();
        let alpha = if alphas.iter().all(|&alpha| alpha == alphas[0]) { json!(alphas[0]) } else { json!(alphas) };
        let mut config = json!({
            "name": self.name,
            "code": {
                "n": code.n,
                "k": code.k(),
                "coupling": code.coupling,
                "interleaver": code.interleaver.kind(),
                "interleaver_seed": self.interleaver_seed,
                "frozen": code.component_frozen().frozen().collect::<Vec<_>>(),
                "crc_bits": code.crc.bits(),
            },
            "decoder": {
                "algorithm": decoder.algorithm,
                "window": decoder.window,
                "iterations": decoder.iterations,
                "list": decoder.list,
                "reduction": decoder.reduction,
                "arithmetic": decoder.arithmetic,
                "llr_bits": decoder.llr.bits,
                "amplitude": decoder.llr.amplitude,
                "alpha": alpha,
                "alpha_b": decoder.alpha_b.factor(),
                "weakest": [decoder.weakest.start(), decoder.weakest.end()],
                "reverse": decoder.reverse,
            },
            "hardware": {
                "cores": hardware.cores,
                "logic_depth": hardware.logic_depth,
                "ram_width": hardware.ram_width,
                "ram_delay": hardware.ram_delay,
                "soft_output": hardware.soft_output,
                "clock_mhz": hardware.clock_mhz,
            },
        });
        if let Some(section) = config["code"].as_object_mut().filter(|_| code.has_modes()) {
            section.shift_remove("k");
            section.insert("frozen".into(), "pw".into());
        }
        for (section, key, value) in self.optional_keys() {
            config[section][key] = value;
        }
        if let Some(Link { data_bits, line_bits, .. }) = self.link {
            config["link"] = json!({ "data_bits": data_bits, "line_bits": line_bits });
        }
        if let Some(endpoint) = self.endpoint {
            let keys = [
                ("line_mhz", json!(endpoint.line_mhz)),
                ("packets", json!(endpoint.has_packets().then_some(true))),
                ("max_packet_bytes", json!(endpoint.max_packet_bytes)),
                ("sample_bits", json!(endpoint.sample_bits)),
                ("registers", json!(endpoint.has_registers.then_some("axi-lite"))),
            ];
            for (key, value) in keys.into_iter().filter(|(_, value)| !value.is_null()) {
                config["link"][key] = value;
            }
        }
        config
    }

    /// The section, the key and the value of those that a resolved config has only when they are set.
    ///
    /// Left out, they follow other keys or mean "none", so a flag can still change those others.
    fn optional_keys(&self) -> impl Iterator<Item = (&'static str, &'static str, Value)> {
        let Self { code, decoder, hardware, .. } = self;
        let overlap =
            |overlap: &Overlap| if overlap.is_at_end() { json!(overlap.bits()) } else { json!(overlap.inside()) };
        let optional = [
            (code.has_modes(), "code", "modes", json!(code.each_mode().map(|code| code.k()).collect::<Vec<_>>())),
            (!self.block_modes.is_empty(), "code", "block_modes", json!(self.block_modes)),
            (code.overlap.is_some(), "code", "overlap", json!(code.overlap.as_ref().map(overlap))),
            (self.is_tall(), "code", "rows", json!(self.block_rows())),
            (code.outer.is_some(), "code", "outer_rows", json!(code.parity_rows() / 2)),
            (code.is_bit_reversed, "code", "bit_reversed", json!(true)),
            (code.is_systematic, "code", "systematic", json!(true)),
            (
                code.crc != Crc::new(code.crc.bits()),
                "code",
                "crc_polynomial",
                json!(format!("{:#x}", code.crc.polynomial())),
            ),
            (decoder.llr.is_narrow(), "decoder", "llr_weight", json!(decoder.llr_weight)),
            (
                decoder.message_bits > decoder.llr.bits || decoder.llr.is_narrow(),
                "decoder",
                "message_bits",
                json!(decoder.message_bits),
            ),
            (decoder.sum_bits > decoder.message_bits, "decoder", "sum_bits", json!(decoder.sum_bits)),
            (decoder.alpha_on != AlphaOn::Message, "decoder", "alpha_on", json!(decoder.alpha_on)),
            (decoder.keep_saturated, "decoder", "keep_saturated", json!(true)),
            (hardware.rows_per_clock > 1, "hardware", "rows_per_clock", json!(hardware.rows_per_clock)),
            (hardware.lut_delay > 0, "hardware", "lut_delay", json!(hardware.lut_delay)),
            (self.has_active_low_reset(), "hardware", "reset", json!(hardware.reset)),
        ];
        optional.into_iter().filter_map(|(is_set, section, key, value)| is_set.then_some((section, key, value)))
    }

    /// One line that tells this spec from others.
    pub(crate) fn summary(&self) -> String {
        let Self { code, decoder, .. } = self;
        let ks: Vec<String> = code.each_mode().map(|code| code.k().to_string()).collect();
        let mut parts = vec![format!("N={} K={}", code.n, ks.join("/"))];
        if !self.block_modes.is_empty() {
            parts.push(self.only_mode().map_or("mixed".into(), |mode| format!("mode-{mode}")));
        }
        parts.extend(code.overlap.as_ref().map(|overlap| format!("overlap-{}", overlap.bits())));
        parts.extend(self.is_tall().then(|| format!("R={}", self.block_rows())));
        if code.is_staircase() {
            parts.push(format!("W={} {} {}", decoder.window, name_of(code.coupling), name_of(code.interleaver.kind())));
        }
        parts.push(name_of(decoder.algorithm));
        let widths = match decoder.sum_bits > decoder.llr.bits {
            true => format!("{}/{}/{}-bit", decoder.llr.bits, decoder.message_bits, decoder.sum_bits),
            false => format!("{}-bit", decoder.llr.bits),
        };
        let details = [
            (code.is_bit_reversed, "bit-reversed".into()),
            (code.is_systematic, "systematic".into()),
            (decoder.iterations > 1, format!("T={}", decoder.iterations)),
            (decoder.list > 1, format!("L={}", decoder.list)),
            (code.crc.bits() > 0, format!("CRC-{}", code.crc.bits())),
            (code.outer.is_some(), format!("outer-{}", code.parity_rows() / 2)),
            (decoder.reduction, "reduction".into()),
            (decoder.arithmetic == Arithmetic::Fixed, widths),
            (decoder.arithmetic != Arithmetic::Fixed, name_of(decoder.arithmetic)),
            (self.link.is_some(), "link".into()),
            (self.endpoint.is_some(), "endpoint".into()),
        ];
        parts.extend(details.into_iter().filter_map(|(applies, text)| applies.then_some(text)));
        parts.join(" ")
    }

    /// Refuses what only the model can do.
    pub(crate) fn check_buildable(&self) -> Result<(), Error> {
        if self.code.overlap.is_some() {
            refuse!(
                "a code.overlap other than the last N/2 positions exists only in the model (`ber`, `encode`, `decode`); \
                 for hardware, remove code.overlap"
            );
        }
        self.check_link_takes_modes()?;
        let decoder = &self.decoder;
        let buildable = if self.code.is_staircase() { "scan, scanl or sc" } else { "scan or sc" };
        if decoder.list > 1 && (decoder.algorithm == Algorithm::SoftScl || !self.code.is_staircase()) {
            refuse!(
                "{} with a list of {} exists only in the model (`ber`, `decode`); for hardware with coupling {}, \
                 set decoder.algorithm to {buildable}",
                name_of(decoder.algorithm),
                decoder.list,
                name_of(self.code.coupling)
            );
        }
        if decoder.arithmetic != Arithmetic::Fixed {
            refuse!("the hardware computes in fixed point; set decoder.arithmetic to fixed");
        }
        let unrolled =
            self.hardware.cores * self.rows_per_clock() * decoder.list * decoder.iterations * self.row_bits();
        if unrolled > MAX_UNROLLED {
            refuse!(
                "cores × rows a clock × list × iterations × row width is {unrolled}, and the limit of {MAX_UNROLLED} is \
                 already millions of LUTs; lower hardware.cores, hardware.rows_per_clock, decoder.list, \
                 decoder.iterations or code.n"
            );
        }
        let stored = self.hardware.cores * self.block_rows() * self.row_bits() * (decoder.window + 1);
        if stored > MAX_WINDOW_LLRS && self.is_tall() {
            refuse!(
                "each core has a window memory, and together they would hold {stored} LLRs, where the limit is \
                 {MAX_WINDOW_LLRS}; lower hardware.cores, and raise hardware.rows_per_clock instead"
            );
        }
        Ok(())
    }
}

/// Limit on the LLRs that enter unrolled decoding trees in one clock.
const MAX_UNROLLED: usize = 16_384;
/// Limit on the channel LLRs in a window. It keeps the model within a few hundred MB.
pub(super) const MAX_WINDOW_LLRS: usize = 1 << 23;
