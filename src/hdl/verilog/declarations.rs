//! Declarations of ports and signals, with their names in one column and their meanings in another.

use super::{
    expression::{Names, range},
    layout::with_comments,
};
use crate::hdl::{Direction, Module, Signal};
use std::collections::HashSet;

/// `wire [7:0] ` or `reg  [7:0] `, with room for a range of `widest` bits.
fn kind(signal: &Signal, is_variable: bool, widest: usize) -> String {
    format!("{} {:2$}", if is_variable { "reg " } else { "wire" }, range(signal.width), range(widest).len())
}

/// Each port with its meaning. A bundle stands apart, under the meaning of the whole.
///
/// `variables` are the signals that an `always` block assigns.
pub fn ports(module: &Module, variables: &HashSet<usize>) -> Vec<String> {
    let is_variable = |name: &str| variables.iter().any(|&index| module.signals[index].name == name);
    let ports = module.all_ports();
    let widest = ports.iter().map(|port| port.width).max().unwrap_or(1);
    let (mut lines, mut group) = (Vec::new(), "");
    for (index, port) in ports.iter().enumerate() {
        if port.group != group {
            group = &port.group;
            lines.extend((index > 0).then_some((String::new(), "")));
            lines.extend((!group.is_empty()).then(|| (format!("// {group}"), "")));
        }
        let direction = if port.direction == Direction::Input { "input " } else { "output" };
        let kind = kind(port, is_variable(&port.name), widest);
        let comma = if index + 1 < ports.len() { "," } else { "" };
        lines.push((format!("{direction} {kind}{}{comma}", port.name), port.doc.as_str()));
    }
    with_comments(lines)
}

/// Inner signals. Neighbours that differ only in their number, such as the lanes of a row, share a line.
pub fn declarations(names: Names, signals: impl Iterator<Item = usize>, variables: &HashSet<usize>) -> Vec<String> {
    let signals: Vec<(&Signal, bool)> =
        signals.map(|index| (names.signal(index), variables.contains(&index))).collect();
    let widest = signals.iter().map(|(signal, _)| signal.width).max().unwrap_or(1);
    let lines =
        signals.chunk_by(|(a, a_is_variable), (b, b_is_variable)| a_is_variable == b_is_variable && are_peers(a, b));
    let lines = lines.map(|peers| {
        let (first, is_variable) = peers[0];
        let names: Vec<&str> = peers.iter().map(|(signal, _)| signal.name.as_str()).collect();
        (format!("{}{};", kind(first, is_variable, widest), names.join(", ")), first.doc.as_str())
    });
    with_comments(lines.collect())
}

fn are_peers(a: &Signal, b: &Signal) -> bool {
    let same_stem = a.name.trim_end_matches(char::is_numeric) == b.name.trim_end_matches(char::is_numeric);
    same_stem && a.width == b.width && a.doc.is_empty() && b.doc.is_empty()
}
