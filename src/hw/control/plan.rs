//! The decoder's timetable, and the sizes of memory that follow from it.
//!
//! Time passes in slots, with a clock for each beat of a block. Each round of `period` slots can launch one window. Its check
//! `i` runs on core `i mod cores`, `offsets[i]` slots after the launch. The offsets lie far enough
//! apart for one check to finish before the next reads its result, and the checks of other windows
//! fill the slots between them.

use super::{CheckJob, MemoryJob, admission::ENTRY_BUFFERS};
use crate::{
    config::Spec,
    hdl::{Bus, Wire, bits_for},
    hw::{
        exchange::{MemoryLatencies, Timing},
        options::{alternates, reads_newer_channel},
    },
};

#[derive(Clone, Debug)]
pub struct Plan {
    /// Beats in a block, and so clocks in a slot.
    pub beats: usize,
    pub cores: usize,
    /// Slots in a round.
    pub period: usize,
    /// Slots from a launch to each of the window's checks.
    pub offsets: Vec<usize>,
    /// Blocks in each ring.
    pub places: usize,
    /// Blocks in the store between one check and the next.
    pub forward_buffers: usize,
    /// Whether jobs tell odd blocks from even ones.
    pub tracks_parity: bool,
}

/// The earliest slots for the checks that are `gap` apart, and never meet those of other windows on a core.
fn offsets(window: usize, cores: usize, period: usize, gap: usize) -> Vec<usize> {
    let mut offsets: Vec<usize> = Vec::new();
    for stage in 0..window {
        let on_this_core = offsets.iter().skip(stage % cores).step_by(cores);
        let is_free = |offset: &usize| on_this_core.clone().all(|other| other % period != offset % period);
        let earliest = offsets.last().map_or(0, |previous| previous + gap);
        offsets.push((earliest..).find(is_free).expect("a round has a slot for each of a core's checks"));
    }
    offsets
}

impl Plan {
    /// Clocks from a launch to the first beat of its first job.
    const LAUNCH_LATENCY: usize = 2;

    /// Clocks from a launch to the first beat of the block that takes its place in the backlog.
    pub const REOPENING: usize = 2;

    /// `way_in` is the clocks from a beat's entry to its place in the memory.
    pub fn new(spec: &Spec, timing: &Timing, memory: MemoryLatencies, way_in: usize) -> Self {
        let beats = spec.block_beats();
        let window = spec.decoder.window;
        let cores = spec.hardware.cores;
        // The slots from a job that writes a block at clock `write` to one that may read it at clock
        // `read`. An interleaved block can be read only once all of it is written.
        let slots_between = |write: usize, read: usize| (write + memory.write + beats - read).div_ceil(beats);
        let gap = slots_between(timing.forward, timing.of_newer - memory.forward_read);
        let backward_loop = slots_between(timing.messages, timing.of_older - memory.backward_read);
        // The backlog holds two blocks, so a block has two rounds to come in.
        let intake = (Self::REOPENING + beats + way_in).div_ceil(2 * beats);
        let period = window.div_ceil(cores).max(intake).max(if spec.decoder.reverse { backward_loop } else { 2 });
        let offsets = offsets(window, cores, period, gap);

        // A ring holds the blocks that a window reads, those of the windows that are launched before the last of these
        // may be overwritten, and two that wait. A block that is read de-interleaved must last to the end of the read.
        let last_read = Self::LAUNCH_LATENCY + offsets[window - 1] * beats + timing.channel;
        let (read, needed_until) =
            if reads_newer_channel(spec) { (window, last_read + beats) } else { (window + 1, last_read) };
        let places = read + needed_until / (period * beats) + 2;
        let longest_wait = offsets.windows(2).map(|pair| pair[1] - pair[0]).max().unwrap_or(1);
        let forward_buffers = (longest_wait + 1).next_power_of_two();
        Self { beats, cores, period, offsets, places, forward_buffers, tracks_parity: alternates(spec) }
    }

    pub fn window(&self) -> usize {
        self.offsets.len()
    }

    /// The checks of a window that `core` runs.
    pub fn stages(&self, core: usize) -> impl Iterator<Item = usize> + Clone + use<> {
        (core..self.window()).step_by(self.cores)
    }

    /// One for each of the core's checks, and a spare to write to.
    pub fn backward_buffers(&self, core: usize) -> usize {
        self.stages(core).count() + 1
    }

    pub fn round_clocks(&self) -> usize {
        self.period * self.beats
    }

    /// Clocks from a launch to the first beat of the window's last check.
    pub fn last_check(&self) -> usize {
        Self::LAUNCH_LATENCY + self.offsets[self.window() - 1] * self.beats
    }

    pub fn beat_shape(&self) -> Bus {
        Bus::zeros(bits_for(self.beats))
    }

    pub fn check_job_shape(&self) -> CheckJob {
        CheckJob { stage: Bus::zeros(bits_for(self.window())), ..CheckJob::default() }
    }

    /// It is the same for all cores. Core 0 has the most checks.
    pub fn memory_job_shape(&self) -> MemoryJob {
        let one_of = |count: usize| Bus::zeros(bits_for(count));
        MemoryJob {
            is_odd: self.tracks_parity.then_some(Wire::Zero),
            place: one_of(self.places),
            new_buffer: one_of(self.forward_buffers.max(ENTRY_BUFFERS)),
            forward_buffer: one_of(self.forward_buffers),
            backward_read_buffer: one_of(self.backward_buffers(0)),
            backward_write_buffer: one_of(self.backward_buffers(0)),
            ..MemoryJob::default()
        }
    }
}
