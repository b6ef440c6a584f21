use super::{presets::PRESETS, *};
use crate::testing::{as_saved, spec};
use std::path::Path;

fn refusal(yaml: &str) -> String {
    Spec::from_yaml(yaml).expect_err(yaml).to_string()
}

#[test]
fn the_commented_config_shows_the_true_defaults() {
    let text = presets::find(Path::new("default")).unwrap();
    assert_eq!(spec(text), spec(""));
    let is_key = |line: &str| line.split_whitespace().nth(1).is_some_and(|word| word.ends_with(':'));
    let uncommented: Vec<_> =
        text.lines().map(|line| if is_key(line) { line.replacen("# ", "", 1) } else { line.into() }).collect();
    // `max_packet_bytes` needs packets, and the line's clock and samples have no default.
    let with_packets = uncommented.join("\n").replace("packets: false", "packets: true");
    assert_eq!(spec(&with_packets), spec("link: {data_bits: 32, line_mhz: 50, packets: true, sample_bits: 12}"));
}

#[test]
fn every_shipped_config_is_built_in_and_reads_back_from_its_resolved_form() {
    assert_eq!(std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/configs")).unwrap().count(), PRESETS.len());
    for (name, text) in PRESETS {
        assert_eq!(spec(&spec(text).resolved().to_string()), spec(text), "{name}");
    }
}

#[test]
fn the_optional_keys_read_back_too() {
    let full = spec(
        "{code: {rows: 128}, decoder: {message_bits: 6, sum_bits: 8, alpha_on: beta, keep_saturated: true}, \
         hardware: {rows_per_clock: 2, lut_delay: 5}}",
    );
    let plain =
        spec("code: {coupling: none, bit_reversed: true, systematic: true, crc_bits: 11, crc_polynomial: 0xb85}");
    assert_eq!(plain.code.crc.polynomial(), 0x385);
    for full in [full, plain] {
        assert_eq!(spec(&full.resolved().to_string()), full);
    }
}

#[test]
fn what_is_probably_not_meant_gets_a_warning() {
    for (yaml, expected) in [
        ("decoder:\n  algorithm: sc\n  list: 8", "line 3, column 3: decoder.list has no effect with sc"),
        ("decoder: {algorithm: sc, iterations: 2}", "decoder.iterations has no effect"),
        ("decoder: {alpha_b: 0.5}", "decoder.alpha_b has no effect with scan"),
        ("decoder: {llr_bits: 1, amplitude: 3}", "decoder.amplitude has no effect"),
        ("decoder: {arithmetic: float, llr_bits: 6}", "decoder.llr_bits has no effect"),
        ("{code: {coupling: none}, decoder: {window: 5}}", "decoder.window has no effect with coupling none"),
        ("code: {design_ebn0: 2}", "unless code.frozen is ga"),
        ("code: {interleaver_seed: 2}", "unless code.interleaver is rnd"),
        ("hardware: {lut_delay: 8}", "unless it is below hardware.ram_delay"),
        ("code: {n: 16, frozen: [1, 2, 3]}", "seems to count from 1; if so, set code.frozen.first to 1"),
        ("code: {n: 32, k: 24, rows: 128, outer_rows: 1}", "up to about 50 % of the blocks"),
        ("code: {n: 512, crc_bits: 13}", "repeats after 178 bits"),
        ("code: {n: 512, crc_bits: 15}", "set code.crc_polynomial to 0x"),
    ] {
        let spec = spec(yaml);
        assert!(matches!(spec.warnings(), [warning] if warning.contains(expected)), "{yaml}: {:?}", spec.warnings());
    }
}

#[test]
fn sound_configs_get_no_warning() {
    let others = [
        "decoder: {llr_bits: 3, message_bits: 3}",
        "code: {n: 256, crc_bits: 15}",
        "code: {crc_bits: 3}",
        "decoder: {arithmetic: float}",
    ];
    for yaml in PRESETS.iter().map(|(_, text)| *text).chain(others) {
        for written in [yaml.into(), spec(yaml).resolved().to_string()] {
            assert_eq!(spec(&written).warnings(), [""; 0], "{written}");
        }
    }
}

#[test]
fn the_way_a_config_was_saved_does_not_matter() {
    let text = "code:\n  n: 64\n  rate: 7/8\n  coupling: direct\ndecoder:\n  algorithm: soft-scl\n  reverse: false\n";
    for bytes in
        as_saved(text).into_iter().chain([text.replace("  ", "\t").into(), text.replace("7/8", "0.875").into()])
    {
        let settings = Settings::parse(&bytes, "test", Path::new("")).unwrap();
        assert_eq!(settings.resolve().unwrap(), spec(text), "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn a_flag_overrides_the_other_way_of_giving_k() {
    let mut settings = Settings::parse(b"code: {rate: 7/8}", "test", Path::new("")).unwrap();
    settings.set("code.k", "100", "--k").unwrap();
    assert_eq!(settings.resolve().unwrap().code.k(), 100);
}

#[test]
fn a_refusal_names_the_place_the_cause_and_the_fix() {
    for (yaml, expected) in [
        (
            "code:\n  n: 64\ndecoder:\n  windw: 3",
            "line 4, column 3: unknown key `decoder.windw`; did you mean `decoder.window`?",
        ),
        ("window: 3", "did you mean `decoder.window`?"),
        ("code: {n: 100}", "code.n must be a power of two from 16 to 512, not `100`"),
        ("code: {k: 64}", "from 65 to 127"),
        ("code: {k: 100, rate: 7/8}", "keep one of the two"),
        ("code: {n: 16, frozen: [0, 9]}", "below N/2"),
        ("decoder: {window: 33}", "from 1 to 32"),
        ("decoder: {reduction: true}", "set code.crc_bits"),
        ("decoder: {alpha: [0.5, 0.6]}", "one for each of the 5 checks"),
        ("hardware: {cores: 6}", "at most 5"),
        ("code: {rows: 32}", "code.rows must be a power of two from 64 to 4096"),
        ("code: {rows: 8192}", "code.rows must be a power of two from 64 to 4096"),
        ("code: {rows: 128, interleaver: std}", "fits only a square block; for a tall one, set code.interleaver"),
        ("code: {rows: 128, coupling: none}", "coupling none has no blocks"),
        ("{code: {n: 512, rows: 4096}, decoder: {window: 8}}", "lower code.rows, code.n or decoder.window"),
        ("code: {outer_rows: 1, coupling: none}", "has no blocks"),
        ("code: {outer_rows: 1, crc_bits: 3}", "does not go with a CRC"),
        ("code: {n: 16, outer_rows: 3}", "over half of the block's 8"),
        ("code: {n: 16, rows: 64, outer_rows: 1}", "only 32 rows apart"),
        ("{code: {outer_rows: 1}, hardware: {rows_per_clock: 4}}", "must divide the outer code's 2 parity rows"),
        ("hardware: {rows_per_clock: 3}", "a power of two from 1 to 16"),
        ("{code: {n: 16}, hardware: {rows_per_clock: 8}}", "at most half of the block's 8 rows"),
        ("{code: {interleaver: std}, hardware: {rows_per_clock: 2}}", "must be 1 with the interleaver std"),
        ("{code: {coupling: none}, hardware: {rows_per_clock: 2}}", "place several cores side by side"),
        ("decoder: {llr_bits: 6, message_bits: 5}", "less than the 6 of decoder.llr_bits; raise it"),
        ("decoder: {message_bits: 7, sum_bits: 6}", "less than the 7 of decoder.message_bits; raise it"),
        ("hardware: {lut_delay: 2}", "at least 3, or 0"),
        ("code: {systematic: true}", "in the codeword of a plain polar code; remove it, or set code.coupling"),
        ("code: {punctured: true}", "unknown key `code.punctured`; remove it"),
        ("decoder: {iter: 2}", "did you mean `decoder.iterations`?"),
        ("decoder: {window_size: 2}", "did you mean `decoder.window`?"),
        ("code: {m: 64}", "unknown key `code.m`; remove it"),
        ("code: {bit_reversed: true}", "set code.coupling to none"),
        ("code: {crc_polynomial: 0x1021}", "set code.crc_bits too"),
        ("code: {crc_bits: 16, crc_polynomial: 0x8408}", "highest power first"),
        ("code: {crc_bits: 8, crc_polynomial: 0x1021}", "no generator of degree 8"),
        ("code: {frozen: {first: 1}}", "set code.frozen.file too"),
        ("name: my core", "Verilog identifier"),
        ("name: 9lives", "Verilog identifier"),
    ] {
        assert!(refusal(yaml).contains(expected), "{}", refusal(yaml));
    }
}

#[test]
fn a_refusal_gives_the_line_and_the_column() {
    for (yaml, expected) in [
        ("code: {k: 60, n: 100}", "line 1, column 15: code.n must be"),
        ("A title\n# n: 3\ncode:\n\tk: 60\n\tn: 100", "line 5, column 2: code.n must be"),
        (
            "code:\n  frozen: {bit_reversed: no}\n  bit_reversed: maybe\n  n: 16",
            "line 2, column 12: code.frozen.bit_rev",
        ),
        ("code:\n  frozen: {bit_reversed: no}\n  bit_reversed: maybe\n  frozen: [0]", "line 3, column 3: code.bit_rev"),
        ("---\n---\nhardware:\n    cores: 6", "line 4, column 5: hardware.cores must be at most 5"),
        ("{\"name\": \"a\",\n \"décodeur\": {\"é\": 1}}", "line 2, column 2: unknown key"),
        ("code:\n  n: 64\n  N: 32", "line 2, column 3: code.n is set again"),
        ("code:\n  n: 64\n k: 60", "line 3, column 2: "),
        ("code:\n  n: !big 64", "line 2, column 6: "),
        ("name: a\n---\nname: b", "line 3, column 1: there is more than one"),
        ("# A list\n- 1", "line 2, column 1: expected `key: value`"),
    ] {
        assert!(refusal(yaml).starts_with(&format!("config, {expected}")), "{}", refusal(yaml));
    }
}

#[test]
fn hostile_sizes_are_refused() {
    let bomb =
        (1..30).fold("a0: &a0 [x, x]\n".to_owned(), |text, n| format!("{text}a{n}: &a{n} [*a{0}, *a{0}]\n", n - 1));
    for yaml in [bomb, "[".repeat(30_000), "#".repeat(70_000)] {
        assert!(refusal(&yaml).len() < 300);
    }
}

#[test]
fn what_only_the_model_can_do_is_refused_for_hardware() {
    let error = spec("decoder: {algorithm: soft-scl}").check_buildable().unwrap_err().to_string();
    assert!(error.contains("only in the model") && error.contains("scan, scanl or sc"), "{error}");
    assert!(spec("decoder: {algorithm: soft-scl, list: 1}").check_buildable().is_ok());
}
