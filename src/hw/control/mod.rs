//! What happens when. Nothing inside a top ever stalls: work starts only once its input is in
//! memory and its output has room, and then runs to a fixed timetable.

pub mod admission;
pub mod block_timer;
pub mod event_counter;
pub mod framer;
mod job;
pub mod parity_gate;
mod plan;
pub mod queue;
pub mod schedule;
pub mod sequencer;
pub mod slot_timer;
mod timeline;

pub use job::{CheckJob, Job, MemoryJob};
pub use plan::Plan;
pub use timeline::Timeline;

#[cfg(test)]
mod tests;
