//! The decoder's statistics.

use crate::hdl::{Builder, Bus, Unit, comment, state_machine};
use rust_hdl::prelude::*;

/// Enough for an event at each bit of the widest beat.
pub const EVENT_BITS: usize = 15;

/// Clocks from an event to its place in the total.
pub const LATENCY: usize = 2;

state_machine! {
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

/// Places a counter, and gives its total.
pub fn count_events(m: &mut Builder, name: &str, events: &Bus) -> Bus {
    m.instance(name, &event_counter(), Events { events: events.resized(EVENT_BITS) }).total
}
