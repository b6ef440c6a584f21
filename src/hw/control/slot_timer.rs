//! The decoder's time base. A slot is one clock for each row of a block.

use crate::hdl::{Unit, bits_for, comment, machine, with_width};
use rust_hdl::prelude::*;

machine! {
    /// Counts the clocks of a slot, for ever.
    SlotTimer<ROW_BITS> {
        inputs SlotTimerInputs {}
        outputs SlotTime {
            /// The last clock of a slot.
            ends_slot: Bit,
            /// The clock's number in its slot, a clock later: the row that the jobs are at.
            row: Bits<ROW_BITS>,
        }
        constants SlotSizes {
            /// The number of the first clock after reset.
            first_clock: Bits<ROW_BITS>,
            /// Whether that clock is the last of its slot.
            starts_at_end: Bit,
            /// The number of a slot's last clock but one.
            penultimate_clock: Bits<ROW_BITS>,
        }
        registers {
            /// Counts the clocks, and wraps with the slot.
            clock_in_slot: Bits<ROW_BITS>,
            /// The count is at its last value.
            is_last_clock: Bit,
            /// The count, a clock later.
            row_reg: Bits<ROW_BITS>,
        }
        locals {}
    }
}

impl<const ROW_BITS: usize> Logic for SlotTimer<ROW_BITS> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, clock_in_slot, is_last_clock, row_reg);

        comment!("Both outputs fan out widely, so each has a register of its own.");
        self.ends_slot.next = self.is_last_clock.q.val();
        self.row.next = self.row_reg.q.val();
        self.clock_in_slot.d.next = self.clock_in_slot.q.val() + 1;
        self.is_last_clock.d.next = self.clock_in_slot.q.val() == self.penultimate_clock.val();
        self.row_reg.d.next = self.clock_in_slot.q.val();

        if self.rst.val() {
            self.clock_in_slot.d.next = self.first_clock.val();
            self.is_last_clock.d.next = self.starts_at_end.val();
            self.row_reg.d.next = 0.into();
        }
    }
}

/// `rows` is a power of two. The first clock after reset is number `first_clock` of its slot.
pub fn slot_timer(rows: usize, first_clock: usize) -> Unit<SlotTimerInputs, SlotTime> {
    let sizes = SlotSizes { first_clock, starts_at_end: (first_clock == rows - 1).into(), penultimate_clock: rows - 2 };
    with_width!(bits_for(rows), row BITS => SlotTimer::<BITS>::unit("slot_timer", sizes))
}
