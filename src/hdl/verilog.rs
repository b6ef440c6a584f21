//! Prints modules as Verilog-2005, one definition for each distinct module.

use super::{Body, Bus, Direction, Expr, Gate, Item, Module, Wire, module::Signal, rusthdl::Source, storage};
use std::{
    collections::{HashMap, HashSet},
    rc::Rc,
};

const LINE_WIDTH: usize = 120;

/// The text of one module.
pub struct Definition {
    /// With the prefix.
    pub name: String,
    pub text: String,
}

/// Collects the definitions that some top modules need, each after those that it uses.
pub struct Library {
    prefix: String,
    /// Comment lines for the head of every definition.
    banner: String,
    gates: HashMap<Gate, Source>,
    /// The modules are held so that their addresses stay theirs.
    visited: HashMap<*const Module, (Rc<Module>, String)>,
    /// For each name, the distinct bodies that have asked for it.
    variants: HashMap<String, Vec<String>>,
    pub definitions: Vec<Definition>,
}

impl Library {
    pub fn new(prefix: &str, banner: &str) -> Self {
        Self {
            prefix: prefix.into(),
            banner: banner.into(),
            gates: Gate::ALL.iter().map(|&gate| (gate, Source::of(&*gate.block()))).collect(),
            visited: HashMap::new(),
            variants: HashMap::new(),
            definitions: Vec::new(),
        }
    }

    /// Adds `module` and everything in it, and gives its name in Verilog.
    pub fn add(&mut self, module: &Rc<Module>) -> String {
        if let Some((_, name)) = self.visited.get(&Rc::as_ptr(module)) {
            return name.clone();
        }
        module.instances().for_each(|(_, child)| drop(self.add(child)));
        let body = Printer { library: self, module }.body();
        let variants = self.variants.entry(module.name.clone()).or_default();
        let known = variants.iter().position(|other| *other == body);
        let name = match known.unwrap_or(variants.len()) {
            0 => format!("{}_{}", self.prefix, module.name),
            index => format!("{}_{}_{}", self.prefix, module.name, index + 1),
        };
        if known.is_none() {
            let comment = |line: &str| format!("// {line}").trim_end().to_owned() + "\n";
            let head: String = format!("{}\n\n{}", module.doc, self.banner).trim().lines().map(comment).collect();
            let text = format!("{head}\n`default_nettype none\n\nmodule {name} {body}\n`default_nettype wire\n");
            self.definitions.push(Definition { name: name.clone(), text });
            variants.push(body);
        }
        self.visited.insert(Rc::as_ptr(module), (module.clone(), name.clone()));
        name
    }
}

struct Printer<'a> {
    library: &'a Library,
    module: &'a Module,
}

impl Printer<'_> {
    /// Everything after the module's name.
    fn body(&self) -> String {
        let module = self.module;
        let (registers, partly_used) = (self.registers(), self.partly_used());
        let declare = |(index, signal): (usize, &Signal), end: &str| {
            let direction = match signal.direction {
                Direction::Input => "input  ",
                Direction::Output => "output ",
                Direction::Internal => "",
            };
            let kind = if registers.contains(&index) { "reg " } else { "wire" };
            let range = if signal.width > 1 { format!("[{}:0] ", signal.width - 1) } else { String::new() };
            let doc = if signal.doc.is_empty() { String::new() } else { format!("  // {}", signal.doc) };
            let line = format!("    {direction}{kind} {range}{}{end}{doc}\n", signal.name);
            match partly_used.contains(&index) {
                true => {
                    format!("    // verilator lint_off UNUSEDSIGNAL\n{line}    // verilator lint_on UNUSEDSIGNAL\n")
                }
                false => line,
            }
        };

        let mut text = String::from("(\n");
        text.extend(implicit_ports(module).map(|port| format!("    input  wire {port},\n")));
        let ports: Vec<_> = module.ports(Direction::Input).chain(module.ports(Direction::Output)).collect();
        for (index, &port) in ports.iter().enumerate() {
            text += &declare(port, if index + 1 < ports.len() { "," } else { "" });
        }
        text += ");\n";
        let declarations: String = module.ports(Direction::Internal).map(|signal| declare(signal, ";")).collect();
        if !declarations.is_empty() {
            text += &(declarations + "\n");
        }
        text.extend(self.statements().iter().flat_map(|statement| statement.lines()).map(wrapped));
        text + "endmodule\n"
    }

    fn registers(&self) -> HashSet<usize> {
        if let Body::Ram { .. } = self.module.body {
            return self.module.ports(Direction::Output).map(|(index, _)| index).collect();
        }
        let target = |item: &Item| if let Item::Register(register) = item { Some(register.target) } else { None };
        self.module.items().iter().filter_map(target).collect()
    }

    /// The signals with a bit that nothing reads. They alone get a lint waiver.
    fn partly_used(&self) -> HashSet<usize> {
        let Body::Netlist { items, .. } = &self.module.body else { return HashSet::new() };
        let mut used: Vec<Vec<bool>> = self
            .module
            .signals
            .iter()
            .map(|signal| vec![signal.direction == Direction::Output; signal.width])
            .collect();
        for operand in items.iter().flat_map(Item::operands) {
            operand.for_each_wire(&mut |wire| {
                if let Wire::Net { signal, bit } = wire {
                    used[signal as usize][bit as usize] = true;
                }
            });
        }
        (0..used.len()).filter(|&signal| used[signal].contains(&false)).collect()
    }

    fn statements(&self) -> Vec<String> {
        match &self.module.body {
            Body::Netlist { items, .. } => items.iter().map(|item| self.item(item)).collect(),
            Body::Ram { depth, width } => storage::ram_verilog(*depth, *width),
            Body::Leaf(make) => {
                let source = Source::of(&*make());
                let driven = self.module.ports(Direction::Internal).chain(self.module.ports(Direction::Output));
                driven.map(|(_, Signal { name, .. })| format!("assign {name} = {};", source.driver(name))).collect()
            }
        }
    }

    fn name(&self, signal: usize) -> &str {
        &self.module.signals[signal].name
    }

    fn item(&self, item: &Item) -> String {
        match item {
            Item::Assign { target, value } => format!("assign {} = {};", self.name(*target), self.expr(value)),
            Item::Register(register) => register.verilog(self.name(register.target), |expr| self.expr(expr)),
            Item::Instance { name, module, inputs, outputs } => {
                let values = inputs.iter().map(|input| self.expr(input));
                let values = values.chain(outputs.iter().map(|&output| self.name(output).to_owned()));
                let ports = module.ports(Direction::Input).chain(module.ports(Direction::Output));
                let connections: Vec<String> = implicit_ports(module)
                    .map(|port| format!(".{port}({port})"))
                    .chain(ports.zip(values).map(|((_, port), value)| format!(".{}({value})", port.name)))
                    .collect();
                let head = format!("{} {name}", self.library.visited[&Rc::as_ptr(module)].1);
                match module.is_clocked() {
                    true => format!("{head} (\n    {}\n);", connections.join(",\n    ")),
                    false => format!("{head} ({});", connections.join(", ")),
                }
            }
        }
    }

    fn expr(&self, expr: &Expr) -> String {
        let (gate, operands) = match expr {
            Expr::Bus(bus) => return self.bus(bus),
            Expr::Gate(gate, operands) => (*gate, operands),
        };
        let operand = |operand: &Expr| match operand {
            Expr::Gate(Gate::Not, _) if operands.len() > 1 => self.expr(operand),
            Expr::Gate(inner @ (Gate::And | Gate::Or | Gate::Xor), _) if *inner == gate => self.expr(operand),
            Expr::Gate(..) => format!("({})", self.expr(operand)),
            Expr::Bus(bus) => self.bus(bus),
        };
        self.library.gates[&gate].applied_to(&operands.iter().map(operand).collect::<Vec<_>>())
    }

    fn bus(&self, bus: &Bus) -> String {
        let continues = |low: &Wire, high: &Wire| match (*low, *high) {
            (Wire::Net { signal, bit }, high) => high == Wire::Net { signal, bit: bit + 1 },
            (_, high) => !matches!(high, Wire::Net { .. }),
        };
        let parts: Vec<String> = bus.chunk_by(continues).rev().map(|run| self.run(run)).collect();
        if let [only] = &parts[..] { only.clone() } else { format!("{{{}}}", parts.join(", ")) }
    }

    /// Consecutive bits of one signal, or constants.
    fn run(&self, run: &[Wire]) -> String {
        let Wire::Net { signal, bit } = run[0] else {
            let digit =
                |wires: &[Wire]| wires.iter().rev().fold(0, |sum, &wire| sum << 1 | u64::from(wire == Wire::One));
            return match run.len() {
                1 => format!("1'b{}", digit(run)),
                width if width <= 64 || !run.contains(&Wire::One) => format!("{width}'d{}", digit(run)),
                width => {
                    run.chunks(4).rev().fold(format!("{width}'h"), |text, nibble| format!("{text}{:x}", digit(nibble)))
                }
            };
        };
        let Signal { name, width, .. } = &self.module.signals[signal as usize];
        match run.len() {
            length if length == *width => name.clone(),
            1 => format!("{name}[{bit}]"),
            length => format!("{name}[{}:{bit}]", bit as usize + length - 1),
        }
    }
}

/// `clk` and `rst`, where the module has them.
pub fn implicit_ports(module: &Module) -> impl Iterator<Item = &'static str> + use<> {
    [module.is_clocked().then_some("clk"), module.is_resettable().then_some("rst")].into_iter().flatten()
}

/// Indents a line, and breaks it at spaces where it is too long.
fn wrapped(line: &str) -> String {
    let indent = 4 + line.len() - line.trim_start().len();
    let (mut text, mut column) = (" ".repeat(indent), indent);
    for (index, word) in line.trim_start().split(' ').enumerate() {
        if index > 0 && column + 1 + word.len() > LINE_WIDTH {
            column = indent + 4;
            text += &format!("\n{:column$}", "");
        } else if index > 0 {
            column += 1;
            text.push(' ');
        }
        column += word.len();
        text += word;
    }
    text + "\n"
}
