//! What `code.modes` adds to every top: a block's mode as a bus, and choices by it.

mod block_starts;
mod latch;
mod ring;

pub use block_starts::follow_blocks;
pub use latch::{Latched, latch_mode};
pub use ring::ModeRing;

use super::{TopInputs, control::framer::Framed};
use crate::{
    code::Code,
    config::Spec,
    hdl::{Builder, Bus, Operand, Ports, bits_for},
};

/// The shape of a mode, if the code has any.
pub fn mode_shape(code: &Code) -> Option<Bus> {
    code.has_modes().then(|| Bus::zeros(bits_for(code.mode_count())))
}

/// The mode of the block that enters a core, from the clock after its first beat. A tail keeps that of the last data.
pub fn latch_block_mode(m: &mut Builder, spec: &Spec, inputs: &TopInputs, framed: &Framed) -> Option<Latched> {
    let offered = inputs.s_axis_mode.as_ref()?;
    let starts_block = m.flag("starts_block", inputs.s_axis_tvalid & framed.ready & framed.beat.is(0));
    Some(latch_mode(m, spec.code.mode_count(), offered, starts_block))
}

/// `choices[mode]`. Without modes there is one choice.
pub fn in_mode<P: Ports>(m: &mut Builder, name: &str, mode: Option<&Bus>, choices: &[P]) -> P {
    let Some(mode) = mode else { return choices[0].clone() };
    choices[0].unpack(&m.select(name, mode, &choices.iter().map(P::packed).collect::<Vec<_>>()))
}
