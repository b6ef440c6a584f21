//! A machine's `update` as statements on a module's signals, and the gates that those come to.

use super::{Bus, Expr, Gate, Item, Register, Signal, Wire, mux};

/// As in Rust and in Verilog, the last assignment to a signal wins.
#[derive(Clone)]
pub enum Statement {
    Assign {
        target: usize,
        value: Expr,
    },
    If {
        test: Expr,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    /// Each arm is for one value of the subject.
    Case {
        subject: Expr,
        arms: Vec<(Expr, Vec<Statement>)>,
    },
}

pub struct Section {
    pub heading: String,
    pub statements: Vec<Statement>,
}

#[derive(Default)]
pub struct Process {
    /// Each constant that an instance sets, and its value.
    pub parameters: Vec<(usize, usize)>,
    /// The constant for each named state, and its value.
    pub states: Vec<(usize, usize)>,
    /// The signals that are flip-flops. An assignment to one takes effect at the clock.
    pub registers: Vec<usize>,
    pub sections: Vec<Section>,
    /// What reset assigns.
    pub resets: Vec<Statement>,
}

/// Only the assignments to signals that are `wanted`, and the conditions around them.
pub fn only(statements: &[Statement], wanted: &dyn Fn(usize) -> bool) -> Vec<Statement> {
    let keep = |statement: &Statement| match statement {
        Statement::Assign { target, .. } => wanted(*target).then(|| statement.clone()),
        Statement::If { test, then, otherwise } => {
            let (then, otherwise) = (only(then, wanted), only(otherwise, wanted));
            (!then.is_empty() || !otherwise.is_empty()).then(|| Statement::If { test: test.clone(), then, otherwise })
        }
        Statement::Case { subject, arms } => {
            let arms: Vec<_> = arms.iter().map(|(value, arm)| (value.clone(), only(arm, wanted))).collect();
            arms.iter().any(|(_, arm)| !arm.is_empty()).then(|| Statement::Case { subject: subject.clone(), arms })
        }
    };
    statements.iter().filter_map(keep).collect()
}

pub fn assigns(statements: &[Statement], signal: usize) -> bool {
    !only(statements, &|target| target == signal).is_empty()
}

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
