//! The LLRs of a line to bytes. Like the hardware's receiver, it leaves out every block that fails.
//!
//! Unlike the hardware, it knows that streams end. It starts afresh after each end and each loss of lock.

use super::{
    burst::{Burst, Sequel},
    line::Line,
};
use crate::{
    code::Link,
    config::Spec,
    formats::llrs::Orientation,
    model::link::{Deframer, Outcome, Reassembler, Received},
    stream::{Decoding, Evidence, Fault, decode::Output, report::Report},
};
use serde::Serialize;
use std::fmt;

const GAPS_KEPT: usize = 8;

/// What the hardware's receiver shows on its ports.
#[derive(Clone, Debug, Default, Serialize)]
pub struct LinkCounters {
    pub locked: bool,
    pub is_inverted: bool,
    pub blocks: u64,
    pub failed_blocks: u64,
    pub lost_locks: u64,
    pub bits_corrected: u64,
    /// With modes: the blocks that passed in each.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub blocks_by_mode: Vec<u64>,
    /// The first places in the output, in bytes, before which data is missing.
    pub gaps: Vec<u64>,
    /// A stream has ended with neither a tail nor padding, just as one that was cut would.
    #[serde(skip)]
    pub is_end_unconfirmed: bool,
}

impl fmt::Display for LinkCounters {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { blocks, failed_blocks, lost_locks, bits_corrected, .. } = self;
        write!(
            f,
            "blocks: {blocks}, failed: {failed_blocks}, lost locks: {lost_locks}, bits corrected: {bits_corrected}"
        )?;
        if !self.blocks_by_mode.is_empty() {
            write!(f, "; passed in each mode: {:?}", self.blocks_by_mode)?;
        }
        f.write_str(if self.is_inverted { "; the line is inverted" } else { "" })
    }
}

/// A deframer for one orientation of the constellation.
struct Search {
    orientation: Orientation,
    deframer: Deframer,
    /// The place of its first value.
    origin: u64,
}

pub struct LinkReceiver {
    spec: Spec,
    link: Link,
    given_scale: Option<f64>,
    /// A QPSK receiver may lock at any of four phases, or see the mirror image. The sync word tells which.
    orientations: Vec<Orientation>,
    line: Line,
    /// The place up to which the deframers have had the line.
    place: u64,
    /// One for each orientation, or during a burst only the one that has locked.
    searches: Vec<Search>,
    burst: Option<Burst>,
    /// The end of the last block that passed, or the start of the first lock.
    last_good: Option<u64>,
    /// A burst has broken off, and no data has come since.
    is_broken: bool,
    /// For an endpoint, whose words are fragments.
    reassembler: Option<Reassembler>,
    counters: LinkCounters,
    report: Report,
}

impl LinkReceiver {
    pub fn new(spec: &Spec, link: Link, decoding: &Decoding) -> Self {
        let mut receiver = Self {
            spec: spec.clone(),
            link: spec.endpoint.map_or(link, |endpoint| endpoint.link),
            given_scale: decoding.mapping.scale,
            orientations: Orientation::of_qpsk().take(if decoding.is_qpsk() { 4 } else { 1 }).collect(),
            line: Line::default(),
            place: 0,
            searches: Vec::new(),
            burst: None,
            last_good: None,
            is_broken: false,
            reassembler: spec.endpoint.map(Reassembler::new),
            counters: LinkCounters { blocks_by_mode: vec![0; spec.code.modes.len()], ..LinkCounters::default() },
            report: Report { scale: 1.0, ..Report::default() },
        };
        receiver.start_searches();
        receiver
    }

    pub fn push(&mut self, llrs: &[f64], output: &mut Output) {
        if output.is_full() && self.last_good.is_some() {
            return;
        }
        self.line.extend(llrs);
        while self.step(output) {}
        self.line.forget_before(self.burst.as_ref().map_or(self.place, Burst::first_needed));
    }

    pub fn finish(mut self, output: &mut Output) -> Report {
        self.line.has_ended = true;
        while self.step(output) {}
        if let Some(burst) = self.burst.take() {
            // An endpoint's line never ends, so a recording of it may stop anywhere.
            let is_idle = self.reassembler.is_some() && burst.is_idle(&self.line);
            self.close(burst, is_idle, output);
        }
        let Self { mut report, counters, spec, .. } = self;
        report.faults.extend(counters.gaps.iter().map(|&byte| Fault::Gap { byte }));
        let has_decoded_nothing = counters.blocks == 0 && output.bytes == 0;
        report.faults.extend(match self.last_good {
            _ if output.is_full() => None,
            None => Some(Fault::NoStream),
            Some(_) if !self.is_broken => None,
            Some(_) if has_decoded_nothing && counters.locked => Some(Fault::NoStream),
            Some(sample) => Some(Fault::LineLost { sample, byte: output.bytes }),
        });
        if let Some(reassembler) = self.reassembler.filter(|_| spec.max_packet_bytes().is_some()) {
            let packets = reassembler.damaged_packets;
            report.faults.extend((packets > 0).then_some(Fault::DamagedPackets { packets }));
            report.faults.extend((reassembler.is_in_packet() && !output.is_full()).then_some(Fault::UnfinishedPacket));
            report.packets = Some(reassembler.packets);
            report.damaged_packets = Some(packets);
        }
        Report { blocks: counters.blocks, link: Some(counters), ..report }
    }

    /// Starts a search at the present place for each orientation that has none.
    fn start_searches(&mut self) {
        for &orientation in &self.orientations {
            if self.searches.iter().all(|search| search.orientation != orientation) {
                self.searches.push(Search { orientation, deframer: Deframer::new(self.link), origin: self.place });
            }
        }
    }

    /// Gives whether it got any further.
    fn step(&mut self, output: &mut Output) -> bool {
        let Some(burst) = self.burst.take_if(|_| !output.is_full()) else {
            return self.burst.is_none() && self.search();
        };
        match burst.sequel(&self.line) {
            Sequel::Unknown => {
                self.burst = Some(burst);
                false
            }
            Sequel::More => self.receive_block(burst, output),
            Sequel::End(end) => {
                self.close(burst, true, output);
                self.place = end;
                self.searches.clear();
                self.start_searches();
                true
            }
        }
    }

    /// The end of the beat that reaches `place`.
    fn end_of_beat(&self, place: u64) -> u64 {
        self.place + (place - self.place).next_multiple_of(self.link.line_bits as u64)
    }

    /// Looks for a lock in a stretch that is too short to hold a block.
    fn search(&mut self) -> bool {
        let end = self.end_of_beat(self.place + self.link.block_bits as u64 / 2);
        if !self.line.reaches(end) || self.place >= self.line.end() {
            return false;
        }
        for Search { orientation, deframer, .. } in &mut self.searches {
            deframer.push(&self.line.read(self.place..end, *orientation), |_| None);
        }
        self.place = end;
        let Some(index) = self.searches.iter().position(|search| search.deframer.lock.is_locked()) else { return true };
        let search = self.searches.swap_remove(index);
        let Deframer { is_inverted, body_start, .. } = search.deframer;
        let start = search.origin + body_start;
        let degrees = search.orientation.degrees + if is_inverted { 180.0 } else { 0.0 };
        let orientation = Orientation { degrees, ..search.orientation };
        self.burst = Some(Burst::new(&self.spec, self.link, start, orientation, self.given_scale));
        self.searches = vec![search];
        self.last_good.get_or_insert(start);
        self.counters.locked = true;
        self.counters.is_inverted = is_inverted;
        true
    }

    fn receive_block(&mut self, mut burst: Burst, output: &mut Output) -> bool {
        let block_end = burst.next_block().end;
        let end = self.end_of_beat(block_end);
        if !self.line.reaches(end) || block_end > self.line.end() {
            self.burst = Some(burst);
            return false;
        }
        let Search { orientation, deframer, .. } = &mut self.searches[0];
        let mut outcome = Outcome::Pending;
        deframer.push(&self.line.read(self.place..end, *orientation), |block| {
            outcome = burst.push(&block, &self.line);
            // While the window fills after a loss, the hardware gives the failed blocks from before it.
            outcome.has_passed().or((block.losses > 0).then_some(false))
        });
        let is_locked = deframer.lock.is_locked();
        self.place = end;
        self.take_outcome(outcome, burst.decoder.blocks, &burst, output);
        if is_locked {
            self.burst = Some(burst);
        } else {
            self.counters.locked = false;
            self.counters.lost_locks += 1;
            self.close(burst, false, output);
            self.start_searches();
        }
        true
    }

    /// `number` is the block's in its burst, counted from 1.
    fn take_outcome(&mut self, outcome: Outcome, number: u64, burst: &Burst, output: &mut Output) {
        match outcome {
            Outcome::Pending => return,
            Outcome::Failed => {
                self.counters.failed_blocks += 1;
                self.report.failed.add(Evidence::Link, self.counters.blocks + 1..=self.counters.blocks + 1);
            }
            Outcome::Passed(delivery) => {
                self.counters.blocks_by_mode.get_mut(delivery.mode).into_iter().for_each(|blocks| *blocks += 1);
                let follows_break = !delivery.bits.is_empty() && std::mem::take(&mut self.is_broken);
                self.write(&delivery.bits, follows_break || delivery.follows_gap, output);
                self.last_good = Some(burst.place_of(number - 1).end);
            }
        }
        self.counters.blocks += 1;
    }

    /// Takes the bits of whole words of the link.
    fn write(&mut self, bits: &[u8], follows_gap: bool, output: &mut Output) {
        let gaps = &mut self.counters.gaps;
        if follows_gap && gaps.len() < GAPS_KEPT && gaps.last() != Some(&output.bytes) {
            gaps.push(output.bytes);
        }
        let Some(reassembler) = &mut self.reassembler else { return output.write(bits) };
        for received in reassembler.push(bits, follows_gap) {
            match received {
                Received::Packet(bytes) => output.write_packet(bytes),
                Received::Word { bits, .. } => output.write(&bits),
            }
        }
    }

    /// Empties the window, and keeps its blocks up to the last that passes with data in it.
    fn close(&mut self, mut burst: Burst, has_tail: bool, output: &mut Output) {
        self.counters.bits_corrected += burst.decoder.bits_corrected();
        self.report.scale = burst.gain.map_or(self.report.scale, |gain| gain.scale);
        if output.is_full() {
            return;
        }
        self.counters.is_end_unconfirmed |= has_tail && self.spec.tail_blocks() == 0 && burst.ends_with_data();
        let mut last_blocks: Vec<_> =
            (0..self.spec.tail_blocks()).map(|_| (burst.flush(), burst.decoder.blocks)).collect();
        let has_data =
            |outcome: &Outcome| matches!(outcome, Outcome::Passed(delivery) if delivery.payload.contains(&1));
        while last_blocks.pop_if(|(outcome, _)| !has_data(outcome)).is_some() {}
        let is_whole = has_tail && last_blocks.is_empty();
        for (outcome, number) in last_blocks {
            if !output.is_full() {
                self.take_outcome(outcome, number, &burst, output);
            }
        }
        self.is_broken |= !is_whole || self.reassembler.as_ref().is_some_and(Reassembler::is_in_fragment);
    }
}
