//! A store that gives its blocks back as they were written.

use super::Access;
use crate::hdl::{Builder, Bus, RamInputs, Unit, ports, ram};

/// Clocks from an address to its beat: the RAM, and the register after it.
pub const READ_LATENCY: usize = 2;

ports! {
    pub struct RingInputs {
        /// Where to write.
        write: Access,
        /// The beat to write.
        write_data: Bus,
        /// Where to read.
        read: Access,
    }

    pub struct BeatRead {
        /// The beat that was asked for.
        read_data: Bus,
    }
}

/// Holds `places` blocks of `beats` beats, each of `width` bits.
pub fn ring(role: &str, places: usize, beats: usize, width: usize) -> Unit<RingInputs, BeatRead> {
    let mut m = Builder::new(format!("{role}_ring"));
    let access = Access::shape(places, beats, false);
    let inputs = m.inputs(RingInputs { write: access.clone(), write_data: Bus::zeros(width), read: access });

    m.section("Block RAM is slow to answer, so a register follows it.");
    let connections = RamInputs {
        write_enable: inputs.write.enable,
        write_address: inputs.write.address(),
        write_data: inputs.write_data.clone(),
        read_enable: inputs.read.enable,
        read_address: inputs.read.address(),
    };
    let words = m.instance("words", &ram(role, places * beats, width), connections);
    let read_data = m.register("read_data", words.read_data);
    let doc =
        format!("A ring of {places} blocks of {beats} beats. A beat comes {READ_LATENCY} clocks after its address.");
    m.finish(doc, &inputs, BeatRead { read_data })
}
