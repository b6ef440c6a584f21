//! How the later points of a pipeline take their time from the one beat counter.

use crate::hdl::{Builder, Bus, Expr, Operand, Ports};

pub struct Timeline {
    /// Counts the clocks of a slot, for ever. A job starts when it is 0.
    pub beat: Bus,
}

impl Timeline {
    /// Clocks in a slot.
    pub fn beats(&self) -> usize {
        1 << self.beat.len()
    }

    /// Whether the beat counter was at `beat`, `delay` clocks ago.
    pub fn beat_is(&self, beat: usize, delay: usize) -> Expr {
        self.beat.is((beat + delay) % self.beats())
    }

    /// A value that holds for a slot, `delay` clocks later. It takes a register for each slot, not
    /// for each clock.
    pub fn at<P: Ports>(&self, m: &mut Builder, name: &str, value: &P, delay: usize) -> P {
        let steps = (1..=delay.div_ceil(self.beats())).map(|slots| delay.min(slots * self.beats()));
        steps.fold(value.clone(), |value, clock| {
            m.sample(&format!("{name}_at_{clock}"), &value, self.beat_is(0, clock - 1))
        })
    }
}
