//! `code.modes` in the streams and in `ber`.

use super::{Desk, assert_says};
use serde_json::json;
use std::fs;

const CODE: &str = "--n 64 code.coupling=direct code.modes=[52,58,56]";

fn desk_with_data() -> (Desk, Vec<u8>) {
    let desk = Desk::new();
    let data: Vec<u8> =
        (0..6000u64).map(|index| (index.pow(3).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as u8).collect();
    desk.write("sent", &data);
    (desk, data)
}

#[test]
fn a_chain_in_one_mode_is_the_code_of_that_k() {
    let (desk, _) = desk_with_data();
    for keys in ["code.coupling=direct code.rows=64", "code.interleaver=std code.crc_bits=3"] {
        let keys = format!("--n 64 {keys} decoder.amplitude=7");
        for (mode, k) in [52, 58, 56].into_iter().enumerate() {
            let configs = [format!("{keys} code.modes=[52,58,56] --mode {mode}"), format!("{keys} --k {k}")];
            let [with_modes, without] = configs.map(|config| {
                desk.run(&format!("encode {config} --input sent --output coded"));
                let result = desk.json(&format!("ber {config} --ebn0 2.2 --max-bits 5e4"));
                let counts = ["bits", "bit_errors"].map(|name| result["points"][0][name].as_u64().unwrap());
                (fs::read(desk.path("coded")).unwrap(), result["rate"].clone(), counts)
            });
            assert!(with_modes == without && without.2[1] > 0, "{keys} at K = {k}");
        }
    }
}

#[test]
fn a_file_comes_through_while_the_mode_changes() {
    let (desk, data) = desk_with_data();
    for (keys, line_tells) in [
        ("", false),
        ("code.coupling=transform code.crc_bits=2", false),
        ("link.data_bits=24", true),
        ("link.line_bits=100 code.interleaver=std", true),
        ("link.line_mhz=10 link.packets=true", true),
    ] {
        let sender = format!("{CODE} {keys} --mode 0,1,1,2,0");
        let receiver = if line_tells { format!("{CODE} {keys}") } else { sender.clone() };
        desk.run(&format!("encode {sender} --input sent --output coded"));
        desk.run(&format!("channel {sender} --input coded --output line.f32"));
        let summary = desk.json(&format!("decode {receiver} --input line.f32 --output received"));
        assert!(fs::read(desk.path("received")).unwrap().starts_with(&data), "{keys}");
        let counts = summary["link"]["blocks_by_mode"].as_array().cloned().unwrap_or_default();
        assert_eq!(counts.iter().filter(|count| count.as_u64() > Some(10)).count(), 3 * usize::from(line_tells));
    }
}

#[test]
fn a_chain_that_is_decoded_in_the_wrong_mode_says_so() {
    let (desk, _) = desk_with_data();
    desk.run(&format!("encode {CODE} --mode 2 --input sent --output coded"));
    desk.run(&format!("channel {CODE} --ebn0 8 --input coded --output line.f32"));
    let decode = format!("decode {CODE} --input line.f32 --output received");
    assert_says(&desk.fails(1, &decode), "it was made in mode 2");
    assert_says(&desk.warnings(&format!("{decode} --mode 1")), "code.k 56");
}

#[test]
fn ber_charges_each_mode_its_own_rate_and_its_mode_word() {
    let desk = Desk::new();
    let ber = format!("ber {CODE} --ebn0 6 --max-bits 1e4");
    assert_says(&desk.warnings(&ber), "--sweep mode=0,1,2");
    let sweep = desk.json(&format!("{ber} --sweep=mode=0,1,2 link.data_bits=8"));
    let rates: Vec<_> = sweep["designs"].as_array().unwrap().iter().map(|design| design["rate"].clone()).collect();
    assert_eq!(rates, [20.0, 26.0, 24.0].map(|k| json!(3.0 * (32.0 * k - 16.0) / (56.0 + 3.0 * (64.0 + 1024.0)))));

    // After ten blocks of warm-up, the 15 that count start with the third of the four.
    let mixed = desk.json(&format!("{ber} --mode 0,0,1,0 --output mixed.json"));
    assert_eq!((&mixed["rate"], &mixed["points"][0]["blocks"]), (&json!(21.5 / 32.0), &json!(15)));
    assert_eq!(
        (&mixed["points"][0]["bits"], &mixed["points"][0]["bit_errors"]),
        (&json!(32 * (11 * 20 + 4 * 26)), &json!(0))
    );
    desk.run("plot mixed.json --output mixed.svg");
    assert_says(&desk.read("mixed.svg"), "K=52/58/56 mixed");
}

#[test]
fn what_does_not_go_with_modes_is_refused() {
    let desk = Desk::new();
    for (keys, message) in [
        ("--mode 3", "from 0 to 2"),
        ("code.block_modes=[]", "from 0 to 2"),
        ("code.modes=[]", "has 0 values of K"),
        ("code.modes=[52,32]", "each from 33 to 63"),
        ("code.modes=[52,53,52]", "K = 52 twice"),
        ("code.modes=[50,51,52,53,54,55,56,57,58]", "give from 1 to 8"),
        ("code.modes=[34,56] code.crc_bits=2", "leaves no room for data"),
        ("code.k=56 code.block_modes=0", "chooses among code.modes"),
        ("code.frozen=ga", "set code.frozen to pw"),
        ("code.coupling=none", "coupling none has no blocks"),
        ("code.overlap=8", "does not go with code.modes"),
        ("code.outer_rows=1", "remove one of the two"),
        ("code.interleaver=frz", "set it to rnd, trs or std"),
        ("decoder.algorithm=scanl", "set it to scan"),
    ] {
        assert_says(&desk.fails(2, &format!("ber {CODE} {keys}")), message);
    }
    desk.write("both.yaml", "code: {modes: [100, 112], k: 112}");
    assert_says(&desk.fails(2, "ber both.yaml"), "takes the place of code.k");
}
