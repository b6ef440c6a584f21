//! Every config key.

pub const KEYS: &[&str] = &[
    "name",
    "code.n",
    "code.k",
    "code.rate",
    "code.modes",
    "code.block_modes",
    "code.rows",
    "code.coupling",
    "code.overlap",
    "code.interleaver",
    "code.interleaver_seed",
    "code.frozen",
    "code.frozen.file",
    "code.frozen.order",
    "code.frozen.marks",
    "code.frozen.first",
    "code.frozen.bit_reversed",
    "code.frozen.mirrored",
    "code.design_ebn0",
    "code.bit_reversed",
    "code.systematic",
    "code.crc_bits",
    "code.crc_polynomial",
    "code.outer_rows",
    "decoder.algorithm",
    "decoder.window",
    "decoder.iterations",
    "decoder.list",
    "decoder.reduction",
    "decoder.arithmetic",
    "decoder.llr_bits",
    "decoder.llr_weight",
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
    "hardware.reset",
    "link.data_bits",
    "link.line_bits",
    "link.line_mhz",
    "link.packets",
    "link.max_packet_bytes",
    "link.sample_bits",
    "link.registers",
];

pub const SECTIONS: [&str; 4] = ["code", "decoder", "hardware", "link"];

/// A key as it is spelled in [`KEYS`]: letter case, and hyphens or spaces for underscores, do not matter.
pub fn normalise(key: &str) -> String {
    key.trim().to_lowercase().replace(['-', ' '], "_")
}

/// The key that `unknown` is a mistake for, if any is close: misspelt, cut short, or in the wrong section.
pub fn nearest(unknown: &str) -> Option<&'static str> {
    let leaf = |key: &'_ str| key.rsplit('.').next().unwrap_or_default().to_owned();
    let written = leaf(unknown);
    let distance = |key: &str| {
        let name = leaf(key);
        let edits = strsim::damerau_levenshtein(&written, &name);
        let starts = |whole: &str, part: &str| part.len() >= 3 && whole.starts_with(part);
        let is_part = starts(&name, &written) || starts(&written, &name);
        (3 * edits <= name.len() || is_part).then_some((edits, strsim::damerau_levenshtein(unknown, key)))
    };
    KEYS.iter().chain(&SECTIONS).filter_map(|&key| Some((distance(key)?, key))).min().map(|(_, key)| key)
}
