//! Makes a machine a module, by reading the syntax tree of its `update` into a [`Process`].
//!
//! Only what means the same in Rust and in Verilog gets through. Numbers are unsigned, a literal
//! takes the width of what it meets, and a sum must go through a local before it is cast.

use super::{Machine, Role, field::joined};
use crate::hdl::{
    Body, Bus, Direction, Expr, Gate, Module, Ports, Signal, Unit,
    process::{Process, Section, Statement},
    wiring,
};
use rust_hdl::core::ast::{
    Verilog, VerilogBlockOrConditional as Otherwise, VerilogExpression as Term, VerilogOp as Binary,
    VerilogOpUnary as Unary, VerilogStatement as Node,
};
use std::{collections::HashMap, sync::Arc};

/// The machine that `make` makes, as a module.
pub fn machine_unit<I: Ports + Default, O: Ports + Default>(
    name: &str,
    doc: &[&str],
    make: Box<dyn Fn() -> Box<dyn Machine> + Send + Sync>,
) -> Unit<I, O> {
    let (signals, process) = translate(name, &*make());
    let (items, mut mistakes) = process.lowered(&signals);
    mistakes.extend(wiring::mistakes(&signals, &items));
    assert!(mistakes.is_empty(), "the module {name} is miswired: {}", mistakes.join("; "));
    let module =
        Module { name: name.into(), doc: joined(doc, "\n"), signals, body: Body::Machine { make, process, items } };
    Unit::new(Arc::new(module), &I::default(), &O::default())
}

/// Gives the machine's fields as signals, in their order, and after them a constant for each state.
fn translate(name: &str, machine: &dyn Machine) -> (Vec<Signal>, Process) {
    let mut translator = Translator { name, signals: Vec::new(), indices: HashMap::new() };
    let mut process = Process::default();
    for field in machine.fields() {
        let (index, mut signal) = (translator.signals.len(), field.signal);
        translator.indices.insert(signal.name.clone(), index);
        match field.role {
            Role::Register => process.registers.push(index),
            Role::Constant(value) => {
                signal.name = signal.name.to_uppercase();
                process.parameters.push((index, value));
            }
            Role::Input | Role::Output | Role::Local => {}
        }
        translator.signals.push(signal);
    }
    for register in process.registers.clone() {
        let Signal { width, states, .. } = translator.signals[register];
        for (value, state) in states.iter().enumerate() {
            let (index, name, doc) = (translator.signals.len(), upper_snake_case(state.name), state.doc.trim().into());
            translator.indices.insert(state.name.into(), index);
            translator.signals.push(Signal { name, width, direction: Direction::Constant, doc, ..Signal::default() });
            process.states.push((index, value));
        }
    }

    let Verilog::Combinatorial(nodes) = machine.hdl() else { panic!("{name}'s update needs #[hdl_gen]") };
    let [Node::Macro(_), nodes @ ..] = &nodes[..] else { panic!("{name}'s update must start with dff_setup!") };
    for (index, node) in nodes.iter().enumerate() {
        match node {
            Node::Comment(text) => process.sections.push(Section { heading: quoted(text), statements: Vec::new() }),
            Node::If(branch)
                if index + 1 == nodes.len() && matches!(&branch.test, Term::Signal(test) if test == "rst") =>
            {
                process.resets = translator.statements(&branch.then);
            }
            _ => {
                let section = process.sections.last_mut().unwrap_or_else(|| panic!("{name} needs a comment! first"));
                section.statements.push(translator.statement(node));
            }
        }
    }
    (translator.signals, process)
}

fn upper_snake_case(name: &str) -> String {
    let letters = name.char_indices().map(|(index, letter)| match index > 0 && letter.is_uppercase() {
        true => format!("_{letter}"),
        false => letter.to_uppercase().to_string(),
    });
    letters.collect()
}

/// The text of a `comment!`. How much of the call RustHDL strips depends on the compiler's spacing.
fn quoted(call: &str) -> String {
    let text = call.split_once('"').filter(|(start, _)| start.starts_with("comment")).map_or(call, |(_, text)| text);
    text.trim_end_matches("\")").into()
}

struct Translator<'a> {
    name: &'a str,
    signals: Vec<Signal>,
    /// By the name in Rust.
    indices: HashMap<String, usize>,
}

impl Translator<'_> {
    /// RustHDL writes `self.row.d.next` as `row$d$next`, and `State::Idle` as `State$Idle`.
    fn signal(&self, path: &str) -> usize {
        let index = path.split('$').find_map(|part| self.indices.get(part));
        *index.unwrap_or_else(|| panic!("{} cannot use {path} there", self.name))
    }

    fn statements(&self, nodes: &[Node]) -> Vec<Statement> {
        nodes.iter().map(|node| self.statement(node)).collect()
    }

    fn statement(&self, node: &Node) -> Statement {
        match node {
            Node::Assignment(Term::Signal(path), value) => {
                let target = self.signal(path);
                Statement::Assign { target, value: self.expr(value, self.signals[target].width) }
            }
            Node::If(branch) => Statement::If {
                test: self.expr(&branch.test, 1),
                then: self.statements(&branch.then),
                otherwise: match &branch.otherwise {
                    Otherwise::Block(block) => self.statements(block),
                    Otherwise::Conditional(node) => vec![self.statement(node)],
                    Otherwise::None => Vec::new(),
                },
            },
            Node::Match(choice) => {
                let arms = choice.cases.iter().map(|arm| (self.named(&arm.condition), self.statements(&arm.block)));
                Statement::Case { subject: self.expr(&choice.test, 1), arms: arms.collect() }
            }
            other => panic!("{} may use only assignments, `if` and `match`, not {other:?}", self.name),
        }
    }

    fn named(&self, path: &str) -> Expr {
        let signal = self.signal(path);
        Bus::of_signal(signal, self.signals[signal].width).into()
    }

    /// A bare literal gets `width` bits.
    fn expr(&self, term: &Term, width: usize) -> Expr {
        match term {
            Term::Signal(path) => self.named(path),
            Term::Literal(value) => {
                assert!(value.as_usize() >> width == 0, "{}: {value} does not fit in {width} bits", self.name);
                Bus::constant(value.as_usize(), width).into()
            }
            Term::Paren(inner) => self.expr(inner, width),
            Term::Cast(inner, width) => match self.expr(inner, *width) {
                Expr::Bus(bus) => bus.resized(*width).into(),
                _ => panic!("{} must assign {inner:?} to a local before casting it", self.name),
            },
            Term::Index(bus, index) => self.wires(bus)[self.number(index)].into(),
            Term::Binary(bus, Binary::Shl, distance) => {
                let bus = self.wires(bus);
                Bus::zeros(self.number(distance)).with(&bus).resized(bus.len()).into()
            }
            Term::Binary(bus, Binary::Shr, distance) => {
                let bus = self.wires(bus);
                bus.slice(self.number(distance)..bus.len()).resized(bus.len()).into()
            }
            Term::Unary(Unary::Not, inner) => !self.expr(inner, width),
            Term::Binary(left, operator, right) => {
                let left = self.expr(left, width);
                let right = match (operator, self.expr(right, left.width())) {
                    // RustHDL lets a bit be added to a number.
                    (Binary::Add, Expr::Bus(bit)) if bit.len() == 1 => bit.resized(left.width()).into(),
                    (_, right) => right,
                };
                Expr::gate(self.gate(operator), vec![left, right])
            }
            other => panic!("{} cannot use {other:?}", self.name),
        }
    }

    /// What is shifted or indexed must be a signal, so that the result is only wiring.
    fn wires(&self, term: &Term) -> Bus {
        match self.expr(term, 1) {
            Expr::Bus(bus) => bus,
            _ => panic!("{} must assign {term:?} to a local before shifting or indexing it", self.name),
        }
    }

    fn number(&self, term: &Term) -> usize {
        let Term::Literal(value) = term else { panic!("{} needs a literal in place of {term:?}", self.name) };
        value.as_usize()
    }

    fn gate(&self, operator: &Binary) -> Gate {
        match operator {
            Binary::Add => Gate::Add,
            Binary::Sub => Gate::Subtract,
            Binary::BitAnd => Gate::And,
            Binary::BitOr => Gate::Or,
            Binary::BitXor => Gate::Xor,
            Binary::Eq => Gate::Equal,
            Binary::Ne => Gate::Unequal,
            Binary::Lt => Gate::Less,
            Binary::Ge => Gate::AtLeast,
            other => panic!("{} cannot use the operator {other:?}", self.name),
        }
    }
}
