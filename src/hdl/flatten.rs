//! Unfolds a module's hierarchy into RustHDL blocks, registers and RAMs on numbered nets.

use super::{Body, Cell, Direction, Expr, Gate, Item, Machine, Module, RamKind, Wire, gates::WORD_BITS};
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
    /// One of the values that a machine shows. It follows these of the machine's inputs within a clock.
    Machine {
        machine: usize,
        value: usize,
        ports: Vec<usize>,
    },
}

pub struct MachineInstance {
    pub block: Box<dyn Machine>,
    pub inputs: Vec<Vec<Net>>,
}

pub struct FlipFlops {
    pub output: Vec<Net>,
    pub next: Vec<Net>,
    pub enable: Net,
    pub reset: Option<usize>,
}

pub struct RamPorts {
    pub kind: RamKind,
    pub depth: usize,
    /// In the order of the module's ports.
    pub nets: Vec<Vec<Net>>,
}

#[derive(Default)]
pub struct Flat {
    /// One for each kind of cell. Cells hold no state, so all instances of a kind share it.
    pub cells: Vec<Box<dyn Cell>>,
    pub machines: Vec<MachineInstance>,
    /// Each comes after those that it reads.
    pub evaluations: Vec<Evaluation>,
    pub registers: Vec<FlipFlops>,
    pub rams: Vec<RamPorts>,
    /// For each net, the net that it is wired to, or itself.
    sources: Vec<Net>,
    leaves: HashMap<String, usize>,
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
        let nets: Vec<Vec<Net>> = module.signals.iter().map(|signal| self.new_nets(signal.width)).collect();
        let mut children = Vec::new();
        match &module.body {
            Body::Netlist { items, .. } => children.extend(items.iter().filter_map(|item| self.item(item, &nets))),
            Body::Machine { make, .. } => self.machine(module, make(), &nets),
            &Body::Ram { kind, depth, .. } => self.rams.push(RamPorts { kind, depth, nets: nets.clone() }),
            Body::Leaf(_) => unreachable!("a cell is evaluated in its parent"),
        }
        Scope { name: name.into(), module: module.clone(), nets, children }
    }

    /// Gives the scope of the item, if it has one.
    fn item(&mut self, item: &Item, nets: &[Vec<Net>]) -> Option<Scope> {
        if let Some((target, value)) = item.logic() {
            let value = self.expr(&value, nets);
            self.connect(&nets[target], &value);
            return None;
        }
        let mut operands: Vec<Vec<Net>> = item.operands().into_iter().map(|expr| self.expr(expr, nets)).collect();
        match item {
            Item::Register(register) => {
                let (output, enable) = (nets[register.target].clone(), operands[1][0]);
                self.registers.push(FlipFlops { output, next: operands.remove(0), enable, reset: register.reset });
                None
            }
            Item::Instance { name, module, outputs, .. } => {
                let outputs: Vec<&[Net]> = outputs.iter().map(|&output| &nets[output][..]).collect();
                self.instance(name, module, operands, &outputs)
            }
            _ => None,
        }
    }

    fn instance(
        &mut self,
        name: &str,
        module: &Arc<Module>,
        inputs: Vec<Vec<Net>>,
        outputs: &[&[Net]],
    ) -> Option<Scope> {
        if let Body::Leaf(make) = module.body {
            let cell = *self.leaves.entry(module.name.clone()).or_insert_with(|| {
                self.cells.push(make());
                self.cells.len() - 1
            });
            self.evaluations.push(Evaluation { block: Evaluator::Cell(cell), inputs, output: outputs[0].into() });
            return None;
        }
        let child = self.unfold(name, module);
        for ((port, _), value) in module.ports(Direction::Input).zip(&inputs) {
            self.connect(&child.nets[port], value);
        }
        for ((port, _), output) in module.ports(Direction::Output).zip(outputs) {
            self.connect(output, &child.nets[port]);
        }
        Some(child)
    }

    /// Each signal gets an evaluation of its own, since machines may answer each other within a clock.
    fn machine(&mut self, module: &Module, block: Box<dyn Machine>, nets: &[Vec<Net>]) {
        let input_count = module.ports(Direction::Input).count();
        let drivers = module.items().iter().filter_map(Item::logic).collect();
        for value in 0..block.observe().len() {
            let signal = input_count + value;
            let ports: Vec<usize> = followed_inputs(module, &drivers, signal).into_iter().collect();
            let inputs = ports.iter().map(|&port| nets[port].clone()).collect();
            let block = Evaluator::Machine { machine: self.machines.len(), value, ports };
            self.evaluations.push(Evaluation { block, inputs, output: nets[signal].clone() });
        }
        self.machines.push(MachineInstance { block, inputs: nets[..input_count].into() });
    }

    fn expr(&mut self, expr: &Expr, nets: &[Vec<Net>]) -> Vec<Net> {
        let net = |wire: &Wire| match *wire {
            Wire::Zero => 0,
            Wire::One => 1,
            Wire::Net { signal, bit } => nets[signal as usize][bit as usize],
        };
        let (gate, operands) = match expr {
            Expr::Bus(bus) => return bus.iter().map(net).collect(),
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
        self.machines.iter_mut().flat_map(|machine| &mut machine.inputs).flatten().for_each(follow);
        self.rams.iter_mut().flat_map(|ram| &mut ram.nets).flatten().for_each(follow);
        for register in &mut self.registers {
            register.next.iter_mut().chain([&mut register.enable]).for_each(follow);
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

/// The inputs that reach a machine's signal with no register between.
fn followed_inputs(module: &Module, drivers: &HashMap<usize, Expr>, signal: usize) -> BTreeSet<usize> {
    if module.signals[signal].direction == Direction::Input {
        return [signal].into();
    }
    let operands = drivers.get(&signal).map_or_else(Vec::new, Expr::signals);
    operands.into_iter().flat_map(|operand| followed_inputs(module, drivers, operand)).collect()
}
