//! Error-rate simulation: the channel, Monte Carlo runs, statistics, result files and plots.

mod chain;
pub mod channel;
mod merge;
mod plan;
pub mod plot;
pub mod published;
mod results;
mod run;
mod tally;

pub use plan::{EBN0_RANGE, Plan, Shard, parse_ebn0_list};
pub use results::{Point, Results};
pub use run::{MOST_THREADS, Runner, all_threads};

#[cfg(test)]
mod tests;
