//! A machine's `update` as statements on a module's signals.

use super::Expr;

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
