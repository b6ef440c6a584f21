//! The encoder's control.
//!
//! Block b is read out of the interleaver as soon as all of it is in. Block b + 1 follows it in,
//! just late enough for each of its rows to meet the same row of X_b.

use crate::hdl::{Builder, Bus, Module, Operand, Wire, bits_for, mux};
use std::rc::Rc;

/// Idle clocks between blocks: the way from the interleaver through the memory of X and back.
pub const TURNAROUND: usize = 3;

/// `delay` is the clocks from a row entering to its u·G being ready, at least 1.
pub fn sequencer(rows: usize, delay: usize) -> Rc<Module> {
    let mut m = Builder::default();
    let advance = m.input_flag("advance", "a row enters");
    let row = m.input("row", bits_for(rows), "");
    let ends_block = m.input_flag("ends_block", "");
    let ends_chain = m.input_flag("ends_chain", "");
    let has_room = m.input_flag("has_room", "the output queue can take a block");

    // The block that is coming in, and the one before it.
    let (is_first, is_odd) = (m.declare_flag("is_first"), m.declare_flag("is_odd"));
    m.update(is_first, ends_chain).when(ends_block).reset_to(1);
    m.update(is_odd, ends_chain | !is_odd).when(ends_block).reset_to(1);
    let bank = m.counter("bank", 2, 0, ends_block)[0];
    let was_odd = m.sample("was_odd", is_odd, ends_block);

    let (is_full, is_closed) = (m.declare_flag("is_full"), m.declare_flag("is_closed"));
    let launch = m.flag("launch", is_full & has_room);
    m.update(is_full, ends_block | (is_full & !launch)).reset_to(0);
    let reopen = m.strobe("reopen", launch, TURNAROUND - 1);
    let stays_closed = m.flag("stays_closed", ends_block | (is_closed & !reopen));
    m.update(is_closed, stays_closed).reset_to(0);
    let is_open = m.sample("is_open", !stays_closed, Wire::One);
    m.output("is_open", is_open, "a row may enter");
    m.output("reserve", launch, "");

    let is_busy = m.declare_flag("is_busy");
    let is_reading = m.flag("is_reading", launch | is_busy);
    let read_row = m.counter("read_row", rows, 0, is_reading);
    let ends_reading = m.flag("ends_reading", read_row.is(rows - 1));
    m.update(is_busy, is_reading & !ends_reading).reset_to(0);

    let shifts =
        [mux(bank, is_reading, advance), mux(bank, advance, is_reading)].map(|shift| m.flag("bank_moves", shift));
    let is_last = m.flag("is_last", is_first & ends_reading);
    let mut later = |name: &str, value: Bus, clocks: usize, doc: &str| {
        let value = m.delay(name, &value, clocks);
        m.output(name, value, doc);
    };
    later("recall", advance.into(), delay - 1, "read a row of the last X");
    later("recall_row", row, delay - 1, "");
    later("write_is_first", is_first.into(), delay, "there is no last X");
    later("write_is_odd", is_odd.into(), delay, "");
    later("write_bank", bank.into(), delay, "the other bank is read");
    later("shift", shifts.into_iter().collect(), delay, "for each bank");
    later("read_is_odd", was_odd, delay, "");
    later("coded_row", read_row, delay + 1, "");
    later("coded_is_last", is_last.into(), delay + 1, "");
    let coded_is_valid = m.strobe("coded_is_valid", is_reading, delay + 1);
    m.output("coded_is_valid", coded_is_valid, "a row of X is ready");
    m.finish("sequencer", "Lets each block follow the one before it through the interleaver.")
}
