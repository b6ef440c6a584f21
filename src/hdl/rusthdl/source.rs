//! Prints a cell's `update` as continuous assignments that pass a strict lint.

use super::Cell;
use crate::hdl::Signal;
use rust_hdl::core::ast::{
    Verilog, VerilogBlockOrConditional as Otherwise, VerilogExpression as Term, VerilogOp as Binary,
    VerilogOpUnary as Unary, VerilogStatement as Statement,
};

/// A cell's `update`, ready to print.
pub struct Source {
    signals: Vec<Signal>,
    parameters: Vec<(&'static str, usize)>,
    statements: Vec<Statement>,
}

impl Source {
    pub fn of(cell: &dyn Cell) -> Self {
        let Verilog::Combinatorial(statements) = cell.hdl() else { panic!("a cell's update needs #[hdl_gen]") };
        Self { signals: cell.signals(), parameters: cell.parameters(), statements }
    }

    /// The Verilog expression that drives `target`.
    pub fn driver(&self, target: &str) -> String {
        self.assigned(&self.statements, target, &str::to_owned).expect("every output and local is assigned")
    }

    /// The output's expression, with `operands` in place of the inputs.
    pub fn applied_to(&self, operands: &[String]) -> String {
        let operand = |name: &str| operands[self.position(name)].clone();
        self.assigned(&self.statements, &self.signals[operands.len()].name, &operand).expect("the output is assigned")
    }

    fn position(&self, name: &str) -> usize {
        self.signals.iter().position(|signal| signal.name == name).unwrap_or_else(|| panic!("no signal {name}"))
    }

    fn assigned(&self, block: &[Statement], target: &str, rename: &dyn Fn(&str) -> String) -> Option<String> {
        block.iter().rev().find_map(|statement| match statement {
            Statement::Assignment(Term::Signal(name), value) => {
                (name.trim_end_matches("$next") == target).then(|| self.print(value, rename))
            }
            Statement::If(branch) => {
                let otherwise = match &branch.otherwise {
                    Otherwise::Block(block) => block.as_slice(),
                    Otherwise::Conditional(statement) => std::slice::from_ref(&**statement),
                    Otherwise::None => &[],
                };
                match (self.assigned(&branch.then, target, rename), self.assigned(otherwise, target, rename)) {
                    (Some(a), Some(b)) => Some(format!(
                        "{} ? {} : {}",
                        self.operand(&branch.test, rename),
                        nested(a, &branch.then),
                        nested(b, otherwise)
                    )),
                    (None, None) => None,
                    _ => panic!("{target} must be assigned in both branches"),
                }
            }
            other => panic!("cells use only assignments and `if`, not {other:?}"),
        })
    }

    /// Rust and Verilog rank their operators differently, so a nested one gets parentheses.
    fn operand(&self, term: &Term, rename: &dyn Fn(&str) -> String) -> String {
        let text = self.print(term, rename);
        if matches!(term, Term::Binary(..)) { format!("({text})") } else { text }
    }

    fn print(&self, term: &Term, rename: &dyn Fn(&str) -> String) -> String {
        let operand = |term: &Term| self.operand(term, rename);
        match term {
            Term::Signal(name) => rename(name),
            Term::Paren(inner) => format!("({})", self.print(inner, rename)),
            Term::Unary(operator, inner) => format!("{}{}", unary(operator), operand(inner)),
            Term::Binary(left, operator, right) => format!("{} {} {}", operand(left), binary(operator), operand(right)),
            Term::Index(bus, index) => format!("{}[{}]", operand(bus), self.number(index)),
            Term::Slice(bus, width, low) => {
                format!("{}[{}:{}]", operand(bus), self.number(low) + width - 1, self.number(low))
            }
            Term::Cast(inner, width) => match &**inner {
                Term::Literal(value) => format!("{width}'d{}", value.as_usize()),
                inner => format!("{{{}'b0, {}}}", width - self.width(inner), operand(inner)),
            },
            // Widening by one bit and then setting that bit is how a cell joins a sign to a magnitude.
            Term::IndexReplace(bus, index, bit) => match &**bus {
                Term::Cast(low, width) if self.number(index) == width - 1 && self.width(low) == width - 1 => {
                    format!("{{{}, {}}}", operand(bit), operand(low))
                }
                _ => panic!("replace_bit may only set the bit that bit_cast has just added"),
            },
            other => panic!("cells do not use {other:?}"),
        }
    }

    /// A literal or a const generic.
    fn number(&self, term: &Term) -> usize {
        let generic =
            |name: &str| self.parameters.iter().find(|(generic, _)| *generic == name).map(|&(_, value)| value);
        match term {
            Term::Literal(value) => Some(value.as_usize()),
            Term::Signal(name) => generic(name),
            _ => None,
        }
        .unwrap_or_else(|| panic!("{term:?} is not a constant"))
    }

    /// Arithmetic has no width here: Verilog would keep its carry where Rust drops it, so it must
    /// go through a local before it is cast.
    fn width(&self, term: &Term) -> usize {
        match term {
            Term::Signal(name) => self.signals[self.position(name)].width,
            Term::Slice(_, width, _) => *width,
            Term::Unary(Unary::Not, inner) => self.width(inner),
            other => panic!("assign {other:?} to a local before casting it"),
        }
    }
}

/// The value of a branch, in parentheses if that branch makes a choice of its own.
fn nested(value: String, branch: &[Statement]) -> String {
    if matches!(branch, [.., Statement::If(_)]) { format!("({value})") } else { value }
}

fn unary(operator: &Unary) -> &'static str {
    match operator {
        Unary::Not => "~",
        Unary::Neg => "-",
        Unary::All => "&",
        Unary::Any => "|",
        Unary::Xor => "^",
    }
}

fn binary(operator: &Binary) -> &'static str {
    match operator {
        Binary::Add => "+",
        Binary::Sub => "-",
        Binary::BitAnd => "&",
        Binary::BitOr => "|",
        Binary::BitXor => "^",
        Binary::Eq => "==",
        Binary::Ne => "!=",
        Binary::Lt => "<",
        Binary::Gt => ">",
        Binary::Ge => ">=",
        other => panic!("cells do not use {other:?}"),
    }
}
