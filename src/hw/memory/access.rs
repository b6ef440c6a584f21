//! The control side of a memory port.

use crate::hdl::{Builder, Bus, Expr, Wire, bits_for};

/// One row of one of a memory's block-sized buffers.
#[derive(Clone)]
pub struct Access {
    pub enable: Wire,
    pub buffer: Bus,
    pub row: Bus,
    /// Whether the block's number is odd. Only `std` cares.
    pub is_odd: Wire,
}

impl Access {
    fn fields(&self) -> [(&'static str, Bus); 4] {
        let Self { enable, buffer, row, is_odd } = self.clone();
        [("enable", enable.into()), ("buffer", buffer), ("row", row), ("is_odd", is_odd.into())]
    }

    /// Declares the inputs `<name>_enable` and so on.
    pub fn input(m: &mut Builder, name: &str, buffers: usize, rows: usize) -> Self {
        Self {
            enable: m.input_flag(&format!("{name}_enable"), ""),
            buffer: m.input(&format!("{name}_buffer"), bits_for(buffers), ""),
            row: m.input(&format!("{name}_row"), bits_for(rows), ""),
            is_odd: m.input_flag(&format!("{name}_is_odd"), ""),
        }
    }

    pub fn output(&self, m: &mut Builder, name: &str) {
        self.fields().into_iter().for_each(|(field, bus)| m.output(&format!("{name}_{field}"), bus, ""));
    }

    /// For an instance that declared [`input`](Self::input) with this name.
    pub fn connections(&self, name: &str) -> Vec<(String, Expr)> {
        self.fields().into_iter().map(|(field, bus)| (format!("{name}_{field}"), bus.into())).collect()
    }

    pub fn delayed(&self, m: &mut Builder, name: &str, clocks: usize) -> Self {
        Self {
            enable: m.strobe(&format!("{name}_enables"), self.enable, clocks),
            buffer: m.delay(&format!("{name}_buffers"), &self.buffer, clocks),
            row: m.delay(&format!("{name}_rows"), &self.row, clocks),
            is_odd: m.delay(&format!("{name}_parities"), &self.is_odd.into(), clocks)[0],
        }
    }

    /// The word of a RAM that holds `buffers` blocks.
    pub fn address(&self, buffers: usize) -> Bus {
        self.row.with(self.buffer.resized(bits_for(buffers)))
    }
}
