//! The memories' blocks under RustHDL's simulator and as Verilog, and the interleaving memories as a whole.

use super::{Direction, Interleaving, access::memory_access, address::address_generator, interleaving::Store};
use crate::{
    hdl::{Circuit, PowerUp, bits_for},
    testing::{MachineBench, seeded, spec},
};
use proptest::prelude::*;

#[test]
fn an_address_generator_adds_its_offset_round_the_block() {
    for (rows, offset) in [(8, 0), (8, 7), (64, 21), (256, 200)] {
        let mut bench = MachineBench::new(&address_generator(rows, offset));
        for row in (0..rows).chain((0..rows).rev()) {
            bench.clock(&[("row", row)]);
            assert_eq!(bench.now["address"], (row + offset) % rows);
        }
        bench.finish();
    }
}

#[test]
fn a_memory_access_passes_every_row_of_the_jobs_that_want_it() {
    for (rows, start_row) in [(8, 0), (8, 3), (8, 7), (32, 20)] {
        let mut bench = MachineBench::new(&memory_access(rows, start_row));
        let wanted: Vec<bool> = (0..20).map(|_| bench.chance(0.5)).collect();
        for clock in 0..wanted.len() * rows {
            let seen = bench.clock(&[("job_row", clock % rows), ("is_wanted", wanted[clock / rows].into())]);
            assert_eq!(seen.is_high("takes_job"), clock % rows == start_row);
            match clock.checked_sub(start_row + 1) {
                Some(earlier) => {
                    assert_eq!((seen.is_high("enable"), seen["row"]), (wanted[earlier / rows], earlier % rows))
                }
                None => assert!(!seen.is_high("enable")),
            }
        }
        bench.finish();
    }
}

/// Writes a block whose LLRs are `label(row, position)` into an interleaving memory, and reads it back.
fn through_memory(
    yaml: &str,
    direction: Direction,
    is_odd: bool,
    label: impl Fn(usize, usize) -> usize,
) -> Vec<Vec<usize>> {
    let (side, interleaving) = (spec(yaml).row_bits(), Interleaving::new(&spec(yaml)));
    let memory = interleaving.memory("test", direction, Store { role: "only", buffers: 2 }, None);
    let mut circuit = Circuit::new("top", &memory.module, PowerUp::Noise(1));
    let (reading, latency) = (3 * side, interleaving.read_latency(false));
    let mut rows = Vec::new();
    for clock in 0..reading + side + latency {
        let data = (0..side).flat_map(|position| (0..8).map(move |bit| (position, bit)));
        circuit.set(
            &circuit.nets("write_data"),
            data.map(|(position, bit)| label(clock % side, position) >> bit & 1 == 1),
        );
        for (port, first) in [("write", side), ("read", reading)] {
            let enable = usize::from((first..first + side).contains(&clock));
            let parity = memory.inputs.read.is_odd.map(|_| ("is_odd", is_odd.into()));
            for (field, value) in [("enable", enable), ("buffer", 1), ("row", clock % side)].into_iter().chain(parity) {
                circuit.set(
                    &circuit.nets(&format!("{port}_{field}")),
                    (0..bits_for(side)).map(|bit| value >> bit & 1 == 1),
                );
            }
        }
        circuit.settle();
        if clock >= reading + latency {
            rows.push(circuit.nets("read_data").chunks(8).map(|lane| circuit.number(lane) as usize).collect());
        }
        circuit.tick(clock == 0);
    }
    rows
}

proptest! {
    #![proptest_config(seeded(3))]

    /// A bank has one port each direction, and the simulator spoils a word that is read while it is
    /// written. So a conflict, like an address used twice, would lose an LLR.
    #[test]
    fn every_address_generator_is_its_interleaver_at_every_size(seed: u32, ram_width in 8..=72, is_odd: bool) {
        for (n, kind) in (4..=9).flat_map(|power| ["std", "trs", "frz", "rnd"].map(|kind| (1 << power, kind))) {
            let yaml = format!(
                "{{code: {{n: {n}, interleaver: {kind}, interleaver_seed: {seed}}}, decoder: {{llr_bits: 8}}, \
                 hardware: {{ram_width: {ram_width}}}}}"
            );
            let interleaver = spec(&yaml).code.interleaver;
            for direction in [Direction::Interleave, Direction::Deinterleave] {
                let rows = through_memory(&yaml, direction, is_odd, |row, _| row);
                let positions = through_memory(&yaml, direction, is_odd, |_, position| position);
                for here in (0..n / 2).flat_map(|row| (0..n / 2).map(move |position| (row, position))) {
                    let origin = (rows[here.0][here.1], positions[here.0][here.1]);
                    let (from, to) = if direction == Direction::Interleave { (origin, here) } else { (here, origin) };
                    prop_assert_eq!(interleaver.destination(is_odd, from.0, from.1), to, "{}", yaml);
                }
            }
        }
    }
}
