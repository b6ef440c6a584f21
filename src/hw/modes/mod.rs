//! What `code.modes` adds to every top: a block's mode as a bus, and choices by it.

mod latch;
mod ring;

pub use latch::Latched;
pub use ring::ModeRing;

use super::{TopInputs, control::framer::Framed};
use crate::{
    code::Code,
    config::Spec,
    hdl::{Builder, Bus, Operand, bits_for},
};
use latch::latch_mode;

/// The shape of a mode, if the code has any.
pub fn mode_shape(code: &Code) -> Option<Bus> {
    code.has_modes().then(|| Bus::zeros(bits_for(code.mode_count())))
}

/// The mode of the block that enters a core, from the clock after its first beat. A tail keeps that of the last data.
pub fn latch_block_mode(m: &mut Builder, spec: &Spec, inputs: &TopInputs, framed: &Framed) -> Option<Latched> {
    let offered = inputs.s_axis_mode.as_ref()?;
    let starts_block = m.flag("starts_block", framed.advance & !framed.is_padding & framed.beat.is(0));
    Some(latch_mode(m, spec.code.mode_count(), offered, starts_block))
}
