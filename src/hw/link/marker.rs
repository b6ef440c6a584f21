//! The order of what the transmitter sends.

use super::FRAME_COUNT_BITS;
use crate::hdl::{Unit, comment, machine, states};
use rust_hdl::prelude::*;

type Count = Bits<FRAME_COUNT_BITS>;

states! {
    FramePart {
        /// The very first mark.
        FirstMark,
        /// The zeros after it, which are there for the receiver to lock on.
        LeadIn,
        /// Any later mark.
        Mark,
        /// The encoder's beats.
        Body,
    }
}

machine! {
    /// Puts a mark before each frame of the encoder's beats, and a frame of zeros before the first.
    Marker {
        inputs MarkerInputs {
            /// The encoder offers a beat.
            coded_valid: Bit,
            /// The gearbox takes a beat, if there is one.
            has_room: Bit,
        }
        outputs Marked {
            /// The encoder's beat is taken, if there is one.
            coded_ready: Bit,
            /// The gearbox is offered a beat.
            offered: Bit,
            /// It takes that beat.
            step: Bit,
            /// The beat is a part of a mark.
            is_mark: Bit,
            /// It is the last part.
            ends_mark: Bit,
            /// The beat is the encoder's.
            is_body: Bit,
            /// The beats of this part of the frame that follow it.
            left: Count,
        }
        constants FrameSizes {
            /// The beats of a mark, less one.
            last_mark_beat: Count,
            /// Those between two marks, less one.
            last_body_beat: Count,
        }
        registers {
            /// What is being sent.
            part: FramePart,
            /// Counts its beats down.
            left_reg: Count,
            /// That count is zero.
            is_last: Bit,
        }
        locals {}
    }
}

impl Logic for Marker {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, part, left_reg, is_last);

        comment!("Only a body waits for the encoder.");
        self.is_body.next = self.part.q.val() == FramePart::Body;
        self.is_mark.next = (self.part.q.val() == FramePart::FirstMark) | (self.part.q.val() == FramePart::Mark);
        self.ends_mark.next = self.is_mark.val() & self.is_last.q.val();
        self.coded_ready.next = self.is_body.val() & self.has_room.val();
        self.offered.next = self.coded_valid.val() | !self.is_body.val();
        self.step.next = self.offered.val() & self.has_room.val();

        comment!("Count the beats of each part.");
        self.left.next = self.left_reg.q.val();
        if self.step.val() {
            if !self.is_last.q.val() {
                self.left_reg.d.next = self.left_reg.q.val() - 1;
                self.is_last.d.next = self.left_reg.q.val() == 1;
            } else if self.is_mark.val() {
                self.left_reg.d.next = self.last_body_beat.val();
                self.is_last.d.next = false;
            } else {
                self.left_reg.d.next = self.last_mark_beat.val();
                self.is_last.d.next = self.last_mark_beat.val() == 0;
            }
        }

        comment!("Go on to the next part.");
        if self.step.val() & self.is_last.q.val() {
            if self.part.q.val() == FramePart::FirstMark {
                self.part.d.next = FramePart::LeadIn;
            } else if self.part.q.val() == FramePart::Mark {
                self.part.d.next = FramePart::Body;
            } else {
                self.part.d.next = FramePart::Mark;
            }
        }

        if self.rst.val() {
            self.part.d.next = FramePart::FirstMark;
            self.left_reg.d.next = self.last_mark_beat.val();
            self.is_last.d.next = self.last_mark_beat.val() == 0;
        }
    }
}

pub fn marker(mark_beats: usize, body_beats: usize) -> Unit<MarkerInputs, Marked> {
    Marker::unit("marker", FrameSizes { last_mark_beat: mark_beats - 1, last_body_beat: body_beats - 1 })
}
