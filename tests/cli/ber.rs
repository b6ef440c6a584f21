//! Error-rate campaigns: shards, interruption, and the files that they leave.

use crate::{Desk, assert_says};
use serde_json::Value;
use std::{
    io::{BufRead, BufReader},
    process::Stdio,
};

const CAMPAIGN: &str =
    "ber --n 32 code.coupling=direct --ebn0 2.5,3.25,9 --max-bits 2e6 --min-errors 50 --chain-blocks 30";

fn counts(mut results: Value) -> Value {
    results["points"].as_array_mut().unwrap().iter_mut().for_each(|point| point["seconds"] = Value::Null);
    results
}

#[test]
fn shards_in_separate_processes_add_up_to_one_run() {
    let desk = Desk::new();
    let shard = |index| {
        desk.command(&format!("{CAMPAIGN} --shard {index}/3 --output {index}.json")).stdout(Stdio::null()).spawn()
    };
    (0..3)
        .map(shard)
        .collect::<Vec<_>>()
        .into_iter()
        .for_each(|child| assert!(child.unwrap().wait().unwrap().success()));
    assert_eq!(counts(desk.json("merge 2.json 0.json 1.json")), counts(desk.json(CAMPAIGN)));
    assert_says(&desk.fails(2, "merge 0.json 1.json"), "each of the 3 shards");
    let shard = desk.read("0.json");
    assert_says(&desk.fails(2, "merge 0.json 1.json 2.json --output 0.json"), "another run");
    assert_eq!(desk.read("0.json"), shard);
    desk.run("merge 0.json 1.json 2.json --output all.json");
    desk.run("merge 0.json 1.json 2.json --output all.json");
}

#[test]
fn the_slurm_script_runs_its_shard() {
    let desk = Desk::new();
    let script = format!("'{}/scripts/ber.sbatch' example --ebn0 3 --max-bits 1e5", env!("CARGO_MANIFEST_DIR"));
    desk.shell(&format!("for id in 0 1; do SLURM_ARRAY_TASK_ID=$id SLURM_ARRAY_TASK_COUNT=2 bash {script}; done"));
    assert_eq!(
        counts(desk.json("merge ber-shard-0.json ber-shard-1.json")),
        counts(desk.json("ber example --ebn0 3 --max-bits 1e5"))
    );
}

#[test]
fn an_interrupted_run_keeps_its_points_and_resumes() {
    let desk = Desk::new();
    // The second point would never end.
    let endless = "ber example --max-bits 1e17 --output run.json --ebn0";
    let mut child =
        desk.command(&format!("{endless} 1,30")).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap().trim_start().starts_with("1.00")));
    desk.shell(&format!("kill -INT {}", child.id()));
    assert_eq!(child.wait().unwrap().code(), Some(1));
    let kept: Value = desk.read("run.json").parse().unwrap();
    assert!(kept["points"][0]["complete"] == true && kept["points"][1]["complete"] == false);

    let resumed = desk.json(&format!("{endless} 1,2 --resume"));
    assert_eq!((&resumed["points"][0], &resumed["points"][1]["complete"]), (&kept["points"][0], &Value::Bool(true)));
    assert_says(&desk.fails(2, &format!("{endless} 1 --resume --seed 2")), "differ in --seed");
}

#[test]
fn results_come_as_a_table_csv_and_svg() {
    let desk = Desk::new();
    let table = desk.run("ber paper-n64 --ebn0 4,12 --max-bits 1e5 --output a.json --output a.csv --plot a.svg");
    assert!(table.contains("BLER") && table.lines().last().unwrap().contains('<'), "{table}");
    assert_says(&desk.read("a.csv"), "\"\"interleaver\"\":\"\"frz\"\"");
    assert_says(&desk.read("a.svg"), "published");
    desk.shell("\"$POLARSTAIR\" plot a.json a.json --title '<b> & co' --output both.svg");
    assert_says(&desk.read("both.svg"), "&lt;b&gt; &amp; co");
}

#[test]
fn a_csv_or_a_plot_of_a_longer_or_another_run_is_not_replaced() {
    for (flag, name) in [("--output", "run.csv"), ("--plot", "run.svg")] {
        let desk = Desk::new();
        let ber = |flags: &str| format!("ber example {flags} {flag} {name}");
        desk.run(&ber("--ebn0 9 --max-bits 1e5"));
        desk.run(&ber("--ebn0 9,10 --max-bits 2e5"));
        desk.run(&ber("--ebn0 9,10 --max-bits 2e5"));
        let kept = desk.read(name);
        assert_says(&desk.fails(2, &ber("--ebn0 9,10 --max-bits 1e4")), "would be lost");
        assert_says(&desk.fails(2, &ber("--ebn0 9 --max-bits 2e5")), "would be lost");
        assert_says(&desk.fails(2, &ber("--ebn0 9,10 --max-bits 2e5 --window 4")), "another run");
        assert_eq!(desk.read(name), kept);

        desk.write(name, "my own work");
        assert_says(&desk.fails(2, &ber("--ebn0 9 --max-bits 1e4")), "choose another name");
    }
}
