//! Every gate and storage primitive in Verilog against its Rust simulation, and the pipeliner.

use super::{verilog::Library, *};
use crate::testing::{assert_verilog_matches, beat, every_input, random_inputs, seeded};
use proptest::prelude::*;
use std::rc::Rc;

fn all_gates(width: usize) -> Rc<Module> {
    let mut m = Builder::default();
    let (select, a, b) = (m.input("select", 1, ""), m.input("a", width, ""), m.input("b", width, ""));
    for &gate in Gate::ALL.iter().filter(|gate| gate.is_bitwise() || width <= 32) {
        let operands = match gate {
            Gate::Not | Gate::Any | Gate::Parity => vec![&a],
            Gate::Mux => vec![&select, &a, &b],
            _ => vec![&a, &b],
        };
        m.output(&format!("y_{gate:?}"), Expr::gate(gate, operands.into_iter().map(Expr::from).collect()), "");
    }
    if width <= 32 {
        // Where Verilog's precedence or its wider carry would differ from Rust's.
        m.output("nested", (&a & &b).equals(&b) ^ (&a + &b).less_than(!&a) ^ (!(&a | &b)).any() ^ !a.parity(), "");
    }
    m.finish("gates", "")
}

#[test]
fn every_gate_matches_its_verilog() {
    for width in [1, 4] {
        assert_verilog_matches(&all_gates(width), &every_input(2 * width + 1), 0);
    }
    for width in [32, 70] {
        assert_verilog_matches(&all_gates(width), &random_inputs(2 * width + 1, 300), 0);
    }
}

#[test]
fn registers_match_their_verilog() {
    let mut m = Builder::default();
    let (data, enable) = (m.input("data", 5, ""), m.input_flag("enable", ""));
    let all = [
        m.register("plain", &data),
        m.sample("sampled", &data, enable),
        m.delay_when("line", &data, 2, enable),
        m.counter("count", 5, 3, enable),
    ];
    m.output("all", Bus::join(&all), "");
    assert_verilog_matches(&m.finish("registers", ""), &random_inputs(6, 300), 20);
}

#[test]
fn the_ram_matches_its_verilog() {
    let mut random = crate::code::SplitMix64(1);
    let stimulus = |clock: u64| {
        let noise = random.next_u64();
        // First fill every word. Never read the word that is being written.
        let (write, address) = if clock < 6 { (1, clock) } else { (noise & 1, (noise >> 8) % 6) };
        let read_address = (address + 1 + (noise >> 16) % 5) % 6;
        beat(write | address << 1 | (noise >> 24 & 0x1f) << 4 | (noise >> 32 & 1) << 9 | read_address << 10, 13)
    };
    assert_verilog_matches(&ram("test", 6, 5), &(0..500).map(stimulus).collect::<Vec<_>>(), 20);
}

#[test]
fn equal_modules_share_a_definition_and_different_ones_never_do() {
    let mut library = Library::new("core", "");
    let names = [4, 4, 5].map(|width| library.add(&all_gates(width)));
    assert_eq!((names, library.definitions.len()), (["core_gates", "core_gates", "core_gates_2"].map(String::from), 2));
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_pipeline_computes_its_graph_at_any_pacing(
        steps in proptest::collection::vec((any::<usize>(), any::<usize>(), 1..6usize), 1..40),
        logic_depth in 1..8usize,
        ram_delay in prop_oneof![Just(0usize), 5..9usize],
    ) {
        let mut pipeline = Pipeline::default();
        let mut nodes = pipeline.input("x", 16, "").lanes(8);
        for &(a, b, levels) in &steps {
            nodes.push(pipeline.gates("difference", levels, &nodes[a % nodes.len()] - !&nodes[b % nodes.len()]));
        }
        pipeline.output("y", nodes[0].with(&nodes[nodes.len() - 1]), "");
        let Pipelined { module, latency } = pipeline.finish("graph", "", Pacing { logic_depth, ram_delay, ram_width: 8 });

        let input = |clock: usize| (clock * 40_503) as u16;
        let mut circuit = Circuit::new("top", &module, 1);
        for clock in 0..latency + 20 {
            circuit.set(&circuit.nets("x"), (0..16).map(|bit| input(clock) >> bit & 1 == 1));
            circuit.settle();
            // Reset is in clock 0, and a RAM's addresses take a clock more.
            if clock >= latency + 2 {
                let mut values = input(clock - latency).to_le_bytes().to_vec();
                steps.iter().for_each(|&(a, b, _)| values.push(values[a % values.len()].wrapping_sub(!values[b % values.len()])));
                prop_assert_eq!(circuit.number(&circuit.nets("y")), u64::from(u16::from_le_bytes([values[0], values[values.len() - 1]])));
            }
            circuit.tick(clock == 0);
        }
    }
}
