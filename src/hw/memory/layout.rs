//! How a decoder's stores are banked, and the timetable that goes with it.
//!
//! Skew saves RAM and costs latency, and the timetable follows from the latency. So the stores get all the skew that the
//! timetable has time for.

use super::{Direction, Interleaving, ring};
use crate::{
    config::Spec,
    hw::{
        control::Plan,
        exchange::{MemoryLatencies, Timing},
        options::reads_newer_channel,
    },
};

/// What all of a decoder's window memories are built to.
pub struct Layout<'a> {
    pub spec: &'a Spec,
    pub plan: Plan,
    pub timing: Timing,
    pub stores: Interleavings<'a>,
}

pub struct Interleavings<'a> {
    /// There is none where C is read as it was written.
    pub channel: Option<Interleaving<'a>>,
    pub forward: Interleaving<'a>,
    pub backward: Interleaving<'a>,
}

impl<'a> Interleavings<'a> {
    fn unskewed(spec: &'a Spec) -> Self {
        let of_messages = |direction| Interleaving::unskewed(spec, direction, spec.decoder.message_bits);
        Self {
            channel: reads_newer_channel(spec)
                .then(|| Interleaving::unskewed(spec, Direction::Deinterleave, spec.llr_bits())),
            forward: of_messages(Direction::Deinterleave),
            backward: of_messages(Direction::Interleave),
        }
    }

    /// The same stores, banked for the depths that `plan` gives them.
    fn skewed(&self, plan: &Plan, most_skew: usize) -> Self {
        Self {
            channel: self.channel.as_ref().map(|channel| channel.skewed(plan.places, most_skew)),
            forward: self.forward.skewed(plan.forward_buffers, most_skew),
            backward: self.backward.skewed(plan.backward_buffers(0), most_skew),
        }
    }

    fn skew(&self) -> usize {
        self.channel.iter().chain([&self.forward, &self.backward]).map(Interleaving::skew).max().unwrap_or(0)
    }

    pub fn latencies(&self) -> MemoryLatencies {
        MemoryLatencies {
            channel_read: self.channel.as_ref().map_or(ring::READ_LATENCY, |channel| channel.read_latency(false)),
            forward_read: self.forward.read_latency(self.channel.is_none()),
            backward_read: self.backward.read_latency(false),
            write: self.forward.write_latency(),
        }
    }
}

impl<'a> Layout<'a> {
    /// `timing` is that of a check, and `way_in` the clocks from a beat entering until it is at the stores' write ports.
    pub fn new(spec: &'a Spec, timing: impl Fn(MemoryLatencies) -> Timing, way_in: usize) -> Self {
        let around = |stores: Interleavings<'a>| {
            let latencies = stores.latencies();
            let timing = timing(latencies);
            Self { spec, plan: Plan::new(spec, &timing, latencies, way_in + latencies.write), timing, stores }
        };
        let unskewed = around(Interleavings::unskewed(spec));
        let with_skew = |most| around(unskewed.stores.skewed(&unskewed.plan, most));

        // This much is worth having even where it stretches the timetable.
        let least = unskewed.stores.forward.skew_to_fill_a_ram();
        let modest = with_skew(least);
        let mut layout = with_skew(Interleaving::MOST_SKEW);
        while (layout.plan.period, &layout.plan.offsets) != (modest.plan.period, &modest.plan.offsets) {
            if layout.stores.skew() <= least {
                return modest;
            }
            layout = with_skew(layout.stores.skew() - 1);
        }
        layout
    }

    /// Clocks from a beat being at the stores' write ports until it is in them.
    pub fn write_latency(&self) -> usize {
        self.stores.latencies().write
    }
}
