//! The gates and registers that a machine's statements come to.

use super::{
    Bus, Expr, Gate, Item, Register, Signal, Wire, mux,
    process::{Process, Statement},
};

/// What some statements do to one signal: it takes `value` if `condition` holds.
struct Drive {
    condition: Expr,
    value: Expr,
}

impl Drive {
    fn of(statements: &[Statement], signal: usize) -> Option<Self> {
        let drives = statements.iter().filter_map(|statement| match statement {
            Statement::Assign { target, value } => {
                (*target == signal).then(|| Self { condition: Wire::One.into(), value: value.clone() })
            }
            Statement::If { test, then, otherwise } => {
                Self::either(test, Self::of(then, signal), Self::of(otherwise, signal))
            }
            Statement::Case { subject, arms } => {
                // Rust has checked that the arms cover every value, so the last needs no test.
                let ((_, last), others) = arms.split_last()?;
                others.iter().rev().fold(Self::of(last, signal), |rest, (value, arm)| {
                    let test = Expr::gate(Gate::Equal, vec![subject.clone(), value.clone()]);
                    Self::either(&test, Self::of(arm, signal), rest)
                })
            }
        });
        drives.reduce(|earlier, later| Self {
            condition: earlier.condition | later.condition.clone(),
            value: mux(later.condition, later.value, earlier.value),
        })
    }

    fn either(test: &Expr, then: Option<Self>, otherwise: Option<Self>) -> Option<Self> {
        match (then, otherwise) {
            (Some(a), Some(b)) => Some(Self {
                condition: mux(test.clone(), a.condition, b.condition),
                value: mux(test.clone(), a.value, b.value),
            }),
            (Some(a), None) => Some(Self { condition: test.clone() & a.condition, ..a }),
            (None, Some(b)) => Some(Self { condition: !test.clone() & b.condition, ..b }),
            (None, None) => None,
        }
    }
}

impl Process {
    /// The same logic as gates and registers, with the constants' values filled in, and any latch in it.
    ///
    /// Each section that assigns a signal gives it a driver.
    pub fn lowered(&self, signals: &[Signal]) -> (Vec<Item>, Vec<String>) {
        let constants: Vec<_> = self.parameters.iter().chain(&self.states).collect();
        let filled = |expr: &Expr| {
            expr.rewired(&|wire| {
                let Wire::Net { signal, bit } = wire else { return wire };
                let constant = constants.iter().find(|(index, _)| *index == signal as usize);
                constant.map_or(wire, |(_, value)| Wire::from(value >> bit & 1 == 1))
            })
        };
        let reset_value = |target: usize| {
            Drive::of(&self.resets, target).map(|drive| match filled(&drive.value) {
                Expr::Bus(bus) if bus.is_constant() => Bus::value(&bus),
                _ => panic!("{} must be reset to a constant", signals[target].name),
            })
        };

        let (mut items, mut latches) = (Vec::new(), Vec::new());
        for section in &self.sections {
            for (target, signal) in signals.iter().enumerate() {
                let Some(Drive { condition, value }) = Drive::of(&section.statements, target) else { continue };
                if self.registers.contains(&target) {
                    let (next, enable) = (filled(&value), filled(&condition));
                    items.push(Item::Register(Register { target, next, enable, reset: reset_value(target) }));
                    continue;
                }
                if condition != Wire::One.into() {
                    latches.push(format!("{} is not driven in every case", signal.name));
                }
                items.push(Item::Assign { target, value: filled(&value) });
            }
        }
        (items, latches)
    }
}
