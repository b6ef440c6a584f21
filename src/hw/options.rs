//! What a spec means for the hardware, where more than one module must agree on it.

use crate::{
    code::Coupling,
    config::{AlphaOn, HardwareSpec, Spec},
    hdl::Pipelining,
};

/// Levels of logic, as `hardware.logic_depth` counts them.
pub mod levels {
    pub const GATE: usize = 1;
    /// A gate with one input that fans out to the whole row.
    pub const BROADCAST: usize = 3;
    pub const LOOKUP: usize = 2;
    pub const COMPARE: usize = 3;
    pub const ADD: usize = 5;
}

pub fn pipelining(spec: &Spec) -> Pipelining {
    let HardwareSpec { logic_depth, ram_delay, lut_delay, ram_width, .. } = spec.hardware;
    Pipelining { logic_depth, ram_delay, lut_delay, ram_width }
}

/// Bits in a row of the channel's LLRs.
pub fn channel_row_bits(spec: &Spec) -> usize {
    spec.row_bits() * spec.llr_bits()
}

/// Bits in a row of messages.
pub fn message_row_bits(spec: &Spec) -> usize {
    spec.row_bits() * spec.decoder.message_bits
}

/// Whether α is applied inside the component decoder, and not after it.
pub fn scales_beta(spec: &Spec) -> bool {
    spec.decoder.alpha_on == AlphaOn::Beta
}

/// Whether a check has a next one to pass the older block on to.
pub fn has_next_check(spec: &Spec) -> bool {
    spec.decoder.window > 1
}

/// Whether a check reads C of its newer block, and stores A and C + B. Otherwise it reads C of its older block, and
/// stores B and S(C + s·B + A).
///
/// The first way needs no second copy of C for a window's first check. It does not serve `transform`, whose S comes
/// between the sum and the de-interleaver, and it saves nothing without B.
pub fn reads_newer_channel(spec: &Spec) -> bool {
    spec.code.coupling == Coupling::Direct && spec.decoder.reverse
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
