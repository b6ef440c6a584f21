//! The output queue. It alone sees back-pressure: room in it is reserved before work starts.

use crate::hdl::{Builder, Bus, Module, Operand, Wire, bits_for, mux, ports, ram};
use std::rc::Rc;

/// Clocks from a write to the row being on offer.
pub const LATENCY: usize = 3;
/// Clocks from a row leaving to its room being offered again.
const RETURN_LATENCY: usize = 3;

/// How a core fills its queue.
pub struct Load {
    /// Rows in one reservation.
    pub rows: usize,
    /// Least clocks between reservations.
    pub period: usize,
    /// Clocks from a reservation to the write of its first row.
    pub lead: usize,
}

/// A queue that is deep enough not to hold up the core while the sink is always ready.
pub fn output_queue(width: usize, load: Load) -> Rc<Module> {
    let reserved_for = load.lead + LATENCY + load.rows + RETURN_LATENCY;
    let depth = ((reserved_for / load.period + 1) * load.rows).next_power_of_two();
    let address_bits = bits_for(depth);

    let mut m = Builder::default();
    let reserve = m.input_flag("reserve", &format!("claims room for {} rows", load.rows));
    let write = m.input_flag("write", "");
    let write_data = m.input("write_data", width, "");
    let write_last = m.input_flag("write_last", "");
    let ready = m.input_flag("ready", "the sink's tready");

    let (valid, is_fetched) = (m.declare_flag("valid"), m.declare_flag("is_fetched"));
    let advance = m.flag("advance", ready | !valid);
    let fetch = m.declare_flag("fetch");
    let written = m.counter("written", 2 * depth, 0, write);
    let fetched = m.counter("fetched", 2 * depth, 0, fetch);
    m.assign(fetch, !written.equals(&fetched) & (advance | !is_fetched));
    let connections = ports![
        write_enable: write, write_address: written.resized(address_bits), write_data: write_data.with(write_last),
        read_enable: fetch, read_address: fetched.resized(address_bits),
    ];
    let rows = m.instance("rows", &ram("queue", depth, width + 1), &connections);
    m.update(is_fetched, fetch | (is_fetched & !advance)).reset_to(0);
    m.update(valid, is_fetched).when(advance).reset_to(0);
    let head = m.sample("head", &rows["read_data"], advance & is_fetched);

    let has_left = m.strobe("has_left", valid & ready, 1);
    let room = m.declare("room", address_bits + 1);
    let returned = m.wire("returned", &room + Bus::from(has_left).resized(room.len()));
    m.update(&room, mux(reserve, returned.minus(load.rows), &returned)).reset_to(depth);
    let has_room = m.sample("has_room", !mux(reserve, room.below(2 * load.rows), room.below(load.rows)), Wire::One);

    m.output("has_room", has_room, "a reservation may be made");
    m.output("valid", valid, "");
    m.output("data", head.resized(width), "");
    m.output("last", head.top(), "");
    let doc = format!("An output queue of {depth} rows. Room is reserved in advance, so a write is never refused.");
    m.finish(format!("output_queue_{depth}x{width}"), doc)
}
