//! How the later points of a pipeline take their time from the one row counter.

use crate::hdl::{Builder, Bus, Expr, Operand, Ports};

pub struct Timeline {
    /// Counts the clocks of a slot, for ever. A job starts when it is 0.
    pub row: Bus,
}

impl Timeline {
    /// Clocks in a slot.
    pub fn rows(&self) -> usize {
        1 << self.row.len()
    }

    /// Whether the row counter was at `row`, `delay` clocks ago.
    pub fn row_is(&self, row: usize, delay: usize) -> Expr {
        self.row.is((row + delay) % self.rows())
    }

    /// A value that holds for a slot, `delay` clocks later. It takes a register for each slot, not
    /// for each clock.
    pub fn at<P: Ports>(&self, m: &mut Builder, name: &str, value: &P, delay: usize) -> P {
        let steps = (1..=delay.div_ceil(self.rows())).map(|slots| delay.min(slots * self.rows()));
        steps.fold(value.clone(), |value, clock| {
            m.sample(&format!("{name}_at_{clock}"), &value, self.row_is(0, clock - 1))
        })
    }
}
