//! The decoder's statistics.

use crate::hdl::{Unit, comment, machine};
use rust_hdl::prelude::*;

/// Enough for an event in each of 16 rows of 32 cores.
pub const EVENT_BITS: usize = 10;

machine! {
    /// Adds up events, of which a clock may bring several.
    EventCounter {
        inputs Events {
            /// How many happen in this clock.
            events: Bits<EVENT_BITS>,
        }
        outputs Total {
            /// Those since reset, two clocks later. It wraps.
            total: Bits<32>,
        }
        constants NoSizes {}
        registers {
            /// The events of the last clock.
            step: Bits<EVENT_BITS>,
            /// The sum of all steps.
            sum: Bits<32>,
        }
        locals {}
    }
}

impl Logic for EventCounter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, step, sum);

        comment!("The events come from all over the chip, so the long carry chain gets a clock of its own.");
        self.total.next = self.sum.q.val();
        self.step.d.next = self.events.val();
        self.sum.d.next = self.sum.q.val() + bit_cast::<32, EVENT_BITS>(self.step.q.val());

        if self.rst.val() {
            self.step.d.next = 0.into();
            self.sum.d.next = 0.into();
        }
    }
}

pub fn event_counter() -> Unit<Events, Total> {
    EventCounter::unit("event_counter", NoSizes {})
}
