//! A machine: its states, its signals, and then each section of its `update` under that section's comment.

use super::{
    declarations::declarations,
    expression::{Names, constant, range},
    layout::{indented, with_comments},
    statement::{clocked, combinational},
};
use crate::hdl::{
    Bus, Direction, Signal, State,
    process::{Process, Section, Statement, assigns, only},
};
use std::collections::HashSet;

/// The signals that an `always` block assigns: the registers, and whatever is assigned under a condition.
pub fn variables(names: Names, process: &Process) -> HashSet<usize> {
    let is_conditional = |&signal: &usize| {
        let assignments =
            process.sections.iter().flat_map(|section| only(&section.statements, &|other| other == signal));
        !matches!(assignments.collect::<Vec<_>>()[..], [] | [Statement::Assign { .. }])
    };
    (0..names.module.signals.len()).filter(is_conditional).chain(process.registers.iter().copied()).collect()
}

/// The defaults are zero, since the definition serves all instances. Each instance sets every parameter.
pub fn parameters(names: Names, process: &Process) -> Vec<String> {
    let lines = process.parameters.iter().enumerate().map(|(index, &(parameter, _))| {
        let Signal { name, width, doc, .. } = names.signal(parameter);
        let comma = if index + 1 < process.parameters.len() { "," } else { "" };
        (format!("parameter [{}:0] {name} = {}{comma}", width - 1, constant(&Bus::zeros(*width))), doc.as_str())
    });
    with_comments(lines.collect())
}

pub fn paragraphs(names: Names, process: &Process, variables: &HashSet<usize>) -> Vec<Vec<String>> {
    let states = process.states.iter().map(|&(state, value)| {
        let Signal { name, width, doc, .. } = names.signal(state);
        (format!("localparam [{}:0] {name} = {};", width - 1, constant(&Bus::constant(value, *width))), doc.as_str())
    });
    let signals = names.module.ports(Direction::Internal).map(|(index, _)| index);

    let mut paragraphs = vec![with_comments(states.collect()), declarations(names, signals, variables)];
    paragraphs.extend(process.sections.iter().map(|each| section(names, process, each, variables)));
    let state_registers = process.registers.iter().map(|&index| names.signal(index));
    paragraphs.extend(state_registers.filter(|register| !register.states.is_empty()).map(state_name));
    paragraphs
}

/// Wires first, then other logic, then the registers with their part of the reset.
fn section(names: Names, process: &Process, section: &Section, variables: &HashSet<usize>) -> Vec<String> {
    let is_register = |signal: usize| process.registers.contains(&signal);
    let mut lines = vec![format!("// {}", section.heading)];
    for statement in only(&section.statements, &|signal| !variables.contains(&signal)) {
        let Statement::Assign { target, value } = statement else { unreachable!("a wire has no condition") };
        lines.push(format!("assign {} = {};", names.signal(target).name, names.expr(&value)));
    }
    let logic = only(&section.statements, &|signal| variables.contains(&signal) && !is_register(signal));
    if !logic.is_empty() {
        lines.extend(combinational(names, &logic));
    }
    let updates = only(&section.statements, &is_register);
    if !updates.is_empty() {
        lines.extend(clocked(names, &updates, &only(&process.resets, &|signal| assigns(&updates, signal))));
    }
    lines
}

/// A simulator's trace holds a state as a number, so its name is spelled out beside it.
fn state_name(register: &Signal) -> Vec<String> {
    let (state, (name, width)) = (&register.name, register.spelled_out());
    let arm = |(value, each): (usize, &State)| {
        let label = constant(&Bus::constant(value, register.width));
        format!("{label}: {name} = \"{:1$}\";", each.name, width / 8)
    };
    let arms = register.states.iter().enumerate().map(arm).chain([format!("default: {name} = {width}'d0;")]);
    let head = [
        format!("// The name of `{state}` in ASCII, for traces only."),
        "`ifndef SYNTHESIS".into(),
        "// verilator lint_off UNUSEDSIGNAL".into(),
        format!("reg {}{name};", range(width)),
        "// verilator lint_on UNUSEDSIGNAL".into(),
        format!("always @* case ({state})"),
    ];
    [head.into(), indented(arms), vec!["endcase".into(), "`endif".into()]].concat()
}
