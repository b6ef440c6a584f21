//! The word before each block that tells its mode. A link without modes has a word of no bits.

use crate::code::Link;

pub fn bits(link: &Link, mode: usize) -> impl Iterator<Item = u8> + use<> {
    let word = Link::mode_word(mode);
    (0..link.mode_bits()).map(move |index| (word >> index & 1) as u8)
}

/// The mode whose word differs least from the hard decisions on `values`. A tie goes to the first.
pub fn nearest(link: &Link, values: &[f64]) -> usize {
    let errors =
        |&mode: &usize| bits(link, mode).zip(values).filter(|&(bit, &value)| bit != u8::from(value < 0.0)).count();
    (0..link.payloads().len()).min_by_key(errors).unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        code::{MAX_MODES, SplitMix64},
        testing::spec,
    };

    #[test]
    fn any_17_wrong_bits_leave_the_mode_right() {
        let link = spec("{code: {n: 64, modes: [50, 51, 52, 53, 54, 55, 56, 57]}, link: {data_bits: 8}}").link.unwrap();
        let random = &mut SplitMix64(1);
        for mode in 0..MAX_MODES {
            for other in (0..MAX_MODES).filter(|&other| other != mode) {
                // The worst errors all lead towards one other word.
                let difference = Link::mode_word(mode) ^ Link::mode_word(other);
                assert_eq!(difference.count_ones(), 36);
                let mut values: Vec<f64> = bits(&link, mode).map(|bit| 1.0 - 2.0 * f64::from(bit)).collect();
                let mut places = random.permutation(64).into_iter().filter(|place| difference >> place & 1 == 1);
                places.by_ref().take(17).for_each(|place| values[place] *= -1.0);
                assert_eq!(nearest(&link, &values), mode);
                places.take(2).for_each(|place| values[place] *= -1.0);
                assert_eq!(nearest(&link, &values), other);
            }
        }
    }

    #[test]
    fn no_mode_word_looks_like_a_sync_word() {
        for word in (0..MAX_MODES).map(Link::mode_word) {
            for shift in 0..=Link::MODE_WORD_BITS - Link::SYNC_BITS {
                let errors = ((word >> shift ^ Link::SYNC_WORD) << (64 - Link::SYNC_BITS)).count_ones() as usize;
                assert!(errors.min(Link::SYNC_BITS - errors) > Link::ERRORS_TO_HOLD, "{word:#x} at {shift}");
            }
        }
    }
}
