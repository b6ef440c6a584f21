//! SCAN, unrolled over the decoding tree and over its iterations.

use super::{
    bits,
    graph::{Graph, Llr},
};
use crate::{
    code::Tree,
    hdl::{Bus, Wire, mux},
    hw::options::levels,
};
use std::{collections::HashMap, ops::Range};

/// What SCAN gives. Whatever nobody reads costs nothing.
pub struct Scanned {
    /// Extrinsic LLRs of the coded bits.
    pub beta: Vec<Llr>,
    /// The decisions on u.
    pub word: Vec<Wire>,
    /// The LLR of each frozen leaf.
    pub frozen_leaves: Vec<Llr>,
}

/// With modes: when a node is to answer as one of rate 0, or of rate 1.
#[derive(Clone, Copy)]
pub struct Shortcut {
    pub is_frozen: Wire,
    pub is_free: Wire,
}

/// By the node's positions.
pub type Shortcuts = HashMap<Range<usize>, Shortcut>;

struct Scan<'a> {
    g: &'a mut Graph,
    shortcuts: &'a Shortcuts,
    /// The β that each node last gave, by its positions.
    betas: HashMap<Range<usize>, Vec<Llr>>,
    word: Vec<Wire>,
    frozen_leaves: Vec<Llr>,
}

pub fn scan(g: &mut Graph, tree: &Tree, shortcuts: &Shortcuts, llrs: &[Llr], iterations: usize) -> Scanned {
    let mut scan = Scan { g, shortcuts, betas: HashMap::new(), word: Vec::new(), frozen_leaves: Vec::new() };
    let mut beta = Vec::new();
    for _ in 0..iterations {
        scan.word.clear();
        scan.frozen_leaves.clear();
        beta = scan.visit(tree, 0..llrs.len(), llrs);
    }
    Scanned { beta, word: scan.word, frozen_leaves: scan.frozen_leaves }
}

/// A signal's name says which node of the tree it belongs to.
pub fn label(role: &str, positions: &Range<usize>) -> String {
    format!("{role}_{}to{}", positions.start, positions.end - 1)
}

pub fn halves(positions: &Range<usize>) -> [Range<usize>; 2] {
    let middle = positions.start.midpoint(positions.end);
    [positions.start..middle, middle..positions.end]
}

impl Scan<'_> {
    /// Takes a node's λ and gives its β.
    fn visit(&mut self, tree: &Tree, positions: Range<usize>, llrs: &[Llr]) -> Vec<Llr> {
        let beta = self.descend(tree, positions.clone(), llrs);
        let Some(&Shortcut { is_frozen, is_free }) = self.shortcuts.get(&positions) else { return beta };
        if is_free != Wire::Zero {
            let descended: Bus = self.word.drain(positions.start..).collect();
            let word = mux(is_free, self.decide_free(&positions, llrs), descended);
            self.word.extend(self.g.pipeline.gates(&label("word", &positions), levels::BROADCAST, word).iter());
        }
        let label = label("beta_in_mode", &positions);
        beta.iter().map(|llr| self.g.overridden(&label, llr, is_frozen, is_free)).collect()
    }

    /// The decisions of a rate-1 node.
    fn decide_free(&mut self, positions: &Range<usize>, llrs: &[Llr]) -> Bus {
        let hard = self.g.decide_row(&label("hard", positions), llrs);
        bits::transform(&mut self.g.pipeline, &label("u", positions), &hard)
    }

    /// The same as [`visit`](Self::visit), with no shortcut at this node.
    fn descend(&mut self, tree: &Tree, positions: Range<usize>, llrs: &[Llr]) -> Vec<Llr> {
        let (left, right) = match tree {
            Tree::Split(left, right) => (left, right),
            Tree::Frozen => {
                self.visit_frozen(positions, llrs);
                return vec![Llr::Certain; llrs.len()];
            }
            Tree::Free => {
                let word = self.decide_free(&positions, llrs);
                self.word.extend(word.iter());
                return vec![Llr::Zero; llrs.len()];
            }
        };
        let (upper, lower) = llrs.split_at(llrs.len() / 2);
        let [left_positions, right_positions] = halves(&positions);
        let via_lower = label("via_lower", &positions);
        let via_upper = label("via_upper", &positions);

        let unvisited = if **right == Tree::Frozen { Llr::Certain } else { Llr::Zero };
        let earlier = self.betas.remove(&right_positions).unwrap_or_else(|| vec![unvisited; lower.len()]);
        let lower_sum = self.g.add_rows(&via_lower, lower, &earlier);
        let lambda = self.g.f_rows(&label("lambda", &left_positions), upper, &lower_sum);
        let left_beta = self.visit(left, left_positions, &lambda);

        let through_left = self.g.f_rows(&via_upper, upper, &left_beta);
        let lambda = self.g.add_rows(&label("lambda", &right_positions), lower, &through_left);
        let right_beta = self.visit(right, right_positions.clone(), &lambda);

        let lower_sum = self.g.add_rows(&via_lower, lower, &right_beta);
        let mut beta = self.g.f_rows(&label("beta", &positions), &left_beta, &lower_sum);
        beta.extend(self.g.add_rows(&label("beta", &positions), &right_beta, &through_left));
        self.betas.insert(right_positions, right_beta);
        beta
    }

    /// Each leaf of a rate-0 node, given that the leaves before it are zero.
    fn visit_frozen(&mut self, positions: Range<usize>, llrs: &[Llr]) {
        if let [leaf] = llrs {
            self.word.push(Wire::Zero);
            return self.frozen_leaves.push(leaf.clone());
        }
        let (upper, lower) = llrs.split_at(llrs.len() / 2);
        let [left, right] = halves(&positions);
        let lambda = self.g.f_rows(&label("lambda", &left), upper, lower);
        self.visit_frozen(left, &lambda);
        let lambda = self.g.add_rows(&label("lambda", &right), upper, lower);
        self.visit_frozen(right, &lambda);
    }
}
