//! From a design to what an engineer needs of it: the output folder, estimates, and synthesis runs.

pub mod choose;
mod core_vectors;
pub mod device;
pub mod endpoint_testbench;
pub mod endpoint_vectors;
pub mod estimate;
pub mod files;
pub mod generate;
pub mod link_vectors;
pub mod mode_figures;
mod mode_vectors;
pub mod resources;
pub mod synth;
pub mod testbench;
pub mod tester;
pub mod tool;
pub mod usage;
pub mod vectors;
