//! What a spec means for the hardware, where more than one module must agree on it.

use crate::{code::Coupling, config::Spec, hdl::Pacing};

/// Levels of logic, as `hardware.logic_depth` counts them.
pub mod levels {
    pub const GATE: usize = 1;
    /// A gate with one input that fans out to the whole row.
    pub const BROADCAST: usize = 3;
    pub const LOOKUP: usize = 2;
    pub const COMPARE: usize = 3;
    pub const ADD: usize = 5;
}

pub fn pacing(spec: &Spec) -> Pacing {
    let hardware = &spec.hardware;
    Pacing { logic_depth: hardware.logic_depth, ram_delay: hardware.ram_delay, ram_width: hardware.ram_width }
}

/// Bits in a row of LLRs.
pub fn llr_row_bits(spec: &Spec) -> usize {
    spec.row_bits() * spec.decoder.llr.bits
}

/// Whether a check has a next one to pass the older block on to.
pub fn has_next_check(spec: &Spec) -> bool {
    spec.decoder.window > 1
}

/// Whether A feeds back into the next window: s = 1 in the model.
pub fn has_feedback(spec: &Spec) -> bool {
    spec.code.coupling == Coupling::Transform && has_next_check(spec)
}

/// The last check skips nothing, so a window of one never does.
pub fn skips_rows(spec: &Spec) -> bool {
    spec.decoder.reduction && has_next_check(spec)
}

/// Whether odd and even blocks are interleaved differently. Only `std` does that.
pub fn alternates(spec: &Spec) -> bool {
    spec.code.interleaver.sigma().is_none()
}
