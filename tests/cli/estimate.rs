//! `estimate` as a budget: shares of a device, times and rates.

use crate::{Desk, assert_says};
use serde_json::Value;

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn the_total_is_what_one_end_of_a_link_holds() {
    let desk = Desk::new();
    for (keys, tops) in [
        ("", &["encoder", "decoder"][..]),
        ("link.data_bits=16", &["transmitter", "receiver"]),
        ("link.line_mhz=10", &["endpoint"]),
    ] {
        let report = desk.json(&format!("estimate direct --n 32 {keys} --device LFE5U-25F"));
        for (resource, capacity) in [("luts", 24_288.0), ("ffs", 24_288.0), ("brams", 56.0)] {
            let sum: f64 = tops.iter().map(|top| number(&report[top][resource])).sum();
            assert_eq!(number(&report["total"][resource]), sum, "{keys}");
            assert!((number(&report["total"]["device_percent"][resource]) - 100.0 * sum / capacity).abs() < 0.051);
        }
    }
    assert_says(&desk.run("estimate gain --device 25F"), "it does not fit: ");
    assert_eq!(desk.json("estimate example --device xc7a35t")["family"], "xc7");
    assert_says(&desk.fails(2, "estimate example --device xc7a35t --family ecp5"), "choose one of LFE5U-25F");
}

#[test]
fn times_follow_the_clock_and_the_parts_add_up_to_the_latency_that_sim_measures() {
    let desk = Desk::new();
    let config =
        "direct --n 32 code.rows=32 code.outer_rows=1 link.data_bits=24 link.line_bits=7 hardware.clock_mhz=80";
    let report = desk.json(&format!("estimate {config}"));
    for backend in ["rusthdl", "icarus"] {
        let measured = desk.json(&format!("sim {config} --blocks 2 --backend {backend}"));
        for top in ["encoder", "decoder", "transmitter", "receiver"] {
            let estimate = &report[top];
            let clocks = number(&measured[top]["latency_cycles"]);
            assert_eq!(number(&estimate["latency_cycles"]), clocks, "{top} on {backend}");
            assert_eq!(estimate["latency_parts"].as_object().unwrap().values().map(number).sum::<f64>(), clocks);
            assert_eq!(number(&estimate["latency_us"]), clocks / 80.0);
            assert_eq!(number(&estimate["mbps"]), 80.0 * number(&estimate["info_bits_per_cycle"]));
        }
    }
    assert!(report["receiver"]["latency_parts"].as_object().unwrap().values().all(|clocks| number(clocks) > 0.0));
}

#[test]
fn a_sweep_has_every_figure_of_every_top_and_its_first_columns_stay() {
    let desk = Desk::new();
    let sweep = "estimate example code.rows=32 link.line_mhz=10 --sweep=window=2,3 --device 25F";
    let row = &desk.json(sweep)["designs"][1];
    let alone = desk.json("estimate example code.rows=32 link.line_mhz=10");
    for top in ["encoder", "transmitter", "receiver", "endpoint", "total"] {
        assert_eq!(row[format!("{top}_brams")], alone[top]["brams"], "{top}");
    }
    assert!(row["receiver_latency_us"].is_number() && row["total_percent_luts"].is_number());
    let first = "window,luts,ffs,brams,window_bits,latency_cycles,info_bits_per_cycle,fits,encoder_luts,encoder_ffs,";
    assert!(desk.run(&format!("{sweep} --csv")).starts_with(first));
    assert!(desk.run(sweep).lines().all(|line| line.len() <= 120));
}

#[test]
fn the_configs_for_small_parts_fit_them_and_match_the_model() {
    let desk = Desk::new();
    for (config, device, top, mbps) in [
        ("small", "LFE5U-25F", "endpoint", 250.0),
        ("tiny", "UP5K", "decoder", 50.0),
        ("ten-gigabit", "85F", "decoder", 1e4),
    ] {
        let report = desk.json(&format!("estimate {config} --device {device}"));
        assert_eq!(report["total"]["shortfalls"], Value::Array(Vec::new()), "{config}");
        assert!(number(&report[top]["mbps"]) >= mbps, "{config}");
    }
    assert!(number(&desk.json("estimate gain")["decoder"]["brams"]) <= 100.0);
    for config in ["tiny", "ten-gigabit"] {
        assert_eq!(desk.json(&format!("sim {config} --blocks 2 --stall 0.2"))["mismatches"], 0, "{config}");
    }
}
