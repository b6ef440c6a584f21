//! LLRs of 1 to 3 bits.

use crate::{Desk, assert_says};
use std::fs;

#[test]
fn the_hardware_equals_the_model() {
    let desk = Desk::new();
    let configs = [
        "code.coupling=direct code.rows=16 hardware.rows_per_clock=2 link.data_bits=16",
        "decoder.message_bits=5 decoder.algorithm=sc",
        "code.coupling=none",
        "code.coupling=direct decoder.message_bits=3 decoder.keep_saturated=true",
        "decoder.message_bits=3 decoder.algorithm=sc",
    ];
    for (bits, config) in (1..=3).flat_map(|bits| configs.map(|config| (bits, config))) {
        let sim = format!("sim --n 16 --window 3 --blocks 8 decoder.llr_bits={bits} {config}");
        for flags in ["--ebn0 7 --chains 2 --cut-after 6 --erase-every 7", "--pattern random"] {
            assert_eq!(desk.json(&format!("{sim} {flags}"))["mismatches"], 0, "{sim} {flags}");
        }
        if config.contains("link") {
            assert_eq!(desk.json(&format!("{sim} --ebn0 6 --backend icarus"))["mismatches"], 0, "{sim}");
        }
    }
}

#[test]
fn the_defaults_correct_a_noisy_line_and_each_bit_helps() {
    let desk = Desk::new();
    for (bits, ebn0) in [(1, 4.7), (2, 3.8), (3, 3.3)] {
        let run = format!("ber direct decoder.llr_bits={bits} --ebn0 {ebn0} --max-bits 1e6 --chain-blocks 40");
        let point = &desk.json(&run)["points"][0];
        assert!(point["ber"].as_f64() < Some(1e-4) && point["input_ber"].as_f64() > Some(1e-2), "{run}: {point}");
    }
}

#[test]
fn a_file_comes_back_from_samples_from_levels_and_from_the_lines_own_bits() {
    let desk = Desk::new();
    let data = b"hard decisions".repeat(60);
    desk.write("data", &data);
    let config = |bits: usize| format!("direct --n 32 --window 3 decoder.llr_bits={bits}");
    let decode = |bits: usize, input: &str| {
        desk.run(&format!("decode {} --input {input} --output out --bytes {}", config(bits), data.len()));
        assert!(fs::read(desk.path("out")).unwrap() == data, "{bits} bits, {input}");
    };
    desk.run(&format!("encode {} --input data --output coded", config(1)));
    for (bits, line) in [3, 2, 1].into_iter().flat_map(|bits| [(bits, "line.f32"), (bits, "line.i8")]) {
        desk.run(&format!("channel {} --input coded --output {line}", config(bits)));
        decode(bits, line);
    }
    let levels = fs::read(desk.path("line.i8")).unwrap();
    desk.write("line.hex", levels.iter().map(|&level| if level == 1 { "0\n" } else { "1\n" }).collect::<String>());
    decode(1, "line.hex");
}

#[test]
fn what_narrow_llrs_cannot_do_is_refused() {
    let desk = Desk::new();
    let refusals = [
        ("decoder.llr_bits=1 decoder.message_bits=2", "3 to 8"),
        ("decoder.llr_bits=2 decoder.message_bits=4 decoder.llr_weight=8", "room for 7"),
        ("decoder.llr_bits=3 decoder.message_bits=5 decoder.llr_weight=3", "power of two"),
        ("decoder.llr_weight=2", "1 to 3 bits"),
        ("decoder.llr_bits=3 code.coupling=none hardware.soft_output=true", "4 or more"),
    ];
    for (config, cause) in refusals {
        assert_says(&desk.fails(2, &format!("estimate {config}")), cause);
    }
}
