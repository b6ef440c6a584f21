//! Error-rate simulation: the channel, Monte Carlo runs, statistics, result files and plots.

mod chain;
pub mod channel;
pub mod plot;
pub mod published;
mod results;
mod run;
mod tally;

pub use results::{Plan, Point, Results, Shard, parse_ebn0_list};
pub use run::Runner;

#[cfg(test)]
mod tests;
