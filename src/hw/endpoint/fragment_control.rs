//! Decides where the transmitter's fragments begin and end.

use crate::{
    code::Endpoint,
    hdl::{Bus, Uint, Unit, bits_for, comment, ports, state_machine, states},
};
use rust_hdl::prelude::*;

/// A number of bits within a word.
type BitOffset = Bits<11>;

states! {
    NextWord {
        /// A header goes out next. With no data it is an idle.
        Header,
        /// A word of the buffer does.
        Data,
    }
}

/// Declares the block, with more inputs and more constants. The size of a payload is among one or the other.
macro_rules! fragment_control {
    (inputs { $($input:tt)* } constants { $($constant:tt)* }) => {
        state_machine! {
            /// Sends all that the buffer has of one packet as a fragment, as far as that fits in the block.
            /// So the first word that starts in a block is always a header.
            FragmentControl[count_bits] {
                inputs FragmentInputs {
                    /// A word may go out.
                    advance: Bit,
                    /// The buffer has a word on offer.
                    has_word: Bit,
                    /// The words that have entered the buffer. It wraps.
                    buffered: Uint[count_bits],
                    /// The end of the oldest packet is in the buffer.
                    has_end: Bit,
                    /// What `buffered` was with that packet's last word.
                    end_count: Uint[count_bits],
                    $($input)*
                }
                outputs Fragment {
                    /// A word goes out.
                    sends: Bit,
                    /// The next word is a header.
                    is_header: Bit,
                    /// The words that would follow that header.
                    length: Uint[count_bits],
                    /// They start a packet.
                    starts_packet: Bit,
                    /// They end one.
                    ends_packet: Bit,
                    /// The buffer's word is taken.
                    takes_word: Bit,
                    /// The packet's end is taken.
                    takes_end: Bit,
                }
                constants FragmentSizes {
                    $($constant)*
                    /// The words that start in the first block.
                    first_block_words: Uint[count_bits],
                    /// Where the first word of the second block starts.
                    second_offset: BitOffset,
                }
                registers {
                    /// What goes out next.
                    next_word: NextWord,
                    /// The words that headers have announced. It wraps as `buffered` does.
                    announced: Uint[count_bits],
                    /// The count up to which the next fragment may reach,
                    reach: Uint[count_bits],
                    /// the words from `announced` to there,
                    available: Uint[count_bits],
                    /// and whether a packet ends there.
                    reaches_end: Bit,
                    /// No word of the oldest packet has been announced.
                    is_new_packet: Bit,
                    /// The words of this fragment that are still to go.
                    fragment_left: Uint[count_bits],
                    /// The words that are still to start in this block.
                    block_left: Uint[count_bits],
                    /// Where in the next block its first word starts,
                    offset: BitOffset,
                    /// and whether that lets one more word start in it.
                    has_extra_word: Bit,
                }
                locals {
                    /// A header goes out.
                    sends_header: Bit,
                    /// The words of this block after that header.
                    room: Uint[count_bits],
                    /// All that is available fits in them.
                    fits: Bit,
                    /// The header is an idle.
                    is_idle: Bit,
                }
                assertions {
                    /// No fragment runs past the end of its block.
                    stays_in_block,
                }
            }
        }

        impl Logic for FragmentControl {
            #[hdl_gen]
            fn update(&mut self) {
                dff_setup!(
                    self,
                    clk,
                    next_word,
                    announced,
                    reach,
                    available,
                    reaches_end,
                    is_new_packet,
                    fragment_left,
                    block_left,
                    offset,
                    has_extra_word
                );

                comment!("Measure what waits. A fragment takes two clocks or more, so this is up to date for the next header.");
                self.reaches_end.d.next = self.has_end.val();
                if self.has_end.val() {
                    self.reach.d.next = self.end_count.val();
                    self.available.d.next = self.end_count.val() - self.announced.q.val();
                } else {
                    self.reach.d.next = self.buffered.val();
                    self.available.d.next = self.buffered.val() - self.announced.q.val();
                }

                comment!("The header.");
                self.room.next = self.block_left.q.val() - 1;
                self.fits.next = self.available.q.val() < self.block_left.q.val();
                self.is_idle.next = (self.available.q.val() == 0) | (self.block_left.q.val() == 1);
                self.starts_packet.next = self.is_new_packet.q.val() & !self.is_idle.val();
                self.ends_packet.next = self.reaches_end.q.val() & self.fits.val();
                if self.fits.val() {
                    self.length.next = self.available.q.val();
                } else {
                    self.length.next = self.room.val();
                }

                comment!("The handshakes.");
                self.is_header.next = self.next_word.q.val() == NextWord::Header;
                self.sends_header.next = self.advance.val() & self.is_header.val();
                self.takes_word.next = self.advance.val() & !self.is_header.val() & self.has_word.val();
                self.takes_end.next = self.sends_header.val() & self.ends_packet.val();
                self.sends.next = self.sends_header.val() | self.takes_word.val();

                comment!("Announce a fragment, and then count its words off.");
                if self.sends_header.val() & !self.is_idle.val() {
                    self.next_word.d.next = NextWord::Data;
                    self.fragment_left.d.next = self.length.val();
                    self.is_new_packet.d.next = self.ends_packet.val();
                    if self.fits.val() {
                        self.announced.d.next = self.reach.q.val();
                    } else {
                        self.announced.d.next = self.announced.q.val() + self.room.val();
                    }
                } else if self.takes_word.val() {
                    self.fragment_left.d.next = self.fragment_left.q.val() - 1;
                    if self.fragment_left.q.val() == 1 {
                        self.next_word.d.next = NextWord::Header;
                    }
                }

                comment!("Follow the blocks, whose ends need not fall between words.");
                self.has_extra_word.d.next =
                    (self.spare_bits.val() >= self.offset.q.val()) & (self.spare_bits.val() != self.offset.q.val());
                if self.sends.val() {
                    if self.block_left.q.val() != 1 {
                        self.block_left.d.next = self.room.val();
                    } else if self.has_extra_word.q.val() {
                        self.block_left.d.next = self.whole_words.val() + 1;
                        self.offset.d.next = self.offset.q.val() + self.missing_bits.val();
                    } else {
                        self.block_left.d.next = self.whole_words.val();
                        self.offset.d.next = self.offset.q.val() - self.spare_bits.val();
                    }
                }

                comment!("A receiver that has lost a block relies on this.");
                self.stays_in_block.next = self.is_header.val() | (self.block_left.q.val() >= self.fragment_left.q.val());

                if self.rst.val() {
                    self.next_word.d.next = NextWord::Header;
                    self.announced.d.next = 0.into();
                    self.available.d.next = 0.into();
                    self.reaches_end.d.next = false;
                    self.is_new_packet.d.next = true;
                    self.block_left.d.next = self.first_block_words.val();
                    self.offset.d.next = self.second_offset.val();
                }
            }
        }
    };
}

fragment_control! {
    inputs {}
    constants {
        /// The whole words in a block's payload.
        whole_words: Uint[count_bits],
        /// The bits that it has besides.
        spare_bits: BitOffset,
        /// A word's bits, less those.
        missing_bits: BitOffset,
    }
}

/// The same block for payloads that change.
mod with_modes {
    use super::{BitOffset, NextWord};
    use crate::hdl::{Module, Uint, comment, state_machine};
    use rust_hdl::prelude::*;
    use std::sync::Arc;

    fragment_control! {
        inputs {
            /// The whole words in the next block's payload.
            whole_words: Uint[count_bits],
            /// The bits that it has besides.
            spare_bits: BitOffset,
            /// A word's bits, less those.
            missing_bits: BitOffset,
        }
        constants {}
    }

    pub fn module(first_block: super::FragmentSizes) -> Arc<Module> {
        let super::FragmentSizes { count_bits, first_block_words, second_offset, .. } = first_block;
        FragmentControl::unit("fragment_control", FragmentSizes { count_bits, first_block_words, second_offset }).module
    }
}

ports! {
    pub struct ControlInputs {
        /// What happens in the buffer.
        _events: FragmentInputs,
        /// With modes, the next block's payload.
        _payload: Option<PayloadSize>,
    }

    pub struct PayloadSize {
        /// Its whole words.
        whole_words: Bus,
        /// The bits that it has besides.
        spare_bits: Bus,
        /// A word's bits, less those.
        missing_bits: Bus,
    }
}

/// The first block has mode 0.
pub fn fragment_control(endpoint: &Endpoint) -> Unit<ControlInputs, Fragment> {
    let word_bits = endpoint.word_bits();
    let payload_bits = endpoint.link.in_mode(0).payload_bits;
    let spare_bits = payload_bits % word_bits;
    let sizes = FragmentSizes {
        count_bits: bits_for(endpoint.transmit_buffer_words().max(endpoint.block_words() + 1) + 1),
        whole_words: payload_bits / word_bits,
        spare_bits,
        missing_bits: word_bits - spare_bits,
        first_block_words: payload_bits.div_ceil(word_bits),
        second_offset: (word_bits - spare_bits) % word_bits,
    };
    let has_modes = endpoint.link.has_modes();
    let module =
        if has_modes { with_modes::module(sizes) } else { FragmentControl::unit("fragment_control", sizes).module };
    let inputs = ControlInputs { _events: FragmentInputs::default(), _payload: has_modes.then(PayloadSize::default) };
    Unit::new(module, &inputs, &Fragment::default())
}
