//! Decides which of the receiver's words can be trusted.

use crate::hdl::{Unit, comment, machine, states};
use rust_hdl::prelude::*;

states! {
    Hearing {
        /// A block's beats come from the decoder.
        Receiving,
        /// Its last words leave the gearbox.
        Draining,
        /// Its check is known.
        Judging,
    }
}

machine! {
    /// Passes a block's words if its check gives the phase that the words so far lead to.
    /// The block before must have given a possible phase too, so that junk has two checks to get past.
    Judge {
        inputs JudgeInputs {
            /// The last beat of a block is taken.
            ends_block: Bit,
            /// A beat is taken that the decoder has flagged.
            is_flagged: Bit,
            /// The gearbox holds a word.
            has_word: Bit,
            /// There is room to hold it back.
            has_room: Bit,
            /// In the clock before, the check gave a possible phase;
            is_phase: Bit,
            /// that was what the gearbox held;
            is_expected: Bit,
            /// and it was not zero.
            is_inside_word: Bit,
        }
        outputs Verdicts {
            /// The decoder's beat may be taken.
            is_open: Bit,
            /// A word leaves the gearbox.
            take: Bit,
            /// That word is held back for the verdict.
            write: Bit,
            /// Data was lost before it.
            follows_gap: Bit,
            /// The block is good.
            passes: Bit,
            /// The block has failed.
            fails: Bit,
            /// The gearbox is to take on the phase of the check.
            reload: Bit,
        }
        constants NoSizes {}
        registers {
            /// How far the block has got.
            hearing: Hearing,
            /// The decoder has flagged a beat of it.
            has_flag: Bit,
            /// The check of the block before gave a possible phase.
            was_sound: Bit,
            /// The next word starts in a block that failed.
            is_tainted: Bit,
            /// No word has been written since a block failed.
            has_gap: Bit,
        }
        locals {
            /// It is time for the verdict.
            is_judging: Bit,
        }
    }
}

impl Logic for Judge {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, hearing, has_flag, was_sound, is_tainted, has_gap);

        comment!("Each block is finished before the next is let in.");
        self.is_open.next = self.hearing.q.val() == Hearing::Receiving;
        self.is_judging.next = self.hearing.q.val() == Hearing::Judging;
        match self.hearing.q.val() {
            Hearing::Receiving => {
                if self.ends_block.val() {
                    self.hearing.d.next = Hearing::Draining;
                }
            }
            Hearing::Draining => {
                if !self.has_word.val() {
                    self.hearing.d.next = Hearing::Judging;
                }
            }
            Hearing::Judging => {
                self.hearing.d.next = Hearing::Receiving;
            }
        }

        comment!("The verdict.");
        self.reload.next = self.is_judging.val() & self.is_phase.val() & !self.has_flag.q.val();
        self.passes.next = self.reload.val() & self.is_expected.val() & self.was_sound.q.val();
        self.fails.next = self.is_judging.val() & !self.passes.val();
        self.has_flag.d.next = (self.has_flag.q.val() | self.is_flagged.val()) & !self.is_judging.val();
        if self.is_judging.val() {
            self.was_sound.d.next = self.reload.val();
        }

        comment!("The words. After a failure, the first whole one tells of the gap.");
        self.take.next = self.has_word.val() & self.has_room.val();
        self.write.next = self.take.val() & !self.is_tainted.q.val();
        self.follows_gap.next = self.has_gap.q.val();
        if self.fails.val() {
            self.is_tainted.d.next = self.is_inside_word.val();
            self.has_gap.d.next = true;
        } else if self.take.val() {
            self.is_tainted.d.next = false;
            self.has_gap.d.next = self.has_gap.q.val() & self.is_tainted.q.val();
        }

        if self.rst.val() {
            self.hearing.d.next = Hearing::Receiving;
            self.has_flag.d.next = false;
            self.was_sound.d.next = true;
            self.is_tainted.d.next = false;
            self.has_gap.d.next = false;
        }
    }
}

pub fn judge() -> Unit<JudgeInputs, Verdicts> {
    Judge::unit("judge", NoSizes {})
}
