//! `code.overlap`.

use super::{Desk, assert_says};
use std::fs;

#[test]
fn a_file_comes_through_with_any_overlap() {
    let desk = Desk::new();
    let data: Vec<u8> = (0..5000u32).map(|index| (index.wrapping_mul(2_654_435_761) >> 13) as u8).collect();
    desk.write("sent", &data);
    for config in [
        "--n 64 code.overlap=21 code.coupling=direct",
        "--n 64 code.overlap=16 code.rows=64 code.outer_rows=2",
        "--n 32 --k 24 code.overlap=[7,15,23,31] code.frozen=ga code.crc_bits=2",
        "--n 64 code.overlap=24 code.coupling=direct link.data_bits=32",
    ] {
        desk.run(&format!("encode {config} --input sent --output coded"));
        desk.run(&format!("channel {config} --input coded --output line.f32"));
        desk.run(&format!("decode {config} --input line.f32 --bytes 5000 --output received"));
        assert!(fs::read(desk.path("received")).unwrap() == data, "{config}");

        desk.run(&format!("channel {config} --ebn0 2 --input coded --output line.f32"));
        desk.fails(1, &format!("decode {config} --input line.f32 --bytes 5000 --output received"));
    }
}

#[test]
fn the_rate_is_charged_and_a_result_keeps_its_overlap() {
    let desk = Desk::new();
    let result = desk.json("ber --n 32 --k 24 code.overlap=[7,15,23,31] --ebn0 3 --max-bits 1e4 --output run.json");
    assert_eq!(result["rate"], 20.0 / 28.0);
    assert_eq!(result["config"]["code"]["overlap"], serde_json::json!([7, 15, 23, 31]));
    desk.run("plot run.json --output run.svg");
    assert_says(&desk.read("run.svg"), "overlap-4");
}

#[test]
fn the_frozen_positions_are_the_weakest_outside_the_overlap() {
    let desk = Desk::new();
    desk.write("sequence.txt", "0 1 2 4 8 3 5 6 9 10 12 7 11 13 14 15");
    for frozen in ["pw", "{file: sequence.txt}"] {
        desk.write("code.yaml", format!("code: {{n: 16, k: 9, overlap: [3, 7, 11, 15], frozen: {frozen}}}"));
        assert_eq!(desk.json("frozen code.yaml")["frozen"], serde_json::json!([0, 1, 2, 4, 5, 6, 8]));
    }
}

#[test]
fn what_cannot_be_done_is_refused() {
    let desk = Desk::new();
    for (keys, message) in [
        ("code.overlap=[12,14,15]", "it has position 12, whose coded bit depends on position 13"),
        ("code.overlap=9", "a count from 1 to 8"),
        ("code.overlap=0", "a count from 1 to 8"),
        ("code.overlap=[]", "has 0 positions"),
        ("code.overlap=[15,16]", "has position 16"),
        ("code.overlap=[15,15]", "position 15 twice"),
        ("code.overlap=4 --k 4", "from 5 to 15"),
        ("code.overlap=4 code.frozen=[0,12]", "position 12 is frozen, but lies in code.overlap"),
        ("code.overlap=4 code.coupling=none", "what a staircase's blocks share"),
        ("code.overlap=4 code.interleaver=std", "set it to rnd, trs or frz"),
        ("code.overlap=4 decoder.alpha_on=beta", "set it to message"),
    ] {
        assert_says(&desk.fails(2, &format!("ber --n 16 {keys}")), message);
    }
    for command in ["generate --out out", "sim", "estimate", "synth", "ber --tester verilator"] {
        assert_says(&desk.fails(2, &format!("{command} --n 16 code.overlap=4")), "for hardware, remove code.overlap");
    }
    assert!(!desk.path("out").exists());
}
