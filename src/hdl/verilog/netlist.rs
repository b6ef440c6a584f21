//! A netlist, section by section. Each signal is declared in the first section that mentions it.

use super::{
    declarations::declarations,
    expression::{Names, constant},
    layout::indented,
    statement::{clocked, combinational},
};
use crate::hdl::{Body, Bus, Direction, Expr, Item, Module, Register, Signal, Wire, process::Statement};
use std::{collections::HashSet, sync::Arc};

/// The signals that an `always` block assigns.
pub fn variables(items: &[Item]) -> HashSet<usize> {
    let procedural = items.iter().filter(|item| matches!(item, Item::Register(_) | Item::Table { .. }));
    procedural.flat_map(Item::targets).copied().collect()
}

pub fn paragraphs(
    names: Names,
    items: &[Item],
    variables: &HashSet<usize>,
    name_of: &dyn Fn(&Arc<Module>) -> String,
) -> Vec<Vec<String>> {
    let mut undeclared: HashSet<usize> = names.module.ports(Direction::Internal).map(|(index, _)| index).collect();
    let mut paragraphs = Vec::new();
    if names.module.has_active_low_reset() {
        paragraphs.push(vec!["wire rst = ~rst_n;".into()]);
    }
    for section in items.chunk_by(|_, next| !matches!(next, Item::Heading(_))) {
        let mut lines = Vec::new();
        if let Item::Heading(heading) = &section[0] {
            lines.push(format!("// {heading}"));
        }
        let read = section.iter().flat_map(Item::operands).flat_map(Expr::signals);
        let mentioned = section.iter().flat_map(Item::targets).copied().chain(read);
        lines.extend(declarations(names, mentioned.filter(|signal| undeclared.remove(signal)), variables));
        lines.extend(section.iter().flat_map(|item| logic(names, item, name_of)));
        lines.extend(registers(names, section));
        paragraphs.push(lines);
    }
    paragraphs.push(unused(names, items));
    paragraphs
}

fn logic(names: Names, item: &Item, name_of: &dyn Fn(&Arc<Module>) -> String) -> Vec<String> {
    match item {
        Item::Heading(_) | Item::Register(_) => Vec::new(),
        Item::Assign { target, value } => {
            vec![format!("assign {} = {};", names.signal(*target).name, names.expr(value))]
        }
        Item::Table { target, index, entries } => {
            let arm = |(position, entry): (usize, &Bus)| {
                let assignment = Statement::Assign { target: *target, value: entry.into() };
                (Bus::constant(position, index.width()).into(), vec![assignment])
            };
            let arms = entries.iter().enumerate().map(arm).collect();
            combinational(names, &[Statement::Case { subject: index.clone(), arms }])
        }
        Item::Instance { name, module, inputs, outputs } => {
            let values = module.implicit_ports().into_iter().map(|port| port.name);
            let values = values.chain(inputs.iter().map(|input| names.expr(input)));
            let values = values.chain(outputs.iter().map(|&output| names.signal(output).name.clone()));
            let connect = |(port, value): (Signal, String)| format!(".{}({value})", port.name);
            let connections: Vec<String> = module.all_ports().into_iter().zip(values).map(connect).collect();
            let head = format!("{}{} {name}", name_of(module), parameter_values(module));
            if !module.is_clocked() {
                return vec![format!("{head} ({});", connections.join(", "))];
            }
            let connections = connections.join(",\n");
            [vec![format!("{head} (")], indented(connections.lines().map(String::from)), vec![");".into()]].concat()
        }
    }
}

/// What follows a module's name in an instance of it: ` #(…)`, or nothing.
pub fn parameter_values(module: &Module) -> String {
    let Body::Machine { process, .. } = &module.body else { return String::new() };
    let value = |&(parameter, value): &(usize, usize)| {
        let signal = &module.signals[parameter];
        format!(".{}({})", signal.name, constant(&Bus::constant(value, signal.width)))
    };
    let values: Vec<String> = process.parameters.iter().map(value).collect();
    if values.is_empty() { String::new() } else { format!(" #({})", values.join(", ")) }
}

/// All of a section's registers, in one `always` block. Neighbours with the same enable share an `if`.
fn registers(names: Names, section: &[Item]) -> Vec<String> {
    let registers: Vec<&Register> = section
        .iter()
        .filter_map(|item| if let Item::Register(register) = item { Some(register) } else { None })
        .collect();
    let mut updates = Vec::new();
    for group in registers.chunk_by(|a, b| a.enable == b.enable) {
        let loads =
            group.iter().map(|register| Statement::Assign { target: register.target, value: register.next.clone() });
        match group[0].has_enable() {
            true => {
                updates.push(Statement::If { test: group[0].enable.clone(), then: loads.collect(), otherwise: vec![] })
            }
            false => updates.extend(loads),
        }
    }
    let reset = |register: &&Register| {
        let value = Bus::constant(register.reset?, register.next.width()).into();
        Some(Statement::Assign { target: register.target, value })
    };
    let resets: Vec<Statement> = registers.iter().filter_map(reset).collect();
    if updates.is_empty() { Vec::new() } else { clocked(names, &updates, &resets) }
}

/// Verilator takes a signal whose name has `unused` in it as a waiver for exactly the bits that it reads.
fn unused(names: Names, items: &[Item]) -> Vec<String> {
    let signals = &names.module.signals;
    let mut is_read: Vec<Vec<bool>> =
        signals.iter().map(|signal| vec![signal.direction == Direction::Output; signal.width]).collect();
    for operand in items.iter().flat_map(Item::operands) {
        operand.for_each_wire(&mut |wire| {
            if let Wire::Net { signal, bit } = wire {
                is_read[signal as usize][bit as usize] = true;
            }
        });
    }
    // A module that makes its own reset has a register called `rst`, which its instances read.
    let inner = (0..signals.len()).filter(|&signal| signals[signal].name != "rst");
    let wires = inner.flat_map(|signal| names.module.bus(signal).to_vec().into_iter().zip(is_read[signal].clone()));
    let unread: Bus = wires.filter(|(_, is_read)| !is_read).map(|(wire, _)| wire).collect();
    if unread.is_empty() {
        return Vec::new();
    }
    vec![
        "// The bits that nothing reads, listed for lint. This makes no logic.".into(),
        format!("wire unused = &{};", names.bus(&unread.with(Wire::Zero))),
    ]
}
