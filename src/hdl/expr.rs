//! Combinational expressions, written with Rust's operators. Numbers are unsigned and wrap.

use super::{Bus, Gate, Wire, gates::WORD_BITS};
use std::ops;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    Bus(Bus),
    Gate(Gate, Vec<Expr>),
}

impl Expr {
    /// Operands must be equally wide, so that Verilog's width rules have nothing to decide.
    pub(super) fn gate(gate: Gate, mut operands: Vec<Expr>) -> Self {
        let data = &operands[usize::from(gate == Gate::Mux)..];
        let width = data[0].width();
        assert!(data.iter().all(|operand| operand.width() == width), "{gate:?} has operands of different widths");
        assert!(gate.is_bitwise() || width <= WORD_BITS, "{gate:?} is {width} bits wide");
        let all =
            |index: usize, wire: Wire| matches!(&operands[index], Self::Bus(bus) if bus.iter().all(|&w| w == wire));
        let kept = match gate {
            Gate::Not if all(0, Wire::Zero) => return Self::Bus((0..width).map(|_| Wire::One).collect()),
            Gate::Not if all(0, Wire::One) => return Self::Bus(Bus::zeros(width)),
            Gate::And if all(0, Wire::Zero) || all(1, Wire::One) => 0,
            Gate::And if all(1, Wire::Zero) || all(0, Wire::One) => 1,
            Gate::Or | Gate::Xor | Gate::Add | Gate::Subtract if all(1, Wire::Zero) => 0,
            Gate::Or | Gate::Xor | Gate::Add if all(0, Wire::Zero) => 1,
            Gate::Mux if all(0, Wire::One) || operands[1] == operands[2] => 1,
            Gate::Mux if all(0, Wire::Zero) => 2,
            _ => return Self::Gate(gate, operands),
        };
        operands.swap_remove(kept)
    }

    pub fn width(&self) -> usize {
        match self {
            Self::Bus(bus) => bus.len(),
            Self::Gate(gate, _) if gate.gives_one_bit() => 1,
            Self::Gate(_, operands) => operands[operands.len() - 1].width(),
        }
    }

    /// Calls `visit` on every wire that the expression reads.
    pub fn for_each_wire(&self, visit: &mut impl FnMut(Wire)) {
        match self {
            Self::Bus(bus) => bus.iter().copied().for_each(visit),
            Self::Gate(_, operands) => operands.iter().for_each(|operand| operand.for_each_wire(visit)),
        }
    }

    pub(super) fn rewired(&self, replace: &impl Fn(Wire) -> Wire) -> Self {
        match self {
            Self::Bus(bus) => Self::Bus(bus.iter().map(|&wire| replace(wire)).collect()),
            Self::Gate(gate, operands) => Self::Gate(*gate, operands.iter().map(|e| e.rewired(replace)).collect()),
        }
    }
}

impl<T: Into<Bus>> From<T> for Expr {
    fn from(bus: T) -> Self {
        Self::Bus(bus.into())
    }
}

/// `select ? if_one : if_zero`
pub fn mux(select: impl Into<Expr>, if_one: impl Into<Expr>, if_zero: impl Into<Expr>) -> Expr {
    Expr::gate(Gate::Mux, vec![select.into(), if_one.into(), if_zero.into()])
}

/// `choices[index]`. An index past the end gives one of the choices.
pub fn choose(index: &[Wire], choices: &[Bus]) -> Expr {
    let Some((&top, rest)) = index.split_last() else { return (&choices[0]).into() };
    match choices.split_at_checked(1 << rest.len()) {
        Some((low, high)) if !high.is_empty() => mux(top, choose(rest, high), choose(rest, low)),
        _ => choose(rest, choices),
    }
}

/// The bitwise OR of at least one term.
pub fn any_of(terms: impl IntoIterator<Item = Expr>) -> Expr {
    terms.into_iter().reduce(|a, b| a | b).expect("there is a term")
}

/// What can be done with a wire, a bus or an expression besides the operators.
pub trait Operand: Into<Expr> {
    fn equals(self, other: impl Into<Expr>) -> Expr {
        Expr::gate(Gate::Equal, vec![self.into(), other.into()])
    }

    fn less_than(self, other: impl Into<Expr>) -> Expr {
        Expr::gate(Gate::Less, vec![self.into(), other.into()])
    }

    fn is(self, value: usize) -> Expr {
        with_constant(Gate::Equal, self.into(), value)
    }

    fn below(self, value: usize) -> Expr {
        match self.into() {
            _ if value == 0 => Wire::Zero.into(),
            this if value >> this.width() > 0 => Wire::One.into(),
            this => with_constant(Gate::Less, this, value),
        }
    }

    fn plus(self, value: usize) -> Expr {
        with_constant(Gate::Add, self.into(), value)
    }

    fn minus(self, value: usize) -> Expr {
        with_constant(Gate::Subtract, self.into(), value)
    }

    /// The next value of a counter from 0 to `count` − 1.
    fn next_modulo(self, count: usize) -> Expr {
        let this: Expr = self.into();
        let (width, next) = (this.width(), this.clone().plus(1));
        if count == 1 << width { next } else { mux(this.is(count - 1), Bus::zeros(width), next) }
    }

    /// This value if `condition` holds, and otherwise zero.
    fn only_if(self, condition: impl Into<Expr>) -> Expr {
        let this: Expr = self.into();
        match this.width() {
            1 => condition.into() & this,
            width => mux(condition, this, Bus::zeros(width)),
        }
    }

    fn any(self) -> Expr {
        Expr::gate(Gate::Any, vec![self.into()])
    }

    fn parity(self) -> Expr {
        Expr::gate(Gate::Parity, vec![self.into()])
    }
}

fn with_constant(gate: Gate, operand: Expr, value: usize) -> Expr {
    let constant = Bus::constant(value, operand.width()).into();
    Expr::gate(gate, vec![operand, constant])
}

macro_rules! operators {
    ($($operand:ty),+) => {$(
        impl Operand for $operand {}

        impl ops::Not for $operand {
            type Output = Expr;

            fn not(self) -> Expr {
                Expr::gate(Gate::Not, vec![self.into()])
            }
        }

        operators!($operand: BitAnd bitand And, BitOr bitor Or, BitXor bitxor Xor, Add add Add, Sub sub Subtract);
    )+};
    ($operand:ty: $($operator:ident $method:ident $gate:ident),+) => {$(
        impl<T: Into<Expr>> ops::$operator<T> for $operand {
            type Output = Expr;

            fn $method(self, other: T) -> Expr {
                Expr::gate(Gate::$gate, vec![self.into(), other.into()])
            }
        }
    )+};
}

operators!(Wire, &Bus, Expr);
