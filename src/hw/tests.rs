//! What holds for every module of a design. `verify` and `tests/` run the whole.

use super::{
    Design,
    datapath::{cells::Cells, small_modules},
    tester::Tester,
};
use crate::{
    hdl::{Builder, Bus, Circuit, Direction, Module, ModuleKind, PowerUp, ports},
    testing::{assert_verilog_matches, every_input, spec},
};
use std::{collections::BTreeSet, sync::Arc};

ports! {
    struct Operands {
        /// Each cell takes as many bits as it needs.
        operand: Vec<Bus>,
    }

    struct Results {
        /// One cell's output.
        result: Vec<Bus>,
    }
}

#[test]
fn every_leaf_cell_matches_its_verilog_on_every_input() {
    for width in 3..=9 {
        let mut m = Builder::new("cells");
        let inputs = m.inputs(Operands { operand: vec![Bus::zeros(width); 2] });
        let apply = |cell: Arc<Module>| {
            let ports = cell.ports(Direction::Input).zip(&inputs.operand);
            m.apply(&cell.name, &cell, ports.map(|((_, port), bus)| bus.resized(port.width).into()).collect())
        };
        let result = Cells::new(width).all().into_iter().cloned().chain(small_modules(width - 1)).map(apply).collect();
        assert_verilog_matches(&m.finish("", &inputs, Results { result }).module, &every_input(2 * width), 0);
    }
}

#[test]
fn every_adder_of_several_cells_gives_the_saturated_sum() {
    for width in 4..=8 {
        let most: i64 = (1 << (width - 1)) - 1;
        let value = |llr: i64| if llr > most { most + 1 - llr } else { llr };
        let mut circuit = Circuit::new("adder", &Cells::new(width).add, PowerUp::Zeros);
        let [inputs, output] = [Direction::Input, Direction::Output].map(|direction| circuit.port_nets(direction));
        for both in 0..1 << (2 * width) {
            circuit.set(&inputs, (0..2 * width).map(|bit| both >> bit & 1 == 1));
            circuit.settle();
            let sum = value(both >> width) + value(both % (1 << width));
            assert_eq!(value(circuit.number(&output) as i64), sum.clamp(-most, most), "{width} bits: {both:b}");
        }
    }
}

/// The modules of some designs that between them have every part.
fn every_kind_of_module() -> Vec<Arc<Module>> {
    let designs = [
        "{code: {n: 32, interleaver: std, crc_bits: 2}, decoder: {reduction: true}, hardware: {cores: 2, ram_delay: 5}}",
        "{code: {n: 16, coupling: direct}, decoder: {algorithm: scanl, list: 2}}",
        "{code: {n: 32, outer_rows: 3, coupling: direct}, link: {line_bits: 5}}",
        "{code: {n: 32, coupling: direct}, link: {line_bits: 2, line_mhz: 10, registers: axi-lite}}",
        "{code: {n: 32, coupling: direct}, link: {data_bits: 48, line_bits: 2, line_mhz: 10, packets: true, sample_bits: 8}}",
        "{code: {n: 16, coupling: none}, decoder: {algorithm: sc}}",
        "{code: {n: 32, rows: 32}, decoder: {alpha_on: beta}, hardware: {rows_per_clock: 2, lut_delay: 3}}",
    ];
    let mut pending = Vec::new();
    for design in designs.map(|yaml| Design::new(&spec(yaml)).unwrap()) {
        pending.extend(design.tops().map(|top| top.unit.module.clone()));
        pending.extend(design.endpoint.map(|endpoint| endpoint.unit.module));
    }
    let mut modules = Vec::new();
    pending.push(Tester::new(&spec("code: {n: 16}"), 8).unwrap().unit.module);
    while let Some(module) = pending.pop() {
        pending.extend(module.instances().map(|(_, child)| child.clone()));
        modules.push(module);
    }
    modules
}

#[test]
fn every_module_and_every_port_says_what_it_is() {
    let mut silent = BTreeSet::new();
    for module in every_kind_of_module() {
        silent.extend(module.doc.is_empty().then(|| module.name.clone()));
        let ports = module.all_ports().into_iter().filter(|port| port.doc.is_empty());
        silent.extend(ports.map(|port| format!("{}.{}", module.name, port.name)));
    }
    assert!(silent.is_empty(), "{silent:?}");
}

#[test]
fn the_manual_lists_exactly_the_blocks_with_state() {
    let manual = include_str!("../../docs/architecture.md");
    let table =
        manual.lines().skip_while(|line| !line.starts_with("| State machine |")).take_while(|line| !line.is_empty());
    let listed: BTreeSet<String> = table.filter_map(|row| row.split('`').nth(1)).map(String::from).collect();
    let machines =
        every_kind_of_module().into_iter().filter(|module| matches!(module.kind, ModuleKind::StateMachine(_)));
    let without_width = |name: &str| name.split(char::is_numeric).next().unwrap().trim_end_matches('_').to_owned();
    assert_eq!(listed, machines.map(|module| without_width(&module.name)).collect());
}
