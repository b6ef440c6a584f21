//! A netlist's registers: single ones, and shift registers.

use super::{Builder, Bus, Expr, Ports, Register, Wire};

/// A shift register that is declared before its input exists.
pub(super) struct Line {
    stages: Bus,
    width: usize,
}

impl Line {
    pub fn declare(m: &mut Builder, name: &str, width: usize, clocks: usize) -> Self {
        let stages = m.declare(name, width * clocks);
        if clocks > 1 {
            let unit = if width == 1 { "bit" } else { "bits" };
            m.note(&stages, format!("A delay line: {clocks} steps of {width} {unit}, the oldest highest."));
        }
        Self { stages, width }
    }

    pub fn output(&self) -> Bus {
        self.stages.slice(self.stages.len() - self.width..self.stages.len())
    }

    pub fn feed<'a>(&self, m: &'a mut Builder, input: &Bus) -> &'a mut Register {
        m.update(&self.stages, input.with(&self.stages).resized(self.stages.len()))
    }
}

impl Builder {
    /// `value`, a clock later.
    pub fn register(&mut self, name: &str, value: impl Into<Expr>) -> Bus {
        let value = value.into();
        let bus = self.declare(name, value.width());
        self.update(&bus, value);
        bus
    }

    /// `value`, loaded when `enable` holds. Reset clears it. Each member of a bundle gets its own name.
    pub fn sample<P: Ports>(&mut self, name: &str, value: &P, enable: impl Into<Expr>) -> P {
        let enable = enable.into();
        value.map(name, |label, member| {
            let bus = self.declare(&label.name, member.len());
            self.update(&bus, member).when(enable.clone()).reset_to(0);
            bus
        })
    }

    /// `value`, `clocks` later.
    pub fn delay<P: Ports>(&mut self, name: &str, value: &P, clocks: usize) -> P {
        self.delay_when(name, value, clocks, Wire::One)
    }

    /// A shift register that moves only when `enable` holds.
    pub fn delay_when<P: Ports>(&mut self, name: &str, value: &P, steps: usize, enable: Wire) -> P {
        value.map(name, |label, member| {
            if steps == 0 || member.is_constant() {
                return member.clone();
            }
            let line = Line::declare(self, &label.name, member.len(), steps);
            line.feed(self, member).when(enable);
            line.output()
        })
    }

    /// A control pulse, `clocks` later. Reset clears the line.
    pub fn strobe(&mut self, name: &str, pulse: Wire, clocks: usize) -> Wire {
        if clocks == 0 {
            return pulse;
        }
        let line = Line::declare(self, name, 1, clocks);
        line.feed(self, &pulse.into()).reset_to(0);
        line.output()[0]
    }
}
