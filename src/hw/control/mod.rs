//! What happens when. Nothing inside a core ever stalls: work starts only once its input is in
//! memory and its output has room, and then runs to a fixed timetable.

pub mod admission;
pub mod framer;
mod job;
mod plan;
pub mod queue;
pub mod schedule;
pub mod sequencer;

pub use job::{Job, Timeline};
pub use plan::Plan;
