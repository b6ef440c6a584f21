//! The positions of a component that hold the block before. docs/overlap.md defines the code.

use super::FrozenSet;

/// The paper's X′ at any shortening pattern S of a component's N positions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Overlap {
    /// S, ascending.
    inside: Vec<usize>,
    /// The other positions, ascending.
    outside: Vec<usize>,
}

/// Why some positions are no shortening pattern: they have `position`, and lack `missing`, which has one more bit set.
#[derive(Debug, PartialEq, Eq)]
pub struct Unclosed {
    pub position: usize,
    pub missing: usize,
}

impl Overlap {
    /// `positions` lie below `n`, and are at most half of it.
    pub fn new(n: usize, positions: &[usize]) -> Result<Self, Unclosed> {
        let (inside, outside) = (0..n).partition(|position| positions.contains(position));
        let overlap = Self { inside, outside };
        for &position in &overlap.inside {
            let mut above = (0..n.ilog2()).map(|bit| position | 1 << bit);
            if let Some(missing) = above.find(|other| !positions.contains(other)) {
                return Err(Unclosed { position, missing });
            }
        }
        Ok(overlap)
    }

    /// The size of S, m.
    pub fn bits(&self) -> usize {
        self.inside.len()
    }

    /// S.
    pub fn inside(&self) -> &[usize] {
        &self.inside
    }

    /// The positions of U.
    pub fn outside(&self) -> &[usize] {
        &self.outside
    }

    /// The m positions of the codeword that go through Π, and so into the next block's components.
    pub fn coupled(&self) -> &[usize] {
        &self.outside[..self.bits()]
    }

    /// The N − 2m that are sent as they are, and lie in this component alone.
    pub fn uncoupled(&self) -> &[usize] {
        &self.outside[self.bits()..]
    }

    /// Whether S is the last m positions.
    pub fn is_at_end(&self) -> bool {
        self.inside[0] == self.outside.len()
    }

    /// The graph of G_S, in order: each step adds its second column of a row of m bits to its first.
    pub fn butterflies(&self) -> Vec<(usize, usize)> {
        let n = self.inside.len() + self.outside.len();
        let mut steps = Vec::new();
        for span in (0..n.ilog2()).map(|level| 1 << level) {
            for (upper, position) in self.inside.iter().enumerate().filter(|(_, position)| *position & span == 0) {
                steps.push((upper, self.inside.partition_point(|&other| other < position + span)));
            }
        }
        steps
    }

    /// A frozen set over all N positions, as one over those of U.
    pub fn within_u(&self, frozen: &FrozenSet) -> FrozenSet {
        frozen.permuted(&self.outside)
    }
}

#[test]
fn a_pattern_holds_every_position_above_one_of_its_own() {
    assert!(Overlap::new(16, &[3, 7, 11, 15]).is_ok_and(|overlap| !overlap.is_at_end()));
    assert!(Overlap::new(16, &[11, 12, 13, 14, 15]).is_ok_and(|overlap| overlap.is_at_end()));
    assert_eq!(Overlap::new(16, &[15, 14, 12]), Err(Unclosed { position: 12, missing: 13 }));
}
