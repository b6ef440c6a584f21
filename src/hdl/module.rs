//! A module: its signals, its clock domains, and the statements that drive the signals.

use super::{
    Bus, Cell, Direction, Instance, RamKind, Role, Section, Signal, SignalKind, StateMachine, Statement,
    cell_cache::MOST_BITS,
};

/// The one form of all hardware. The simulator, the printer and the estimator read only this.
pub struct Module {
    /// Without the design's prefix.
    pub name: String,
    pub doc: String,
    pub signals: Vec<Signal>,
    /// There is at least one.
    pub domains: Vec<DomainPorts>,
    /// A RAM has none.
    pub sections: Vec<Section>,
    pub kind: ModuleKind,
}

/// Where a module came from, which is also what simulates it.
pub enum ModuleKind {
    /// Built at run time. The simulator runs its statements.
    Netlist,
    /// A combinational RustHDL block. The simulator runs its `update`.
    Cell(fn() -> Box<dyn Cell>),
    /// A RustHDL block with flip-flops. The simulator runs its `update`.
    StateMachine(Box<dyn Fn() -> Box<dyn StateMachine> + Send + Sync>),
    /// The simulator runs its Rust twin.
    Ram { kind: RamKind, depth: usize, width: usize },
}

/// The ports of one clock domain, as indices of signals. Each exists only if something in the domain needs it.
#[derive(Clone, Copy, Debug, Default)]
pub struct DomainPorts {
    pub clock: Option<usize>,
    pub reset: Option<usize>,
}

impl Module {
    /// Each signal of one direction, with its index. Clocks, resets and constants are left out.
    pub fn ports(&self, direction: Direction) -> impl Iterator<Item = (usize, &Signal)> {
        let is_wanted = move |signal: &Signal| {
            signal.direction == direction && !signal.role.is_clock_or_reset() && signal.constant().is_none()
        };
        self.signals.iter().enumerate().filter(move |(_, signal)| is_wanted(signal))
    }

    pub fn port(&self, name: &str) -> Option<&Signal> {
        self.signals.iter().find(|signal| signal.name == name && signal.is_port())
    }

    /// The first port of this role.
    pub fn port_for(&self, role: Role) -> Option<&Signal> {
        self.signals.iter().find(|signal| signal.role == role && signal.is_port())
    }

    /// Each domain's clock and reset, with its index.
    pub fn clocks_and_resets(&self) -> impl Iterator<Item = (usize, &Signal)> {
        let indices = self.domains.iter().flat_map(|domain| [domain.clock, domain.reset]).flatten();
        indices.map(|index| (index, &self.signals[index]))
    }

    /// The clocks and resets, and then the other inputs.
    pub fn all_inputs(&self) -> impl Iterator<Item = (usize, &Signal)> {
        self.clocks_and_resets().chain(self.ports(Direction::Input))
    }

    /// Every port, in the order of the Verilog.
    pub fn all_ports(&self) -> Vec<Signal> {
        self.all_inputs().chain(self.ports(Direction::Output)).map(|(_, port)| port.clone()).collect()
    }

    /// The clock of a signal's domain.
    pub fn clock_of(&self, signal: &Signal) -> Option<&Signal> {
        self.domains[signal.domain].clock.map(|clock| &self.signals[clock])
    }

    pub fn bus(&self, signal: usize) -> Bus {
        Bus::of_signal(signal, self.signals[signal].width)
    }

    pub fn statements(&self) -> impl Iterator<Item = &Statement> {
        self.sections.iter().flat_map(|section| &section.statements)
    }

    pub fn children(&self) -> impl Iterator<Item = &Instance> {
        self.statements().filter_map(|statement| match statement {
            Statement::Instance(instance) => Some(instance),
            _ => None,
        })
    }

    /// Each instance's name and module.
    pub fn instances(&self) -> impl Iterator<Item = (&str, &std::sync::Arc<Module>)> {
        self.children().map(|instance| (instance.name.as_str(), &instance.module))
    }

    /// Whether a section drives an assertion. Then all that it drives is for assertions alone, and makes no hardware.
    pub fn is_for_assertions(&self, section: &Section) -> bool {
        let is_assertion = |target: usize| matches!(self.signals[target].kind, SignalKind::Assertion { .. });
        section.statements.iter().flat_map(Statement::targets).any(is_assertion)
    }

    /// Whether the simulator takes it as one function of its inputs, and shows nothing of its inside.
    pub fn is_cell(&self) -> bool {
        matches!(self.kind, ModuleKind::Cell(_)) || self.is_compound_cell()
    }

    /// A small netlist of cells and gates, with one output.
    pub(super) fn is_compound_cell(&self) -> bool {
        let input_bits = || self.ports(Direction::Input).map(|(_, port)| port.width).sum::<usize>();
        let holds_cells = || self.children().next().is_some() && self.instances().all(|(_, child)| child.is_cell());
        !self.is_clocked() && self.ports(Direction::Output).count() == 1 && input_bits() <= MOST_BITS && holds_cells()
    }

    pub fn is_clocked(&self) -> bool {
        self.domains.iter().any(|domain| domain.clock.is_some())
    }

    pub fn has_active_low_reset(&self) -> bool {
        self.port_for(Role::ResetLow).is_some()
    }
}

/// The port of a clock.
pub(super) fn clock_port(name: &str, doc: &str, domain: usize) -> Signal {
    let role = Role::Clock;
    Signal {
        name: name.into(),
        width: 1,
        direction: Direction::Input,
        role,
        domain,
        doc: doc.into(),
        ..Signal::default()
    }
}

/// The port of a synchronous reset.
pub(super) fn reset_port(name: &str, role: Role, domain: usize) -> Signal {
    let level = if role == Role::ResetLow { "low" } else { "high" };
    Signal { role, ..clock_port(name, &format!("Synchronous reset, active {level}. One clock is enough."), domain) }
}

/// What the clock of a module with one domain is said to be.
pub(super) const ONLY_CLOCK: &str = "The one clock. Everything is on its rising edge.";
