//! Delay lines, in registers and in RAM.

use super::{Builder, Bus, Expr, Module, Operand, Pacing, Wire, bits_for, ports, ram};
use std::rc::Rc;

/// A shift register that is declared before its input exists.
pub(super) struct Line {
    stages: Bus,
    width: usize,
}

impl Line {
    pub fn declare(m: &mut Builder, name: &str, width: usize, clocks: usize) -> Self {
        Self { stages: m.declare(name, width * clocks), width }
    }

    pub fn output(&self) -> Bus {
        self.stages.slice(self.stages.len() - self.width..self.stages.len())
    }

    pub fn feed<'a>(&self, m: &'a mut Builder, input: &Bus) -> &'a mut super::Register {
        m.update(&self.stages, input.with(&self.stages).resized(self.stages.len()))
    }
}

impl Builder {
    /// `bus`, `clocks` later, through registers.
    pub fn delay(&mut self, name: &str, bus: &Bus, clocks: usize) -> Bus {
        self.delay_when(name, bus, clocks, Wire::One)
    }

    /// A shift register that moves only when `enable` holds.
    pub fn delay_when(&mut self, name: &str, bus: &Bus, steps: usize, enable: impl Into<Expr>) -> Bus {
        if steps == 0 || bus.is_constant() {
            return bus.clone();
        }
        let line = Line::declare(self, name, bus.len(), steps);
        line.feed(self, bus).when(enable);
        line.output()
    }

    /// A control pulse, `clocks` later. Reset clears the line.
    pub fn strobe(&mut self, name: &str, pulse: impl Into<Expr>, clocks: usize) -> Wire {
        let pulse = match pulse.into() {
            pulse if clocks == 1 => return self.sample(name, pulse, Wire::One)[0],
            Expr::Bus(pulse) => pulse,
            pulse => self.wire(&format!("{name}_early"), pulse),
        };
        if clocks == 0 {
            return pulse[0];
        }
        let line = Line::declare(self, name, 1, clocks);
        line.feed(self, &pulse).reset_to(0);
        line.output()[0]
    }

    /// `bus`, `clocks` later, through RAM if that pays.
    pub fn long_delay(&mut self, name: &str, bus: &Bus, clocks: usize, pacing: Pacing) -> Bus {
        if !pacing.prefers_ram(bus.len(), clocks) {
            return self.delay(name, bus, clocks);
        }
        let early = self.apply(&format!("{name}_early"), &ram_delay(bus.len(), clocks - 1), vec![bus.into()]);
        self.register(name, early)
    }
}

/// A circular buffer that delays by `clocks`, at least 3. Block RAM is slow to answer, so a
/// register should follow it.
pub(super) fn ram_delay(width: usize, clocks: usize) -> Rc<Module> {
    let mut m = Builder::default();
    let data = m.input("data", width, "");
    let depth = 1 << bits_for(clocks);
    let write_address = m.counter("write_address", depth, 0, Wire::One);
    let read_address = m.register("read_address", write_address.minus(clocks - 2));
    let connections = ports![
        write_enable: Wire::One, write_address: write_address, write_data: data,
        read_enable: Wire::One, read_address: read_address,
    ];
    let buffer = m.instance("buffer", &ram("delay", depth, width), &connections);
    m.output("delayed", &buffer["read_data"], "");
    m.finish(format!("delay_{clocks}x{width}"), format!("Delays {width} bits by {clocks} clocks, in RAM."))
}
