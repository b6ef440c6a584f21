//! `choose`.

use crate::{Desk, assert_says};
use serde_json::Value;

fn numbers(configs: &Value, key: &str) -> Vec<f64> {
    configs.as_array().unwrap().iter().map(|config| config[key].as_f64().unwrap()).collect()
}

#[test]
fn every_line_meets_the_need_and_the_strongest_is_written() {
    let desk = Desk::new();
    let choose = "choose --device LFE5U-45F --throughput 0.5Gb/s --overhead 33% --output link.yaml";
    let configs = &desk.json(choose)["configs"];
    assert!(numbers(configs, "ebn0_db").len() > 2 && numbers(configs, "ebn0_db").is_sorted());
    assert!(numbers(configs, "mbps").iter().all(|&mbps| mbps >= 500.0));
    assert!(numbers(configs, "overhead_percent").iter().all(|&overhead| overhead < 33.4));
    assert!(numbers(configs, "brams").iter().all(|&brams| brams <= 108.0));

    let first = &configs[0];
    let estimate = desk.json("estimate link.yaml");
    assert_eq!((&first["hardware_figures"], &first["luts"]), (&"estimated".into(), &estimate["total"]["luts"]));
    assert_eq!(first["mbps"], 125.0 * estimate["decoder"]["info_bits_per_cycle"].as_f64().unwrap());
    let sources: Vec<&Value> = configs.as_array().unwrap().iter().map(|config| &config["ebn0_source"]).collect();
    assert!(["short-run", "stored"].iter().all(|source| sources.iter().any(|found| found == source)), "{sources:?}");

    assert_crosses_near(&desk, "link.yaml", first);
    assert_says(&desk.fails(2, choose), "link.yaml exists already");
}

/// Another seed finds the BER of 1e-6 within 0.1 dB of what was said.
fn assert_crosses_near(desk: &Desk, config: &str, line: &Value) {
    let ebn0 = line["ebn0_db"].as_f64().unwrap();
    let ber = format!("ber {config} --ebn0 {},{} --max-bits 5e7 --seed 2", ebn0 - 0.1, ebn0 + 0.1);
    let points = &desk.json(&ber)["points"];
    assert!(points[0]["ber"].as_f64() > Some(1e-6) && points[1]["ber"].as_f64() < Some(1e-6), "{points}");
}

#[test]
fn a_link_is_counted_in_the_area_the_overhead_and_the_latency_and_the_reserve_stays_free() {
    let desk = Desk::new();
    let choose = "choose --device xc7z020clg400-1 --throughput 200 --overhead 40 --latency 60us --reserve 50% \
                  link.line_bits=4 decoder.llr_bits=1 code.n=64 --output link.yaml";
    let first = &desk.json(choose)["configs"][0];
    let estimate = desk.json("estimate link.yaml --device XC7Z020");
    let number = |value: &Value| value.as_f64().unwrap();
    assert_eq!((&first["luts"], &first["brams"]), (&estimate["total"]["luts"], &estimate["total"]["brams"]));
    assert!(estimate["total"]["device_percent"].as_object().unwrap().values().all(|percent| number(percent) <= 50.0));
    let latency = number(&estimate["transmitter"]["latency_us"]) + number(&estimate["receiver"]["latency_us"]);
    assert!(number(&first["latency_us"]) == latency && latency <= 60.0);
    let rate = number(&desk.json("ber link.yaml --ebn0 9 --max-bits 1")["rate"]);
    assert!((number(&first["overhead_percent"]) - 100.0 * (1.0 / rate - 1.0)).abs() < 1e-9 && rate > 1.0 / 1.405);
    assert_says(&desk.read("link.yaml"), "llr_bits: 1");
    assert_crosses_near(&desk, "link.yaml", first);
}

#[test]
fn a_part_that_is_not_listed_takes_a_budget_and_is_told_that_it_is_rough() {
    let desk = Desk::new();
    let need = "--throughput 100 --overhead 33 code.n=64 code.k=56 decoder.message_bits=4";
    assert_says(&desk.fails(2, &format!("choose --device 5CSEMA5 {need}")), "give --luts, --ffs and --ram");
    let report = desk.json(&format!("choose --luts 9k --ffs 18000 --ram 900kbit {need}"));
    assert!(numbers(&report["configs"], "brams").iter().all(|&brams| brams <= 50.0));
    assert!(numbers(&report["configs"], "luts").iter().all(|&luts| luts <= 9e3));
    assert_says(report["roughness"].as_str().unwrap(), "nothing was measured on your part");
}

#[test]
fn bad_flags_are_refused_with_the_fix() {
    let desk = Desk::new();
    let refusals = [
        ("--latency 20", "with its unit"),
        ("--reserve 0.3", "such as 30%"),
        ("--reserve 100%", "below 100"),
        ("--luts 9k", "cannot be used with"),
        ("link.line_bitz=4", "did you mean `link.line_bits`"),
        ("decoder.llr_bits=12", "from 1 to 8"),
        ("code.n=100", "a power of two"),
        ("decoder.window=0", "from 1 to 32"),
        ("hardware.rows_per_clock=3", "a power of two"),
        ("code.coupling=transform", "leave it out"),
    ];
    for (flags, fix) in refusals {
        assert_says(&desk.fails(2, &format!("choose --device 25F --throughput 100 --overhead 33 {flags}")), fix);
    }
}

#[test]
fn a_routed_config_is_offered_as_measured() {
    let desk = Desk::new();
    let line_of = |name: &str, mbps: usize| {
        let report = desk.json(&format!("choose --device 85F --throughput {mbps} --overhead 33"));
        report["configs"].as_array().unwrap().iter().find(|config| config["name"] == name).unwrap().clone()
    };
    let speed = line_of("speed", 5000);
    assert_eq!((&speed["hardware_figures"], &speed["ebn0_source"]), (&"measured".into(), &"stored".into()));
    assert_eq!(speed["yaml"], desk.run("init - --from speed"));

    // Its own clock rate is too low for this, and the one that it was routed at is not.
    desk.write("strong.yaml", line_of("gain", 1250)["yaml"].as_str().unwrap());
    assert!(desk.json("estimate strong.yaml")["decoder"]["mbps"].as_f64() >= Some(1250.0));
    assert_says(&desk.fails(2, "choose --device 85F --throughput 1GB/s --overhead 33"), "bytes");
}

#[test]
fn when_nothing_fits_each_nearest_change_does() {
    let desk = Desk::new();
    let need = [("--device", "LFE5U-25F"), ("--throughput", "4000"), ("--overhead", "15")];
    let words = |change: &str| {
        let kept =
            need.iter().filter(|(flag, _)| !change.starts_with(flag)).map(|(flag, value)| format!("{flag} {value}"));
        format!("choose {} {change}", kept.collect::<Vec<_>>().join(" "))
    };
    let output = desk.command(&words("--json --output none.yaml")).output().unwrap();
    assert!(output.status.code() == Some(1) && !desk.path("none.yaml").exists());
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    let nearest = report["nearest"].as_array().unwrap();
    assert!(nearest.len() >= 2, "{report}");
    for change in nearest.iter().map(|nearest| nearest["change"].as_str().unwrap()) {
        assert_says(&String::from_utf8_lossy(&output.stderr), change);
        desk.run(&words(change));
    }
    assert_says(&desk.fails(1, "choose --device 25F --throughput 100 --overhead 2"), "--overhead ");
    assert_says(&desk.fails(2, "choose --device 25F --throughput fast --overhead 7"), "such as 500M");
    assert_says(&desk.fails(2, "choose --device 25F --throughput 1G --overhead 0.25"), "percentage");
}
