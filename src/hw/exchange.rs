//! What a check and the window memories give each other, and when.
//!
//! C is a block's channel LLRs, A its message from the check after it, and B its message from its
//! own check. S is the soft encoding and s its feedback; docs/code.md has the equations.

use super::options::{has_feedback, has_next_check, llr_row_bits, skips_rows};
use crate::{
    code::Coupling,
    config::Spec,
    hdl::{Bus, Wire, ports},
};

ports! {
    /// What a check reads from its window memory, one row a clock.
    pub struct Operands {
        /// C of the older block.
        channel: Bus,
        /// All that is known of the newer block, de-interleaved.
        new_llrs: Bus,
        /// B of the older block, interleaved, before S.
        from_older: Option<Bus>,
        /// A of the older block, from the window before.
        from_newer: Option<Bus>,
        /// The row passed its CRC in the window before, so it may be skipped.
        rests: Option<Wire>,
        /// The A that a skipped row sends again.
        kept_to_older: Option<Bus>,
        /// The B that a skipped row sends again.
        kept_backward: Option<Bus>,
    }

    /// What a check leaves in the window memory of the next core, one row a clock.
    pub struct Handover {
        /// S(C + s*B + A) of the older block: the next check's `new_llrs`, still interleaved.
        forward: Option<Bus>,
        /// A, for this check in the next window.
        to_older: Option<Bus>,
        /// B before interleaving, in case the row is skipped in the next window.
        backward: Option<Bus>,
        /// The row may be skipped in the next window.
        will_rest: Option<Wire>,
    }
}

/// The shape of a row of LLRs, if the design has that port.
pub fn llr_row_if(exists: bool, spec: &Spec) -> Option<Bus> {
    exists.then(|| Bus::zeros(llr_row_bits(spec)))
}

impl Operands {
    pub fn shape(spec: &Spec) -> Self {
        let (skips, reverse) = (skips_rows(spec), spec.decoder.reverse);
        Self {
            channel: Bus::zeros(llr_row_bits(spec)),
            new_llrs: Bus::zeros(llr_row_bits(spec)),
            from_older: llr_row_if(reverse, spec),
            from_newer: llr_row_if(has_feedback(spec), spec),
            rests: skips.then_some(Wire::Zero),
            kept_to_older: llr_row_if(skips, spec),
            kept_backward: llr_row_if(skips && reverse, spec),
        }
    }
}

impl Handover {
    pub fn shape(spec: &Spec) -> Self {
        let skips = skips_rows(spec);
        Self {
            forward: llr_row_if(has_next_check(spec), spec),
            to_older: llr_row_if(has_feedback(spec) || skips, spec),
            backward: llr_row_if(skips && spec.decoder.reverse, spec),
            will_rest: skips.then_some(Wire::Zero),
        }
    }
}

/// Clocks that the window memory takes.
#[derive(Clone, Copy)]
pub struct MemoryLatencies {
    /// From an address to its row, in a ring.
    pub ring_read: usize,
    /// The same for `from_older`.
    pub backward_read: usize,
    /// The same for `new_llrs`.
    pub new_read: usize,
    /// From a row at the port of an interleaving memory to that row in its banks.
    pub write: usize,
}

/// When row 0 of a job is at each of a check's ports, in clocks from the start of the job.
#[derive(Clone, Copy, Debug)]
pub struct Timing {
    /// `from_older` goes in.
    pub from_older: usize,
    /// `channel` and `from_newer` go in.
    pub channel: usize,
    /// `new_llrs` and `rests` go in.
    pub new: usize,
    /// The kept messages go in, and the decisions come out.
    pub decisions: usize,
    /// A, B and `will_rest` come out.
    pub messages: usize,
    /// `forward` comes out.
    pub forward: usize,
}

impl Timing {
    /// For the head of a module's Verilog: what the letters mean, and when each port that the design has is used.
    pub fn describe(&self, spec: &Spec) -> String {
        let (read, sent) = (Operands::shape(spec), Handover::shape(spec));
        let ports = [
            (read.from_older.is_some(), self.from_older, "from_older"),
            (true, self.channel, "channel"),
            (read.from_newer.is_some(), self.channel, "from_newer"),
            (true, self.new, "new_llrs"),
            (read.rests.is_some(), self.new, "rests"),
            (read.kept_to_older.is_some(), self.decisions, "the kept messages"),
            (true, self.decisions, "the decisions"),
            (sent.to_older.is_some(), self.messages, "to_older"),
            (spec.decoder.reverse, self.messages, "backward"),
            (sent.will_rest.is_some(), self.messages, "will_rest"),
            (sent.forward.is_some(), self.forward, "forward"),
        ];
        let lines = ports.iter().filter(|(exists, ..)| *exists).map(|(_, clock, port)| format!("\n{clock:>6}  {port}"));
        let coupling = match spec.code.coupling {
            Coupling::Transform => "S is the soft encoding, and s is 1.",
            _ => "With this coupling S changes nothing, and s is 0.",
        };
        format!(
            "A check decodes the rows that an older and a newer block share. C is a block's channel LLRs, A its \
             message\nfrom the check after it, and B its message from its own check. {coupling}\n\n\
             A job starts when `row` is 0. Its first row is at each port this many clocks later:{}",
            lines.collect::<String>()
        )
    }
}
