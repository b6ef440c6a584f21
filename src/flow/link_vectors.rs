//! Test vectors for the transmitter and the receiver.
//!
//! The line carries one transmission, after some noise and with either polarity. Where the cores start a new chain, the
//! line has a fault instead: a lost bit, an extra bit, or a dead stretch after which it is inverted. If no word gets
//! through, a stretch with no noise follows, so that a simulation always has words to compare.

use super::{
    mode_vectors::{ModeSource, OfferedMode},
    vectors::{Beat, Scenario, Traffic, Vectors, bytes_of, llr_bits},
};
use crate::{
    ber::channel::{Random, random_bits},
    code::Link,
    config::Spec,
    model::{
        Engine,
        link::{Deframer, Outcome, PayloadDecoder, Sender},
    },
};
use rand::{RngExt, SeedableRng};
use std::collections::HashMap;

/// The frames that a receiver is given to get over a fault.
const RECOVERY_FRAMES: usize = 10;
const DEAD_FRAMES: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum LineFault {
    LostBit,
    ExtraBit,
    DeadLine,
}

/// What the model's receiver makes of a line.
pub struct Reception {
    pub traffic: Traffic,
    /// The total of each status output.
    pub status: Vec<(String, u64)>,
}

/// A beat of a link's top has no `tlast`, so that bit is zero.
fn beat(bits: impl Iterator<Item = bool>, sideband: impl IntoIterator<Item = bool>) -> Beat {
    bytes_of(bits).into_iter().chain(sideband).chain([false]).collect()
}

fn ones(bits: &[u8]) -> impl Iterator<Item = bool> {
    bits.iter().map(|&bit| bit == 1)
}

impl Scenario {
    /// The blocks of each stretch between two faults.
    pub(super) fn stretches(&self, spec: &Spec, link: &Link) -> Vec<usize> {
        let recovery = |chain: usize| if chain > 0 { RECOVERY_FRAMES * link.frame_blocks } else { 0 };
        let blocks =
            |(chain, rows): (usize, &usize)| recovery(chain) + rows.div_ceil(spec.data_rows()) + spec.tail_blocks();
        self.chains.iter().enumerate().map(blocks).collect()
    }

    /// The fault at the end of each stretch but the last.
    fn faults(&self) -> Vec<LineFault> {
        let kinds = [LineFault::LostBit, LineFault::ExtraBit, LineFault::DeadLine];
        (0..self.chains.len() as u64 - 1).map(|fault| kinds[(fault.wrapping_add(self.seed) % 3) as usize]).collect()
    }

    pub(super) fn add_link(&self, spec: &Spec, link: Link, vectors: &mut Vectors) {
        let run = |clean_blocks: usize| {
            let mut random = Random::seed_from_u64(self.seed);
            let blocks = self.stretches(spec, &link).iter().sum::<usize>() + clean_blocks;
            let transmitter = transmit(spec, link, blocks, self.seed, &mut random);
            let levels = self.line(spec, &link, &transmitter.line, clean_blocks, &mut random);
            (transmitter, receive(spec, link, &levels))
        };
        let (mut transmitter, mut reception) = run(0);
        if let Some(captured) = &self.captured {
            let mut levels = captured.clone();
            levels.resize(levels.len().next_multiple_of(link.line_bits), 0);
            reception = receive(spec, link, &levels);
        } else if reception.traffic.outputs.is_empty() {
            // Enough to recover twice, since the old lock may yet time out, and then for a whole word.
            let word_blocks = 2 * link.data_bits.div_ceil(link.least_payload_bits());
            (transmitter, reception) = run(RECOVERY_FRAMES * link.frame_blocks + 4 * link.window + word_blocks);
            vectors.has_clean_stretch = true;
        }
        vectors.line_faults = self.faults();
        vectors.clean_line = Some(clean_line(spec, link));
        vectors.status.extend(link.has_modes().then(|| ("transmitter_mode_error".into(), transmitter.bad_modes)));
        vectors.status.extend(reception.status);
        vectors.link = Some([transmitter.traffic, reception.traffic]);
    }

    /// What reaches the receiver, in whole beats. The last `clean_blocks` have no noise.
    fn line(&self, spec: &Spec, link: &Link, sent: &[u8], clean_blocks: usize, random: &mut Random) -> Vec<i8> {
        let mut noise = vec![0; random.random_range(0..link.frame_bits())];
        random_bits(&mut noise, random);
        let channel = self.channel(spec);
        let mut levels: Vec<i8> = noise.iter().map(|&bit| channel(bit, random)).collect();
        let ends = self.stretches(spec, link).into_iter().scan(link.frame_blocks, |blocks, more| {
            *blocks += more;
            Some((*blocks * link.frame_bits()).div_ceil(link.frame_blocks) + Link::SYNC_BITS)
        });
        let mut faults = ends.zip(self.faults()).peekable();
        let clean_from = sent.len() - clean_blocks * link.sent_block_bits();
        let mut polarity = self.seed as u8 & 1;
        let mut dead_until = 0;
        for (place, &bit) in sent.iter().enumerate() {
            match faults.next_if(|&(end, _)| end == place).map(|(_, fault)| fault) {
                Some(LineFault::LostBit) => continue,
                Some(LineFault::ExtraBit) => levels.push(1),
                Some(LineFault::DeadLine) => {
                    polarity ^= 1;
                    dead_until = place + DEAD_FRAMES * link.frame_bits();
                }
                None => {}
            }
            let is_erased = self.erase_every.is_some_and(|period| (place / link.block_bits + 1).is_multiple_of(period));
            levels.push(match bit ^ polarity {
                0 if place >= clean_from => spec.decoder.llr.max(),
                _ if place >= clean_from => -spec.decoder.llr.max(),
                _ if is_erased || place < dead_until => 0,
                bit => channel(bit, random),
            });
        }
        levels.resize(levels.len().next_multiple_of(link.line_bits), 0);
        levels
    }
}

/// The receiver's input for a line with no noise, in the fastest mode. It is long enough for the first word.
fn clean_line(spec: &Spec, link: Link) -> Traffic {
    let blocks = link.window + link.data_bits.div_ceil(link.payload_bits);
    let fastest = spec.staying_in(spec.code.fastest_mode());
    let mut sent = transmit(&fastest, link, blocks, 0, &mut Random::seed_from_u64(0)).line;
    sent.resize(sent.len().next_multiple_of(link.line_bits), 0);
    let max = spec.decoder.llr.max();
    let line_beat = |bits: &[u8]| level_beat(spec, bits.iter().map(|&bit| if bit == 0 { max } else { -max }));
    Traffic { inputs: sent.chunks(link.line_bits).map(line_beat).collect(), ..Traffic::default() }
}

fn level_beat(spec: &Spec, levels: impl Iterator<Item = i8>) -> Beat {
    beat(llr_bits(levels, spec.llr_bits()).into_iter(), None)
}

/// What the model's transmitter is given, and what it makes of that.
struct Transmission {
    traffic: Traffic,
    line: Vec<u8>,
    /// The blocks that came with a mode that is out of range.
    bad_modes: u64,
}

/// The bits past a block's payload that the packer needs. It lets a beat go once it has all the bits that a beat has
/// room for, even if the mode or the CRC leaves room for fewer.
fn lookahead(spec: &Spec, mode: usize) -> usize {
    let rows = spec.rows_per_clock();
    rows * spec.data_bits() - (rows * spec.code.data_bits_in(mode)).saturating_sub(Link::CRC_BITS)
}

/// At least so many blocks.
fn transmit(spec: &Spec, link: Link, blocks: usize, seed: u64, random: &mut Random) -> Transmission {
    let payloads = link.payloads();
    let mut modes = ModeSource::new(spec, seed);
    // The first bit of each block that the words begin, and its mode.
    let mut starts: Vec<(usize, OfferedMode)> = Vec::new();
    let mut next_start = 0;
    let mut data_bits = usize::MAX;
    while next_start < data_bits {
        let offered = modes.next_block();
        starts.push((next_start, offered));
        next_start += payloads[offered.mode];
        if starts.len() == blocks {
            data_bits = (next_start + lookahead(spec, offered.mode)).next_multiple_of(link.data_bits);
        }
    }
    let mut data = vec![0; data_bits];
    random_bits(&mut data, random);
    let mut sender = Sender::new(&spec.code, link, Engine::Scalar);
    let mut line = sender.lead_in();
    let mut traffic = Traffic::default();
    for &(start, OfferedMode { mode, .. }) in &starts {
        if start + payloads[mode] + lookahead(spec, mode) <= data_bits {
            traffic.block_starts.push(line.len() / link.line_bits);
            traffic.block_bits.push(payloads[mode]);
            sender.send(&data[start..][..payloads[mode]], &mut line);
        }
    }
    let by_word: HashMap<usize, OfferedMode> =
        starts.iter().map(|&(start, mode)| (start / link.data_bits, mode)).collect();
    let word_beat = |(index, word)| beat(ones(word), modes.input(by_word.get(&index).copied()));
    traffic.inputs = data.chunks(link.data_bits).enumerate().map(word_beat).collect();
    traffic.outputs = line.chunks_exact(link.line_bits).map(|bits| beat(ones(bits), None)).collect();
    traffic.link_blocks = traffic.block_starts.iter().copied().zip(1..).collect();
    let bad_modes = starts.iter().filter(|(_, mode)| mode.is_out_of_range()).count() as u64;
    Transmission { traffic, line, bad_modes }
}

/// `levels` are whole beats.
pub fn receive(spec: &Spec, link: Link, levels: &[i8]) -> Reception {
    let inputs = levels.chunks(link.line_bits).map(|levels| level_beat(spec, levels.iter().copied())).collect();
    let mut traffic = Traffic { inputs, ..Traffic::default() };
    let mut deframer = Deframer::new(link);
    let mut decoder = PayloadDecoder::new(spec, link, Engine::Scalar);
    let values: Vec<f64> = levels.iter().map(|&level| spec.decoder.llr.at_port(level).into()).collect();
    let mut passed_mode = 0;
    deframer.push(&values, |block| {
        let outcome = decoder.push_levels(&block);
        let Outcome::Passed(delivery) = outcome else { return outcome.has_passed() };
        passed_mode = delivery.mode as u64;
        if decoder.failed_blocks == 0 && !delivery.bits.is_empty() {
            traffic.block_starts.push(traffic.outputs.len());
            traffic.block_bits.push(delivery.payload.len());
        }
        traffic.link_blocks.push((traffic.outputs.len(), decoder.blocks));
        let words = delivery.bits.chunks(link.data_bits).enumerate();
        traffic.outputs.extend(words.map(|(index, word)| beat(ones(word), Some(index == 0 && delivery.follows_gap))));
        Some(true)
    });
    let totals = [
        ("bits_corrected", decoder.bits_corrected()),
        ("locked", deframer.lock.is_locked().into()),
        ("mode", passed_mode),
        ("blocks", decoder.blocks),
        ("failed_blocks", decoder.failed_blocks),
        ("lost_locks", deframer.lock.losses),
    ];
    let totals = totals.into_iter().filter(|(port, _)| *port != "mode" || link.has_modes());
    Reception { traffic, status: totals.map(|(port, total)| (format!("receiver_{port}"), total)).collect() }
}
