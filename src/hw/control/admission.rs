//! Keeps track of the blocks that enter the decoder, and launches a window for each.

use super::Plan;
use crate::{
    hdl::{Builder, Bus, Module, Operand, Wire, bits_for, mux},
    hw::memory::Access,
};
use std::rc::Rc;

/// Clocks from a row entering until each thing happens to it.
pub struct Arrival {
    /// It is at the channel memory's write port.
    pub channel: usize,
    /// It is at the entry memory's write port.
    pub entry: usize,
    /// It is in the entry memory.
    pub stored: usize,
}

impl Arrival {
    /// The clock after reset at which a block that comes at once can be launched.
    pub fn first_launch(&self, rows: usize) -> usize {
        rows + self.stored + 1
    }
}

pub fn admission(plan: &Plan, arrival: &Arrival) -> Rc<Module> {
    let (mut m, window) = (Builder::default(), plan.window());
    let advance = m.input_flag("advance", "a row enters");
    let row = m.input("row", bits_for(plan.rows), "");
    let is_padding = m.input_flag("is_padding", "");
    let ends_block = m.input_flag("ends_block", "");
    let ends_chain = m.input_flag("ends_chain", "");
    let ends_round = m.input_flag("ends_round", "a window may be launched now");
    let has_room = m.input_flag("has_room", "the output queue can take a block");

    // The block that is coming in.
    let age = m.declare("age", plan.age_bits());
    let older = mux(age.is(window + 1), &age, age.plus(1));
    m.update(&age, mux(ends_chain, Bus::constant(1, age.len()), older)).when(ends_block).reset_to(1);
    let is_odd = m.declare_flag("is_odd");
    m.update(is_odd, ends_chain | !is_odd).when(ends_block).reset_to(1);
    let place = m.counter("place", plan.places, 1, ends_block);
    let accepted = m.counter("accepted", Plan::ENTRY_BUFFERS, 0, ends_block);
    let entering = |buffer: &Bus| Access { enable: advance, buffer: buffer.clone(), row: row.clone(), is_odd };
    entering(&place).delayed(&mut m, "channel_write", arrival.channel).output(&mut m, "channel_write");
    entering(&accepted).delayed(&mut m, "entry_write", arrival.entry).output(&mut m, "entry_write");

    let chain_error = m.strobe("chain_error", ends_chain & (is_padding | age.below(window - 1)), 1);
    m.output("chain_error", chain_error, "the chain ended inside a block, or was shorter than a tail");

    // Up to two whole blocks wait for their launch.
    let launch = m.declare_flag("launch");
    let launched = m.counter("launched", Plan::ENTRY_BUFFERS, 0, launch);
    let waiting = m.wire("waiting", &accepted - &launched);
    let is_open = m.sample("is_open", !(waiting[1] | (waiting[0] & ends_block)), Wire::One);
    m.output("is_open", is_open, "a row may enter");
    let description = age.with(is_odd).with(ends_chain);
    let even = m.sample("even_waiter", &description, ends_block & !accepted[0]);
    let odd = m.sample("odd_waiter", &description, ends_block & accepted[0]);
    let next = m.wire("next_waiter", mux(launched[0], odd, even));

    let is_stored = m.strobe("is_stored", ends_block, arrival.stored);
    let stored = m.counter("stored", Plan::ENTRY_BUFFERS, 0, is_stored);
    m.assign(launch, ends_round & has_room & !stored.equals(&launched));
    let next_age = next.resized(age.len());
    m.output("launch", launch, "a window starts, with these facts of its newest block");
    m.output("launch_age", &next_age, "its number in the chain, up to W + 1");
    m.output("launch_is_odd", next[age.len()], "");
    m.output("launch_ends_chain", next.top(), "");
    m.output("launch_buffer", launched, "where it is in the entry memory");
    m.output("reserve", launch & !next_age.below(window), "the window will give a block of output");
    m.finish("admission", "Gives each incoming block its places in memory, and launches its window.")
}
