//! Numbers, LLRs and bytes as the bits of a port. Bit 0 is first.

use polarstair::Spec;
use rand::{SeedableRng, rngs::Xoshiro256PlusPlus};

pub type Word = Vec<bool>;
pub type Random = Xoshiro256PlusPlus;

pub fn random() -> Random {
    Random::seed_from_u64(1)
}

pub fn spec(yaml: &str) -> Spec {
    Spec::from_yaml(yaml).unwrap()
}

/// Numbers of `width` bits each, side by side, in two's complement.
pub fn lanes<T: TryInto<i64>>(numbers: impl IntoIterator<Item = T>, width: usize) -> Word {
    let numbers = numbers.into_iter().map(|number| number.try_into().ok().expect("a small number"));
    numbers.flat_map(|number| (0..width).map(move |bit| number >> bit & 1 == 1)).collect()
}

pub fn number(bits: &[bool]) -> usize {
    bits.iter().rev().fold(0, |number, &bit| number << 1 | usize::from(bit))
}

/// The golden model packs the first bit highest.
pub fn to_bytes(bits: &[bool]) -> Vec<u8> {
    bits.chunks(8).map(|byte| byte.iter().zip(0..).map(|(&bit, index)| u8::from(bit) << (7 - index)).sum()).collect()
}

pub fn from_bytes(bytes: &[u8]) -> Word {
    bytes.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1 == 1)).collect()
}
