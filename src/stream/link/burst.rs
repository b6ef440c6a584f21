//! The blocks that come under one lock, and whether the stream ends after the newest of them.
//!
//! A stream has no length field. It ends with a tail of zero payloads, which cannot be decoded, since no blocks follow
//! it. But its bits can be foreseen, by sending the decoded payloads again, and compared with the line.

use super::line::{Line, sync_errors};
use crate::{
    code::Link,
    config::Spec,
    formats::llrs::Orientation,
    model::{
        Block, Engine,
        link::{Delivery, LineBlock, Outcome, PayloadDecoder, Sender},
    },
    stream::gain::Gain,
};
use std::{collections::VecDeque, ops::Range};

const SYNC_BITS: u64 = Link::SYNC_BITS as u64;
/// The samples after a tail that show whether the signal goes on.
const SAMPLES_AFTER: usize = 64;
/// The wrong bits of a sync word that is surely there. Noise comes so close once in 100,000 times.
const SURE_SYNC_ERRORS: usize = 12;
/// A sample below this share of the signal's level speaks for noise alone, and one above it for the signal.
const QUIET_LEVEL: f64 = 0.75;
/// The sum of those excesses that shows a signal, and whose negative shows that there is none.
const SIGNAL_EXCESS: f64 = 2.5;
/// The nats by which the line's errors must exceed the channel's, to show that it is not the tail.
const MISMATCH_NATS: f64 = 14.0;

/// What follows the newest block.
pub enum Sequel {
    /// More of the line must come before that is known.
    Unknown,
    /// More blocks, or a fault.
    More,
    /// The stream has ended, just before this place.
    End(u64),
}

/// Hard decisions compared with known bits. Erasures do not count.
#[derive(Clone, Copy, Default)]
struct ErrorCount {
    bits: f64,
    errors: f64,
}

impl ErrorCount {
    fn of(llrs: &[f64], bits: &[u8]) -> Self {
        let is_wrong = |&(&llr, &bit): &(&f64, &u8)| llr * (1.0 - 2.0 * f64::from(bit)) < 0.0;
        Self {
            bits: llrs.iter().filter(|&&llr| llr != 0.0).count() as f64,
            errors: llrs.iter().zip(bits).filter(is_wrong).count() as f64,
        }
    }

    /// Whether a channel that has shown `usual` could have made these errors, going by Chernoff's bound.
    fn is_like(self, usual: Self) -> bool {
        let highest = (usual.errors + 3.0 * usual.errors.sqrt() + 3.0) / usual.bits;
        let expected = if usual.bits == 0.0 { 0.1 } else { highest.min(0.25) };
        let rate = self.errors / self.bits;
        let divergence = rate * libm::log(rate / expected) + (1.0 - rate) * libm::log((1.0 - rate) / (1.0 - expected));
        rate <= expected || rate < 0.3 && self.bits * divergence < MISMATCH_NATS
    }
}

pub struct Burst {
    spec: Spec,
    link: Link,
    /// The place of the first block.
    start: u64,
    /// That of the constellation, with the line's polarity in it.
    orientation: Orientation,
    given_scale: Option<f64>,
    /// It is chosen on the first block, since a line may come back at another level.
    pub gain: Option<Gain>,
    pub decoder: PayloadDecoder,
    received: u64,
    /// The modes of the blocks in the window, oldest first.
    modes: VecDeque<usize>,
    /// Sends each decoded block again.
    sender: Sender,
    /// The errors in recent blocks that passed.
    channel: ErrorCount,
    /// The zeros with which the payloads so far end.
    trailing_zeros: usize,
    /// Whether a stream could end with the block that was decoded last: it passed, and left no word unfinished.
    may_end: bool,
}

impl Burst {
    pub fn new(spec: &Spec, link: Link, start: u64, orientation: Orientation, given_scale: Option<f64>) -> Self {
        Self {
            spec: spec.clone(),
            link,
            start,
            orientation,
            given_scale,
            gain: None,
            decoder: PayloadDecoder::new(spec, link, Engine::fastest()),
            received: 0,
            modes: VecDeque::new(),
            sender: Sender::new(&spec.code, link, Engine::fastest()),
            channel: ErrorCount::default(),
            trailing_zeros: 0,
            may_end: true,
        }
    }

    /// Where a block lies on the line, with any mode word. They count from 0.
    pub fn place_of(&self, block: u64) -> Range<u64> {
        let syncs = block / self.link.frame_blocks as u64;
        let bits = self.link.sent_block_bits() as u64;
        let start = self.start + block * bits + syncs * SYNC_BITS;
        start..start + bits
    }

    pub fn next_block(&self) -> Range<u64> {
        self.place_of(self.received)
    }

    /// No earlier part of the line is needed any more.
    pub fn first_needed(&self) -> u64 {
        self.place_of(self.decoder.blocks.saturating_sub(1)).start
    }

    /// Whether the last payload may be data to its very end, with no padding to show that the stream ends there.
    pub fn ends_with_data(&self) -> bool {
        self.decoder.blocks > 0 && self.trailing_zeros < 8
    }

    /// Takes the next block, descrambled.
    pub fn push(&mut self, block: &LineBlock, line: &Line) -> Outcome {
        let llrs = block.values;
        let gain = *self.gain.get_or_insert_with(|| Gain::new(&self.spec, self.given_scale, llrs));
        self.received += 1;
        let outcome = self
            .decoder
            .push(&Block::from_rows(self.spec.block_rows(), self.spec.row_bits(), &gain.apply(llrs)), block.mode);
        self.modes.push_back(block.mode);
        let Some(oldest_mode) = self.modes.pop_front_if(|_| outcome.has_passed().is_some()) else { return outcome };
        match &outcome {
            Outcome::Pending => {}
            Outcome::Passed(delivery) => self.send_again(delivery, line),
            Outcome::Failed => {
                self.sender.send(&vec![0; self.link.in_mode(oldest_mode).payload_bits], &mut Vec::new());
                self.may_end = false;
            }
        }
        outcome
    }

    /// Pushes the oldest block out of the window with an erased one.
    pub fn flush(&mut self) -> Outcome {
        self.decoder.push(&Block::zeros(self.spec.block_rows(), self.spec.row_bits()), 0)
    }

    fn send_again(&mut self, Delivery { payload, phase, .. }: &Delivery, line: &Line) {
        let zeros = payload.iter().rev().take_while(|&&bit| bit == 0).count();
        self.trailing_zeros = if zeros == payload.len() { self.trailing_zeros + zeros } else { zeros };
        self.may_end = self.trailing_zeros >= *phase;
        let mut sent = Vec::new();
        self.sender.send(payload, &mut sent);
        if self.decoder.failed_blocks == 0 {
            let latest = ErrorCount::of(&line.read(self.place_of(self.decoder.blocks - 1), self.orientation), &sent);
            self.channel.bits = 0.9 * self.channel.bits + latest.bits;
            self.channel.errors = 0.9 * self.channel.errors + latest.errors;
        } else if let Some(coded) = self.decoder.coded_bits() {
            // The sender has missed a payload, so it goes on from the decoder's view, which may hold a few errors.
            self.sender.continue_from(coded, *phase);
            self.channel = ErrorCount::default();
        }
    }

    /// The stream has ended if its tail is in the window, and neither its signal nor its sync words go on.
    pub fn sequel(&self, line: &Line) -> Sequel {
        if !self.may_end || self.received < self.spec.tail_blocks() as u64 {
            return Sequel::More;
        }
        let end = self.next_block().start;
        if !line.reaches(end + SAMPLES_AFTER as u64 + SYNC_BITS) {
            return Sequel::Unknown;
        }
        if line.end() < end || !self.signal_stops_at(end, line) || !self.has_tail(line) {
            return Sequel::More;
        }
        // A short fade in a run of zeros looks the same so far.
        let frame_blocks = self.link.frame_blocks as u64;
        for frame in [1, 2].map(|later| self.received / frame_blocks + later) {
            let body = self.place_of(frame * frame_blocks).start;
            if !line.reaches(body) {
                return Sequel::Unknown;
            }
            if sync_errors(&line.read(body - SYNC_BITS..body, self.orientation)) <= SURE_SYNC_ERRORS {
                return Sequel::More;
            }
        }
        Sequel::End(end)
    }

    /// Whether nothing follows, or silence, or noise that is clearly weaker, or the start of another stream.
    fn signal_stops_at(&self, end: u64, line: &Line) -> bool {
        let llrs = line.read(end..end + SAMPLES_AFTER as u64 + SYNC_BITS, self.orientation);
        let is_sync = |llrs| !(SURE_SYNC_ERRORS..=Link::SYNC_BITS - SURE_SYNC_ERRORS).contains(&sync_errors(llrs));
        if llrs.iter().all(|&llr| llr == 0.0) || llrs.windows(Link::SYNC_BITS).any(is_sync) {
            return true;
        }
        // Silence that starts late is a line that died. So is noise, where there is no tail to say otherwise.
        let silence_starts_late = llrs[SAMPLES_AFTER / 2..].iter().all(|&llr| llr == 0.0);
        if silence_starts_late || self.spec.tail_blocks() == 0 {
            return false;
        }
        let before = line.read(self.place_of(self.received - 1), self.orientation);
        let level = before.iter().map(|llr| llr.abs()).sum::<f64>() / before.len() as f64;
        let mut excess = 0.0;
        let stays_low = llrs[..SAMPLES_AFTER].iter().all(|llr| {
            excess += (llr.abs() / level).min(2.0) - QUIET_LEVEL;
            excess < SIGNAL_EXCESS
        });
        stays_low && excess < -SIGNAL_EXCESS
    }

    /// Whether the window holds only idles, so that a recording which stops here has missed nothing that it could show.
    pub fn is_idle(&self, line: &Line) -> bool {
        let is_window_full = self.spec.tail_blocks() > 0 && self.received >= self.spec.tail_blocks() as u64;
        self.may_end && is_window_full && self.has_zero_payloads(line)
    }

    /// Whether the blocks in the window are zero payloads, with the sync word after them if they end a frame.
    fn has_tail(&self, line: &Line) -> bool {
        let end = self.next_block().start;
        let ends_frame = self.received > 0 && self.received.is_multiple_of(self.link.frame_blocks as u64);
        let is_whole_sync = |llrs: Vec<f64>| {
            sync_errors(&llrs) <= Link::ERRORS_TO_HOLD && llrs.iter().rev().take(8).any(|&llr| llr != 0.0)
        };
        let has_last_sync = !ends_frame || is_whole_sync(line.read(end - SYNC_BITS..end, self.orientation));
        has_last_sync && self.has_zero_payloads(line)
    }

    fn has_zero_payloads(&self, line: &Line) -> bool {
        let mut sender = self.sender.clone();
        let is_tail = |(block, &mode)| {
            let mut sent = Vec::new();
            sender.send(&vec![0; self.link.in_mode(mode).payload_bits], &mut sent);
            let count = ErrorCount::of(&line.read(self.place_of(block), self.orientation), &sent);
            2.0 * count.bits > self.spec.block_data_bits_in(mode) as f64 && count.is_like(self.channel)
        };
        (self.decoder.blocks..self.received).zip(&self.modes).all(is_tail)
    }
}
