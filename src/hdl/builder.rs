//! Builds a netlist.
//!
//! A mistake in the wiring is a bug in the generator, never the user's. So [`Builder::finish`]
//! panics, with the module's name and every mistake in it.

use super::{
    Body, Bus, Direction, Expr, Item, Label, Module, Ports, Register, Signal, Unit, Wire, bits_for, expr::choose,
    wiring,
};
use std::{collections::HashMap, marker::PhantomData, sync::Arc};

pub struct Builder {
    name: String,
    signals: Vec<Signal>,
    /// Each heading and its items. The first has no heading.
    sections: Vec<(String, Vec<Item>)>,
    current_section: usize,
    /// How often each name has been asked for.
    names: HashMap<String, usize>,
    /// Instances that are placed and still wait for their inputs.
    unconnected: Vec<String>,
    /// Meanings that replace those of the ports' types.
    meanings: Vec<(String, String)>,
    mistakes: Vec<String>,
    makes_own_reset: bool,
    is_active_low: bool,
}

/// An instance whose inputs are still to be [connected](Builder::connect).
#[must_use]
pub struct Placed<I> {
    name: String,
    module: Arc<Module>,
    outputs: Vec<usize>,
    inputs: PhantomData<I>,
}

impl Builder {
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            signals: Vec::new(),
            sections: vec![Default::default()],
            current_section: 0,
            names: HashMap::new(),
            unconnected: Vec::new(),
            meanings: Vec::new(),
            mistakes: Vec::new(),
            makes_own_reset: false,
            is_active_low: false,
        }
    }

    /// Puts what follows under a comment in the Verilog. A heading that was used before goes on where it stopped.
    pub fn section(&mut self, heading: impl Into<String>) {
        let heading = heading.into();
        self.current_section = self.sections.iter().position(|(known, _)| *known == heading).unwrap_or_else(|| {
            self.sections.push((heading, Vec::new()));
            self.sections.len() - 1
        });
    }

    fn push(&mut self, item: Item) -> &mut Item {
        self.sections[self.current_section].1.push_mut(item)
    }

    fn unique(&mut self, name: &str) -> String {
        let uses = self.names.entry(name.to_owned()).or_default();
        *uses += 1;
        match *uses {
            1 => name.to_owned(),
            uses => self.unique(&format!("{name}_{uses}")),
        }
    }

    fn signal(&mut self, name: &str, width: usize) -> usize {
        let name = self.unique(name);
        self.signals.push(Signal { name, width, ..Signal::default() });
        self.signals.len() - 1
    }

    /// The signal that `bus` is the whole of.
    fn whole(&self, bus: &Bus) -> Option<usize> {
        let &Wire::Net { signal, .. } = bus.first()? else { return None };
        (*bus == Bus::of_signal(signal as usize, self.signals[signal as usize].width)).then_some(signal as usize)
    }

    fn target(&mut self, bus: &Bus) -> usize {
        self.whole(bus).unwrap_or_else(|| {
            let name = match bus.first() {
                Some(&Wire::Net { signal, .. }) => &self.signals[signal as usize].name,
                _ => "a constant",
            };
            self.mistakes.push(format!("only a part of {name} is driven"));
            self.signal("part", bus.len())
        })
    }

    /// A port keeps its name, so an inner signal of the same name gives way.
    fn make_port(&mut self, signal: usize, Label { name, doc, group }: Label, direction: Direction) {
        if self.signals[signal].name != name {
            let holder = self.signals.iter().position(|other| other.name == name).expect("the name is taken");
            if self.signals[holder].is_port() {
                self.mistakes.push(format!("two ports are called {name}"));
            }
            self.signals[holder].name = self.unique(&format!("{name}_inner"));
        }
        self.signals[signal] = Signal { name, direction, doc, group, ..self.signals[signal] };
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
            self.push(Item::Assign { target, value: value.into() });
            target
        });
        self.make_port(signal, label, Direction::Output);
    }

    /// Gives a port a meaning that depends on the config.
    pub fn describe(&mut self, port: &str, meaning: impl Into<String>) {
        self.meanings.push((port.into(), meaning.into()));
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
        self.push(Item::Assign { target, value: value.into() });
    }

    /// Makes `target` a register that loads `next`.
    pub fn update(&mut self, target: &Bus, next: impl Into<Expr>) -> &mut Register {
        let register =
            Register { target: self.target(target), next: next.into(), enable: Wire::One.into(), reset: None };
        let Item::Register(register) = self.push(Item::Register(register)) else { unreachable!() };
        register
    }

    /// Gives a value a name.
    pub fn wire(&mut self, name: &str, value: impl Into<Expr>) -> Bus {
        match value.into() {
            Expr::Bus(bus) if bus.is_constant() => bus,
            value => {
                let bus = self.declare(name, value.width());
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
        let mut entries: Vec<Bus> = entries.into_iter().map(|entry| Bus::constant(entry, width)).collect();
        entries.resize(1 << index.len(), entries[entries.len() - 1].clone());
        self.push(Item::Table { target, index: index.into(), entries });
        Bus::of_signal(target, width)
    }

    /// `choices[index]`. An index past the end gives one of the choices, and its spare high bits are ignored.
    pub fn select(&mut self, name: &str, index: &Bus, choices: &[Bus]) -> Bus {
        let (index, mut choices) = (index.resized(bits_for(choices.len())), choices.to_vec());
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
        let mut signals = Vec::new();
        let outputs = unit.outputs.map(name, |label, shape| {
            signals.push(self.signal(&label.name, shape.len()));
            Bus::of_signal(signals[signals.len() - 1], shape.len())
        });
        let name = self.unique(&format!("u_{name}"));
        self.unconnected.push(name.clone());
        (Placed { name, module: unit.module.clone(), outputs: signals, inputs: PhantomData }, outputs)
    }

    pub fn connect<I: Ports>(&mut self, Placed { name, module, outputs, .. }: Placed<I>, inputs: I) {
        let connections = inputs.members().into_iter().map(|(label, bus)| (label.name, bus.into())).collect();
        let inputs = wiring::in_port_order(&name, &module, connections, &mut self.mistakes);
        self.unconnected.retain(|other| *other != name);
        self.push(Item::Instance { name, module, inputs, outputs });
    }

    /// Instantiates a cell: a module whose inputs are operands, in order, and whose one output takes `name`.
    pub fn apply(&mut self, name: &str, module: &Arc<Module>, operands: Vec<Expr>) -> Bus {
        let instance = self.unique(&format!("u_{name}"));
        let ports = module.ports(Direction::Input).map(|(_, port)| port.name.clone());
        let connections = ports.chain(std::iter::repeat("left for an operand".into())).zip(operands).collect();
        let inputs = wiring::in_port_order(&instance, module, connections, &mut self.mistakes);
        let width = module.ports(Direction::Output).map(|(_, port)| port.width).sum();
        let result = self.signal(name, width);
        self.push(Item::Instance { name: instance, module: module.clone(), inputs, outputs: vec![result] });
        Bus::of_signal(result, width)
    }

    /// Resets the instances from a register, in place of an `rst` port. Only Verilog knows of this,
    /// so a [`Circuit`](super::Circuit) cannot run such a module.
    pub fn reset_instances_from(&mut self, reset: impl Into<Expr>) {
        let register = self.declare("rst", 1);
        self.update(&register, reset);
        self.makes_own_reset = true;
    }

    /// Makes the reset port `rst_n`.
    pub fn invert_reset(&mut self) {
        self.is_active_low = true;
    }

    /// Drives the outputs, and checks the wiring. `inputs` is what [`inputs`](Self::inputs) gave.
    pub fn finish<I: Ports, O: Ports>(mut self, doc: impl Into<String>, inputs: &I, outputs: O) -> Unit<I, O> {
        self.section("The outputs.");
        outputs.members().into_iter().for_each(|(label, value)| self.output(label, value));
        for (name, meaning) in self.meanings {
            match self.signals.iter_mut().find(|signal| signal.name == name && signal.is_port()) {
                Some(port) => port.doc = meaning,
                None => self.mistakes.push(format!("there is no port {name} to describe")),
            }
        }
        let mut items = Vec::new();
        for (heading, section) in self.sections.into_iter().filter(|(_, section)| !section.is_empty()) {
            items.extend((!heading.is_empty()).then_some(Item::Heading(heading)));
            items.extend(section);
        }

        let mut mistakes = self.mistakes;
        mistakes.extend(self.unconnected.iter().map(|name| format!("{name} is placed and never connected")));
        mistakes.extend(wiring::mistakes(&self.signals, &items));
        assert!(mistakes.is_empty(), "the module {} is miswired: {}", self.name, mistakes.join("; "));

        let clocked = items.iter().any(|item| match item {
            Item::Instance { module, .. } => module.is_clocked(),
            item => matches!(item, Item::Register(_)),
        });
        let resettable = items.iter().any(|item| match item {
            Item::Instance { module, .. } => module.is_resettable(),
            item => matches!(item, Item::Register(Register { reset: Some(_), .. })),
        });
        let (resettable, is_active_low) = (resettable && !self.makes_own_reset, self.is_active_low);
        let body = Body::Netlist { items, clocked, resettable, is_active_low };
        Unit::new(Arc::new(Module { name: self.name, doc: doc.into(), signals: self.signals, body }), inputs, &outputs)
    }
}
