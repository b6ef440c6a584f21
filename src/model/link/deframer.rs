//! From the values of the line to descrambled blocks.

use super::{Scrambler, lock::Lock, mode_word};
use crate::code::Link;

/// A block as it came, descrambled.
pub struct LineBlock<'a> {
    pub values: &'a [f64],
    /// What the word before it says, or 0 without modes.
    pub mode: usize,
    /// The losses of lock before it.
    pub losses: u64,
}

pub struct Deframer {
    link: Link,
    pub lock: Lock,
    /// The polarity of the last frame. While the lock searches, its own is that of any chance match.
    pub is_inverted: bool,
    /// The values before the body of the last frame.
    pub body_start: u64,
    /// The values in all whole beats so far.
    count: u64,
    scrambler: Vec<u8>,
    /// The values of a beat that is not yet whole.
    beat: Vec<f64>,
    /// How much of a frame's body has come. It is `None` outside the body of a locked frame.
    place: Option<usize>,
    block: Vec<f64>,
}

impl Deframer {
    pub fn new(link: Link) -> Self {
        Self {
            link,
            lock: Lock::new(link),
            is_inverted: false,
            body_start: 0,
            count: 0,
            scrambler: Scrambler::frame(&link),
            beat: vec![],
            place: None,
            block: vec![],
        }
    }

    /// Takes values, of which a negative one means 1. `give` gets each block.
    /// It answers with [`Outcome::has_passed`](super::Outcome::has_passed), since failing blocks end a lock.
    pub fn push(&mut self, mut values: &[f64], mut give: impl FnMut(LineBlock) -> Option<bool>) {
        let mut beat = std::mem::take(&mut self.beat);
        while let Some((more, rest)) = values.split_at_checked(self.link.line_bits - beat.len()) {
            beat.extend(more);
            // A wide beat can hold the end of one frame, the sync word, and the start of the next.
            self.collect(&beat, &mut give);
            if let Some(first_lane) = self.lock.push(&beat) {
                self.place = Some(0);
                self.body_start = self.count + first_lane as u64;
                self.is_inverted = self.lock.is_inverted;
                self.collect(&beat[first_lane..], &mut give);
            }
            self.count += beat.len() as u64;
            beat.clear();
            values = rest;
        }
        beat.extend(values);
        self.beat = beat;
    }

    /// Takes as many values as the frame's body still needs.
    fn collect(&mut self, values: &[f64], give: &mut impl FnMut(LineBlock) -> Option<bool>) {
        let Some(place) = self.place else { return };
        let polarity = u8::from(self.is_inverted);
        for (&value, &flip) in values.iter().zip(&self.scrambler[place..]) {
            self.block.push(value * (1.0 - 2.0 * f64::from(flip ^ polarity)));
            if self.block.len() == self.link.sent_block_bits() {
                let (word, values) = self.block.split_at(self.link.mode_bits());
                let block = LineBlock { values, mode: mode_word::nearest(&self.link, word), losses: self.lock.losses };
                if let Some(has_passed) = give(block) {
                    self.lock.monitor.record_block(has_passed);
                }
                self.block.clear();
            }
        }
        self.place = Some(place + values.len()).filter(|&place| place < self.link.body_bits());
    }
}
