//! The wire format, and how the receiver behaves on a bad line. `scripts/link.sh` prints the figures.

use super::*;
use crate::{
    ber::channel::{Channel, QuantisedChannel, Random, random_bits},
    code::noise_sigma,
    config::Spec,
    model::{Block, Engine},
    testing::spec,
};
use rand::{RngExt, SeedableRng};

const WORKING_EBN0: f64 = 2.65;

fn gain() -> Spec {
    spec(&format!("{}link: {{data_bits: 32, line_bits: 16}}", include_str!("../../../configs/gain.yaml")))
}

fn small() -> Spec {
    spec("{code: {n: 32, coupling: direct}, decoder: {window: 4}, link: {data_bits: 24, line_bits: 7}}")
}

/// A transmitter of random data, and its noisy channel.
struct Line {
    link: Link,
    sender: Sender,
    channel: QuantisedChannel,
    random: Random,
}

impl Line {
    fn new(spec: &Spec, ebn0_db: f64) -> Self {
        let link = spec.link.unwrap();
        let sigma = noise_sigma(ebn0_db, spec.rate());
        let sender = Sender::new(&spec.code, link, Engine::fastest());
        Self { link, sender, channel: QuantisedChannel::new(spec.decoder.llr, sigma), random: Random::seed_from_u64(1) }
    }

    /// The data of the next blocks, and their bits on the line.
    fn send(&mut self, blocks: usize) -> (Vec<u8>, Vec<u8>) {
        let mut data = vec![0; blocks * self.link.payload_bits];
        let mut bits = Vec::new();
        random_bits(&mut data, &mut self.random);
        data.chunks(self.link.payload_bits).for_each(|payload| self.sender.send(payload, &mut bits));
        (data, bits)
    }

    fn receive(&mut self, bits: &[u8], is_inverted: bool) -> Vec<f64> {
        let mut levels = Block::zeros(1, bits.len());
        self.channel.transmit(&Block::from_rows(1, bits.len(), bits), &mut levels, &mut self.random);
        levels.elements().iter().map(|&level| f64::from(if is_inverted { -level } else { level })).collect()
    }
}

struct Receiver {
    spec: Spec,
    deframer: Deframer,
    decoder: PayloadDecoder,
    /// The data between one gap and the next.
    runs: Vec<Vec<u8>>,
}

impl Receiver {
    fn new(spec: &Spec) -> Self {
        let link = spec.link.unwrap();
        let decoder = PayloadDecoder::new(spec, link, Engine::fastest());
        Self { spec: spec.clone(), deframer: Deframer::new(link), decoder, runs: vec![] }
    }

    fn push(&mut self, values: &[f64]) {
        let Self { deframer, decoder, runs, .. } = self;
        deframer.push(values, |block| {
            let outcome = decoder.push_levels(&block);
            let Outcome::Passed(delivery) = outcome else { return outcome.has_passed() };
            match runs.last_mut() {
                Some(run) if !delivery.follows_gap => run.extend(delivery.bits),
                _ => runs.push(delivery.bits),
            }
            Some(true)
        });
    }

    /// Ends the input, and gives where in `data` the last run starts, in blocks.
    /// Every run must be whole words of it, and the last must reach the end.
    fn last_start(&mut self, data: &[u8]) -> f64 {
        let Link { data_bits, payload_bits, line_bits, .. } = self.spec.link.unwrap();
        self.push(&vec![0.0; line_bits - 1]);
        let start = |run: &Vec<u8>| (0..data.len()).step_by(data_bits).find(|&start| data[start..].starts_with(run));
        let starts: Vec<usize> = self.runs.iter().map(|run| start(run).expect("wrong data was passed on")).collect();
        let (start, run) = starts.last().zip(self.runs.last()).expect("no data came");
        assert!(data.len() - start - run.len() < self.spec.tail_blocks() * payload_bits + data_bits);
        *start as f64 / payload_bits as f64
    }
}

/// The expected bits were worked out from docs/link.md by a program of its own.
#[test]
fn the_wire_format_is_the_documented_one() {
    let text = |bits: &[u8]| bits.iter().map(u8::to_string).collect::<String>();
    let lead_in = Sender::new(&small().code, small().link.unwrap(), Engine::Scalar).lead_in();
    assert_eq!(text(&lead_in[..56]), "11110111011011001100001110000101110010000110110101100000");
    assert_eq!(text(&lead_in[56..120]), "0110100011111011001111101010000001011110010001011001011101000101");
    assert_eq!((lead_in.len(), &lead_in[..56]), (56 + 768 + 56, &lead_in[824..]));
    // The usual test value of CRC-16/IBM-3740.
    assert_eq!(
        crc(&b"123456789".iter().flat_map(|&byte| crate::formats::bits::unpack(byte)).collect::<Vec<_>>()),
        0x29b1
    );
}

#[test]
fn idle_data_has_no_long_run_and_gives_no_false_lock() {
    let spec = gain();
    let mut line = Line::new(&gain(), 20.0);
    for idle in [0, 1] {
        let mut bits = Vec::new();
        (0..60).for_each(|_| line.sender.send(&vec![idle; line.link.payload_bits], &mut bits));
        assert!(bits.chunk_by(|a, b| a == b).all(|run| run.len() <= 24));
        let mut receiver = Receiver::new(&spec);
        receiver.push(&line.receive(&bits[1234..], false));
        assert!(receiver.decoder.failed_blocks <= 3 && receiver.runs[0].iter().all(|&bit| bit == idle));
    }
}

/// Prints and bounds the most blocks to a lock, and from there to the first good block.
fn join(spec: &Spec, ebn0_db: f64, starts: usize) {
    let mut line = Line::new(spec, ebn0_db);
    let mut worst = (0.0f64, 0);
    let link = line.link;
    let (data, bits) = line.send(30 + spec.window());
    for start in 0..starts {
        let offset = line.random.random_range(0..link.frame_bits());
        let values = line.receive(&bits[offset..], start % 2 == 1);
        let mut receiver = Receiver::new(spec);
        let mut beats = values.chunks(link.line_bits);
        let locks = |beat: &[f64]| {
            receiver.push(beat);
            receiver.deframer.lock.is_locked()
        };
        let blocks_to_lock = ((beats.position(locks).unwrap() + 1) * link.line_bits) as f64 / link.block_bits as f64;
        beats.for_each(|beat| receiver.push(beat));
        receiver.last_start(&data);
        worst = (worst.0.max(blocks_to_lock), worst.1.max(receiver.decoder.failed_blocks));
    }
    println!(
        "{}: from {starts} starts, lock within {:.2} blocks, and up to {} blocks lost after it",
        spec.summary(),
        worst.0,
        worst.1
    );
    assert!(worst.0 <= 8.0 && worst.1 <= 8);
}

#[test]
fn it_joins_a_chain_at_any_bit_and_either_polarity() {
    join(&gain(), WORKING_EBN0, 50);
    join(&small(), 8.0, 1000);
}

#[test]
#[ignore = "it takes a while; scripts/link.sh runs it"]
fn it_joins_from_a_thousand_starts() {
    join(&gain(), WORKING_EBN0, 1000);
}

#[test]
fn it_recovers_from_a_lost_bit_an_extra_bit_and_a_dead_line() {
    for (spec, ebn0_db) in [(gain(), WORKING_EBN0), (small(), 8.0)] {
        let mut line = Line::new(&spec, ebn0_db);
        let link = line.link;
        let mut worst = 0.0f64;
        let (data, bits) = line.send(60 + spec.window());
        let bits = [line.sender.lead_in(), bits].concat();
        for trial in 0..60 {
            let mut values = line.receive(&bits, false);
            let mut receiver = Receiver::new(&spec);
            let at = 7 * link.frame_bits() + line.random.random_range(0..link.frame_bits());
            let dead = [0, 0, 3 * link.frame_bits()][trial % 3];
            match trial % 3 {
                0 => drop(values.remove(at)),
                1 => values.insert(at, 1.0),
                _ => values[at..at + dead].fill(0.0),
            }
            receiver.push(&values);
            assert!(receiver.deframer.lock.losses == 1 && data.starts_with(&receiver.runs[0]));
            let fault_ends = ((at + dead) as f64 / link.frame_bits() as f64 - 1.0) * link.frame_blocks as f64;
            worst = worst.max(receiver.last_start(&data) - fault_ends);
        }
        println!("{}: data is right again within {worst:.1} blocks of a fault", spec.summary());
        assert!(worst <= 20.0);
    }
}

#[test]
fn the_corrected_bits_give_the_lines_ber() {
    for (spec, ebn0_db) in [(gain(), WORKING_EBN0), (small(), 6.0)] {
        let mut line = Line::new(&spec, ebn0_db);
        let mut receiver = Receiver::new(&spec);
        let bits = [line.sender.lead_in(), line.send(2_000_000 / line.link.block_bits).1].concat();
        let values = line.receive(&bits, true);
        receiver.push(&values);
        let counted = receiver.decoder.bits_corrected() as f64 / (receiver.decoder.blocks - 1) as f64;
        // The line is inverted, and an LLR of 0 is wrong half the time.
        let error = |(&bit, &value): (&u8, &f64)| match value {
            0.0 => 0.5,
            _ => f64::from(bit ^ u8::from(value > 0.0)),
        };
        let line_ber = bits.iter().zip(&values).map(error).sum::<f64>() / bits.len() as f64;
        let ratio = counted / line.link.block_bits as f64 / line_ber;
        println!("{}: the count is {ratio:.3} of the line's errors", spec.summary());
        assert!((0.95..1.05).contains(&ratio));
    }
}

/// A signal must keep its lock for so many bits, and noise must never get one.
fn keep_lock_and_reject_noise(count: usize) {
    let mut line = Line::new(&gain(), WORKING_EBN0);
    let mut on_signal = lock::Lock::new(line.link);
    let mut on_noise = lock::Lock::new(line.link);
    // 48 blocks are whole beats.
    let bits = line.send(48).1;
    let width = line.link.line_bits;
    let mut noise = vec![0; bits.len()];
    for _ in 0..count.div_ceil(bits.len()) {
        for beat in line.receive(&bits, false).chunks(width) {
            on_signal.push(beat);
        }
        random_bits(&mut noise, &mut line.random);
        let values: Vec<f64> = noise.iter().map(|&bit| 0.5 - f64::from(bit)).collect();
        assert!(values.chunks(width).all(|beat| on_noise.push(beat).is_none()));
        assert!(on_signal.is_locked() && on_signal.losses == 0);
    }
}

#[test]
fn it_holds_a_lock_and_finds_none_in_noise() {
    keep_lock_and_reject_noise(50_000_000);
}

#[test]
#[ignore = "it takes minutes; scripts/link.sh runs it"]
fn it_does_so_for_1e10_bits() {
    keep_lock_and_reject_noise(10_000_000_000);
}
