//! Frozen sets, their constructions, and the decoding tree that one implies.

use super::SplitMix64;

/// Which positions of a row of U are fixed at zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FrozenSet {
    mask: Vec<bool>,
}

impl FrozenSet {
    /// `positions` must lie below `len`.
    pub fn from_positions(len: usize, positions: impl IntoIterator<Item = usize>) -> Self {
        let mut mask = vec![false; len];
        positions.into_iter().for_each(|position| mask[position] = true);
        Self { mask }
    }

    /// Freezes the `count` positions of least [weight](polarisation_weights).
    pub fn polarisation_weight(len: usize, count: usize) -> Self {
        Self::least_reliable(&polarisation_weights(len), count)
    }

    /// Takes the reliability of each position.
    pub fn least_reliable(reliabilities: &[f64], count: usize) -> Self {
        let mut ranked: Vec<(f64, usize)> = reliabilities.iter().copied().zip(0..).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self::from_positions(ranked.len(), ranked[..count].iter().map(|&(_, position)| position))
    }

    /// Positions in a row, frozen or not.
    pub fn len(&self) -> usize {
        self.mask.len()
    }

    pub fn contains(&self, position: usize) -> bool {
        self.mask[position]
    }

    /// The frozen positions, ascending.
    pub fn frozen(&self) -> impl Iterator<Item = usize> {
        (0..self.len()).filter(|&position| self.mask[position])
    }

    /// The positions that carry data and then the CRC, ascending.
    pub fn free(&self) -> impl Iterator<Item = usize> {
        (0..self.len()).filter(|&position| !self.mask[position])
    }

    /// The set as seen by a graph whose position j is this one's `order[j]`.
    pub fn permuted(&self, order: &[usize]) -> Self {
        Self { mask: order.iter().map(|&position| self.mask[position]).collect() }
    }

    pub fn tree(&self) -> Tree {
        Tree::of(&self.mask)
    }

    /// How many times a systematic encoder multiplies by G, with the frozen positions cleared in between.
    ///
    /// On the free positions a pass is a triangular matrix, so some power of it is the identity. That power is at most 2
    /// for a set that obeys the polar partial order, and at most 16 for any other.
    pub fn systematic_passes(&self) -> usize {
        let free: Vec<usize> = self.free().collect();
        // Each bit of a word follows another unit vector.
        let passes_until_identity = |positions: &[usize]| {
            let mut start = vec![0u64; self.len()];
            positions.iter().enumerate().for_each(|(bit, &position)| start[position] = 1 << bit);
            let rows = std::iter::successors(Some(self.transform_free(&start)), |row| Some(self.transform_free(row)));
            1 + rows.take_while(|row| *row != start).count()
        };
        // Each count is a power of two, so the greatest is a multiple of the others.
        free.chunks(64).map(passes_until_identity).max().unwrap_or(1)
    }

    /// `row`·G, with the frozen positions cleared.
    fn transform_free(&self, row: &[u64]) -> Vec<u64> {
        let mut row = row.to_vec();
        for span in (0..self.len().ilog2()).map(|level| 1 << level) {
            (0..self.len()).filter(|upper| upper & span == 0).for_each(|upper| row[upper] ^= row[upper + span]);
        }
        self.frozen().for_each(|position| row[position] = 0);
        row
    }

    /// How often the set breaks the polar partial order: on every channel, a position gets less reliable
    /// when a 1 in its index is cleared or moved down, so a sound set freezes the result too.
    pub fn disorder(&self) -> usize {
        let weaker = |position: usize| {
            let ones = (0..self.len().ilog2()).map(|bit| 1 << bit).filter(move |one| position & one != 0);
            ones.flat_map(move |one| [position ^ one, position ^ one | one >> 1])
        };
        self.frozen().flat_map(weaker).filter(|&position| !self.contains(position)).count()
    }
}

/// `position` with the bits of its index in the opposite order. `len` is a power of two.
pub fn bit_reversed(position: usize, len: usize) -> usize {
    position.reverse_bits().checked_shr(usize::BITS - len.ilog2()).unwrap_or(0)
}

/// The polarisation weight of each position: Σ 2^(b/4) over its set bits b.
pub fn polarisation_weights(len: usize) -> Vec<f64> {
    let weight = |position: usize| -> f64 {
        (0..len.ilog2()).filter(|bit| position >> bit & 1 == 1).map(|bit| libm::exp2(f64::from(bit) / 4.0)).sum()
    };
    (0..len).map(weight).collect()
}

/// The mean LLR of each position of a length-`n` polar code under the Gaussian approximation, with noise `sigma`.
pub fn mean_llrs(n: usize, sigma: f64) -> Vec<f64> {
    (0..n.ilog2()).fold(vec![2.0 / (sigma * sigma)], |means, _| {
        means.into_iter().flat_map(|mean| [check_node_mean(mean), 2.0 * mean]).collect()
    })
}

/// Mean LLR of the XOR of two bits of mean LLR `mean`: φ⁻¹(1 − (1 − φ(mean))²), by bisection.
fn check_node_mean(mean: f64) -> f64 {
    let log_phi_in = log_phi(mean);
    let target = log_phi_in + libm::log(2.0 - libm::exp(log_phi_in));
    let (_, high) = (0..40).fold((0.0, mean), |(low, high), _| {
        let middle = (low + high) / 2.0;
        if log_phi(middle) > target { (middle, high) } else { (low, middle) }
    });
    high
}

/// ln φ(m), where φ(m) = 1 − E[tanh(L/2)] for L ~ N(m, 2m).
///
/// It is integrated as e^(−m/4)·E[sech(X/2)] for X ~ N(0, 2m), which does not underflow.
fn log_phi(mean: f64) -> f64 {
    let deviation = (2.0 * mean).sqrt();
    let step = deviation.min(4.0) / 4.0;
    let term = |x: f64| libm::exp(-x * x / (4.0 * mean)) / libm::cosh(x / 2.0);
    let sum = 1.0 + 2.0 * (1..=36).map(|index| term(f64::from(index) * step)).sum::<f64>();
    libm::log(sum * step / (deviation * std::f64::consts::TAU.sqrt())) - mean / 4.0
}

/// The decoding tree, cut off wherever a subtree is all frozen or all free.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Tree {
    /// Rate 0.
    Frozen,
    /// Rate 1.
    Free,
    /// The first and the second half of the positions.
    Split(Box<Tree>, Box<Tree>),
}

impl Tree {
    fn of(mask: &[bool]) -> Self {
        if mask.iter().all(|&frozen| frozen) {
            Self::Frozen
        } else if mask.iter().all(|&frozen| !frozen) {
            Self::Free
        } else {
            let (left, right) = mask.split_at(mask.len() / 2);
            Self::Split(Box::new(Self::of(left)), Box::new(Self::of(right)))
        }
    }
}

/// SCANL's graphs, each as the original position at each of its positions.
///
/// Reordering the stages of the factor graph permutes the bits of a position's index. The first
/// graph is the plain one, then come its cyclic shifts, then shuffles drawn from SplitMix64 at
/// state 0. A short code has only (log₂ `len`)! graphs and so may return fewer than `count`.
pub fn graph_permutations(len: usize, count: usize) -> Vec<Vec<usize>> {
    let stages = len.ilog2() as usize;
    let count = count.min((1..=stages).product());
    let mut orders: Vec<Vec<usize>> =
        (0..stages.min(count)).map(|shift| (0..stages).map(|bit| (bit + shift) % stages).collect()).collect();
    let mut random = SplitMix64(0);
    while orders.len() < count {
        let order = random.permutation(stages);
        if !orders.contains(&order) {
            orders.push(order);
        }
    }
    let moved = |position: usize, order: &[usize]| (0..stages).map(|bit| (position >> bit & 1) << order[bit]).sum();
    orders.iter().map(|order| (0..len).map(|position| moved(position, order)).collect()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_constructions_give_the_textbook_length_16_code() {
        let expected = FrozenSet::from_positions(16, [0, 1, 2, 3, 4, 5, 8]);
        assert_eq!(FrozenSet::polarisation_weight(16, 7), expected);
        assert_eq!(FrozenSet::least_reliable(&mean_llrs(16, 0.8), 7), expected);
    }

    #[test]
    fn constructed_sets_obey_the_partial_order() {
        for count in 1..64 {
            assert_eq!(FrozenSet::polarisation_weight(64, count).disorder(), 0);
            assert_eq!(FrozenSet::least_reliable(&mean_llrs(64, 0.7), count).disorder(), 0);
        }
        assert_eq!(FrozenSet::from_positions(8, [0, 2]).disorder(), 1);
    }

    #[test]
    fn only_an_unusual_set_needs_more_than_two_systematic_passes() {
        for count in 1..255 {
            assert_eq!(FrozenSet::polarisation_weight(256, count).systematic_passes(), 2);
        }
        // 3 covers 1, which covers 0, but the other path, through 2, is frozen.
        assert_eq!(FrozenSet::from_positions(4, [2]).systematic_passes(), 4);
    }

    #[test]
    fn graphs_are_distinct_and_start_with_the_plain_one() {
        let mut graphs = graph_permutations(8, 32);
        assert_eq!(graphs[0], [0, 1, 2, 3, 4, 5, 6, 7]);
        graphs.sort();
        graphs.dedup();
        assert_eq!(graphs.len(), 6);
    }
}
