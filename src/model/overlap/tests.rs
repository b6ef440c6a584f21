//! The general construction against its definition, and against the code whose overlap is half of the component.

use crate::{
    ber::channel::{Random, sample},
    code::{Code, Coupling, Overlap},
    config::Spec,
    model::{
        Block, Encoder, Engine, fixed_decoder, parity_llrs,
        tests::{decode_chain, random_block, times_g},
    },
    testing::spec,
};
use rand::SeedableRng;

const OVERLAPS: [&str; 5] =
    ["1", "5", "11", "[7, 11, 15, 23, 27, 31]", "[1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31]"];

/// Each overlap with both couplings, at N = 32.
fn specs(more_code: &str, decoder: &str) -> Vec<Spec> {
    let with = |overlap, coupling| {
        spec(&format!(
            "{{code: {{n: 32, k: 24, overlap: {overlap}, coupling: {coupling}, {more_code}}}, decoder: {{{decoder}}}}}"
        ))
    };
    OVERLAPS.into_iter().flat_map(|overlap| ["direct", "transform"].map(|coupling| with(overlap, coupling))).collect()
}

/// A row of m bits times G_S, by the definition of G.
fn times_g_of(overlap: &Overlap, row: &[u8]) -> Vec<u8> {
    let terms =
        |column: usize| overlap.inside().iter().zip(row).filter(move |(position, _)| *position & column == column);
    overlap.inside().iter().map(|&column| terms(column).fold(0, |sum, (_, bit)| sum ^ bit)).collect()
}

#[test]
fn the_encoder_follows_the_definition() {
    let random = &mut Random::seed_from_u64(1);
    for Spec { code, .. } in [specs("rows: 16", ""), specs("rows: 64, interleaver: frz", "")].concat() {
        let overlap = code.overlap.as_ref().unwrap();
        let rows = code.block_rows();
        let mut encoder = Encoder::new(&code, rows, Engine::fastest());
        let mut shared = vec![vec![0; overlap.bits()]; rows];
        for number in 1..=4 {
            let data = random_block(rows, code.data_bits(), random);
            let mut interleaved = shared.clone();
            let mut uncoupled = Vec::new();
            for (row, shared) in shared.iter().enumerate() {
                let mut u = vec![0; 32];
                code.free_positions().zip(data.row(row)).for_each(|(position, bit)| u[position] = bit);
                overlap.inside().iter().zip(times_g_of(overlap, shared)).for_each(|(&position, bit)| u[position] = bit);
                let codeword = times_g(&u);
                let bits_at =
                    |positions: &[usize]| positions.iter().map(|&position| codeword[position]).collect::<Vec<u8>>();
                assert_eq!(bits_at(overlap.inside()), *shared);
                for (column, bit) in bits_at(overlap.coupled()).into_iter().enumerate() {
                    let (row, column) = code.interleaver.destination(number % 2 == 1, row, column);
                    interleaved[row][column] = bit;
                }
                uncoupled.push(bits_at(overlap.uncoupled()));
            }
            shared = match code.coupling {
                Coupling::Transform => interleaved.iter().map(|row| times_g_of(overlap, row)).collect(),
                _ => interleaved,
            };
            let sent: Vec<u8> =
                uncoupled.iter().zip(&shared).flat_map(|(first, last)| [&first[..], last].concat()).collect();
            assert_eq!(encoder.encode(&data).first_rows(rows), sent, "{overlap:?}");
        }
    }
}

/// A config cannot ask for the general form at N/2, so it is put in by hand.
#[test]
fn half_of_the_component_gives_the_bits_of_the_row_form() {
    for yaml in [
        "{code: {n: 32, coupling: direct, rows: 64}, decoder: {iterations: 2}}",
        "{code: {n: 64, interleaver: frz, crc_bits: 3}, decoder: {reduction: true}}",
        "{code: {n: 32}, decoder: {algorithm: soft-scl, list: 4}}",
    ] {
        let usual = spec(yaml);
        let n = usual.n();
        let overlap = Overlap::new(n, &(n / 2..n).collect::<Vec<_>>()).ok();
        let general = Spec { code: Code { overlap, ..usual.code.clone() }, ..usual.clone() };
        assert!(decode_chain(&general, Engine::fastest()) == decode_chain(&usual, Engine::Scalar), "{yaml}");
        assert_eq!(spec(&yaml.replacen("n: ", &format!("overlap: {}, n: ", n / 2), 1)), usual);
    }
}

#[test]
fn every_decoder_corrects_errors_on_every_engine() {
    let random = &mut Random::seed_from_u64(2);
    let decoders = ["algorithm: scan", "algorithm: scanl, list: 3", "algorithm: sc", "algorithm: soft-scl, list: 4"];
    for spec in decoders.map(|decoder| specs("crc_bits: 2", &format!("window: 3, {decoder}"))).concat() {
        let mut encoder = Encoder::new(&spec.code, 16, Engine::fastest());
        let mut decoder = fixed_decoder(&spec, Engine::fastest());
        let data: Vec<_> = (0..6).map(|_| random_block(16, spec.data_bits(), random)).collect();
        for (number, block) in data.iter().enumerate() {
            let mut llrs = encoder.encode(block).map(|bit| if bit == 0 { 7 } else { -7 });
            llrs[(number, 0)] /= -3;
            llrs[(number + 8, spec.row_bits() - 1)] /= -3;
            let decoded = decoder.push(&llrs).map(|decoded| &decoded.data);
            assert!(decoded == number.checked_sub(2).map(|oldest| &data[oldest]), "{}", spec.summary());
        }
        assert!(decode_chain(&spec, Engine::fastest()) == decode_chain(&spec, Engine::Scalar), "{}", spec.summary());
    }
}

#[test]
fn the_parities_of_a_tail_are_zero_and_those_of_data_are_not() {
    let random = &mut Random::seed_from_u64(3);
    for Spec { code, .. } in specs("", "") {
        let mut encoder = Encoder::new(&code, 16, Engine::Scalar);
        let blocks = [random_block(16, code.data_bits(), random), Block::zeros(16, code.data_bits())];
        let [data, tail] = blocks.map(|block| {
            let bits = encoder.encode(&block).first_rows(16);
            let llrs: Vec<f32> = bits.into_iter().map(|bit| 20.0 * sample(bit, 0.1, random) as f32).collect();
            Block::from_rows(16, code.row_bits(), &llrs)
        });
        assert!(parity_llrs(&code, &data, None, true).elements().iter().any(|&llr| llr < 0.0));
        assert!(parity_llrs(&code, &tail, Some(&data), false).elements().iter().all(|&llr| llr > 0.0));
    }
}
