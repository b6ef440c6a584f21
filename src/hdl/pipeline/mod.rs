//! Turns a feed-forward dataflow graph into a pipeline that takes new inputs on every clock.
//!
//! Equal nodes are merged and unused ones dropped. Then [`schedule`] gives each node a stage, and
//! [`balance`] adds the delay lines that keep the operands in step.

mod balance;
mod schedule;

use super::{Builder, Bus, Direction, Expr, Module, Wire};
use std::{collections::HashMap, rc::Rc};

/// How a pipeline trades registers for clock rate, and registers for RAM.
#[derive(Clone, Copy, Debug)]
pub struct Pacing {
    /// Levels of logic in a stage. A node that is deeper than this has a stage to itself.
    pub logic_depth: usize,
    /// Shortest delay that goes into RAM, at least 5; or 0 for none.
    pub ram_delay: usize,
    pub ram_width: usize,
}

impl Pacing {
    /// Whether each block RAM would replace `ram_delay` words of registers or more.
    pub(super) fn prefers_ram(self, width: usize, clocks: usize) -> bool {
        let words = width.next_multiple_of(self.ram_width);
        self.ram_delay > 0 && clocks >= self.ram_delay && 8 * width * clocks >= 7 * words * self.ram_delay
    }
}

/// A finished pipeline. Its inputs should come from registers, and its outputs do.
#[derive(Clone)]
pub struct Pipelined {
    pub module: Rc<Module>,
    pub latency: usize,
}

/// The graph. In its buses, a wire's signal is the node that gives it.
#[derive(Default)]
pub struct Pipeline {
    /// Each comes after those that it reads.
    nodes: Vec<Node>,
    known: HashMap<(Option<String>, Vec<Expr>), Bus>,
    outputs: Vec<Output>,
}

struct Node {
    /// Nodes of one label are numbered in the Verilog, and share their delay lines.
    label: Rc<str>,
    width: usize,
    levels: usize,
    operation: Operation,
    operands: Vec<Expr>,
}

enum Operation {
    Input {
        doc: String,
    },
    /// The value of its one operand.
    Gates,
    Cell(Rc<Module>),
}

struct Output {
    name: String,
    value: Bus,
    doc: String,
}

/// The node and bit of each wire that `operands` read, once each.
fn bits_read<'a>(operands: impl IntoIterator<Item = &'a Expr>) -> Vec<(usize, usize)> {
    let mut bits = Vec::new();
    for operand in operands {
        operand.for_each_wire(&mut |wire| {
            if let Wire::Net { signal, bit } = wire {
                bits.push((signal as usize, bit as usize));
            }
        });
    }
    bits.sort_unstable();
    bits.dedup();
    bits
}

impl Pipeline {
    fn push(&mut self, node: Node) -> Bus {
        let bus = Bus::of_signal(self.nodes.len(), node.width);
        self.nodes.push(node);
        bus
    }

    fn merge(&mut self, node: Node) -> Bus {
        let cell = if let Operation::Cell(module) = &node.operation { Some(module.name.clone()) } else { None };
        let key = (cell, node.operands.clone());
        if let Some(bus) = self.known.get(&key) {
            return bus.clone();
        }
        let bus = self.push(node);
        self.known.insert(key, bus.clone());
        bus
    }

    pub fn input(&mut self, name: &str, width: usize, doc: &str) -> Bus {
        let operation = Operation::Input { doc: doc.into() };
        self.push(Node { label: name.into(), width, levels: 0, operation, operands: Vec::new() })
    }

    /// An expression that is `levels` of logic deep.
    pub fn gates(&mut self, label: &str, levels: usize, value: Expr) -> Bus {
        if let Expr::Bus(bus) = value {
            return bus;
        }
        let (label, width) = (label.into(), value.width());
        self.merge(Node { label, width, levels, operation: Operation::Gates, operands: vec![value] })
    }

    /// A combinational module with one output.
    pub fn cell(&mut self, label: &str, levels: usize, module: &Rc<Module>, inputs: &[&Bus]) -> Bus {
        let width = module.ports(Direction::Output).map(|(_, port)| port.width).sum();
        let operands = inputs.iter().map(|&input| input.into()).collect();
        self.merge(Node { label: label.into(), width, levels, operation: Operation::Cell(module.clone()), operands })
    }

    pub fn output(&mut self, name: &str, value: Bus, doc: &str) {
        self.outputs.push(Output { name: name.into(), value, doc: doc.into() });
    }

    pub fn finish(self, name: &str, doc: &str, pacing: Pacing) -> Pipelined {
        let schedule = schedule::Schedule::of(&self, pacing.logic_depth);
        let mut m = Builder::default();
        let mut lines = balance::Lines::declare(&mut m, &self, &schedule, pacing);
        let mut numbers: HashMap<&str, usize> = HashMap::new();
        for (index, node) in self.nodes.iter().enumerate() {
            let Some(stage) = schedule.stages[index] else { continue };
            let number = numbers.entry(&node.label).and_modify(|number| *number += 1).or_default();
            let name = format!("{}_{number}", node.label);
            let mut operands: Vec<Expr> = node.operands.iter().map(|operand| lines.at(stage, operand)).collect();
            let value = match &node.operation {
                Operation::Input { doc } => m.input(&node.label, node.width, doc),
                Operation::Gates => m.wire(&name, operands.remove(0)),
                Operation::Cell(module) => m.apply(&name, module, operands),
            };
            lines.start(index, stage, &value);
        }
        lines.feed(&mut m);
        for Output { name, value, doc } in &self.outputs {
            m.output(name, lines.at(schedule.latency, &value.into()), doc);
        }
        let doc = format!("{doc}\nTakes new inputs on every clock. Latency: {}.", schedule.latency);
        Pipelined { module: m.finish(name, doc), latency: schedule.latency }
    }
}
