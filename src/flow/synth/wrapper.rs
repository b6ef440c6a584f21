//! Fits a core to four pins for place and route, without letting any of it be optimised away.

use crate::hdl::{Builder, Bus, Direction, Module, Operand};
use std::rc::Rc;

/// Every input, and the reset, comes from a register. Every output goes to one, and on into an XOR tree.
pub fn wrapper(core: &Rc<Module>) -> Rc<Module> {
    let mut m = Builder::default();
    let (serial_in, reset) = (m.input("serial_in", 1, ""), m.input("reset_pin", 1, ""));
    m.reset_instances_from(reset);
    let inputs = m.declare("inputs", core.ports(Direction::Input).map(|(_, port)| port.width).sum());
    m.update(&inputs, serial_in.with(&inputs).resized(inputs.len()));

    let mut connections = Vec::new();
    let mut low = 0;
    for (_, port) in core.ports(Direction::Input) {
        connections.push((port.name.clone(), inputs.slice(low..low + port.width).into()));
        low += port.width;
    }
    let outputs = m.instance("core", core, &connections);
    let mut folded = m.register("outputs", Bus::join(outputs.iter().map(|(_, bus)| bus)));
    while folded.len() > 1 {
        folded = folded.lanes(4).iter().map(|four| m.register("folded", four.parity())[0]).collect();
    }
    m.output("serial_out", folded, "");
    m.finish(format!("{}_wrapper", core.name), "Only for measuring: the core between a shift register and an XOR tree.")
}
