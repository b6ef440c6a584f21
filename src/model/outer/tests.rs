use super::*;
use crate::{
    ber::channel::{Random, random_bits},
    code::SplitMix64,
    testing::spec,
};
use rand::SeedableRng;

fn sound_block(yaml: &str) -> (OuterCode, Block<u8>) {
    let code = spec(yaml).code;
    let (outer, mut block) =
        (OuterCode::new(&code, Engine::fastest()), Block::zeros(code.block_rows(), code.data_bits()));
    random_bits(block.cells_mut(), &mut Random::seed_from_u64(1));
    outer.add_parity(&mut block);
    (outer, block)
}

/// Flips one bit of each of `count` rows, and each other bit of them with a chance of 1 in `rarity`.
fn spoilt(block: &Block<u8>, count: usize, rarity: u64, random: &mut SplitMix64) -> Block<u8> {
    let mut spoilt = block.clone();
    for &row in &random.permutation(block.rows())[..count] {
        let sure = random.next_u64() as usize % block.width();
        for column in 0..block.width() {
            spoilt[(row, column)] ^= u8::from(column == sure || random.next_u64().is_multiple_of(rarity));
        }
    }
    spoilt
}

#[test]
fn any_rows_up_to_the_strength_are_corrected() {
    let random = &mut SplitMix64(1);
    for (keys, strength) in [("n: 16", 1), ("n: 16", 2), ("n: 32", 4), ("n: 128, k: 114", 3), ("n: 64, rows: 2048", 2)]
    {
        let (outer, sent) = sound_block(&format!("code: {{{keys}, outer_rows: {strength}}}"));
        for trial in 0..300 {
            let mut block = spoilt(&sent, trial % (strength + 1), [2, 1000][trial / 150], random);
            assert!(outer.correct(&mut block) != Verdict::Uncorrectable && block == sent, "{keys}, trial {trial}");
        }
    }
}

#[test]
fn more_rows_are_flagged() {
    let ((outer, sent), random) = (sound_block("code: {n: 128, rows: 256, outer_rows: 2}"), &mut SplitMix64(2));
    for trial in 0..300 {
        assert_eq!(
            outer.correct(&mut spoilt(&sent, 3 + trial % 20, 2, random)),
            Verdict::Uncorrectable,
            "trial {trial}"
        );
    }
}

/// Stored streams depend on this. With t = 1, the parity of a lone 1 in the last data row is x² mod (x + 1)(x + α).
#[test]
fn the_parity_is_as_documented() {
    let (outer, mut block) = sound_block("code: {n: 16, outer_rows: 1}");
    block.cells_mut().fill(0);
    block[(5, 0)] = 1;
    outer.add_parity(&mut block);
    assert_eq!(block.first_rows(8)[5 * 6..], [1, 0, 0, 0, 0, 0, 1, 1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0]);
}
