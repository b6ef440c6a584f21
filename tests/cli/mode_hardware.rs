//! `code.modes` in the hardware. `sim` gives each block a random mode, unless `--mode` is set.

use crate::{Desk, assert_says};
use serde_json::{Value, json};

const CODE: &str = "--n 16 --window 2 code.coupling=direct code.rows=16 code.modes=[12,15,13]";
const TOPS: [&str; 4] = ["encoder", "decoder", "transmitter", "receiver"];

fn uses_every_mode(report: &Value) -> bool {
    report["blocks_by_mode"].as_array().is_some_and(|counts| counts.iter().all(|count| count.as_u64() > Some(0)))
}

#[test]
fn every_top_matches_the_model_on_every_back_end_and_passes_lint() {
    let desk = Desk::new();
    let config = format!("{CODE} link.data_bits=24 link.line_bits=5");
    let run =
        |backend| desk.json(&format!("sim {config} --chains 2 --blocks 10 --ebn0 4 --stall 0.3 --backend {backend}"));
    let native = run("rusthdl");
    let is_raised = |port: &str| native["status"][port].as_u64() > Some(0);
    assert!(uses_every_mode(&native) && native["receiver"]["output_rows"].as_u64() > Some(20), "{native}");
    assert!(["encoder_mode_error", "mode_error", "transmitter_mode_error"].into_iter().all(is_raised), "{native}");
    for other in ["icarus", "verilator"].map(run) {
        assert!(TOPS.iter().chain(&["status"]).all(|key| other[key] == native[key]), "{other}");
    }
    desk.run(&format!("generate {config} code.rows=32 link.line_mhz=10 link.registers=axi-lite"));
    let lint = "verilator --lint-only -Wall --language 1364-2005 --top-module staircase_endpoint hdl_out/rtl/*.v 2>&1";
    assert_eq!(desk.shell(lint), "");
    let sheet = desk.read("hdl_out/datasheet.md");
    for expected in ["| 1 | 15 | 7 | ", "- Mode 2: It needs", "| `s_axis_mode` | input | 2 |", "| 0x2c | `MODE` |"] {
        assert_says(&sheet, expected);
    }
}

#[test]
fn the_cores_decode_each_mode_as_the_model_does() {
    let desk = Desk::new();
    for keys in [
        "--n 64 --window 2 code.modes=[52,54,56,58] code.coupling=direct decoder.alpha_on=beta hardware.cores=2",
        "--n 32 --window 3 code.modes=[31,19,24,21,28,26,30,23] code.crc_bits=2 decoder.reduction=true decoder.iterations=2",
        "--n 16 --window 4 code.modes=[9,15,12] code.rows=16 hardware.rows_per_clock=8 decoder.sum_bits=7",
        "--n 16 --window 1 code.modes=[13] code.interleaver=std decoder.reverse=false",
    ] {
        let report = desk.json(&format!("sim {keys} --chains 2 --cut-after 24 --blocks 40 --ebn0 2 --stall 0.2"));
        assert!(uses_every_mode(&report) && report["bit_errors"] != 0, "{keys}: {report}");
    }
}

#[test]
fn a_change_of_mode_costs_no_clock_and_the_estimate_is_that_of_the_greatest_k() {
    let desk = Desk::new();
    let [mixed, steady] = ["0,2,1", "1"].map(|modes| desk.json(&format!("sim {CODE} --mode {modes}")));
    assert!(TOPS[..2].iter().all(|top| mixed[top]["timing_digest"] == steady[top]["timing_digest"]));
    for keys in ["link.data_bits=16 link.line_bits=3", "code.rows=128 hardware.rows_per_clock=16 link.line_bits=100"] {
        let estimate = desk.json(&format!("estimate {CODE} {keys}"));
        let measured = desk.json(&format!("sim {CODE} {keys} --mode 1 --blocks 3"));
        assert!(TOPS.iter().all(|top| estimate[top]["latency_cycles"] == measured[top]["latency_cycles"]), "{keys}");
        assert_eq!(estimate["decoder"]["info_bits_per_cycle"], measured["decoder"]["info_bits_per_cycle"]);
        assert_eq!([0, 1, 2].map(|mode| estimate["modes"][mode]["k"].clone()), [12, 15, 13].map(|k| json!(k)));
    }
}

#[test]
fn captured_samples_are_decoded_in_their_modes() {
    let desk = Desk::new();
    let config = format!("{CODE} --mode 2,0,1");
    desk.write("sent", "Each block has a rate of its own, and the chain goes on through all of them.");
    desk.run(&format!("encode {config} --input sent --output coded"));
    desk.run(&format!("channel {config} --ebn0 12 --input coded --output line.f32"));
    desk.run(&format!("sim {config} --input line.f32 --output received"));
    assert!(desk.read("received").starts_with(&desk.read("sent")));
}

#[test]
fn hardware_that_could_not_change_its_mode_is_refused() {
    let desk = Desk::new();
    for (command, message) in [
        ("estimate link.data_bits=8 link.line_mhz=10", "set link.registers to axi-lite"),
        ("generate link.data_bits=64", "a payload of 48 bits, and a link's hardware needs 78"),
        ("ber --tester verilator --ebn0 3", "the tester has no port for a block's mode"),
    ] {
        assert_says(&desk.fails(2, &format!("{command} {CODE}")), message);
    }
}
