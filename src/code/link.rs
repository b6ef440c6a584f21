//! The link layer's sizes and constants. docs/link.md defines the wire format.

use super::{Code, Coupling, MAX_MODES};
use std::ops::Range;

/// A link's two widths, and what follows from them for one code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    /// Bits in a word of the user's side.
    pub data_bits: usize,
    /// Coded bits or LLRs in a beat of the line side.
    pub line_bits: usize,
    /// Coded bits in a block.
    pub block_bits: usize,
    /// The user's bits in a block. The block's CRC field follows them. With modes it is the most, or that of
    /// [one mode](Self::in_mode).
    pub payload_bits: usize,
    /// The same in each mode, and then zeros. Without modes there are only zeros.
    mode_payloads: [usize; MAX_MODES],
    /// Blocks from one sync word to the next.
    pub frame_blocks: usize,
    /// The decoder's W.
    pub window: usize,
    /// The most blocks that the receiver lets into its decoder before the oldest has passed or failed.
    pub decoder_blocks: usize,
}

impl Link {
    /// The earliest bit is the lowest. Half are ones, and no shifted copy correlates with it by more than 6.
    pub const SYNC_WORD: u64 = 0x06_b613_a1c3_36ef;
    pub const SYNC_BITS: usize = 56;
    /// The wrong bits that two sync words in a row may have between them, for a lock.
    pub const ERRORS_TO_LOCK: usize = 17;
    /// The wrong bits that one sync word may have, once locked.
    pub const ERRORS_TO_HOLD: usize = 16;

    /// With modes, a word of so many bits before each block tells its mode.
    pub const MODE_WORD_BITS: usize = 64;
    /// That of mode 0, with the earliest bit lowest. It keeps every mode's word balanced, with no run above 6 bits, and
    /// unlike the sync word.
    pub const FIRST_MODE_WORD: u64 = 0x2528_20d6_99db_7b23;

    /// The scrambler's bit n is the XOR of its bits n − 28 and n − 31.
    pub const SCRAMBLER_TAPS: [usize; 2] = [28, 31];
    /// Its first 31 bits, the earliest lowest.
    pub const SCRAMBLER_START: usize = 0x057c_df16;

    pub const CRC_BITS: usize = 16;
    /// Without its leading term.
    pub const CRC_POLYNOMIAL: usize = 0x1021;
    pub const CRC_START: usize = 0xffff;

    /// The receiver holds fewer beats of the line than this between its search and its decoder, besides half a block.
    pub const QUEUED_BEATS: usize = 48;

    /// `code` is a staircase whose blocks hold more than a CRC field.
    pub fn new(code: &Code, window: usize, data_bits: usize, line_bits: usize) -> Self {
        debug_assert!(code.coupling != Coupling::None);
        // No less than the hardware's decoder has room for in its output queue, at any speed.
        let queued_blocks = if code.outer.is_some() { 2 * (window + 6) } else { (window + 3).next_power_of_two() };
        let payload_in = |mode| code.data_rows() * code.data_bits_in(mode) - Self::CRC_BITS;
        Self {
            mode_payloads: std::array::from_fn(|mode| if mode < code.modes.len() { payload_in(mode) } else { 0 }),
            data_bits,
            line_bits,
            block_bits: code.block_rows() * code.row_bits(),
            payload_bits: code.block_data_bits() - Self::CRC_BITS,
            // `std` treats odd and even blocks differently, so every frame must start with an odd one.
            frame_blocks: if code.interleaver.sigma().is_some() { 3 } else { 2 },
            window,
            // W − 1 wait for later blocks, two for their turn, and one for its CRC.
            decoder_blocks: window + 2 + queued_blocks,
        }
    }

    /// The same link for words of another width.
    pub fn with_data_bits(self, data_bits: usize) -> Self {
        Self { data_bits, ..self }
    }

    pub fn has_modes(&self) -> bool {
        self.mode_payloads[0] > 0
    }

    /// The user's bits in a block of each mode. A link without modes has one.
    pub fn payloads(&self) -> Vec<usize> {
        let listed = self.mode_payloads.into_iter().take_while(|&bits| bits > 0);
        if self.has_modes() { listed.collect() } else { vec![self.payload_bits] }
    }

    /// The same link, with the payload and so the rate of one mode.
    pub fn in_mode(&self, mode: usize) -> Self {
        Self { payload_bits: self.payloads()[mode], ..*self }
    }

    /// The least payload of any mode.
    pub fn least_payload_bits(&self) -> usize {
        self.payloads().into_iter().fold(self.payload_bits, usize::min)
    }

    /// The (7, 3) simplex codeword of a mode's number, nine times over, added to the word of mode 0. Any two differ in 36 bits.
    pub fn mode_word(mode: usize) -> u64 {
        let bit = |index: usize| u64::from((mode & (index % 7 + 1)).count_ones() % 2) << index;
        Self::FIRST_MODE_WORD ^ (0..Self::MODE_WORD_BITS - 1).map(bit).sum::<u64>()
    }

    /// The bits of the line before each block's coded bits.
    pub fn mode_bits(&self) -> usize {
        if self.has_modes() { Self::MODE_WORD_BITS } else { 0 }
    }

    /// The bits of the line for a block, with its mode word.
    pub fn sent_block_bits(&self) -> usize {
        self.mode_bits() + self.block_bits
    }

    /// Bits between two sync words.
    pub fn body_bits(&self) -> usize {
        self.frame_blocks * self.sent_block_bits()
    }

    /// Bits from one sync word to the next.
    pub fn frame_bits(&self) -> usize {
        Self::SYNC_BITS + self.body_bits()
    }

    pub fn rate(&self) -> f64 {
        (self.frame_blocks * self.payload_bits) as f64 / self.frame_bits() as f64
    }

    /// A block's phase is the bits of a word that it leaves unfinished. Every phase is a multiple of this.
    pub fn phase_step(&self) -> usize {
        let sizes = [self.payloads(), vec![self.data_bits]].concat();
        (1..=self.data_bits).rfind(|&step| sizes.iter().all(|bits| bits.is_multiple_of(step))).unwrap_or(1)
    }

    /// Whether any block has this phase.
    pub fn is_phase(&self, phase: usize) -> bool {
        phase < self.data_bits && phase.is_multiple_of(self.phase_step())
    }

    /// The most frames that the receiver can have found, and not yet passed or failed.
    pub fn frames_in_flight(&self) -> usize {
        let queued_blocks = (Self::QUEUED_BEATS * self.line_bits + self.block_bits / 2).div_ceil(self.block_bits);
        (queued_blocks + self.decoder_blocks).div_ceil(self.frame_blocks)
    }

    /// The frames that a lock lasts if no block passes. A decoder that joins a chain needs about W blocks to get it
    /// right, and is given 2·W + 4.
    pub fn timeout_frames(&self) -> usize {
        self.frames_in_flight() + (2 * self.window + 4).div_ceil(self.frame_blocks)
    }

    /// The bits of a lane's number that can differ between two whole sync words in one beat. The search prefers one
    /// value of each at random, so that data which imitates the sync word cannot always win.
    pub fn tie_break_bits(&self) -> Range<u32> {
        let lowest = Self::SYNC_BITS.ilog2();
        lowest..if self.line_bits > Self::SYNC_BITS { self.line_bits.next_power_of_two().ilog2() } else { lowest }
    }
}
