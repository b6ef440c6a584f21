//! A counter of any modulus.

use super::{Builder, Bus, Unit, Wire, bits_for, comment, machine, with_width};
use rust_hdl::prelude::*;

machine! {
    /// Counts from 0 to LAST, and then from 0 again.
    Counter<BITS> {
        inputs CounterInputs {
            /// Count one up.
            step: Bit,
        }
        outputs Counted {
            /// Steps since reset, on top of START.
            count: Bits<BITS>,
        }
        constants Range {
            /// The count after reset.
            start: Bits<BITS>,
            /// The highest count.
            last: Bits<BITS>,
        }
        registers {
            /// The count.
            count_reg: Bits<BITS>,
        }
        locals {}
    }
}

impl<const BITS: usize> Logic for Counter<BITS> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, count_reg);

        comment!("Step, and wrap round.");
        self.count.next = self.count_reg.q.val();
        if self.step.val() {
            if self.count_reg.q.val() == self.last.val() {
                self.count_reg.d.next = 0.into();
            } else {
                self.count_reg.d.next = self.count_reg.q.val() + 1;
            }
        }

        if self.rst.val() {
            self.count_reg.d.next = self.start.val();
        }
    }
}

pub(super) fn counter(modulus: usize, start: usize) -> Unit<CounterInputs, Counted> {
    with_width!(bits_for(modulus), any BITS => Counter::<BITS>::unit(&format!("counter_{BITS}bit"), Range { start, last: modulus - 1 }))
}

impl Builder {
    /// Counts modulo `modulus` from `start`, whenever `step` holds.
    pub fn counter(&mut self, name: &str, modulus: usize, start: usize, step: Wire) -> Bus {
        self.instance(name, &counter(modulus, start), CounterInputs { step }).count
    }
}
