//! What a check and the window memories give each other, and when.
//!
//! C is a block's channel LLRs, A its message from the check after it, and B its message from its
//! own check. S is the soft encoding and s its feedback; docs/code.md has the equations.

use super::options::{
    channel_row_bits, has_feedback, has_next_check, message_row_bits, reads_newer_channel, skips_rows,
};
use crate::{
    code::Coupling,
    config::Spec,
    hdl::{Bus, Ports, ports},
};
use std::collections::BTreeSet;

ports! {
    /// What a check reads from its window memory. At the memory, each port has all the rows of a beat.
    pub struct Operands {
        /// C of one of the two blocks.
        channel: Bus,
        /// What the check before left for the newer block, de-interleaved.
        of_newer: Option<Bus>,
        /// What this check left for the older block a window ago, interleaved.
        of_older: Option<Bus>,
        /// A of the older block, from the window before.
        from_newer: Option<Bus>,
        /// The row passed its CRC in the window before, so it may be skipped.
        rests: Option<Bus>,
        /// The A that a skipped row sends again.
        kept_to_older: Option<Bus>,
        /// The B that a skipped row sends again.
        kept_backward: Option<Bus>,
    }

    /// What a check leaves in the window memory of the next core, laid out in the same way.
    pub struct Handover {
        /// The next check's `of_newer`, still interleaved.
        forward: Option<Bus>,
        /// A, for this check in the next window.
        to_older: Option<Bus>,
        /// B before interleaving, in case the row is skipped in the next window.
        backward: Option<Bus>,
        /// The row may be skipped in the next window.
        will_rest: Option<Bus>,
    }
}

/// The shape of a row of messages, if the design has that port.
pub fn message_row_if(exists: bool, spec: &Spec) -> Option<Bus> {
    exists.then(|| Bus::zeros(message_row_bits(spec)))
}

/// The shape of a beat, given that of one row.
pub fn beat_of<P: Ports>(row: P, spec: &Spec) -> P {
    P::joined(&vec![row; spec.rows_per_clock()])
}

impl Operands {
    /// For one row.
    pub fn shape(spec: &Spec) -> Self {
        let skips = skips_rows(spec);
        let reverse = spec.decoder.reverse;
        Self {
            channel: Bus::zeros(channel_row_bits(spec)),
            of_newer: message_row_if(has_next_check(spec) || !reads_newer_channel(spec), spec),
            of_older: message_row_if(reverse, spec),
            from_newer: message_row_if(has_feedback(spec), spec),
            rests: skips.then(|| Bus::zeros(1)),
            kept_to_older: message_row_if(skips, spec),
            kept_backward: message_row_if(skips && reverse, spec),
        }
    }
}

impl Handover {
    /// For one row.
    pub fn shape(spec: &Spec) -> Self {
        let skips = skips_rows(spec);
        Self {
            forward: message_row_if(has_next_check(spec), spec),
            to_older: message_row_if(has_feedback(spec) || skips, spec),
            backward: message_row_if(skips && spec.decoder.reverse, spec),
            will_rest: skips.then(|| Bus::zeros(1)),
        }
    }
}

/// Clocks that the window memory takes.
#[derive(Clone, Copy)]
pub struct MemoryLatencies {
    /// From an address to its row of C.
    pub channel_read: usize,
    /// The same for `of_newer`.
    pub forward_read: usize,
    /// The same for `of_older`.
    pub backward_read: usize,
    /// From a row at the port of an interleaving memory to that row in its banks.
    pub write: usize,
}

/// When beat 0 of a job is at each of a check's ports, in clocks from the start of the job.
#[derive(Clone, Copy, Debug)]
pub struct Timing {
    /// `of_older` goes in.
    pub of_older: usize,
    /// `of_newer` goes in.
    pub of_newer: usize,
    /// `channel` and `from_newer` go in.
    pub channel: usize,
    /// `rests` goes in, and both halves of the word are ready for the component.
    pub word: usize,
    /// The kept messages go in, and the decisions come out.
    pub decisions: usize,
    /// A, B and `will_rest` come out.
    pub messages: usize,
    /// `forward` comes out.
    pub forward: usize,
}

impl Timing {
    /// For the head of a module's Verilog: what the words mean, and when each of its ports is used.
    pub fn describe(&self, spec: &Spec, inputs: &impl Ports, outputs: &impl Ports) -> String {
        let ports = inputs.members().into_iter().chain(outputs.members());
        let lines: BTreeSet<_> = ports.filter_map(|(port, _)| Some((self.clock_of(&port.name)?, port.name))).collect();
        let coupling = match spec.code.coupling {
            Coupling::Transform => "S is the soft encoding, and s is 1.",
            _ => "With this coupling S changes nothing, and s is 0.",
        };
        let operands = match reads_newer_channel(spec) {
            true => "`channel` is C of the newer block, de-interleaved. `of_newer` is A, and `of_older` is C + B.",
            false => "`channel` is C of the older block. `of_newer` is S(C + s*B + A), and `of_older` is B before S.",
        };
        format!(
            "A check decodes the rows that an older and a newer block share. C is a block's channel LLRs, A its \
             message\nfrom the check after it, and B its message from its own check. {coupling}\n{operands}\n\
             A window's checks run from the newest block to the oldest: that way is `forward`, and B goes `backward`.\n\
             `x_at_9` is a job's x, held for one slot from clock 9 of that job.\n\n\
             A job starts when `beat` is 0. Its first beat is at each port this many clocks later:{}",
            lines.iter().map(|(clock, port)| format!("\n{clock:>6}  {port}")).collect::<String>()
        )
    }

    /// A check reads the operands as `read_…`, and both modules call the handover `sent_…`.
    fn clock_of(&self, port: &str) -> Option<usize> {
        match port.trim_start_matches("read_").trim_start_matches("sent_") {
            "of_older" => Some(self.of_older),
            "of_newer" => Some(self.of_newer),
            "channel" | "from_newer" => Some(self.channel),
            "rests" => Some(self.word),
            "kept_to_older" | "kept_backward" | "decided_data" | "decided_crc_failed" | "decided_mode" => {
                Some(self.decisions)
            }
            "to_older" | "backward" | "will_rest" => Some(self.messages),
            "forward" => Some(self.forward),
            _ => None,
        }
    }
}
