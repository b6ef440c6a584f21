//! Streams in an endpoint's format.

use super::*;
use crate::{
    StreamEncoder,
    formats::bits,
    model::{
        Engine,
        link::{Fragmenter, Sender},
    },
};

fn endpoint_spec(window: usize, link: &str) -> Spec {
    spec(&format!(
        "{{code: {{n: 32, coupling: direct}}, decoder: {{window: {window}}}, link: {{line_mhz: 1, {link}}}}}"
    ))
}

fn levels(bits: impl IntoIterator<Item = u8>) -> Vec<f64> {
    bits.into_iter().map(|bit| 1.0 - 2.0 * f64::from(bit)).collect()
}

/// The packets that come out of a line.
fn receive_packets(spec: &Spec, line: &[f64]) -> (Vec<Vec<u8>>, Summary) {
    let mut receiver = Receiver::new(spec, Decoding::default());
    let mut data = Vec::new();
    receiver.push(line, None, &mut data).unwrap();
    let outcome = receiver.finish(&mut data).unwrap();
    let packets = outcome.packet_lengths.iter().map(|&length| data.drain(..length).collect()).collect();
    assert!(data.is_empty());
    (packets, Summary::new(outcome))
}

#[test]
fn exactly_the_bytes_sent_come_back() {
    let links = [(3, "packets: true, data_bits: 64", 1), (1, "packets: true", 1), (3, "data_bits: 8", 1)];
    for (window, link, word_bytes) in links.into_iter().chain([(2, "data_bits: 24", 3), (3, "data_bits: 80", 10)]) {
        let spec = endpoint_spec(window, link);
        for length in (0..70).step_by(3).chain([1501]) {
            let mut data = if length % 2 == 0 { vec![0; length] } else { random_bytes(length, 1) };
            let (decoded, faults) = decode(&spec, Decoding::default(), samples(&spec, &data));
            data.resize(length.next_multiple_of(word_bytes), 0);
            assert!(decoded == data && faults.is_empty(), "{link}, {length} bytes: {faults}");
        }
    }
}

#[test]
fn damage_costs_whole_packets_and_is_reported() {
    let spec = endpoint_spec(3, "packets: true");
    let sent: Vec<Vec<u8>> = (0..12).map(|number| random_bytes(150 + number, number as u64)).collect();
    let mut encoder = StreamEncoder::new(&spec);
    let mut coded = Vec::new();
    sent.iter().for_each(|packet| encoder.push_packet(packet, &mut coded).unwrap());
    encoder.finish(&mut coded);
    let line = levels(coded.into_iter().flat_map(bits::unpack));
    let (packets, summary) = receive_packets(&spec, &line);
    assert_eq!((&packets, summary.packets, summary.failure), (&sent, Some(12), None));

    let mut faded = line.clone();
    faded[line.len() * 9 / 24..][..300].fill(0.0);
    let (packets, summary) = receive_packets(&spec, &faded);
    assert!((10..12).contains(&packets.len()) && packets.iter().all(|packet| sent.contains(packet)));
    assert!(summary.faults.contains(&Fault::DamagedPackets { packets: 1 }) && summary.failure.is_some());

    let (packets, summary) = receive_packets(&spec, &line[..line.len() * 9 / 24]);
    assert!(!packets.is_empty() && sent.starts_with(&packets));
    assert!(summary.faults.contains(&Fault::UnfinishedPacket) && summary.failure.is_some());
}

#[test]
fn a_recording_may_have_idles_anywhere_and_stop_in_them() {
    let spec = endpoint_spec(3, "packets: true");
    let endpoint = spec.endpoint.unwrap();
    let packet = random_bytes(31, 1);
    let record = |is_finished: bool| {
        let mut fragmenter = Fragmenter::new(endpoint);
        let mut sender = Sender::new(&spec.code, endpoint.link, Engine::fastest());
        let mut line = sender.lead_in();
        for (index, piece) in packet.chunks(9).enumerate() {
            fragmenter.push(piece.iter().flat_map(|byte| bits::unpack(byte.reverse_bits())));
            if index == 3 && is_finished {
                fragmenter.end_packet();
            }
            (0..8).for_each(|_| sender.send(&fragmenter.next_payload(0), &mut line));
        }
        levels(line)
    };
    let line = record(true);
    for cut in (0..800).step_by(47) {
        let (packets, summary) = receive_packets(&spec, &line[..line.len() - cut]);
        assert_eq!((packets, summary.failure), (vec![packet.clone()], None), "{cut} samples cut");
    }
    let (packets, summary) = receive_packets(&spec, &record(false));
    assert_eq!((packets.len(), summary.faults), (0, vec![Fault::UnfinishedPacket]));
}
