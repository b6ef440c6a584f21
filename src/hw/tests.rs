//! The parts of the design by themselves. `verify` and `tests/` run the whole.

use super::{
    control::Plan,
    datapath::{cells::Cells, check::Check, small_modules},
    memory::{Direction as Way, Interleaving},
};
use crate::{
    hdl::{Builder, Circuit, Direction, bits_for},
    testing::{assert_verilog_matches, every_input, seeded, spec},
};
use proptest::prelude::*;
use std::collections::HashSet;

#[test]
fn every_leaf_cell_matches_its_verilog_on_every_input() {
    for width in 4..=9 {
        let mut m = Builder::default();
        let operands = [m.input("a", width, ""), m.input("b", width, "")];
        for cell in Cells::new(width).all().into_iter().cloned().chain(small_modules(width - 1)) {
            let inputs =
                cell.ports(Direction::Input).zip(&operands).map(|((_, port), bus)| bus.resized(port.width).into());
            let result = m.apply("result", &cell, inputs.collect());
            m.output(&cell.name, result, "");
        }
        assert_verilog_matches(&m.finish("cells", ""), &every_input(2 * width), 0);
    }
}

/// Writes a block whose LLRs are `label(row, position)` into an interleaving memory, and reads it back.
fn through_memory(yaml: &str, way: Way, is_odd: bool, label: impl Fn(usize, usize) -> usize) -> Vec<Vec<usize>> {
    let (side, interleaving) = (spec(yaml).row_bits(), Interleaving::new(&spec(yaml)));
    let mut circuit = Circuit::new("top", &interleaving.memory("test", way, &[("only", 2)]), 1);
    let (reading, latency) = (3 * side, interleaving.read_latency(1));
    let mut rows = Vec::new();
    for clock in 0..reading + side + latency {
        let data = (0..side).flat_map(|position| (0..8).map(move |bit| (position, bit)));
        circuit.set(
            &circuit.nets("only_write_data"),
            data.map(|(position, bit)| label(clock % side, position) >> bit & 1 == 1),
        );
        for (port, first) in [("only_write", side), ("read", reading)] {
            let enable = usize::from((first..first + side).contains(&clock));
            for (field, value) in [("enable", enable), ("buffer", 1), ("row", clock % side), ("is_odd", is_odd.into())]
            {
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

    /// A bank has one port each way, and the simulator spoils a word that is read while it is
    /// written. So a conflict, like an address used twice, would lose an LLR.
    #[test]
    fn every_address_generator_is_its_interleaver_at_every_size(seed: u32, ram_width in 8..=72, is_odd: bool) {
        for (n, kind) in (4..=9).flat_map(|power| ["std", "trs", "frz", "rnd"].map(|kind| (1 << power, kind))) {
            let yaml = format!(
                "{{code: {{n: {n}, interleaver: {kind}, interleaver_seed: {seed}}}, decoder: {{llr_bits: 8}}, \
                 hardware: {{ram_width: {ram_width}}}}}"
            );
            let interleaver = spec(&yaml).code.interleaver;
            for way in [Way::Interleave, Way::Deinterleave] {
                let rows = through_memory(&yaml, way, is_odd, |row, _| row);
                let positions = through_memory(&yaml, way, is_odd, |_, position| position);
                for here in (0..n / 2).flat_map(|row| (0..n / 2).map(move |position| (row, position))) {
                    let origin = (rows[here.0][here.1], positions[here.0][here.1]);
                    let (from, to) = if way == Way::Interleave { (origin, here) } else { (here, origin) };
                    prop_assert_eq!(interleaver.destination(is_odd, from.0, from.1), to, "{}", yaml);
                }
            }
        }
    }
}

#[test]
fn no_core_has_two_checks_in_one_slot() {
    for (window, cores) in (1..=32).flat_map(|window| [1, 2, 3, 7].map(|cores| (window, cores.min(window)))) {
        let spec = spec(&format!("{{code: {{n: 16}}, decoder: {{window: {window}}}, hardware: {{cores: {cores}}}}}"));
        let interleaving = Interleaving::new(&spec);
        let plan = Plan::new(&spec, &Check::new(&spec, interleaving.read_latencies()).timing, &interleaving);
        let slots: HashSet<_> =
            plan.offsets.iter().enumerate().map(|(stage, offset)| (stage % cores, offset % plan.period)).collect();
        assert_eq!(slots.len(), window);
    }
}
