//! A quick technology mapping of one module's own gates and registers, without its instances.

use crate::{
    flow::device::Family,
    hdl::{Direction, Drive, Expr, Gate, Module, Wire},
};
use std::collections::{HashMap, HashSet};

/// One bit of logic, or of something that logic reads.
#[derive(Default)]
struct Node {
    /// The inputs of the LUT that would compute it. Without any, it is not logic.
    cut: Vec<usize>,
    /// What else must exist if it does.
    needs: Vec<usize>,
    /// The flip-flop that it is: its register, and the node that it loads.
    flip_flop: Option<(usize, usize)>,
    /// The operand bits of the adder or comparator that it is.
    carry_bits: usize,
}

/// Nodes 0 and 1 are the constants.
struct Network<'a> {
    family: Family,
    nodes: Vec<Node>,
    /// What drives each signal that is not a register.
    drivers: HashMap<usize, &'a Expr>,
    signals: Vec<Vec<usize>>,
    widths: Vec<usize>,
    /// Each mux bit that exists, by its select and its two choices.
    muxes: HashMap<[usize; 3], usize>,
}

impl Network<'_> {
    fn push(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn wire(&mut self, wire: Wire) -> usize {
        let Wire::Net { signal, bit } = wire else { return usize::from(wire == Wire::One) };
        let signal = signal as usize;
        if self.signals[signal].is_empty() {
            self.signals[signal] = match self.drivers.get(&signal).copied() {
                Some(value) => self.expr(value),
                None => (0..self.widths[signal]).map(|_| self.push(Node::default())).collect(),
            };
        }
        self.signals[signal][bit as usize]
    }

    /// A function of `inputs`. It takes in the LUTs that feed it, smallest first, while they fit.
    fn logic(&mut self, mut inputs: Vec<usize>) -> usize {
        inputs.retain(|&input| input > 1);
        inputs.sort_by_key(|&input| (self.nodes[input].cut.len(), input));
        inputs.dedup();
        if inputs.len() > self.family.lut_inputs() {
            let folded = inputs.chunks(self.family.lut_inputs()).map(|group| self.logic(group.to_vec())).collect();
            return self.logic(folded);
        }
        let mut cut = inputs.clone();
        for input in inputs.into_iter().filter(|&input| !self.nodes[input].cut.is_empty()) {
            let mut wider: Vec<usize> =
                cut.iter().filter(|&&leaf| leaf != input).chain(&self.nodes[input].cut).copied().collect();
            wider.sort_unstable();
            wider.dedup();
            if wider.len() <= self.family.lut_inputs() {
                cut = wider;
            }
        }
        if cut.is_empty() { 0 } else { self.push(Node { cut, ..Node::default() }) }
    }

    /// Equal muxes are shared, which shrinks a table of constants to a decision diagram.
    fn mux(&mut self, inputs: [usize; 3]) -> usize {
        match (inputs, self.muxes.get(&inputs)) {
            (_, Some(&known)) => known,
            ([_, if_one, if_zero], _) if if_one == if_zero => if_one,
            ([select, 1, 0], _) => select,
            _ => {
                let node = self.logic(inputs.into());
                *self.muxes.entry(inputs).or_insert(node)
            }
        }
    }

    fn expr(&mut self, expr: &Expr) -> Vec<usize> {
        let (gate, operands) = match expr {
            Expr::Bus(bus) => return bus.iter().map(|&wire| self.wire(wire)).collect(),
            Expr::Gate(gate, operands) => (*gate, operands),
        };
        let bits: Vec<Vec<usize>> = operands.iter().map(|operand| self.expr(operand)).collect();
        let compares_to_constant = matches!(gate, Gate::Less | Gate::AtLeast) && bits[1].iter().all(|&bit| bit <= 1);
        if gate == Gate::Mux {
            (0..expr.width()).map(|bit| self.mux([bits[0][0], bits[1][bit], bits[2][bit]])).collect()
        } else if gate.is_bitwise() {
            let column = |bit: usize| bits.iter().map(|operand| operand[bit]).collect();
            (0..expr.width()).map(|bit| self.logic(column(bit))).collect()
        } else if compares_to_constant && self.family == Family::Ecp5 && bits[0].len() > self.family.lut_inputs() {
            // Yosys compares groups of bits in LUTs, and joins those in a carry chain of about half the width.
            let groups = self.logic(bits.concat());
            let chain =
                self.push(Node { needs: vec![groups], carry_bits: bits[0].len().div_ceil(2), ..Node::default() });
            vec![self.push(Node { needs: vec![chain], ..Node::default() })]
        } else if matches!(gate, Gate::Equal | Gate::Unequal | Gate::Any | Gate::Parity) || compares_to_constant {
            vec![self.logic(bits.concat())]
        } else {
            let chain = self.push(Node { needs: bits.concat(), carry_bits: bits[0].len(), ..Node::default() });
            (0..expr.width()).map(|_| self.push(Node { needs: vec![chain], ..Node::default() })).collect()
        }
    }

    /// A choice between a value and a constant becomes the flip-flop's set or reset, not a LUT.
    fn register(&mut self, index: usize, target: usize, drive: &Drive, has_reset: bool) {
        let mut needs = self.expr(&drive.condition);
        let mut next = match &drive.value {
            Expr::Bus(bus) => self.driver_of(bus).unwrap_or(&drive.value),
            next => next,
        };
        let is_constant = |expr: &Expr| matches!(expr, Expr::Bus(bus) if bus.is_constant());
        let mut is_plain = !has_reset;
        if let Expr::Gate(Gate::Mux, operands) = next
            && let Some(constant) = operands[1..].iter().position(is_constant)
        {
            needs.extend(self.expr(&operands[0]));
            next = &operands[2 - constant];
            is_plain = false;
        }
        for (bit, source) in self.expr(next).into_iter().enumerate() {
            let node = self.wire(Wire::Net { signal: target as u32, bit: bit as u32 });
            self.nodes[node].needs = [&needs[..], &[source]].concat();
            self.nodes[node].flip_flop = (source > 1).then_some((if is_plain { index } else { usize::MAX }, source));
        }
    }
}

impl<'a> Network<'a> {
    /// The expression behind a bus that is one whole signal.
    fn driver_of(&self, bus: &[Wire]) -> Option<&'a Expr> {
        let Wire::Net { signal, .. } = bus[0] else { return None };
        let is_whole =
            (0..self.widths[signal as usize] as u32).map(|bit| Wire::Net { signal, bit }).eq(bus.iter().copied());
        self.drivers.get(&(signal as usize)).copied().filter(|_| is_whole)
    }
}

/// The shortest run of flip-flops that 7-series turns into a shift register, and the most in one LUT.
const SHIFT_LENGTHS: (usize, usize) = (3, 32);

pub fn count(module: &Module, family: Family) -> impl Iterator<Item = (&'static str, usize)> {
    let drives = module.drives();
    let (registers, wires): (Vec<_>, Vec<_>) =
        drives.iter().partition(|&(&target, _)| module.signals[target].is_register());
    let mut network = Network {
        family,
        nodes: vec![Node::default(), Node::default()],
        drivers: wires.into_iter().map(|(&target, drive)| (target, &drive.value)).collect(),
        signals: vec![Vec::new(); module.signals.len()],
        widths: module.signals.iter().map(|signal| signal.width).collect(),
        muxes: HashMap::new(),
    };
    let mut enables: Vec<&Expr> = Vec::new();
    for (&target, drive) in registers {
        let index = enables.iter().position(|&enable| *enable == drive.condition).unwrap_or(enables.len());
        enables.extend((index == enables.len()).then_some(&drive.condition));
        network.register(index, target, drive, module.signals[target].reset().is_some());
    }
    let instance_inputs = module.children().flat_map(|instance| &instance.inputs);
    let mut wanted: Vec<usize> = instance_inputs.flat_map(|input| network.expr(input)).collect();
    wanted.extend(module.ports(Direction::Output).flat_map(|(port, _)| network.expr(&module.bus(port).into())));

    // Only what an output or an instance depends on is built.
    let nodes = &network.nodes;
    let mut readers = vec![0; nodes.len()];
    let mut live = Vec::new();
    while let Some(node) = wanted.pop() {
        readers[node] += 1;
        if readers[node] == 1 {
            live.push(&nodes[node]);
            wanted.extend(nodes[node].cut.iter().chain(&nodes[node].needs));
        }
    }

    let runs = if family == Family::Xc7 { shift_register_runs(nodes, &live, &readers) } else { Vec::new() };
    let ffs = live.iter().filter(|node| node.flip_flop.is_some()).count() - runs.iter().sum::<usize>();
    let shift_registers = runs.iter().map(|length| length.div_ceil(SHIFT_LENGTHS.1)).sum();
    [
        ("ffs", ffs),
        ("logic_luts", live.iter().filter(|node| !node.cut.is_empty()).count()),
        ("carry_bits", live.iter().map(|node| node.carry_bits).sum()),
        ("carry_chains", live.iter().filter(|node| node.carry_bits > 0).count()),
        ("shift_registers", shift_registers),
    ]
    .into_iter()
}

/// The length of each run of flip-flops that 7-series makes a shift register of. `readers` counts each node's readers.
fn shift_register_runs(nodes: &[Node], live: &[&Node], readers: &[usize]) -> Vec<usize> {
    // The flip-flop before this one, if the two can share a shift register.
    let before = |node: &Node| {
        let (enable, source) = node.flip_flop.filter(|&(enable, _)| enable != usize::MAX)?;
        (readers[source] == 1 && nodes[source].flip_flop?.0 == enable).then_some(source)
    };
    let inner: HashSet<usize> = live.iter().filter_map(|node| before(node)).collect();
    let ends = (0..nodes.len()).filter(|node| readers[*node] > 0 && !inner.contains(node));
    let lengths = ends.map(|end| std::iter::successors(Some(end), |&node| before(&nodes[node])).count());
    lengths.filter(|&length| length >= SHIFT_LENGTHS.0).collect()
}
