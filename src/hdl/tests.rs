//! Every gate, state machine and storage primitive in Verilog against its Rust simulation, and the pipeliner.

use super::{counter::counter, delay::delay_addresses, verilog::Library, *};
use crate::testing::{StateMachineBench, assert_verilog_matches, beat, every_input, random_inputs, seeded};
use proptest::prelude::*;
use std::sync::Arc;

ports! {
    struct Operands {
        /// A choice or an enable.
        select: Wire,
        /// A number.
        a: Bus,
        /// Another.
        b: Bus,
    }

    struct Results {
        /// One result.
        y: Vec<Bus>,
    }
}

fn operands(width: usize) -> Operands {
    Operands { select: Wire::Zero, a: Bus::zeros(width), b: Bus::zeros(width) }
}

fn all_gates(width: usize) -> Arc<Module> {
    let mut m = Builder::new("gates");
    let inputs = m.inputs(operands(width));
    let select = &Bus::from(inputs.select);
    let a = &inputs.a;
    let b = &inputs.b;
    let mut y = Vec::new();
    for &gate in Gate::ALL.iter().filter(|gate| gate.is_bitwise() || width <= 32) {
        let operands = match gate {
            Gate::Not | Gate::Any | Gate::Parity => vec![a],
            Gate::Mux => vec![select, a, b],
            _ => vec![a, b],
        };
        y.push(m.wire("result", Expr::gate(gate, operands.into_iter().map(Expr::from).collect())));
    }
    if width <= 32 {
        // Where Verilog's precedence or its wider carry would differ from Rust's.
        y.push(m.wire("nested", (a & b).is(1) ^ (a + b).less_than(!a) ^ (!(a | b)).any() ^ !a.parity()));
        y.push(m.table("looked_up", &a.resized(2), [5, 0, 7], 3));
    }
    m.finish("", &inputs, Results { y }).module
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
    let mut m = Builder::new("registers");
    let inputs = m.inputs(operands(5));
    let y = vec![
        m.register("plain", &inputs.a),
        m.sample("sampled", &inputs.a, inputs.select),
        m.delay_when("line", &inputs.b, 2, inputs.select),
        m.strobe("pulse", inputs.select, 3).into(),
    ];
    assert_verilog_matches(&m.finish("", &inputs, Results { y }).module, &random_inputs(11, 300), 20);
}

#[test]
fn a_counter_steps_round_its_modulus() {
    for (modulus, start) in [(1, 0), (2, 1), (5, 3), (16, 0)] {
        let mut bench = StateMachineBench::new(&counter(modulus, start));
        let mut count = start;
        for _ in 0..100 {
            let step = bench.chance(0.7);
            assert_eq!(bench.clock(&[("step", step)])["count"], count);
            count = (count + usize::from(step)) % modulus;
        }
        bench.finish();
    }
}

#[test]
fn the_addresses_of_a_delay_read_what_was_written_that_long_ago() {
    for clocks in [3, 4, 7, 8, 9, 40] {
        let mut bench = StateMachineBench::new(&delay_addresses(clocks));
        let mut written = Vec::new();
        for clock in 0..3 * clocks {
            let seen = bench.tick();
            written.push(seen["write_address"]);
            // The RAM adds a clock of its own.
            if clock + 1 >= clocks {
                assert_eq!(
                    written.iter().rposition(|&address| address == seen["read_address"]),
                    Some(clock + 1 - clocks)
                );
            }
        }
        bench.finish();
    }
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
    assert_verilog_matches(&ram("test", 6, 5).module, &(0..500).map(stimulus).collect::<Vec<_>>(), 20);
}

#[test]
fn the_lut_ram_matches_its_verilog_also_where_a_word_is_read_as_it_is_written() {
    let mut random = crate::code::SplitMix64(2);
    let stimulus = |clock: u64| {
        let noise = random.next_u64();
        // First fill every word.
        beat(if clock < 4 { noise & !7 | clock << 1 | 1 } else { noise }, 11)
    };
    let module = super::storage::ram_of(super::RamKind::Luts, "test", 4, 5).module;
    assert_verilog_matches(&module, &(0..500).map(stimulus).collect::<Vec<_>>(), 20);
}

#[test]
fn the_word_counter_goes_round_once_it_runs() {
    for words in [2, 3, 11, 16] {
        let mut bench = StateMachineBench::new(&super::lut_delay::word_counter(words));
        bench.clock(&[("is_running", false)]);
        for clock in 0..3 * words {
            assert_eq!(bench.clock(&[("is_running", true)])["address"], clock % words);
        }
        bench.finish();
    }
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
    fn a_pipeline_computes_its_graph_at_any_depth(
        steps in proptest::collection::vec((any::<usize>(), any::<usize>(), 1..6usize), 1..40),
        logic_depth in 1..8usize,
        ram_delay in prop_oneof![Just(0usize), 5..9usize],
        lut_delay in prop_oneof![Just(0usize), 3..7usize],
    ) {
        let mut pipeline = Pipeline::default();
        let inputs = pipeline.inputs(operands(8));
        let mut nodes = vec![inputs.a.clone(), inputs.b.clone()];
        for &(a, b, levels) in &steps {
            nodes.push(pipeline.gates("difference", levels, &nodes[a % nodes.len()] - !&nodes[b % nodes.len()]));
        }
        let outputs = Results { y: vec![nodes[0].with(&nodes[nodes.len() - 1])] };
        let Pipelined { unit, latency } = pipeline.finish("graph", "", Pipelining { logic_depth, ram_delay, lut_delay, ram_width: 8 }, &inputs, outputs);

        let input = |clock: usize| (clock * 40_503) as u16;
        let mut circuit = Circuit::new("top", &unit.module, PowerUp::Noise(1));
        for clock in 0..latency + 20 {
            circuit.set(&[circuit.nets("a"), circuit.nets("b")].concat(), (0..16).map(|bit| input(clock) >> bit & 1 == 1));
            circuit.settle();
            // Reset is in clock 0, and a RAM's addresses take a clock more.
            if clock >= latency + 2 {
                let mut values = input(clock - latency).to_le_bytes().to_vec();
                steps.iter().for_each(|&(a, b, _)| values.push(values[a % values.len()].wrapping_sub(!values[b % values.len()])));
                prop_assert_eq!(circuit.number(&circuit.nets("y_0")), u64::from(u16::from_le_bytes([values[0], values[values.len() - 1]])));
            }
            circuit.tick(clock == 0);
        }
    }
}
