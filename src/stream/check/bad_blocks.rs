//! The blocks that may be wrong, in bounded memory.

use serde::Serialize;
use std::{fmt, ops::RangeInclusive};

/// Past this many ranges, the last one grows to take in the rest.
const MOST_RANGES: usize = 1000;
const RANGES_SHOWN: usize = 8;

/// The first and the last block of each range, in order. A chain's first block is number 1.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct BadBlocks(Vec<[u64; 2]>);

impl BadBlocks {
    /// No earlier range may end after `last`.
    pub fn add(&mut self, mut first: u64, last: u64) {
        while let Some(&[start, end]) = self.0.last()
            && (end + 1 >= first || self.0.len() == MOST_RANGES)
        {
            first = first.min(start);
            self.0.pop();
        }
        self.0.push([first.max(1), last]);
    }

    /// Forgets the blocks after `last`.
    pub fn cut_after(&mut self, last: u64) {
        self.0.retain(|&[start, _]| start <= last);
        self.0.iter_mut().for_each(|[_, end]| *end = last.min(*end));
    }

    pub fn ranges(&self) -> impl Iterator<Item = RangeInclusive<u64>> {
        self.0.iter().map(|&[first, last]| first..=last)
    }

    pub fn count(&self) -> u64 {
        self.0.iter().map(|[first, last]| last - first + 1).sum()
    }

    pub fn has_first(&self) -> bool {
        matches!(self.0[..], [[1, _], ..])
    }
}

impl fmt::Display for BadBlocks {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let range =
            |&[first, last]: &[u64; 2]| if first == last { first.to_string() } else { format!("{first} to {last}") };
        let shown: Vec<String> = self.0.iter().take(RANGES_SHOWN).map(range).collect();
        write!(f, "{}{}", shown.join(", "), if self.0.len() > RANGES_SHOWN { ", and more" } else { "" })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_that_touch_are_joined_and_none_is_forgotten() {
        let mut bad = BadBlocks::default();
        [(0, 2), (5, 5), (7, 8), (6, 9), (12, 12)].into_iter().for_each(|(first, last)| bad.add(first, last));
        assert_eq!((bad.to_string().as_str(), bad.count()), ("1 to 2, 5 to 9, 12", 8));

        (10..5000).for_each(|block| bad.add(2 * block, 2 * block));
        assert_eq!(bad.ranges().count(), MOST_RANGES);
        assert!((10..5000).all(|block| bad.ranges().any(|range| range.contains(&(2 * block)))));
    }
}
