//! Tells a frame's mode words from its blocks.

use crate::{
    code::Link,
    hdl::{Builder, Uint, Wire, bits_for, comment, state_machine},
};
use rust_hdl::prelude::*;

state_machine! {
    /// Counts the pieces of a mode word, then those of its block, and so on.
    ModeWordTimer[bits] {
        inputs TimerInputs {
            /// A piece passes.
            step: Bit,
        }
        outputs Piece {
            /// The next piece belongs to a mode word.
            is_mode_word: Bit,
            /// The pieces of that word, or of the block, that follow it.
            left: Uint[bits],
        }
        constants PieceCounts {
            /// The pieces of a mode word, less one.
            last_of_word: Uint[bits],
            /// Those of a block, less one.
            last_of_block: Uint[bits],
        }
        registers {
            /// Which of the two is passing.
            is_mode_word_reg: Bit,
            /// Counts its pieces down.
            left_reg: Uint[bits],
        }
        locals {}
    }
}

impl Logic for ModeWordTimer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, is_mode_word_reg, left_reg);

        comment!("Count down, and then turn to the other of the two.");
        self.is_mode_word.next = self.is_mode_word_reg.q.val();
        self.left.next = self.left_reg.q.val();
        if self.step.val() {
            if self.left_reg.q.val() != 0 {
                self.left_reg.d.next = self.left_reg.q.val() - 1;
            } else if self.is_mode_word_reg.q.val() {
                self.is_mode_word_reg.d.next = false;
                self.left_reg.d.next = self.last_of_block.val();
            } else {
                self.is_mode_word_reg.d.next = true;
                self.left_reg.d.next = self.last_of_word.val();
            }
        }

        if self.rst.val() {
            self.is_mode_word_reg.d.next = true;
            self.left_reg.d.next = self.last_of_word.val();
        }
    }
}

/// The bits in each piece of a mode word, on a path of `width` bits. That is a power of two.
pub fn piece_bits(width: usize) -> usize {
    width.min(Link::MODE_WORD_BITS)
}

/// The pieces of a mode word on that path. Without modes there are none.
pub fn word_pieces(link: &Link, width: usize) -> usize {
    link.mode_bits().div_ceil(width)
}

/// Those between two sync words.
pub fn body_pieces(link: &Link, width: usize) -> usize {
    link.frame_blocks * (word_pieces(link, width) + link.block_bits / width)
}

/// Places a timer for that path.
pub fn next_piece(m: &mut Builder, link: &Link, width: usize, step: Wire) -> Piece {
    let last_of_word = word_pieces(link, width) - 1;
    let last_of_block = link.block_bits / width - 1;
    let bits = bits_for(last_of_word.max(last_of_block) + 1);
    let timer =
        ModeWordTimer::unit(&format!("mode_word_timer_{bits}bit"), PieceCounts { bits, last_of_word, last_of_block });
    m.instance("mode_word_timer", &timer, TimerInputs { step })
}
