//! Soft cancellation (SCAN), and SCANL: the best of several SCANs on permuted graphs.

use super::{
    arithmetic::Arithmetic,
    lanes::{Bits, lanes, polar_transform, select, zeros},
    row_layout::RowLayout,
    unit::{Llrs, Metrics, Unit},
};
use crate::{
    code::{FrozenSet, Tree, graph_permutations},
    config::Spec,
    engine::{paired, vectorised},
};

/// A node of the decoding tree, with the message β that it last sent its parent.
struct Node<A: Arithmetic, const L: usize> {
    beta: Vec<Llrs<A, L>>,
    kind: Kind<A, L>,
}

enum Kind<A: Arithmetic, const L: usize> {
    /// β is always certain.
    Frozen,
    /// β is always zero.
    Free,
    /// `lambda` holds the message to whichever child is being visited.
    Split { left: Box<Node<A, L>>, right: Box<Node<A, L>>, lambda: Vec<Llrs<A, L>> },
}

/// What one pass over the tree is to produce besides β.
struct Pass<'a, A: Arithmetic, const L: usize> {
    unit: Unit<A, L>,
    /// In the first iteration, β of a right child that has not been visited yet counts as zero.
    first: bool,
    word: Option<&'a mut [Bits<L>]>,
    /// The sum of the frozen leaves' LLRs: SCANL's path metric, negated.
    score: Option<Metrics<A, L>>,
    /// The least of the LLRs that the bits are decided from.
    least: Option<Llrs<A, L>>,
}

impl<A: Arithmetic, const L: usize> Node<A, L> {
    fn new(tree: &Tree, len: usize, arithmetic: A) -> Self {
        let child = |tree| Box::new(Self::new(tree, len / 2, arithmetic));
        match tree {
            Tree::Frozen => Self { beta: vec![[arithmetic.certain(); L]; len], kind: Kind::Frozen },
            Tree::Free => Self { beta: zeros(len), kind: Kind::Free },
            Tree::Split(left, right) => Self {
                beta: zeros(len),
                kind: Kind::Split { left: child(left), right: child(right), lambda: zeros(len / 2) },
            },
        }
    }

    fn needs_lambda(&self, pass: &Pass<A, L>) -> bool {
        match self.kind {
            Kind::Frozen => pass.score.is_some(),
            Kind::Free => pass.word.is_some() || pass.least.is_some(),
            Kind::Split { .. } => true,
        }
    }

    /// Runs the root. Only the last iteration is `pass`, and the others give just β.
    fn iterate<'a>(&mut self, llrs: &[Llrs<A, L>], iterations: usize, mut pass: Pass<'a, A, L>) -> Pass<'a, A, L> {
        for _ in 1..iterations {
            self.visit(llrs, 0, &mut Pass { unit: pass.unit, first: pass.first, word: None, score: None, least: None });
            pass.first = false;
        }
        self.visit(llrs, 0, &mut pass);
        pass
    }

    /// Takes λ for the positions from `offset` on, and updates β.
    fn visit(&mut self, llrs: &[Llrs<A, L>], offset: usize, pass: &mut Pass<A, L>) {
        let Unit { arithmetic: ar, engine } = pass.unit;
        let (left, right, lambda) = match &mut self.kind {
            Kind::Split { left, right, lambda } => (left, right, lambda),
            Kind::Free => return pass.decide(llrs, offset),
            Kind::Frozen => return pass.score_frozen(llrs),
        };
        let half = lambda.len();
        let (upper, lower) = llrs.split_at(half);

        if left.needs_lambda(pass) {
            let right_is_silent = pass.first && !matches!(right.kind, Kind::Frozen);
            vectorised!(engine, {
                for j in 0..half {
                    let a = upper[j];
                    let b = lower[j];
                    let from_right = right.beta[j];
                    lambda[j] = match right_is_silent {
                        true => lanes!(l => ar.f(a[l], b[l])),
                        false => lanes!(l => ar.f(a[l], ar.add(b[l], from_right[l]))),
                    };
                }
            });
            left.visit(lambda, offset, pass);
        }
        if right.needs_lambda(pass) {
            vectorised!(engine, {
                for j in 0..half {
                    let a = upper[j];
                    let b = lower[j];
                    let from_left = left.beta[j];
                    lambda[j] = lanes!(l => ar.add(b[l], ar.f(a[l], from_left[l])));
                }
            });
            right.visit(lambda, offset + half, pass);
        }
        let (upper_beta, lower_beta) = self.beta.split_at_mut(half);
        vectorised!(engine, {
            for j in 0..half {
                let a = upper[j];
                let b = lower[j];
                let from_left = left.beta[j];
                let from_right = right.beta[j];
                upper_beta[j] = lanes!(l => ar.f(from_left[l], ar.add(b[l], from_right[l])));
                lower_beta[j] = lanes!(l => ar.add(from_right[l], ar.f(from_left[l], a[l])));
            }
        });
    }
}

impl<A: Arithmetic, const L: usize> Pass<'_, A, L> {
    /// The leaves of a rate-1 node have the signs of (hard decisions on λ)·G.
    fn decide(&mut self, llrs: &[Llrs<A, L>], offset: usize) {
        if let Some(least) = &mut self.least {
            vectorised!(self.unit.engine, {
                for llr in llrs {
                    *least = lanes!(l => if llr[l] < least[l] { llr[l] } else { least[l] });
                }
            });
        }
        let Some(word) = &mut self.word else { return };
        let word = &mut word[offset..][..llrs.len()];
        vectorised!(self.unit.engine, {
            for (bit, llr) in paired(word, llrs) {
                *bit = lanes!(l => A::decide(llr[l]));
            }
            polar_transform(word);
        });
    }

    /// Adds up the leaves of a rate-0 node, each given that the leaves before it are zero.
    fn score_frozen(&mut self, llrs: &[Llrs<A, L>]) {
        let Some(score) = &mut self.score else { return };
        let ar = self.unit.arithmetic;
        let mut leaves = llrs.to_vec();
        vectorised!(self.unit.engine, {
            let mut half = leaves.len() / 2;
            while half > 0 {
                for j in (0..leaves.len()).filter(|j| j & half == 0) {
                    let a = leaves[j];
                    let b = leaves[j + half];
                    leaves[j] = lanes!(l => ar.f(a[l], b[l]));
                    leaves[j + half] = lanes!(l => ar.add(a[l], b[l]));
                }
                half /= 2;
            }
            for &leaf in &leaves {
                *score = lanes!(l => A::accumulate(score[l], A::widen(leaf[l])));
            }
        });
    }
}

/// SCAN on each of `decoder.list` graphs. With one graph it is plain SCAN.
pub struct ScanList<A: Arithmetic, const L: usize> {
    unit: Unit<A, L>,
    iterations: usize,
    layout: RowLayout,
    /// Each graph's order of positions and its tree.
    graphs: Vec<(Vec<usize>, Node<A, L>)>,
}

impl<A: Arithmetic, const L: usize> ScanList<A, L> {
    /// `frozen` covers the positions that it is to decode.
    pub fn new(spec: &Spec, frozen: &FrozenSet, unit: Unit<A, L>) -> Self {
        let graph = |order: Vec<usize>| {
            let root = Node::new(&frozen.permuted(&order).tree(), frozen.len(), unit.arithmetic);
            (order, root)
        };
        let graphs = graph_permutations(frozen.len(), spec.decoder.list).into_iter().map(graph).collect();
        Self { unit, iterations: spec.decoder.iterations, layout: RowLayout::new(&spec.code), graphs }
    }

    /// The least of the LLRs that the first graph decides its bits from.
    pub fn least_deciding_llr(&mut self, llrs: &[Llrs<A, L>]) -> Llrs<A, L> {
        let certain = [self.unit.arithmetic.certain(); L];
        let pass = Pass { unit: self.unit, first: true, word: None, score: None, least: Some(certain) };
        self.graphs[0].1.iterate(llrs, self.iterations, pass).least.unwrap_or(certain)
    }

    /// Gives β and, if asked, the free positions of U.
    pub fn decode(&mut self, llrs: &[Llrs<A, L>], beta: &mut [Llrs<A, L>], word: Option<&mut Vec<Bits<L>>>) {
        let unit = self.unit;
        let iterations = self.iterations;
        let scan = |root: &mut Node<A, L>, llrs: &[Llrs<A, L>], word: Option<&mut [Bits<L>]>, score| {
            root.iterate(llrs, iterations, Pass { unit, first: true, word, score, least: None }).score
        };
        if let [(_, root)] = &mut self.graphs[..] {
            scan(root, llrs, word.map(|word| &mut word[..]), None);
            return beta.copy_from_slice(&root.beta);
        }

        let len = llrs.len();
        let decide = word.is_some() || self.layout.has_crc();
        let mut permuted = zeros(len);
        let mut permuted_word = zeros(len);
        let mut candidate = zeros(len);
        let mut best_word = zeros(len);
        // Any graph beats this: it fails no worse, and scores above the floor.
        let mut best_failed = [2; L];
        let mut best_score = [-A::WORST; L];
        for (order, root) in &mut self.graphs {
            permuted.iter_mut().zip(&*order).for_each(|(llr, &position)| *llr = llrs[position]);
            let no_score = [A::Metric::default(); L];
            let score =
                scan(root, &permuted, decide.then_some(&mut permuted_word[..]), Some(no_score)).unwrap_or(no_score);
            vectorised!(unit.engine, {
                order.iter().zip(&permuted_word).for_each(|(&position, &bit)| candidate[position] = bit);
                let failed = self.layout.crc_failed(&candidate);
                // Passing the CRC counts first, then the metric, then coming earlier in the list.
                let wins: Bits<L> = lanes!(l => {
                    u8::from((failed[l] < best_failed[l]) | (failed[l] == best_failed[l]) & (score[l] > best_score[l]))
                });
                best_failed = select(wins, failed, best_failed);
                best_score = select(wins, score, best_score);
                for (j, &position) in order.iter().enumerate() {
                    beta[position] = select(wins, root.beta[j], beta[position]);
                    best_word[position] = select(wins, candidate[position], best_word[position]);
                }
            });
        }
        if let Some(word) = word {
            *word = best_word;
        }
    }
}
