//! Builds a module. A mistake here is a bug in the generator, never the user's, so it panics.

use super::{Body, Bus, Direction, Expr, Item, Module, Operand, Register, Wire, bits_for, module::Signal};
use std::{collections::HashMap, ops::Index, rc::Rc};

#[derive(Default)]
pub struct Builder {
    signals: Vec<Signal>,
    items: Vec<Item>,
    /// How often each name has been asked for.
    names: HashMap<String, usize>,
    makes_own_reset: bool,
}

/// An instance's outputs, by port name.
pub struct Outputs(Vec<(String, Bus)>);

impl Outputs {
    pub fn get(&self, port: &str) -> Option<&Bus> {
        self.0.iter().find(|(name, _)| name == port).map(|(_, bus)| bus)
    }

    pub fn flag(&self, port: &str) -> Wire {
        self[port][0]
    }

    /// Each output, for the input of the same name.
    pub fn connections(&self) -> Vec<(String, Expr)> {
        self.0.iter().map(|(name, bus)| (name.clone(), bus.into())).collect()
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &Bus)> {
        self.0.iter().map(|(name, bus)| (name.as_str(), bus))
    }
}

impl Index<&str> for Outputs {
    type Output = Bus;

    fn index(&self, port: &str) -> &Bus {
        self.get(port).unwrap_or_else(|| panic!("no output {port}"))
    }
}

impl Builder {
    fn unique(&mut self, name: &str) -> String {
        let uses = self.names.entry(name.to_owned()).or_default();
        *uses += 1;
        match *uses {
            1 => name.to_owned(),
            uses => self.unique(&format!("{name}_{uses}")),
        }
    }

    fn signal(&mut self, name: &str, width: usize) -> usize {
        assert!(width > 0, "{name} has no bits");
        let name = self.unique(name);
        self.signals.push(Signal { name, width, direction: Direction::Internal, doc: String::new() });
        self.signals.len() - 1
    }

    /// The signal that `bus` is the whole of.
    fn whole(&self, bus: &Bus) -> Option<usize> {
        let &Wire::Net { signal, .. } = bus.first()? else { return None };
        (*bus == Bus::of_signal(signal as usize, self.signals[signal as usize].width)).then_some(signal as usize)
    }

    fn target(&self, bus: &Bus, value: &Expr) -> usize {
        let target = self.whole(bus).expect("only a whole signal can be driven");
        assert_eq!(bus.len(), value.width(), "width of {}", self.signals[target].name);
        target
    }

    /// A port keeps its name, so an inner signal of the same name gives way.
    fn make_port(&mut self, signal: usize, name: &str, direction: Direction, doc: &str) {
        if self.signals[signal].name != name {
            let holder = self.signals.iter().position(|other| other.name == name).expect("the name is taken");
            assert_eq!(self.signals[holder].direction, Direction::Internal, "two ports are called {name}");
            self.signals[holder].name = self.unique(&format!("{name}_inner"));
        }
        self.signals[signal] = Signal { name: name.into(), direction, doc: doc.into(), ..self.signals[signal] };
    }

    pub fn input(&mut self, name: &str, width: usize, doc: &str) -> Bus {
        let signal = self.signal(name, width);
        self.make_port(signal, name, Direction::Input, doc);
        Bus::of_signal(signal, width)
    }

    pub fn input_flag(&mut self, name: &str, doc: &str) -> Wire {
        self.input(name, 1, doc)[0]
    }

    pub fn output(&mut self, name: &str, value: impl Into<Expr>, doc: &str) {
        let value = value.into();
        let is_namesake = |signal: &Signal| signal.name == name && signal.direction == Direction::Internal;
        let existing = if let Expr::Bus(bus) = &value { self.whole(bus) } else { None };
        let signal = existing.filter(|&signal| is_namesake(&self.signals[signal])).unwrap_or_else(|| {
            let target = self.signal(name, value.width());
            self.items.push(Item::Assign { target, value });
            target
        });
        self.make_port(signal, name, Direction::Output, doc);
    }

    /// A signal that is driven later, by [`assign`](Self::assign) or [`update`](Self::update).
    pub fn declare(&mut self, name: &str, width: usize) -> Bus {
        Bus::of_signal(self.signal(name, width), width)
    }

    pub fn declare_flag(&mut self, name: &str) -> Wire {
        self.declare(name, 1)[0]
    }

    pub fn assign(&mut self, target: impl Into<Bus>, value: impl Into<Expr>) {
        let value = value.into();
        self.items.push(Item::Assign { target: self.target(&target.into(), &value), value });
    }

    /// Makes `target` a register that loads `next`.
    pub fn update(&mut self, target: impl Into<Bus>, next: impl Into<Expr>) -> &mut Register {
        let next = next.into();
        let target = self.target(&target.into(), &next);
        self.items.push(Item::Register(Register { target, next, enable: Wire::One.into(), reset: None }));
        let Some(Item::Register(register)) = self.items.last_mut() else { unreachable!() };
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

    pub fn flag(&mut self, name: &str, value: impl Into<Expr>) -> Wire {
        self.wire(name, value)[0]
    }

    /// `value`, a clock later.
    pub fn register(&mut self, name: &str, value: impl Into<Expr>) -> Bus {
        let value = value.into();
        let bus = self.declare(name, value.width());
        self.update(&bus, value);
        bus
    }

    /// `value`, loaded when `enable` holds. Reset clears it.
    pub fn sample(&mut self, name: &str, value: impl Into<Expr>, enable: impl Into<Expr>) -> Bus {
        let value = value.into();
        let bus = self.declare(name, value.width());
        self.update(&bus, value).when(enable).reset_to(0);
        bus
    }

    /// Counts modulo `count` from `start`, whenever `step` holds.
    pub fn counter(&mut self, name: &str, count: usize, start: usize, step: impl Into<Expr>) -> Bus {
        let bus = self.declare(name, bits_for(count));
        self.update(&bus, bus.next_modulo(count)).when(step).reset_to(start);
        bus
    }

    /// Connects every input of `module` to the entry of `inputs` with its name. Spare entries are ignored.
    pub fn instance(&mut self, name: &str, module: &Rc<Module>, inputs: &[(String, Expr)]) -> Outputs {
        let connect = |(_, port): (usize, &Signal)| match inputs.iter().find(|(name, _)| *name == port.name) {
            Some((_, value)) => value.clone(),
            None => panic!("{}.{} is not connected", module.name, port.name),
        };
        let inputs = module.ports(Direction::Input).map(connect).collect();
        self.place(name, module, inputs, |port| format!("{name}_{port}"))
    }

    /// Instantiates a module of one output, which takes the instance's name. Inputs go by position.
    pub fn apply(&mut self, name: &str, module: &Rc<Module>, inputs: Vec<Expr>) -> Bus {
        self.place(name, module, inputs, |_| name.to_owned()).0.remove(0).1
    }

    fn place(&mut self, name: &str, module: &Rc<Module>, inputs: Vec<Expr>, label: impl Fn(&str) -> String) -> Outputs {
        for ((_, port), value) in module.ports(Direction::Input).zip(&inputs) {
            assert_eq!(port.width, value.width(), "width of {}.{}", module.name, port.name);
        }
        let ports: Vec<&Signal> = module.ports(Direction::Output).map(|(_, port)| port).collect();
        let outputs: Vec<usize> = ports.iter().map(|port| self.signal(&label(&port.name), port.width)).collect();
        let buses = ports.iter().zip(&outputs).map(|(port, &id)| (port.name.clone(), Bus::of_signal(id, port.width)));
        let buses = Outputs(buses.collect());
        let name = self.unique(&format!("u_{name}"));
        self.items.push(Item::Instance { name, module: module.clone(), inputs, outputs });
        buses
    }

    /// Resets the instances from a register, in place of an `rst` port. Only Verilog knows of this,
    /// so such a module is for synthesis alone.
    pub fn reset_instances_from(&mut self, reset: Bus) {
        self.register("rst", reset);
        self.makes_own_reset = true;
    }

    pub fn finish(self, name: impl Into<String>, doc: impl Into<String>) -> Rc<Module> {
        let (mut clocked, mut resettable) = (false, false);
        for item in &self.items {
            let (clock, reset) = match item {
                Item::Assign { .. } => (false, false),
                Item::Register(register) => (true, register.reset.is_some()),
                Item::Instance { module, .. } => (module.is_clocked(), module.is_resettable()),
            };
            (clocked, resettable) = (clocked | clock, resettable | reset);
        }
        let resettable = resettable && !self.makes_own_reset;
        let body = Body::Netlist { items: self.items, clocked, resettable };
        Rc::new(Module { name: name.into(), doc: doc.into(), signals: self.signals, body })
    }
}

/// A list of port connections for [`Builder::instance`]: `ports![row: &row, valid: a & b]`.
macro_rules! ports {
    ($($port:ident: $value:expr),* $(,)?) => { Vec::from([$((String::from(stringify!($port)), $crate::hdl::Expr::from($value))),*]) };
}
pub(crate) use ports;
