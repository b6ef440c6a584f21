//! Takes each block's mode from a port.

use crate::hdl::{Builder, Bus, Operand, Uint, Wire, bits_for, comment, state_machine};
use rust_hdl::prelude::*;

state_machine! {
    /// Holds the mode of a block, from the clock after it starts. A mode that is out of range counts as 0.
    ModeLatch[bits] {
        inputs LatchInputs {
            /// A block starts.
            starts_block: Bit,
            /// The mode that comes with it.
            offered: Uint[bits],
            /// There is no such mode.
            is_out_of_range: Bit,
        }
        outputs Latched {
            /// The mode of the block that started last.
            mode: Uint[bits],
            /// One clock: a block has started with a mode that is out of range.
            mode_error: Bit,
        }
        constants LatchSizes {}
        registers {
            /// The mode.
            mode_reg: Uint[bits],
            /// The pulse.
            mode_error_reg: Bit,
        }
        locals {}
    }
}

impl Logic for ModeLatch {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, mode_reg, mode_error_reg);

        comment!("Take the mode, or flag it.");
        self.mode.next = self.mode_reg.q.val();
        self.mode_error.next = self.mode_error_reg.q.val();
        self.mode_error_reg.d.next = self.starts_block.val() & self.is_out_of_range.val();
        if self.starts_block.val() & self.is_out_of_range.val() {
            self.mode_reg.d.next = 0.into();
        } else if self.starts_block.val() {
            self.mode_reg.d.next = self.offered.val();
        }

        if self.rst.val() {
            self.mode_reg.d.next = 0.into();
            self.mode_error_reg.d.next = false;
        }
    }
}

/// Places a latch for one of `count` modes. `offered` may have more bits than those need.
pub fn latch_mode(m: &mut Builder, count: usize, offered: &Bus, starts_block: Wire) -> Latched {
    let bits = bits_for(count);
    let is_out_of_range = m.flag("is_mode_out_of_range", offered.at_least(count));
    let latch = ModeLatch::unit(&format!("mode_latch_{bits}bit"), LatchSizes { bits });
    m.instance("mode_latch", &latch, LatchInputs { starts_block, offered: offered.resized(bits), is_out_of_range })
}
