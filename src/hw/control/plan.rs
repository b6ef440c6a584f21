//! The decoder's timetable, and the sizes of memory that follow from it.
//!
//! Time passes in slots of M clocks. Each round of `period` slots can launch one window. Its check
//! `i` runs on core `i mod cores`, `offsets[i]` slots after the launch. The offsets lie far enough
//! apart for one check to finish before the next reads its result, and the checks of other windows
//! fill the slots between them.

use super::Job;
use crate::{
    config::Spec,
    hdl::bits_for,
    hw::{datapath::check::Timing, memory::Interleaving},
};

#[derive(Clone, Debug)]
pub struct Plan {
    pub rows: usize,
    pub cores: usize,
    pub period: usize,
    pub offsets: Vec<usize>,
    /// Blocks in the ring of channel LLRs.
    pub places: usize,
    pub forward_buffers: usize,
}

impl Plan {
    /// Two blocks may wait while a third is read. A fourth makes the count a power of two.
    pub const ENTRY_BUFFERS: usize = 4;
    /// Clocks from a launch to the first row of its first job.
    pub const LAUNCH_LATENCY: usize = 2;

    pub fn new(spec: &Spec, timing: &Timing, interleaving: &Interleaving) -> Self {
        let (rows, window, cores) = (spec.row_bits(), spec.decoder.window, spec.hardware.cores);
        // An interleaved block can be read only once all of it is written.
        let slots_between =
            |read: usize, write: usize| (rows + write + interleaving.write_latency() - read).div_ceil(rows);
        let reads = interleaving.read_latencies();
        let gap = slots_between(timing.new - reads.new, timing.forward);
        let backward_loop = slots_between(timing.from_older - reads.backward, timing.messages);
        let period = window.div_ceil(cores).max(if spec.decoder.reverse { backward_loop } else { 2 });

        let mut offsets: Vec<usize> = Vec::new();
        for stage in 0..window {
            let mut offset = offsets.last().map_or(0, |previous| previous + gap);
            while offsets.iter().skip(stage % cores).step_by(cores).any(|other| other % period == offset % period) {
                offset += 1;
            }
            offsets.push(offset);
        }
        let longest_wait = offsets.windows(2).map(|pair| pair[1] - pair[0]).max().unwrap_or(1);
        // The ring holds the window and its older block, the blocks of windows that are launched
        // before this one has read that block, and two that wait.
        let last_read = Self::LAUNCH_LATENCY + offsets[window - 1] * rows + timing.rows;
        let places = window + 1 + last_read / (period * rows) + 2;
        Self { rows, cores, period, offsets, places, forward_buffers: (longest_wait + 1).next_power_of_two() }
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
        self.period * self.rows
    }

    /// Clocks from a launch to the first row of the window's last check.
    pub fn last_check(&self) -> usize {
        Self::LAUNCH_LATENCY + self.offsets[self.window() - 1] * self.rows
    }

    /// Bits of a block's age, which is its number in the chain and stops at W + 1.
    pub fn age_bits(&self) -> usize {
        bits_for(self.window() + 2)
    }

    pub fn job_layout(&self) -> Job<usize> {
        let backward = bits_for(self.backward_buffers(0));
        Job {
            is_valid: 1,
            is_live: 1,
            is_first: 1,
            is_newest: 1,
            is_oldest: 1,
            is_odd: 1,
            ends_chain: 1,
            stage: bits_for(self.window()),
            place: bits_for(self.places),
            new_buffer: bits_for(self.forward_buffers.max(Self::ENTRY_BUFFERS)),
            forward_buffer: bits_for(self.forward_buffers),
            backward_read_buffer: backward,
            backward_write_buffer: backward,
        }
    }
}
