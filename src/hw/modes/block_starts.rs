//! Follows a stream of words through blocks whose payloads differ.

use crate::{
    code::Link,
    hdl::{Builder, Bus, Uint, Wire, bits_for, comment, state_machine},
};
use rust_hdl::prelude::*;

state_machine! {
    /// Finds each word that holds the first bit of a block. A payload is longer than a word.
    BlockStarts[bits] {
        inputs StartInputs {
            /// A word passes.
            step: Bit,
            /// If it starts a block: that block's payload, less a word.
            gain: Uint[bits],
        }
        outputs Starts {
            /// The word that passes holds the first bit of a block.
            starts_block: Bit,
            /// The bits of the last such word that belong to the block before.
            phase: Uint[bits],
        }
        constants StartSizes {
            /// The bits of a word.
            word_bits: Uint[bits],
            /// The same, negated.
            empty: Uint[bits],
            /// Only the highest bit.
            sign: Uint[bits],
        }
        registers {
            /// The bits that the block lacks once the next word is in. It is signed.
            lacking: Uint[bits],
            /// The phase.
            phase_reg: Uint[bits],
        }
        locals {}
    }
}

impl Logic for BlockStarts {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, lacking, phase_reg);

        comment!("A word that brings more than the block lacks starts the next one.");
        self.starts_block.next = self.step.val() & ((self.lacking.q.val() & self.sign.val()) != 0);
        self.phase.next = self.phase_reg.q.val();
        if self.starts_block.val() {
            self.lacking.d.next = self.lacking.q.val() + self.gain.val();
            self.phase_reg.d.next = self.lacking.q.val() + self.word_bits.val();
        } else if self.step.val() {
            self.lacking.d.next = self.lacking.q.val() - self.word_bits.val();
        }

        if self.rst.val() {
            self.lacking.d.next = self.empty.val();
        }
    }
}

/// What is known of the newest block, from the clock after the word that holds its first bit.
pub struct NewestBlock {
    /// That word passes now.
    pub starts: Wire,
    /// The bits of that word that belong to the block before.
    pub phase: Bus,
}

/// Places the count. Each word passes with `step`, and would give a block that it starts the mode `offered`.
pub fn follow_blocks(m: &mut Builder, link: &Link, offered: &Bus, step: Wire) -> NewestBlock {
    let word_bits = link.data_bits;
    let bits = 1 + bits_for(link.payload_bits);
    let payloads = link.payloads();
    let gains = (0..1 << offered.len()).map(|mode| payloads.get(mode).unwrap_or(&payloads[0]) - word_bits);
    let gain = m.table("gain", offered, gains, bits);
    let sizes = StartSizes { bits, word_bits, empty: (1 << bits) - word_bits, sign: 1 << (bits - 1) };
    let unit = BlockStarts::unit(&format!("block_starts_{bits}bit"), sizes);
    let Starts { starts_block, phase } = m.instance("block_starts", &unit, StartInputs { step, gain });
    NewestBlock { starts: starts_block, phase: phase.resized(bits_for(word_bits)) }
}
