//! What the endpoint reports: its status, its events and its counters.

use super::{
    line_supervisor::LineHealth,
    link_monitor::{LinkState, MonitorInputs, link_monitor},
    ports::{Counters, LinkStatus},
    reassembler::Reassembled,
    registers::Events,
};
use crate::{
    hdl::{Builder, Bus, Wire},
    hw::{TopOutputs, control::event_counter::count_events},
};

fn given<T: Clone>(output: &Option<T>) -> T {
    output.clone().expect("a receiver has this output")
}

/// `link` is the receiver's outputs.
pub fn status(
    m: &mut Builder,
    link: &TopOutputs,
    [tx_health, rx_health]: [&LineHealth; 2],
    loopback: Wire,
    rx_gain: Option<Bus>,
) -> (LinkStatus, LinkState) {
    let locked = given(&link.locked);
    let inputs = MonitorInputs {
        can_receive: m.flag("can_receive", locked & (rx_health.is_running | loopback)),
        blocks_parity: given(&link.blocks)[0],
        failures_parity: given(&link.failed_blocks)[0],
    };
    let state = m.instance("link_monitor", &link_monitor(), inputs);
    let status = LinkStatus {
        link_up: state.is_up,
        locked,
        tx_clk_stopped: tx_health.is_stopped,
        rx_clk_stopped: rx_health.is_stopped,
        rx_gain,
        rx_mode: link.mode.clone(),
    };
    (status, state)
}

pub fn events(
    link: &LinkState,
    rx: &Reassembled,
    [tx_health, rx_health]: [&LineHealth; 2],
    mode_error: Option<Wire>,
) -> Events {
    Events {
        link_up: link.comes_up,
        link_down: link.goes_down,
        failed_block: link.block_fails,
        rx_dropped: rx.drops,
        tx_underrun: tx_health.slips,
        rx_overrun: rx_health.slips,
        tx_clk_stop: tx_health.stops,
        rx_clk_stop: rx_health.stops,
        mode_error,
    }
}

/// `ends_packet` is for the source's packets, if there are any.
pub fn counters(
    m: &mut Builder,
    link: &TopOutputs,
    rx: &Reassembled,
    ends_packet: Option<Wire>,
    [tx_health, rx_health]: [&LineHealth; 2],
) -> Counters {
    let mut count = |name: &str, event: Wire| count_events(m, name, &event.into());
    Counters {
        blocks: given(&link.blocks),
        failed_blocks: given(&link.failed_blocks),
        bits_corrected: given(&link.bits_corrected),
        lost_locks: given(&link.lost_locks),
        tx_packets: ends_packet.map(|event| count("tx_packets", event)),
        rx_packets: rx.completes.map(|event| count("rx_packets", event)),
        rx_damaged_packets: rx.is_damaged.map(|event| count("rx_damaged_packets", event)),
        rx_dropped_packets: ends_packet.is_some().then(|| count("rx_dropped_packets", rx.drops)),
        rx_dropped_words: ends_packet.is_none().then(|| count("rx_dropped_words", rx.drops)),
        tx_underruns: count("tx_underruns", tx_health.slips),
        rx_overruns: count("rx_overruns", rx_health.slips),
        tx_clk_stops: count("tx_clk_stops", tx_health.stops),
        rx_clk_stops: count("rx_clk_stops", rx_health.stops),
    }
}
