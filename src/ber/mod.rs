//! Error-rate simulation: the channel, Monte Carlo runs, estimates of rare errors, statistics, result files and plots.

mod chain;
pub mod channel;
mod interval;
mod medium;
mod merge;
mod plan;
pub mod plot;
mod point;
pub mod published;
mod quantised;
mod rare;
mod results;
mod run;
mod tally;
mod theory;
mod turns;

pub use medium::Medium;
pub use plan::{EBN0_RANGE, Plan, Shard, parse_decibels};
pub use point::{Breakdown, Point};
pub use rare::Effort;
pub use results::Results;
pub use run::{Event, MOST_THREADS, Runner, all_threads};
#[cfg(test)]
pub use tally::Counter;
pub use tally::Tally;

#[cfg(test)]
mod tests;
