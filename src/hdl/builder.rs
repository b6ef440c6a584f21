//! Builds a netlist: its ports, wires and instances. [`Builder::finish`] refuses any mistake in the wiring.
//!
//! `registers`, `domains`, `latency` and `assertions` add to the same builder.

use super::{
    Arm, Bus, Direction, Domain, Expr, Instance, Label, LlrLanes, Module, ModuleKind, Ports, Section, Signal,
    Statement, Unit, Wire, bits_for, domains::Domains, expr::choose, wiring,
};
use std::{collections::HashMap, marker::PhantomData, sync::Arc};

pub struct Builder {
    name: String,
    pub(super) signals: Vec<Signal>,
    /// The first has no heading.
    pub(super) sections: Vec<Section>,
    pub(super) current_section: usize,
    pub(super) domains: Domains,
    pub(super) latencies: HashMap<Wire, usize>,
    /// For each clock domain with delay lines in LUT RAM, the flag that starts them.
    pub(super) running: HashMap<usize, Wire>,
    /// How often each name has been asked for.
    names: HashMap<String, usize>,
    /// Instances that are placed and still wait for their inputs.
    unconnected: Vec<String>,
    /// Meanings that replace those of the ports' types.
    meanings: Vec<(String, String)>,
    /// The ports that hold LLRs.
    llr_ports: HashMap<&'static str, LlrLanes>,
    pub(super) mistakes: Vec<String>,
}

/// An instance whose inputs are still to be [connected](Builder::connect).
#[must_use]
pub struct Placed<I> {
    name: String,
    module: Arc<Module>,
    domains: Vec<Domain>,
    outputs: Vec<usize>,
    inputs: PhantomData<I>,
}

impl Builder {
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            signals: Vec::new(),
            sections: vec![Section { heading: String::new(), statements: Vec::new() }],
            current_section: 0,
            domains: Domains::default(),
            latencies: HashMap::new(),
            running: HashMap::new(),
            names: HashMap::new(),
            unconnected: Vec::new(),
            meanings: Vec::new(),
            llr_ports: HashMap::new(),
            mistakes: Vec::new(),
        }
    }

    /// Puts what follows under a comment in the Verilog. A heading that was used before goes on where it stopped.
    pub fn section(&mut self, heading: impl Into<String>) {
        let heading = heading.into();
        let known = self.sections.iter().position(|section| section.heading == heading);
        self.current_section = known.unwrap_or_else(|| {
            self.sections.push(Section { heading, statements: Vec::new() });
            self.sections.len() - 1
        });
    }

    pub(super) fn push(&mut self, statement: Statement) {
        self.sections[self.current_section].statements.push(statement);
    }

    fn unique(&mut self, name: &str) -> String {
        let uses = self.names.entry(name.to_owned()).or_default();
        *uses += 1;
        match *uses {
            1 => name.to_owned(),
            uses => self.unique(&format!("{name}_{uses}")),
        }
    }

    pub(super) fn signal(&mut self, name: &str, width: usize) -> usize {
        let name = self.unique(name);
        self.signals.push(Signal { name, width, domain: self.domains.current.index, ..Signal::default() });
        self.signals.len() - 1
    }

    /// The signal that `bus` is the whole of.
    fn whole(&self, bus: &Bus) -> Option<usize> {
        let &Wire::Net { signal, .. } = bus.first()? else { return None };
        (*bus == Bus::of_signal(signal as usize, self.signals[signal as usize].width)).then_some(signal as usize)
    }

    /// The signal that a bus starts in.
    pub(super) fn source(&self, bus: &Bus) -> Option<&Signal> {
        bus.iter().find_map(|wire| match wire {
            Wire::Net { signal, .. } => Some(&self.signals[*signal as usize]),
            _ => None,
        })
    }

    pub(super) fn name_of(&self, bus: &Bus) -> String {
        self.source(bus).map_or("a constant", |signal| &signal.name).into()
    }

    pub(super) fn target(&mut self, bus: &Bus) -> usize {
        self.whole(bus).unwrap_or_else(|| {
            self.mistakes.push(format!("only a part of {} is driven", self.name_of(bus)));
            self.signal("part", bus.len())
        })
    }

    /// A port keeps its name, so an inner signal of the same name gives way.
    pub(super) fn make_port(&mut self, signal: usize, Label { name, doc, group, role }: Label, direction: Direction) {
        if self.signals[signal].name != name {
            let holder = self.signals.iter().position(|other| other.name == name).expect("the name is taken");
            if self.signals[holder].is_port() {
                self.mistakes.push(format!("two ports are called {name}"));
            }
            self.signals[holder].name = self.unique(&format!("{name}_inner"));
        }
        self.signals[signal] = Signal { name, direction, role, doc, group, ..self.signals[signal].clone() };
    }

    pub(super) fn input(&mut self, label: &Label, width: usize) -> Bus {
        let signal = self.signal(&label.name, width);
        self.make_port(signal, label.clone(), Direction::Input);
        Bus::of_signal(signal, width)
    }

    /// Declares an input for each member of `shape`.
    pub fn inputs<I: Ports>(&mut self, shape: I) -> I {
        shape.map("", |label, bus| self.input(label, bus.len()))
    }

    /// A signal that has the port's name becomes the port, unless an output was declared after it.
    fn output(&mut self, label: Label, value: Bus) {
        let is_usable = |&index: &usize| {
            let later_output = self.signals[index..].iter().any(|signal| signal.direction == Direction::Output);
            self.signals[index].name == label.name && !self.signals[index].is_port() && !later_output
        };
        let signal = self.whole(&value).filter(is_usable).unwrap_or_else(|| {
            let target = self.signal(&label.name, value.len());
            self.signals[target].domain = self.source(&value).map_or(0, |source| source.domain);
            self.push(Statement::Assign { target, value: value.into() });
            target
        });
        self.make_port(signal, label, Direction::Output);
    }

    /// Gives a port a meaning that depends on the config.
    pub fn describe(&mut self, port: &str, meaning: impl Into<String>) {
        self.meanings.push((port.into(), meaning.into()));
    }

    /// Has a trace show each of these ports, if the module has it, as signed numbers too.
    pub fn show_as_llrs(&mut self, ports: &[&'static str], lanes: LlrLanes) {
        self.llr_ports.extend(ports.iter().map(|&port| (port, lanes)));
    }

    /// A signal that is driven later, by [`assign`](Self::assign) or [`update`](Self::update).
    pub fn declare(&mut self, name: &str, width: usize) -> Bus {
        Bus::of_signal(self.signal(name, width), width)
    }

    /// Puts a comment beside a signal's declaration.
    pub(super) fn note(&mut self, signal: &Bus, comment: String) {
        let signal = self.target(signal);
        self.signals[signal].doc = comment;
    }

    pub fn assign(&mut self, target: &Bus, value: impl Into<Expr>) {
        let target = self.target(target);
        self.push(Statement::Assign { target, value: value.into() });
    }

    /// Gives a value a name.
    pub fn wire(&mut self, name: &str, value: impl Into<Expr>) -> Bus {
        match value.into() {
            Expr::Bus(bus) if bus.is_constant() => bus,
            value => {
                let bus = self.declare(name, value.width());
                let latency = self.common_latency(name, &value);
                self.note_latency(&bus, latency);
                self.assign(&bus, value);
                bus
            }
        }
    }

    /// Gives one bit a name.
    pub fn flag(&mut self, name: &str, value: impl Into<Expr>) -> Wire {
        let bus = self.wire(name, value);
        if bus.len() != 1 {
            self.mistakes.push(format!("{name} has 1 bit and is given {}", bus.len()));
        }
        bus[0]
    }

    /// `entries[index]`, each entry of `width` bits. An index past the end gives one of the entries.
    pub fn table(&mut self, name: &str, index: &Bus, entries: impl IntoIterator<Item = usize>, width: usize) -> Bus {
        let target = self.signal(name, width);
        let mut entries: Vec<usize> = entries.into_iter().collect();
        entries.resize(1 << index.len(), entries[entries.len() - 1]);
        let arm = |(value, entry)| Arm {
            value,
            label: Bus::constant(value, index.len()).into(),
            statements: vec![Statement::Assign { target, value: Bus::constant(entry, width).into() }],
        };
        let arms = entries.into_iter().enumerate().map(arm).collect();
        self.push(Statement::Case { subject: index.into(), arms, otherwise: Vec::new() });
        Bus::of_signal(target, width)
    }

    /// `choices[index]`. An index past the end gives one of the choices, and its spare high bits are ignored.
    pub fn select(&mut self, name: &str, index: &Bus, choices: &[Bus]) -> Bus {
        let index = index.resized(bits_for(choices.len()));
        let mut choices = choices.to_vec();
        choices.resize(1 << index.len(), choices[choices.len() - 1].clone());
        self.wire(name, choose(&index, &choices))
    }

    /// Instantiates `unit` as `u_<name>`. Its outputs are called `<name>_<port>`.
    pub fn instance<I: Ports, O: Ports>(&mut self, name: &str, unit: &Unit<I, O>, inputs: I) -> O {
        let (placed, outputs) = self.place(name, unit);
        self.connect(placed, inputs);
        outputs
    }

    /// Gives an instance's outputs before its inputs exist, as a loop needs.
    pub fn place<I: Ports, O: Ports>(&mut self, name: &str, unit: &Unit<I, O>) -> (Placed<I>, O) {
        self.place_across(name, unit, &[self.domains.current])
    }

    /// [`place`](Self::place), for a module with several clock domains. `domains` says which of ours each one is.
    pub fn place_across<I: Ports, O: Ports>(
        &mut self,
        name: &str,
        unit: &Unit<I, O>,
        domains: &[Domain],
    ) -> (Placed<I>, O) {
        let mut signals = Vec::new();
        let outputs = unit.outputs.map(name, |label, shape| {
            signals.push(self.signal(&label.name, shape.len()));
            Bus::of_signal(signals[signals.len() - 1], shape.len())
        });
        let name = self.adopt(name, &unit.module, domains, &signals);
        let module = unit.module.clone();
        (Placed { name, module, domains: domains.into(), outputs: signals, inputs: PhantomData }, outputs)
    }

    /// Names an instance, and puts each of its outputs in its domain.
    fn adopt(&mut self, name: &str, module: &Module, domains: &[Domain], outputs: &[usize]) -> String {
        assert_eq!(
            module.domains.len(),
            domains.len(),
            "the clock domains of {}, and those given to {name}",
            module.name
        );
        for ((_, port), &output) in module.ports(Direction::Output).zip(outputs) {
            self.signals[output].domain = domains[port.domain].index;
        }
        let name = self.unique(&format!("u_{name}"));
        self.unconnected.push(name.clone());
        name
    }

    pub fn connect<I: Ports>(&mut self, Placed { name, module, domains, outputs, .. }: Placed<I>, inputs: I) {
        self.unconnected.retain(|other| *other != name);
        self.push_instance(name, module, &domains, named_values(inputs.members()), outputs);
    }

    /// Instantiates a cell: a module whose inputs are operands, in order, and whose one output takes `name`.
    pub fn apply(&mut self, name: &str, module: &Arc<Module>, operands: Vec<Expr>) -> Bus {
        let instance = self.unique(&format!("u_{name}"));
        let ports = module.ports(Direction::Input).map(|(_, port)| port.name.clone());
        let connections = ports.chain(std::iter::repeat("left for an operand".into())).zip(operands).collect();
        let width = module.ports(Direction::Output).map(|(_, port)| port.width).sum();
        let result = self.signal(name, width);
        self.push_instance(instance, module.clone(), &[self.domains.current], connections, vec![result]);
        Bus::of_signal(result, width)
    }

    fn push_instance(
        &mut self,
        name: String,
        module: Arc<Module>,
        domains: &[Domain],
        connections: Vec<(String, Expr)>,
        outputs: Vec<usize>,
    ) {
        let mut inputs = self.clocks_and_resets_for(&module, domains);
        inputs.extend(wiring::in_port_order(&name, &module, connections, &mut self.mistakes));
        let domains = domains.iter().map(|domain| domain.index).collect();
        self.push(Statement::Instance(Instance { name, module, domains, inputs, outputs }));
    }

    /// Drives the outputs, and checks the wiring. `inputs` is what [`inputs`](Self::inputs) gave.
    pub fn finish<I: Ports, O: Ports>(self, doc: impl Into<String>, inputs: &I, outputs: O) -> Unit<I, O> {
        Unit::new(self.into_module(doc.into(), outputs.members()), inputs, &outputs)
    }

    fn into_module(mut self, doc: String, outputs: Vec<(Label, Bus)>) -> Arc<Module> {
        self.section("The outputs.");
        outputs.into_iter().for_each(|(label, value)| self.output(label, value));
        for (name, meaning) in self.meanings {
            match self.signals.iter_mut().find(|signal| signal.name == name && signal.is_port()) {
                Some(port) => port.doc = meaning,
                None => self.mistakes.push(format!("there is no port {name} to describe")),
            }
        }
        for port in self.signals.iter_mut().filter(|signal| signal.is_port()) {
            port.llrs = self.llr_ports.get(port.name.as_str()).copied();
        }
        self.mistakes.extend(self.unconnected.iter().map(|name| format!("{name} is placed and never connected")));
        self.sections.retain(|section| !section.statements.is_empty());
        let Self { name, signals, sections, domains, mistakes, .. } = self;
        let module = Module { name, doc, signals, domains: domains.ports(), sections, kind: ModuleKind::Netlist };
        wiring::checked(module, mistakes)
    }
}

fn named_values(members: Vec<(Label, Bus)>) -> Vec<(String, Expr)> {
    members.into_iter().map(|(label, bus)| (label.name, bus.into())).collect()
}
