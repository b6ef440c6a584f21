//! A job is one check on one core. It lasts a slot, which has a clock for each beat of a block.
//!
//! In a slot with no job, every field is zero.

use crate::hdl::{Bus, Wire, ports};

ports! {
    pub struct Job {
        /// The job, for its core's datapath.
        check: CheckJob,
        /// The job, for the window memories.
        memory: MemoryJob,
    }

    /// What the datapath must know of a job.
    pub struct CheckJob {
        /// The check's blocks exist. Early in a chain the older checks run on nothing.
        is_live: Wire,
        /// The older block is block 0: all zeros, and never sent.
        older_is_known: Wire,
        /// It is the window's first check.
        is_newest: Wire,
        /// It is the window's last check.
        is_oldest: Wire,
        /// The window is its chain's last.
        ends_chain: Wire,
        /// The check's number in its window, from 0.
        stage: Bus,
    }

    /// What the window memories must know of a job.
    pub struct MemoryJob {
        /// There is a job in this slot.
        is_valid: Wire,
        /// It is the window's first check.
        is_newest: Wire,
        /// It is the window's last check.
        is_oldest: Wire,
        /// The newer block's number is odd.
        is_odd: Option<Wire>,
        /// The place in the rings of the block whose C is read.
        place: Bus,
        /// The entry or forward buffer that holds the newer block.
        new_buffer: Bus,
        /// The forward buffer that takes the older block, for the next check.
        forward_buffer: Bus,
        /// The backward buffer that holds the older block's B.
        backward_read_buffer: Bus,
        /// The backward buffer that takes the newer block's B.
        backward_write_buffer: Bus,
    }
}
