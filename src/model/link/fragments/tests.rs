use super::*;
use crate::{code::SplitMix64, testing::spec};

fn endpoint(code: &str, link: &str) -> Endpoint {
    spec(&format!("{{code: {{coupling: direct, {code}}}, link: {{line_mhz: 1, {link}}}}}")).endpoint.unwrap()
}

fn bits_of(bytes: &[u8]) -> Vec<u8> {
    bytes.iter().flat_map(|byte| (0..8).map(move |bit| byte >> bit & 1)).collect()
}

/// The bits of the words that start in each block, until the fragmenter is idle and for two blocks more.
fn blocks_of(mut fragmenter: Fragmenter) -> Vec<Vec<u8>> {
    let endpoint = fragmenter.endpoint;
    let mut bits = Vec::new();
    while !fragmenter.is_idle() {
        bits.extend(fragmenter.next_payload(0));
    }
    for _ in 0..3 {
        let idles = fragmenter.next_payload(0);
        assert!(!idles.contains(&1));
        bits.extend(idles);
    }
    let start_of = |block: usize| (block * endpoint.link.payload_bits).next_multiple_of(endpoint.word_bits());
    let blocks = bits.len() / endpoint.link.payload_bits - 1;
    (0..blocks).map(|block| bits[start_of(block)..start_of(block + 1)].to_vec()).collect()
}

fn send_packets(endpoint: Endpoint, packets: &[Vec<u8>]) -> Vec<Vec<u8>> {
    let mut fragmenter = Fragmenter::new(endpoint);
    for packet in packets {
        fragmenter.push(bits_of(packet));
        fragmenter.end_packet();
    }
    blocks_of(fragmenter)
}

#[test]
fn packets_have_the_documented_words() {
    // Payloads have 176 bits, so six words start in the first block and five in the second.
    let blocks = send_packets(endpoint("n: 32", "packets: true"), &[vec![0xa1], (1..=14).collect()]);
    let words = |block: &Vec<u8>| block.chunks(32).map(number).collect::<Vec<_>>();
    assert_eq!(words(&blocks[0]), [0x000f_0001, 0xa1, 0x0001_0003, 0x0403_0201, 0x0807_0605, 0x0c0b_0a09]);
    assert_eq!(words(&blocks[1]), [0x000a_0001, 0x0e0d, 0, 0, 0]);
}

#[test]
fn a_lost_block_costs_only_the_packets_that_it_touches() {
    let endpoint = endpoint("n: 32", "packets: true");
    let mut random = SplitMix64(1);
    let packets: Vec<Vec<u8>> = (1..=60).map(|number| vec![number; 1 + random.next_u64() as usize % 50]).collect();
    let blocks = send_packets(endpoint, &packets);
    for lost in 0..blocks.len() {
        let mut is_touched = [false; 61];
        let mut words = blocks[lost].chunks(32);
        while let Some(header) = words.next().map(read_header) {
            words.by_ref().take(header.length).for_each(|word| is_touched[number(&word[..8])] = true);
        }
        let mut reassembler = Reassembler::new(endpoint);
        let others = blocks.iter().enumerate().filter(|(index, _)| *index != lost);
        let received: Vec<_> = others.flat_map(|(index, bits)| reassembler.push(bits, index == lost + 1)).collect();
        let whole = packets.iter().filter(|packet| !is_touched[usize::from(packet[0])]);
        assert_eq!(received, whole.cloned().map(Received::Packet).collect::<Vec<_>>(), "block {lost}");
    }
}

#[test]
fn a_packet_that_starts_inside_another_drops_it() {
    let endpoint = endpoint("n: 32", "packets: true");
    let mut reassembler = Reassembler::new(endpoint);
    assert_eq!(reassembler.push(&send_packets(endpoint, &[vec![1; 100]])[0], false), []);
    assert_eq!(reassembler.push(&send_packets(endpoint, &[vec![2; 3]])[0], false), [Received::Packet(vec![2; 3])]);
    assert_eq!((reassembler.packets, reassembler.damaged_packets), (1, 1));
}

#[test]
fn words_of_any_width_come_back_and_the_first_after_a_gap_is_flagged() {
    for (code, word_bits) in [("n: 32", 8), ("n: 128", 8), ("n: 32", 24), ("n: 32", 88), ("n: 128", 1024)] {
        let endpoint = endpoint(code, &format!("data_bits: {word_bits}"));
        let mut random = SplitMix64(2);
        let data: Vec<u8> = (0..1000 * word_bits).map(|_| random.next_u64() as u8 & 1).collect();
        let mut fragmenter = Fragmenter::new(endpoint);
        fragmenter.push(data.iter().copied());
        let mut reassembler = Reassembler::new(endpoint);
        let mut received = Vec::new();
        for (index, block) in blocks_of(fragmenter).iter().enumerate() {
            for (place, word) in reassembler.push(block, index == 1).into_iter().enumerate() {
                let Received::Word { bits, follows_gap } = word else { panic!("there are no packets") };
                assert_eq!(follows_gap, index == 1 && place == 0);
                received.extend(bits);
            }
        }
        assert!(received == data, "{code}, {word_bits} bits");
    }
}
