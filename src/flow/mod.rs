//! From a design to what an engineer needs of it: the output folder, estimates, and synthesis runs.

pub mod choose;
pub mod device;
pub mod estimate;
pub mod files;
pub mod generate;
mod link_vectors;
pub mod resources;
pub mod synth;
pub mod testbench;
pub mod tester;
pub mod tool;
pub mod usage;
pub mod vectors;
