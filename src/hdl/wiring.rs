//! Finds the mistakes in a netlist's wiring. Each is named by its signal or its port.

use super::{Direction, Expr, Item, Module, Signal};

/// Puts named connections in the order of `module`'s inputs, and notes any that is missing or spare.
pub fn in_port_order(
    instance: &str,
    module: &Module,
    mut connections: Vec<(String, Expr)>,
    mistakes: &mut Vec<String>,
) -> Vec<Expr> {
    let mut inputs = Vec::new();
    for (_, port) in module.ports(Direction::Input) {
        match connections.iter().position(|(name, _)| *name == port.name) {
            Some(index) => inputs.push(connections.remove(index).1),
            None => {
                mistakes.push(format!("{instance}.{} is not connected", port.name));
                inputs.push(super::Bus::zeros(port.width).into());
            }
        }
    }
    mistakes.extend(connections.iter().map(|(name, _)| format!("{instance} has no input {name}")));
    inputs
}

/// Every wrong width, and every signal that has no driver or more than one.
pub fn mistakes(signals: &[Signal], items: &[Item]) -> Vec<String> {
    let mut mistakes: Vec<String> = items.iter().flat_map(|item| wrong_widths(signals, item)).collect();
    let mut drivers: Vec<usize> = signals
        .iter()
        .map(|signal| matches!(signal.direction, Direction::Input | Direction::Constant).into())
        .collect();
    items.iter().flat_map(Item::targets).for_each(|&target| drivers[target] += 1);
    for (Signal { name, width, .. }, drivers) in signals.iter().zip(drivers) {
        match (width, drivers) {
            (0, _) => mistakes.push(format!("{name} has no bits")),
            (_, 0) => mistakes.push(format!("{name} is not driven")),
            (_, 1) => {}
            _ => mistakes.push(format!("{name} is driven {drivers} times")),
        }
    }
    mistakes
}

fn wrong_widths(signals: &[Signal], item: &Item) -> Vec<String> {
    let drives =
        |target: usize, value: &Expr| wrong_width(|| signals[target].name.clone(), signals[target].width, value);
    match item {
        Item::Heading(_) => Vec::new(),
        Item::Assign { target, value } => drives(*target, value).into_iter().collect(),
        Item::Table { target, entries, .. } => {
            entries.iter().filter_map(|entry| drives(*target, &entry.into())).collect()
        }
        Item::Register(register) => {
            let enable = || format!("the enable of {}", signals[register.target].name);
            drives(register.target, &register.next)
                .into_iter()
                .chain(wrong_width(enable, 1, &register.enable))
                .collect()
        }
        Item::Instance { name, module, inputs, .. } => (module.ports(Direction::Input).zip(inputs))
            .filter_map(|((_, port), value)| wrong_width(|| format!("{name}.{}", port.name), port.width, value))
            .collect(),
    }
}

fn wrong_width(name: impl Fn() -> String, width: usize, value: &Expr) -> Option<String> {
    let unit = if width == 1 { "bit" } else { "bits" };
    match value.misfit() {
        Some(cause) => Some(format!("in the value of {}, {cause}", name())),
        None => {
            (value.width() != width).then(|| format!("{} has {width} {unit} and is given {}", name(), value.width()))
        }
    }
}

#[cfg(test)]
mod tests;
