//! The pipelines that compute. Each takes one row a clock and never stalls.

mod adder;
mod bits;
pub mod cells;
pub mod check;
pub mod component;
mod graph;
mod messages;
mod modes;
pub mod rows;
mod sc;
mod scan;
mod scanl;
pub mod signs;

pub use bits::Decisions;

/// The modules that serve as cells but are made of gates.
#[cfg(test)]
pub fn small_modules(magnitude_bits: usize) -> [std::sync::Arc<crate::hdl::Module>; 3] {
    let sc::Sorter { lesser, sort_pair } = sc::Sorter::new(magnitude_bits);
    [lesser, sort_pair, graph::scaler(magnitude_bits.min(5), &graph::Factors::only(crate::code::Scale::nearest(0.74)))]
}
