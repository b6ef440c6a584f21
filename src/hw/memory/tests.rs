//! The memories' blocks under RustHDL's simulator and as Verilog, and the interleaving memories as a whole.

use super::{Direction, Interleaving, access::memory_access, address::address_generator, interleaving::Store};
use crate::{
    config::Spec,
    hdl::{Circuit, PowerUp, bits_for},
    testing::{StateMachineBench, seeded, spec},
};
use proptest::prelude::*;

#[test]
fn an_address_generator_adds_its_offset_round_the_block() {
    for (beats, offset) in [(2, 1), (8, 0), (8, 7), (64, 21), (4096, 3000)] {
        let mut bench = StateMachineBench::new(&address_generator(beats, offset));
        for beat in (0..beats).chain((0..beats).rev()) {
            bench.clock(&[("beat", beat)]);
            assert_eq!(bench.now["address"], (beat + offset) % beats);
        }
        bench.finish();
    }
}

#[test]
fn a_memory_access_passes_every_beat_of_the_jobs_that_want_it() {
    for (beats, start_beat) in [(8, 0), (8, 3), (8, 7), (32, 20)] {
        let mut bench = StateMachineBench::new(&memory_access(beats, start_beat));
        let wanted: Vec<bool> = (0..20).map(|_| bench.chance(0.5)).collect();
        for clock in 0..wanted.len() * beats {
            let seen = bench.clock(&[("job_beat", clock % beats), ("is_wanted", wanted[clock / beats].into())]);
            assert_eq!(seen.is_high("takes_job"), clock % beats == start_beat);
            match clock.checked_sub(start_beat + 1) {
                Some(earlier) => {
                    assert_eq!((seen.is_high("enable"), seen["beat"]), (wanted[earlier / beats], earlier % beats))
                }
                None => assert!(!seen.is_high("enable")),
            }
        }
        bench.finish();
    }
}

const BUFFERS: usize = 2;

/// Writes a block into an interleaving memory, each LLR being the low byte of `label(row, position)`. Gives
/// the block that is read back, row by row.
fn through_memory(
    spec: &Spec,
    direction: Direction,
    is_odd: bool,
    label: impl Fn(usize, usize) -> usize,
) -> Vec<usize> {
    let beats = spec.block_beats();
    let width = spec.row_bits();
    let interleaving = Interleaving::unskewed(spec, direction, 8).skewed(BUFFERS, Interleaving::MOST_SKEW);
    let memory = interleaving.memory("test", Store { role: "only", buffers: BUFFERS }, None);
    let mut circuit = Circuit::new("top", &memory.module, PowerUp::Noise(1));
    let writing = 32usize.next_multiple_of(beats);
    let reading = 2 * writing + beats;
    let latency = interleaving.read_latency(false);
    let mut elements = Vec::new();
    for clock in 0..reading + beats + latency {
        let rows = (0..spec.rows_per_clock()).map(|row| clock % beats * spec.rows_per_clock() + row);
        let labels = rows.flat_map(|row| (0..width).map(move |position| (row, position))).map(|(row, j)| label(row, j));
        circuit.set(&circuit.nets("write_data"), labels.flat_map(|label| (0..8).map(move |bit| label >> bit & 1 == 1)));
        for (port, first) in [("write", writing), ("read", reading)] {
            let enable = usize::from((first..first + beats).contains(&clock));
            let parity = memory.inputs.read.is_odd.map(|_| ("is_odd", is_odd.into()));
            for (field, value) in [("enable", enable), ("buffer", 1), ("beat", clock % beats)].into_iter().chain(parity)
            {
                circuit.set(
                    &circuit.nets(&format!("{port}_{field}")),
                    (0..bits_for(beats)).map(|bit| value >> bit & 1 == 1),
                );
            }
        }
        circuit.settle();
        if clock >= reading + latency {
            elements.extend(circuit.nets("read_data").chunks(8).map(|element| circuit.number(element) as usize));
        }
        circuit.tick(clock == 0);
    }
    elements
}

/// A bank has one port each direction, and the simulator corrupts a word that is read while it is
/// written. So a conflict, like an address used twice, would lose an LLR.
fn assert_memory_interleaves(code: &str, hardware: &str, is_odd: bool) {
    let yaml = format!("{{code: {{{code}}}, decoder: {{llr_bits: 8}}, hardware: {{{hardware}}}}}");
    let spec = spec(&yaml);
    for direction in [Direction::Interleave, Direction::Deinterleave] {
        let low_rows = through_memory(&spec, direction, is_odd, |row, _| row);
        // A block of more than 256 rows has short rows, which leave room for the rest of the row's number.
        let rest = through_memory(&spec, direction, is_odd, |row, position| (row >> 8) * spec.row_bits() + position);
        for (index, (low_row, rest)) in low_rows.into_iter().zip(rest).enumerate() {
            let here = (index / spec.row_bits(), index % spec.row_bits());
            let origin = ((rest / spec.row_bits()) << 8 | low_row, rest % spec.row_bits());
            let (from, to) = if direction == Direction::Interleave { (origin, here) } else { (here, origin) };
            assert_eq!(spec.code.interleaver.destination(is_odd, from.0, from.1), to, "{yaml}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(3))]

    #[test]
    fn every_square_memory_is_its_interleaver_at_every_size(seed: u32, ram_width in 8..=72, is_odd: bool) {
        for (n, kind) in (4..=9).flat_map(|power| ["std", "trs", "frz", "rnd"].map(|kind| (1 << power, kind))) {
            let code = format!("n: {n}, interleaver: {kind}, interleaver_seed: {seed}");
            assert_memory_interleaves(&code, &format!("ram_width: {ram_width}"), is_odd);
        }
    }

    #[test]
    fn so_is_a_memory_of_any_height_at_any_rows_a_clock(seed: u32, ram_width in 8..=72) {
        for (n, rows) in [(16, 8), (16, 16), (32, 4096), (64, 32), (64, 256), (256, 256)] {
            for rows_per_clock in [1, 2, 4, 8, 16].into_iter().filter(|&rows_per_clock| 2 * rows_per_clock <= rows) {
                let code = format!("n: {n}, rows: {rows}, interleaver: rnd, interleaver_seed: {seed}");
                assert_memory_interleaves(&code, &format!("ram_width: {ram_width}, rows_per_clock: {rows_per_clock}"), true);
            }
        }
    }
}
