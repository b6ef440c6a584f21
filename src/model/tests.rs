//! The model against outside vectors, and against the paper's algorithms written out naively.

use super::{arithmetic::MinSum, component::Component, unit::Unit, *};
use crate::{
    ber::channel::{Random, random_bits, sample},
    code::FrozenSet,
    testing::spec,
};
use rand::SeedableRng;
use serde_json::Value;

/// u·G by the definition of G: row i has a 1 in each column whose index bits lie within i's.
pub(super) fn times_g(u: &[u8]) -> Vec<u8> {
    (0..u.len())
        .map(|column| (0..u.len()).filter(|row| row & column == column).fold(0, |sum, row| sum ^ u[row]))
        .collect()
}

fn noise(len: usize, sigma: f64, random: &mut Random) -> Vec<f32> {
    (0..len).map(|_| sample(0, sigma, random) as f32).collect()
}

pub(super) fn random_block(rows: usize, width: usize, random: &mut Random) -> Block<u8> {
    let mut block = Block::zeros(rows, width);
    random_bits(block.elements_mut(), random);
    block
}

#[test]
fn the_encoder_reproduces_an_independent_one() {
    let chains: Vec<Value> = include_str!("../../tests/data/encoder.jsonl")
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    assert_eq!(chains.len(), 16);
    for chain in chains {
        let keys =
            ["n", "k", "coupling", "interleaver", "interleaver_seed"].map(|key| format!("{key}: {}", chain[key]));
        let spec = spec(&format!("{{code: {{{}}}, decoder: {{window: {}}}}}", keys.join(", "), chain["window"]));
        let packed = |blocks: &Value| {
            let bits: Vec<u8> =
                blocks.to_string().bytes().filter(u8::is_ascii_digit).map(|digit| digit - b'0').collect();
            crate::formats::bits::pack(&bits)
        };
        assert_eq!(serde_json::json!(spec.code.frozen.frozen().collect::<Vec<_>>()), chain["frozen"]);
        assert_eq!(crate::encode(&spec, &packed(&chain["information"])), packed(&chain["transmitted"]), "{keys:?}");
    }
}

/// In the paper a row is the codeword of [u, x'], where x' is the last block's row through G. Its
/// second half is then that row again, and its first half is interleaved and transformed.
#[test]
fn the_row_form_is_the_length_n_encoding() {
    let code = spec("code: {n: 32}").code;
    let random = &mut Random::seed_from_u64(1);
    let mut encoder = Encoder::new(&code, 16, Engine::Scalar);
    let mut previous = Block::zeros(16, 16);
    for number in 1..=4 {
        let data = random_block(16, 12, random);
        let mut interleaved = Block::zeros(16, 16);
        for row in 0..16 {
            let mut u = vec![0; 16];
            let old: Vec<u8> = previous.row(row).collect();
            code.frozen.free().zip(data.row(row)).for_each(|(position, bit)| u[position] = bit);
            let codeword = times_g(&[u, times_g(&old)].concat());
            assert_eq!(codeword[16..], old);
            (0..16).for_each(|j| interleaved[code.interleaver.destination(number % 2 == 1, row, j)] = codeword[j]);
        }
        let sent: Vec<u8> = (0..16).flat_map(|row| times_g(&interleaved.row(row).collect::<Vec<_>>())).collect();
        previous = encoder.encode(&data).clone();
        assert_eq!(previous, Block::from_rows(16, 16, &sent));
    }
}

#[test]
fn a_systematic_codeword_holds_its_data_and_every_decoder_finds_it() {
    let random = &mut Random::seed_from_u64(6);
    for seed in 0..40 {
        let frozen = &crate::code::SplitMix64(seed).permutation(32)[..1 + seed as usize % 24];
        let algorithm = ["sc", "scan", "scanl", "soft-scl"][seed as usize % 4];
        let code = format!("n: 32, coupling: none, systematic: true, frozen: {frozen:?}, crc_bits: {}", seed % 3);
        let spec = spec(&format!("{{code: {{{code}}}, decoder: {{algorithm: {algorithm}}}}}"));
        let data = random_block(8, spec.data_bits(), random);
        let sent = Encoder::new(&spec.code, 8, Engine::fastest()).encode(&data).clone();
        for row in 0..8 {
            let codeword: Vec<u8> = sent.row(row).collect();
            assert!(spec.code.frozen.free().zip(data.row(row)).all(|(position, bit)| codeword[position] == bit));
            assert!(frozen.iter().all(|&position| times_g(&codeword)[position] == 0), "{code}");
        }
        let mut decoder = fixed_decoder(&spec, Engine::fastest());
        let decoded = decoder.push(&sent.map(|bit| if bit == 0 { 3 } else { -3 })).unwrap();
        assert!(decoded.data == data && decoded.crc_failed == [false; 8], "{code} with {algorithm}");
    }
}

/// SCAN down to every leaf, with no shortcut.
struct NaiveScan {
    frozen: FrozenSet,
    /// β by the node's length and first position.
    betas: std::collections::HashMap<(usize, usize), Vec<f32>>,
    leaves: Vec<f32>,
}

impl NaiveScan {
    fn visit(&mut self, first: usize, llrs: &[f32]) -> Vec<f32> {
        let f = |a: f32, b: f32| a.signum() * b.signum() * a.abs().min(b.abs());
        let half = llrs.len() / 2;
        if half == 0 {
            self.leaves[first] = llrs[0];
            return vec![if self.frozen.contains(first) { 1e12 } else { 0.0 }];
        }
        let (a, b) = llrs.split_at(half);
        let right = self.betas.get(&(half, first + half)).cloned().unwrap_or(vec![0.0; half]);
        let left = self.visit(first, &(0..half).map(|j| f(a[j], b[j] + right[j])).collect::<Vec<_>>());
        let right = self.visit(first + half, &(0..half).map(|j| b[j] + f(a[j], left[j])).collect::<Vec<_>>());
        let beta = (0..half)
            .map(|j| f(left[j], b[j] + right[j]))
            .chain((0..half).map(|j| right[j] + f(left[j], a[j])))
            .collect();
        self.betas.insert((half, first + half), right);
        beta
    }
}

fn float_component(spec: &Spec, llrs: &[f32]) -> (Vec<f32>, Vec<u8>) {
    let mut component = Component::new(spec, Unit::<MinSum, 1>::new(MinSum::default(), Engine::Scalar));
    component.llrs = llrs.iter().map(|&llr| [llr]).collect();
    component.decode(true, None);
    let mut decoded = component.blank_output(1);
    component.store_decisions(0, &mut decoded);
    (component.extrinsic.concat(), decoded.data.elements().to_vec())
}

#[test]
fn the_row_form_is_length_n_scan() {
    let random = &mut Random::seed_from_u64(2);
    for iterations in [1, 3] {
        let spec = spec(&format!("{{code: {{n: 64, k: 50}}, decoder: {{iterations: {iterations}}}}}"));
        for _ in 0..50 {
            let llrs = noise(64, 1.0, random);
            let mut naive =
                NaiveScan { frozen: spec.code.component_frozen(), betas: Default::default(), leaves: vec![0.0; 64] };
            let beta: Vec<f32> = (0..iterations).map(|_| naive.visit(0, &llrs)).last().unwrap();
            let (extrinsic, data) = float_component(&spec, &llrs);
            assert_eq!(extrinsic, beta);
            // Min-sum can cancel exactly, and a leaf at zero may go either way.
            for (bit, leaf) in data.into_iter().zip(spec.code.frozen.free().map(|position| naive.leaves[position])) {
                assert!(leaf == 0.0 || bit == u8::from(leaf < 0.0));
            }
        }
    }
}

#[test]
fn a_full_list_is_maximum_likelihood() {
    let spec = spec("{code: {n: 16, k: 5, coupling: none}, decoder: {algorithm: soft-scl, list: 32}}");
    let random = &mut Random::seed_from_u64(3);
    for _ in 0..200 {
        let llrs = noise(16, 2.0, random);
        let correlation = |data: &Vec<u8>| {
            let mut u = vec![0; 16];
            spec.code.frozen.free().zip(data).for_each(|(position, &bit)| u[position] = bit);
            times_g(&u).iter().zip(&llrs).map(|(&bit, &llr)| if bit == 0 { llr } else { -llr }).sum::<f32>()
        };
        let words = (0..32).map(|word| (0..5).map(|bit| word >> bit & 1).collect::<Vec<u8>>());
        assert_eq!(
            Some(float_component(&spec, &llrs).1),
            words.max_by(|a, b| correlation(a).total_cmp(&correlation(b)))
        );
    }
}

/// Every block that a fixed-point decoder gives for a noisy chain.
pub(super) fn decode_chain(spec: &Spec, engine: Engine) -> (Vec<Decoded<i8>>, Work) {
    let random = &mut Random::seed_from_u64(4);
    let rows = if spec.code.is_staircase() { spec.block_rows() } else { spec.row_bits() };
    let mut encoder = Encoder::new(&spec.code, rows, engine);
    let mut decoder = fixed_decoder(spec, engine);
    let mut step = |_| {
        let sent = encoder.encode(&random_block(rows, spec.data_bits(), random));
        let mut llrs = Block::zeros(rows, spec.row_bits());
        for (llr, &bit) in llrs.elements_mut().iter_mut().zip(sent.elements()) {
            *llr = spec.decoder.llr.quantise(sample(bit, 0.6, random) * spec.decoder.llr.amplitude);
        }
        decoder.push(&llrs).cloned()
    };
    ((0..6).filter_map(&mut step).collect(), decoder.work())
}

#[test]
fn scanl_with_one_graph_is_scan() {
    let [scan, scanl] =
        ["scan", "scanl"].map(|name| spec(&format!("{{code: {{n: 64}}, decoder: {{algorithm: {name}, list: 1}}}}")));
    assert_eq!(decode_chain(&scan, Engine::Scalar), decode_chain(&scanl, Engine::Scalar));
}

#[test]
fn every_vector_engine_equals_the_scalar_model() {
    for yaml in [
        "{code: {n: 128, coupling: direct}, decoder: {llr_bits: 8}}",
        "{code: {n: 256, interleaver: std}, decoder: {window: 2, iterations: 2}}",
        "{code: {n: 32, crc_bits: 3}, decoder: {algorithm: scanl, list: 3, reduction: true}}",
        "{code: {n: 64, crc_bits: 4, coupling: direct}, decoder: {algorithm: soft-scl, list: 4, reduction: true}}",
        "{code: {n: 64, rows: 256, coupling: direct}, decoder: {alpha_on: beta, keep_saturated: true, sum_bits: 6}}",
        "{code: {n: 16, rows: 32}, decoder: {algorithm: sc, llr_bits: 4, message_bits: 5, sum_bits: 7}}",
        "{code: {n: 64, coupling: none}, hardware: {soft_output: true}}",
        "{code: {n: 32}, decoder: {llr_bits: 2}}",
    ] {
        let expected = decode_chain(&spec(yaml), Engine::Scalar);
        for engine in Engine::available() {
            assert!(decode_chain(&spec(yaml), engine) == expected, "{yaml} on {}", engine.name());
        }
    }
}

#[test]
fn the_sliced_decoder_equals_the_scalar_model() {
    for (code, decoder) in [
        ("n: 128", "window: 3"),
        ("n: 64, rows: 512", "alpha_on: beta, keep_saturated: true, alpha: [0.5, 0.7, 1], window: 3"),
        ("n: 64, rows: 128", "llr_bits: 3, message_bits: 3, window: 4, alpha: 0.7, keep_saturated: true"),
        ("n: 32, rows: 1024, crc_bits: 2", "llr_bits: 4, message_bits: 6, window: 2"),
        ("n: 16, rows: 128, frozen: [1, 2, 3, 7], interleaver: frz", "llr_bits: 4, reverse: false"),
        ("n: 256, k: 150", "window: 1"),
        ("n: 32, rows: 64", "llr_bits: 1, window: 2"),
        ("n: 32, rows: 64", "llr_bits: 3, window: 2"),
    ] {
        let spec = spec(&format!("{{code: {{{code}, coupling: direct}}, decoder: {{{decoder}}}}}"));
        for engine in Engine::available().into_iter().skip(1) {
            let mut sliced = sliced::chains(&spec, engine).unwrap();
            let random = &mut Random::seed_from_u64(5);
            let mut scalars: Vec<_> = (0..sliced.count()).map(|_| fixed_decoder(&spec, Engine::Scalar)).collect();
            for number in 0..16 {
                if number == 9 {
                    sliced.restart();
                    scalars.iter_mut().for_each(|scalar| scalar.restart());
                }
                let mut llrs = vec![Block::zeros(spec.block_rows(), spec.row_bits()); scalars.len()];
                let level = |llr: &mut i8| *llr = (sample(0, 0.75, random) * spec.decoder.llr.amplitude) as i8;
                llrs.iter_mut().flat_map(Block::elements_mut).for_each(level);
                let expected: Option<Vec<_>> = (scalars.iter_mut().zip(&llrs))
                    .map(|(scalar, llrs)| scalar.push(llrs).map(|decoded| decoded.data.clone()))
                    .collect::<Vec<_>>()
                    .into_iter()
                    .collect();
                assert!(sliced.push(&llrs) == expected.as_deref(), "{code} on {}, block {number}", engine.name());
            }
        }
    }
}

#[test]
fn one_sliced_chain_equals_the_scalar_model_however_it_is_drained() {
    for (rows, decoder) in [
        (256, "window: 11, alpha_on: beta"),
        (64, "window: 9"),
        (64, "window: 5, reverse: false"),
        (128, "window: 8, llr_bits: 4"),
        (128, "window: 3, alpha: [0.5, 0.7, 1]"),
        (1024, "window: 2"),
        (64, "window: 1"),
    ] {
        let spec = spec(&format!("{{code: {{n: 16, rows: {rows}, coupling: direct}}, decoder: {{{decoder}}}}}"));
        for engine in Engine::available().into_iter().skip(1) {
            let mut sliced = sliced::chain(&spec, engine).unwrap();
            let mut scalar = fixed_decoder(&spec, Engine::Scalar);
            let mut expected = std::collections::VecDeque::new();
            let random = &mut Random::seed_from_u64(5);
            for number in 0..40 {
                let mut llrs = Block::zeros(rows, spec.row_bits());
                llrs.elements_mut().fill_with(|| (sample(0, 0.8, random) * spec.decoder.llr.amplitude) as i8);
                let data = scalar.push(&llrs).map(|decoded| decoded.data.clone());
                expected.extend(data.zip(scalar.coded_bits()));
                let drains = [3, 12, 13, 14, 25, 39].contains(&number);
                let mut given = sliced.push(&llrs).cloned();
                while let Some(data) = given.take().or_else(|| drains.then(|| sliced.drain().cloned()).flatten()) {
                    assert!(expected.pop_front() == Some((data, sliced.coded_bits())), "{decoder}, block {number}");
                }
                assert!(expected.is_empty() || !drains, "{decoder} on {}, block {number}", engine.name());
            }
        }
    }
}

/// On a clean channel every row passes, so decoding and skipping alternate; the last check never rests.
#[test]
fn a_skipped_row_is_decoded_the_next_time() {
    let spec = spec("{code: {n: 32, crc_bits: 3}, decoder: {window: 6, reduction: true}}");
    let mut decoder = fixed_decoder(&spec, Engine::Scalar);
    let mut clean = Block::zeros(16, 16);
    clean.elements_mut().fill(7);
    let mut after = |blocks: usize| {
        for _ in 0..blocks {
            decoder.push(&clean);
        }
        decoder.work()
    };
    let before = after(10);
    let after = after(1);
    assert_eq!((after.decoded - before.decoded, after.skipped - before.skipped), (4 * 16, 2 * 16));
}
