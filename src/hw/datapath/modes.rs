//! One datapath for the frozen sets of all modes.
//!
//! SCAN is unrolled over a tree that splits wherever any mode's tree does. Where a mode's own tree ends sooner, a flag
//! replaces that node's answer by the one of a rate-0 or a rate-1 node. So each mode gives what a decoder for it alone would.

use super::{
    Decisions, bits,
    graph::{Graph, Llr},
    scan::{Scanned, Shortcut, Shortcuts, halves, label, scan},
};
use crate::{
    code::{Code, Tree},
    config::Spec,
    hdl::{Bus, Operand, Pipeline, Ports, Wire, any_of},
    hw::options::levels,
};
use std::ops::Range;

/// Whether `mode` is one of `modes`.
fn is_among(pipeline: &mut Pipeline, label: &str, mode: &Bus, modes: &[usize]) -> Wire {
    if modes.is_empty() {
        return Wire::Zero;
    }
    pipeline.gates(label, levels::LOOKUP, any_of(modes.iter().map(|&other| mode.is(other))))[0]
}

/// `choices[mode]`.
fn select(pipeline: &mut Pipeline, label: &str, mode: &Bus, choices: &[Bus]) -> Bus {
    let if_chosen = |(index, choice): (usize, &Bus)| choice.only_if(is_among(pipeline, "is_mode", mode, &[index]));
    let chosen = any_of(choices.iter().enumerate().map(if_chosen));
    pipeline.gates(label, levels::BROADCAST, chosen)
}

/// The left one is side 0.
fn child(tree: &Tree, side: usize) -> Option<&Tree> {
    let Tree::Split(left, right) = tree else { return None };
    Some([left, right][side])
}

/// The tree that serves some modes, each of which is given with its own. It notes where those end sooner.
fn merged(
    pipeline: &mut Pipeline,
    mode: &Bus,
    trees: &[(usize, &Tree)],
    positions: Range<usize>,
    shortcuts: &mut Shortcuts,
) -> Tree {
    let modes_with = |leaf: Tree| trees.iter().filter(|(_, tree)| **tree == leaf).map(|(mode, _)| *mode).collect();
    let [frozen, mut free]: [Vec<usize>; 2] = [Tree::Frozen, Tree::Free].map(modes_with);
    if frozen.len() == trees.len() {
        return Tree::Frozen;
    }
    let tree = if frozen.len() + free.len() == trees.len() {
        free.clear();
        Tree::Free
    } else {
        let [left, right] = [0, 1].map(|side| {
            let children: Vec<_> = trees.iter().filter_map(|&(mode, tree)| Some((mode, child(tree, side)?))).collect();
            Box::new(merged(pipeline, mode, &children, halves(&positions)[side].clone(), shortcuts))
        });
        Tree::Split(left, right)
    };
    if !(frozen.is_empty() && free.is_empty()) {
        let is_frozen = is_among(pipeline, &label("is_frozen", &positions), mode, &frozen);
        let is_free = is_among(pipeline, &label("is_free", &positions), mode, &free);
        shortcuts.insert(positions, Shortcut { is_frozen, is_free });
    }
    tree
}

/// SCAN with the frozen set of `mode`. Gives the decisions, with zeros above the mode's data, and β.
pub fn scan_in_mode(g: &mut Graph, spec: &Spec, mode: &Bus, llrs: &[Llr]) -> (Decisions, Vec<Llr>) {
    let trees: Vec<Tree> = spec.code.each_mode().map(|code| code.frozen.tree()).collect();
    let numbered: Vec<_> = trees.iter().enumerate().collect();
    let mut shortcuts = Shortcuts::new();
    let tree = merged(&mut g.pipeline, mode, &numbered, 0..llrs.len(), &mut shortcuts);
    let Scanned { beta, word, .. } = scan(g, &tree, &shortcuts, llrs, spec.decoder.iterations);
    let decide = |code: Code| {
        let decisions = bits::check_row(&mut g.pipeline, &code, &word);
        Decisions { data: decisions.data.resized(spec.data_bits()), ..decisions }
    };
    let decisions: Vec<Decisions> = spec.code.each_mode().map(decide).collect();
    let packed: Vec<Bus> = decisions.iter().map(Ports::packed).collect();
    (decisions[0].unpack(&select(&mut g.pipeline, "decided", mode, &packed)), beta)
}

/// The codeword of as many of the lowest bits of `data` as `mode` carries.
pub fn encode_in_mode(pipeline: &mut Pipeline, code: &Code, mode: &Bus, data: &Bus) -> Bus {
    let place = |code: Code| bits::place(pipeline, &code, &data.resized(code.data_bits())).into_iter().collect();
    let words: Vec<Bus> = code.each_mode().map(place).collect();
    let word = select(pipeline, "word", mode, &words);
    bits::transform(pipeline, "transform", &word)
}
