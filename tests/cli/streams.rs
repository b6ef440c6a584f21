//! `encode`, `channel` and `decode`, through pipes and files.

use crate::{Desk, assert_says};

fn desk_with_data() -> Desk {
    let desk = Desk::new();
    desk.write("data", (0..10_007u32).map(|index| ((index * index) >> 3) as u8).collect::<Vec<_>>());
    desk
}

#[test]
fn a_file_comes_back_exactly_through_pipes() {
    desk_with_data().shell(
        "\"$POLARSTAIR\" encode direct < data | \"$POLARSTAIR\" channel direct --ebn0 3.5 |
         \"$POLARSTAIR\" decode direct --bytes 10007 | cmp - data",
    );
}

#[test]
fn a_tall_block_brings_a_file_back_at_1_db_from_shannon() {
    desk_with_data().shell(
        "\"$POLARSTAIR\" encode gain < data | \"$POLARSTAIR\" channel gain --ebn0 2.65 |
         \"$POLARSTAIR\" decode gain --bytes 10007 | cmp - data",
    );
}

#[test]
fn formats_go_by_extension() {
    let desk = desk_with_data();
    desk.run("encode direct --input data --output coded");
    for name in ["samples.f32", "samples.f64", "levels.i8", "levels.s16", "levels.u8", "samples.txt"] {
        desk.run(&format!("channel direct --input coded --output {name}"));
        desk.run(&format!("decode direct --input {name} --bytes 10007 --output back"));
        desk.shell("cmp data back");
    }
}

#[test]
fn a_truncated_stream_is_reported_and_what_can_be_decoded_is_written() {
    let desk = desk_with_data();
    desk.shell("\"$POLARSTAIR\" encode direct < data | \"$POLARSTAIR\" channel direct > all; head -c 300001 all > cut");
    let message = desk.fails(2, "decode direct --input cut --output back");
    for expected in ["value 75000 (block 19, row 19, position 56)", "tail is missing"] {
        assert_says(&message, expected);
    }
    desk.shell("cmp -n 5000 data back");
}

#[test]
fn a_closed_pipe_and_a_full_disk_end_cleanly() {
    let desk = desk_with_data();
    assert_eq!(
        desk.shell("\"$POLARSTAIR\" encode --input /dev/zero 2> errors | head -c 1 > /dev/null; cat errors"),
        ""
    );
    assert_says(&desk.fails(2, "encode --input data --output /dev/full"), "cannot write /dev/full: No space left");
    assert_says(&desk.shell("! \"$POLARSTAIR\" estimate example 2>&1 > /dev/full"), "No space left");
    assert_says(&desk.fails(2, "encode --input data --output ./data"), "same file");
}

#[test]
fn a_sigmf_recording_is_read_by_either_of_its_names() {
    let desk = desk_with_data();
    desk.run("encode direct --input data --output coded");
    desk.run("channel direct --input coded --format i16 --output link.sigmf-data");
    desk.write("link.sigmf-meta", r#"{"global": {"core:datatype": "ci16_le"}, "captures": [], "annotations": []}"#);
    assert_says(&desk.fails(2, "decode direct --input link.sigmf-meta --output back"), "--iq qpsk");
    for name in ["link.sigmf-meta", "link.sigmf-data"] {
        desk.run(&format!("decode direct --input {name} --iq qpsk --bytes 10007 --output back"));
        desk.shell("cmp data back && rm back");
    }
}

#[test]
fn the_default_round_trip_gives_the_file_back_at_any_rate() {
    let desk = desk_with_data();
    for (coupling, free) in [("direct", 32), ("transform", 32), ("none", 64)] {
        for sixteenths in [2, 8, 15] {
            let config = format!("--set code.coupling={coupling} --n 64 --k {}", 64 - free + free * sixteenths / 16);
            desk.shell(&format!(
                "\"$POLARSTAIR\" encode {config} < data | \"$POLARSTAIR\" channel {config} |
                 \"$POLARSTAIR\" decode {config} --bytes 10007 | cmp - data"
            ));
        }
    }
}

#[test]
fn every_channel_gives_the_file_back_by_default() {
    let desk = Desk::new();
    desk.write("data", include_bytes!("../../LICENSE-APACHE"));
    for config in ["direct", "optical-25", "polar-sc"] {
        for channel in ["awgn", "bsc", "bec", "rayleigh", "16qam"] {
            desk.shell(&format!(
                "\"$POLARSTAIR\" encode {config} < data | \"$POLARSTAIR\" channel {config} --channel {channel} |
                 \"$POLARSTAIR\" decode {config} --bytes $(wc -c < data) | cmp - data"
            ));
        }
    }
}
