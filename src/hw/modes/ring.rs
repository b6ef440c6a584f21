//! Keeps the mode of each block in the decoder's window.

use crate::{
    hdl::{Builder, Bus, RamInputs, Wire, ram},
    hw::control::{MemoryJob, Plan},
};

/// The write port that the rings of all cores share. A block's mode lies at the place of the check whose newer block it
/// is. It is written with the block's last beat, so it lasts longer than any C at that place.
pub struct ModeRing {
    places: usize,
    ends_block: Wire,
    place: Bus,
    mode: Bus,
}

impl ModeRing {
    pub fn new(m: &mut Builder, plan: &Plan, mode: &Bus, ends_block: Wire) -> Self {
        let mode = mode.clone();
        Self { places: plan.places, ends_block, place: m.counter("mode_place", plan.places, 0, ends_block), mode }
    }

    /// Places a core's ring. It gives the mode of a job's newer block from the job's second clock on.
    pub fn read(&self, m: &mut Builder, core: usize, job: &MemoryJob) -> Bus {
        let ports = RamInputs {
            write_enable: self.ends_block,
            write_address: self.place.clone(),
            write_data: self.mode.clone(),
            read_enable: job.is_valid,
            read_address: job.place.clone(),
        };
        m.instance(&format!("modes_{core}"), &ram("mode", self.places, self.mode.len()), ports).read_data
    }
}
