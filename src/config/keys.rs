//! Every config key.

pub const KEYS: [&str; 38] = [
    "name",
    "code.n",
    "code.k",
    "code.rate",
    "code.rows",
    "code.coupling",
    "code.interleaver",
    "code.interleaver_seed",
    "code.frozen",
    "code.frozen.file",
    "code.frozen.order",
    "code.frozen.marks",
    "code.design_ebn0",
    "code.crc_bits",
    "decoder.algorithm",
    "decoder.window",
    "decoder.iterations",
    "decoder.list",
    "decoder.reduction",
    "decoder.arithmetic",
    "decoder.llr_bits",
    "decoder.message_bits",
    "decoder.sum_bits",
    "decoder.amplitude",
    "decoder.alpha",
    "decoder.alpha_on",
    "decoder.keep_saturated",
    "decoder.alpha_b",
    "decoder.weakest",
    "decoder.reverse",
    "hardware.rows_per_clock",
    "hardware.cores",
    "hardware.logic_depth",
    "hardware.ram_width",
    "hardware.ram_delay",
    "hardware.lut_delay",
    "hardware.soft_output",
    "hardware.clock_mhz",
];

pub const SECTIONS: [&str; 3] = ["code", "decoder", "hardware"];

/// A key as it is spelled in [`KEYS`]: letter case, and hyphens or spaces for underscores, do not matter.
pub fn normalise(key: &str) -> String {
    key.trim().to_lowercase().replace(['-', ' '], "_")
}

/// The key most like `unknown`. A right name in the wrong section counts as a near miss.
pub fn nearest(unknown: &str) -> &'static str {
    let leaf = |key: &'_ str| key.rsplit('.').next().unwrap_or_default().to_owned();
    let likeness =
        |key: &str| strsim::jaro_winkler(&leaf(unknown), &leaf(key)) + strsim::jaro_winkler(unknown, key) / 4.0;
    KEYS.into_iter().chain(SECTIONS).max_by(|a, b| likeness(a).total_cmp(&likeness(b))).unwrap_or(KEYS[0])
}
