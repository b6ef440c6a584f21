//! `ber --method rare`: estimates beside counts, their campaigns, and what they refuse.

use crate::{Desk, assert_says};
use serde_json::Value;

const CODE: &str = "ber --n 32 --window 3 code.coupling=direct";
const QUICK: &str = "--method rare --samples 40 --moves 8";

fn figures(results: &Value) -> Value {
    let mut points = results["points"].clone();
    points.as_array_mut().unwrap().iter_mut().for_each(|point| point["seconds"] = Value::Null);
    points
}

#[test]
fn an_estimate_agrees_with_a_count_in_either_way_of_failing() {
    let desk = Desk::new();
    for (design, greater, lesser) in [
        ("--n 32 --window 3 code.rows=64 code.outer_rows=1 --ebn0 4.4", "floor_ber", "collapse_ber"),
        ("--n 64 --window 6 code.rows=64 code.outer_rows=2 --ebn0 2.85", "collapse_ber", "floor_ber"),
    ] {
        let point = |flags: &str| desk.json(&format!("ber code.coupling=direct {design} {flags}"))["points"][0].clone();
        let (count, estimate) = (point("--min-errors 600"), point(QUICK));
        let number = |key: &str| estimate[key].as_f64().unwrap();
        assert!(count["bursts"].as_u64().unwrap() >= 20, "{count}");
        let ratio = number("ber") / count["ber"].as_f64().unwrap();
        assert!((0.5..2.0).contains(&ratio), "{count} {estimate}");
        assert!(number(greater) > number(lesser), "{estimate}");
        assert!((number(greater) + number(lesser) - number("ber")).abs() < 1e-9 * number("ber"));
        assert!(number("ber_low") < number("ber") && number("ber") < number("ber_high"));
    }
}

#[test]
fn threads_engines_shards_and_more_runs_change_no_figure() {
    let desk = Desk::new();
    let campaign = format!("{CODE} {QUICK} --ebn0 5");
    let whole = figures(&desk.json(&format!("{campaign} --threads 1")));
    assert_eq!(figures(&desk.json(&format!("{campaign} --threads 3 --engine portable"))), whole);
    assert_ne!(figures(&desk.json(&format!("{campaign} --seed 2"))), whole);

    for index in 0..3 {
        desk.run(&format!("{campaign} --shard {index}/3 --output {index}.json"));
    }
    assert_eq!(figures(&desk.json("merge 2.json 0.json 1.json")), whole);

    desk.run(&format!("{campaign} --runs 5 --output all.json"));
    assert_eq!(figures(&desk.json(&format!("{campaign} --output all.json --resume"))), whole);
    assert_says(&desk.fails(2, &format!("{campaign} --runs 5 --output all.json")), "all.json");
}

#[test]
fn an_estimate_is_marked_everywhere_and_never_joins_a_count() {
    let desk = Desk::new();
    let table = desk.run(&format!("{CODE} {QUICK} --ebn0 5 --output rare.json --output rare.csv"));
    assert_says(&table, "estimated and not counted");
    let results: Value = desk.read("rare.json").parse().unwrap();
    assert_eq!((&results["format"], &results["points"][0]["estimated"]), (&3.into(), &true.into()));
    assert_says(desk.read("rare.csv").lines().next().unwrap(), ",estimated,");

    desk.run(&format!("{CODE} --ebn0 4 --max-bits 1e6 --output count.json"));
    desk.run("plot count.json rare.json --output both.svg");
    assert_says(&desk.read("both.svg"), ", estimated");

    let count = desk.read("count.json");
    assert_says(&desk.fails(2, "merge count.json rare.json"), "a file of its own");
    assert_says(&desk.fails(2, &format!("{CODE} {QUICK} --ebn0 5 --output count.json --resume")), "a file of its own");
    assert_eq!(desk.read("count.json"), count);
}

#[test]
fn a_search_that_fails_its_checks_gives_no_figure() {
    let desk = Desk::new();
    let run = format!("{CODE} --method rare --samples 20 --moves 5 --runs 4 --ebn0 8 --output none.json");
    assert_says(&desk.fails(1, &run), "no estimate at 8.00 dB");
    let point = &desk.read("none.json").parse::<Value>().unwrap()["points"][0];
    assert!(["ber", "ber_low", "ber_high", "net_coding_gain_db"].iter().all(|key| point[key].is_null()), "{point}");
    assert!(point["no_estimate_reason"].is_string());
}

#[test]
fn what_the_method_does_not_cover_is_refused() {
    let desk = Desk::new();
    for (words, advice) in [
        ("default --method rare", "coupling: direct"),
        ("polar-sc --method rare", "coupling: direct"),
        ("direct decoder.arithmetic=float --method rare", "decoder.arithmetic"),
        ("direct --channel rayleigh --method rare", "Gaussian"),
        ("direct code.overlap=40 --method rare", "code.overlap"),
        ("modes --mode 0,1 --method rare", "one mode"),
        ("direct --method rare --max-bits 1e9", "--max-bits is for a count"),
        ("direct --method rare --tester sim", "--tester is for a count"),
        ("direct --runs 8", "add --method rare"),
    ] {
        assert_says(&desk.fails(2, &format!("ber {words} --ebn0 3")), advice);
    }
}
