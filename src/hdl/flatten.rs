//! Unfolds a module's hierarchy into RustHDL blocks, registers and RAMs on numbered nets.

use super::{
    Cell, Direction, Drive, Drives, Expr, Gate, Instance, Module, ModuleKind, RamKind, SignalKind, StateMachine, Wire,
    gates::WORD_BITS,
};
use std::{
    collections::{BTreeSet, HashMap},
    sync::Arc,
};

/// One bit of the flat design. Nets 0 and 1 are the constants.
pub type Net = u32;

/// An instance and the nets of its signals. Leaf cells have none.
pub struct Scope {
    pub name: String,
    pub module: Arc<Module>,
    /// In the order of the module's signals.
    pub nets: Vec<Vec<Net>>,
    pub children: Vec<Scope>,
}

impl Scope {
    /// The nets of the signal called `name`.
    pub fn find(&self, name: &str) -> Option<&[Net]> {
        self.module.signals.iter().position(|signal| signal.name == name).map(|index| &self.nets[index][..])
    }

    fn for_each_net(&mut self, visit: &mut impl FnMut(&mut Net)) {
        self.nets.iter_mut().flatten().for_each(&mut *visit);
        self.children.iter_mut().for_each(|child| child.for_each_net(visit));
    }
}

/// One word that a RustHDL block works out from other nets.
pub struct Evaluation {
    pub block: Evaluator,
    pub inputs: Vec<Vec<Net>>,
    pub output: Vec<Net>,
}

pub enum Evaluator {
    Cell(usize),
    /// A cell that is a netlist of others.
    Compound(usize),
    /// One of the values that a state machine shows. It follows these of its inputs within a clock.
    StateMachine {
        machine: usize,
        value: usize,
        ports: Vec<usize>,
    },
}

pub struct MachineInstance {
    pub block: Box<dyn StateMachine>,
    pub inputs: Vec<Vec<Net>>,
    pub clock: Net,
    pub reset: Net,
}

pub struct FlipFlops {
    pub output: Vec<Net>,
    pub next: Vec<Net>,
    pub enable: Net,
    pub clock: Net,
    pub reset: Net,
    pub reset_value: usize,
}

pub struct AssertionNets {
    /// The path of the instance that makes it, and what it claims.
    pub instance: String,
    pub claim: String,
    pub holds: Net,
    pub clock: Net,
    pub reset: Net,
}

pub struct RamPorts {
    pub kind: RamKind,
    pub depth: usize,
    /// In the order of the module's signals: its six ports, and then its clocks.
    pub nets: Vec<Vec<Net>>,
}

#[derive(Default)]
pub struct Flat {
    /// One for each kind of cell. Cells hold no state, so all instances of a kind share it.
    pub cells: Vec<Box<dyn Cell>>,
    pub compound_cells: Vec<Arc<Module>>,
    pub machines: Vec<MachineInstance>,
    /// Each comes after those that it reads.
    pub evaluations: Vec<Evaluation>,
    pub registers: Vec<FlipFlops>,
    pub rams: Vec<RamPorts>,
    pub assertions: Vec<AssertionNets>,
    /// For each net, the net that it is wired to, or itself.
    sources: Vec<Net>,
    leaves: HashMap<String, usize>,
    /// The names of the instances that are being unfolded, the top first.
    path: Vec<String>,
}

impl Flat {
    pub fn of(name: &str, top: &Arc<Module>) -> (Self, Scope) {
        let cells = Gate::ALL.iter().map(|gate| gate.block()).collect();
        let mut flat = Self { cells, sources: vec![0, 1], ..Self::default() };
        let mut scope = flat.unfold(name, top);
        flat.follow_wiring(&mut scope);
        flat.sort();
        (flat, scope)
    }

    pub fn net_count(&self) -> usize {
        self.sources.len()
    }

    fn new_nets(&mut self, width: usize) -> Vec<Net> {
        let first = self.sources.len() as Net;
        self.sources.extend(first..first + width as Net);
        (first..first + width as Net).collect()
    }

    fn connect(&mut self, targets: &[Net], sources: &[Net]) {
        targets.iter().zip(sources).for_each(|(&target, &source)| self.sources[target as usize] = source);
    }

    fn unfold(&mut self, name: &str, module: &Arc<Module>) -> Scope {
        self.path.push(name.into());
        let nets: Vec<Vec<Net>> = module.signals.iter().map(|signal| self.new_nets(signal.width)).collect();
        let mut drives = module.drives();
        match &module.kind {
            ModuleKind::Netlist => {}
            ModuleKind::StateMachine(make) => self.state_machine(module, make(), &mut drives, &nets),
            &ModuleKind::Ram { kind, depth, .. } => self.rams.push(RamPorts { kind, depth, nets: nets.clone() }),
            ModuleKind::Cell(_) => unreachable!("a cell is evaluated in its parent"),
        }
        drives.iter().for_each(|(&target, drive)| self.drive(module, target, drive, &nets));
        let children = module.children().filter_map(|instance| self.instance(instance, &nets)).collect();
        for (signal, holds) in module.signals.iter().zip(&nets) {
            if let SignalKind::Assertion { reset } = signal.kind {
                self.assertions.push(AssertionNets {
                    instance: self.path.join("."),
                    claim: signal.doc.clone(),
                    holds: holds[0],
                    clock: port_net(module.domains[signal.domain].clock, &nets),
                    reset: net(reset, &nets),
                });
            }
        }
        self.path.pop();
        Scope { name: name.into(), module: module.clone(), nets, children }
    }

    fn drive(&mut self, module: &Module, target: usize, drive: &Drive, nets: &[Vec<Net>]) {
        let signal = &module.signals[target];
        let value = self.expr(&drive.value, nets);
        if !signal.is_register() {
            return self.connect(&nets[target], &value);
        }
        let enable = self.expr(&drive.condition, nets)[0];
        self.registers.push(FlipFlops {
            output: nets[target].clone(),
            next: value,
            enable,
            clock: port_net(module.domains[signal.domain].clock, nets),
            reset: signal.reset().map_or(0, |reset| net(reset.when, nets)),
            reset_value: module.reset_value(target).unwrap_or(0),
        });
    }

    /// Gives the scope of the instance, unless it is a cell.
    fn instance(
        &mut self,
        Instance { name, module, inputs, outputs, .. }: &Instance,
        nets: &[Vec<Net>],
    ) -> Option<Scope> {
        let inputs: Vec<Vec<Net>> = inputs.iter().map(|input| self.expr(input, nets)).collect();
        if module.is_cell() {
            let block = self.cell(module);
            self.evaluations.push(Evaluation { block, inputs, output: nets[outputs[0]].clone() });
            return None;
        }
        let child = self.unfold(name, module);
        for ((port, _), value) in module.all_inputs().zip(&inputs) {
            self.connect(&child.nets[port], value);
        }
        for ((port, _), &output) in module.ports(Direction::Output).zip(outputs) {
            self.connect(&nets[output], &child.nets[port]);
        }
        Some(child)
    }

    fn cell(&mut self, module: &Arc<Module>) -> Evaluator {
        let index = self.leaves.entry(module.name.clone());
        match module.kind {
            ModuleKind::Cell(make) => Evaluator::Cell(*index.or_insert_with(|| {
                self.cells.push(make());
                self.cells.len() - 1
            })),
            _ => Evaluator::Compound(*index.or_insert_with(|| {
                self.compound_cells.push(module.clone());
                self.compound_cells.len() - 1
            })),
        }
    }

    /// The block works out its own fields, so their `drives` are taken away. Each gets an evaluation of its own,
    /// since state machines may answer each other within a clock.
    fn state_machine(&mut self, module: &Module, block: Box<dyn StateMachine>, drives: &mut Drives, nets: &[Vec<Net>]) {
        let input_count = module.ports(Direction::Input).count();
        let fields = input_count..input_count + block.observe().len();
        for (value, signal) in fields.clone().enumerate() {
            let ports: Vec<usize> = followed_inputs(module, drives, signal).into_iter().collect();
            let inputs = ports.iter().map(|&port| nets[port].clone()).collect();
            let block = Evaluator::StateMachine { machine: self.machines.len(), value, ports };
            self.evaluations.push(Evaluation { block, inputs, output: nets[signal].clone() });
        }
        drives.retain(|signal, _| !fields.contains(signal));
        let clock = port_net(module.domains[0].clock, nets);
        let reset = port_net(module.domains[0].reset, nets);
        self.machines.push(MachineInstance { block, inputs: nets[..input_count].into(), clock, reset });
    }

    fn expr(&mut self, expr: &Expr, nets: &[Vec<Net>]) -> Vec<Net> {
        let (gate, operands) = match expr {
            Expr::Bus(bus) => return bus.iter().map(|&wire| net(wire, nets)).collect(),
            Expr::Gate(gate, operands) => (*gate, operands),
        };
        let operands: Vec<Vec<Net>> = operands.iter().map(|operand| self.expr(operand, nets)).collect();
        let output = self.new_nets(expr.width());
        for (word, output) in output.chunks(WORD_BITS).enumerate() {
            // An operand of one word, such as a select, serves every word.
            let part = |nets: &Vec<Net>| nets.chunks(WORD_BITS).nth(word).unwrap_or(nets).to_vec();
            let inputs = operands.iter().map(part).collect();
            self.evaluations.push(Evaluation {
                block: Evaluator::Cell(gate as usize),
                inputs,
                output: output.to_vec(),
            });
        }
        output
    }

    /// Makes every reader refer to the net's real driver.
    fn follow_wiring(&mut self, scope: &mut Scope) {
        let sources = &self.sources;
        let mut follow = |net: &mut Net| {
            while sources[*net as usize] != *net {
                *net = sources[*net as usize];
            }
        };
        scope.for_each_net(&mut follow);
        self.evaluations.iter_mut().flat_map(|cell| &mut cell.inputs).flatten().for_each(follow);
        for machine in &mut self.machines {
            machine.inputs.iter_mut().flatten().chain([&mut machine.clock, &mut machine.reset]).for_each(follow);
        }
        for assertion in &mut self.assertions {
            [&mut assertion.holds, &mut assertion.clock, &mut assertion.reset].into_iter().for_each(follow);
        }
        self.rams.iter_mut().flat_map(|ram| &mut ram.nets).flatten().for_each(follow);
        for register in &mut self.registers {
            register
                .next
                .iter_mut()
                .chain([&mut register.enable, &mut register.clock, &mut register.reset])
                .for_each(follow);
        }
    }

    /// Topological order, by Kahn's algorithm.
    fn sort(&mut self) {
        let mut drivers = vec![None; self.net_count()];
        for (index, cell) in self.evaluations.iter().enumerate() {
            cell.output.iter().for_each(|&net| drivers[net as usize] = Some(index as u32));
        }
        let mut readers = vec![Vec::new(); self.evaluations.len()];
        let mut waiting = vec![0; self.evaluations.len()];
        for (index, cell) in self.evaluations.iter().enumerate() {
            for driver in cell.inputs.iter().flatten().filter_map(|&net| drivers[net as usize]) {
                if readers[driver as usize].last() != Some(&index) {
                    readers[driver as usize].push(index);
                    waiting[index] += 1;
                }
            }
        }
        let mut ready: Vec<usize> = (0..waiting.len()).rev().filter(|&index| waiting[index] == 0).collect();
        let mut unsorted: Vec<Option<Evaluation>> = self.evaluations.drain(..).map(Some).collect();
        while let Some(index) = ready.pop() {
            self.evaluations.extend(unsorted[index].take());
            for &reader in &readers[index] {
                waiting[reader] -= 1;
                if waiting[reader] == 0 {
                    ready.push(reader);
                }
            }
        }
        assert_eq!(self.evaluations.len(), unsorted.len(), "the design has a combinational loop");
    }
}

fn net(wire: Wire, nets: &[Vec<Net>]) -> Net {
    match wire {
        Wire::Zero => 0,
        Wire::One => 1,
        Wire::Net { signal, bit } => nets[signal as usize][bit as usize],
    }
}

/// The net of a clock or a reset. One that the module does not have is always low.
fn port_net(port: Option<usize>, nets: &[Vec<Net>]) -> Net {
    port.map_or(0, |port| nets[port][0])
}

/// The inputs that reach a state machine's signal with no register between.
fn followed_inputs(module: &Module, drives: &Drives, signal: usize) -> BTreeSet<usize> {
    if module.signals[signal].direction == Direction::Input {
        return [signal].into();
    }
    let logic = drives.get(&signal).filter(|_| !module.signals[signal].is_register());
    let operands = logic.map_or_else(Vec::new, |drive| drive.value.signals());
    operands.into_iter().flat_map(|operand| followed_inputs(module, drives, operand)).collect()
}
