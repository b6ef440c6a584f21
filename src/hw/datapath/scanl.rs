//! SCANL: SCAN on several permuted graphs side by side, and a knock-out between them.

use super::{
    Decisions, bits,
    graph::{Graph, Llr},
    scan::{Scanned, Shortcuts, scan},
};
use crate::{
    code::graph_permutations,
    config::Spec,
    hdl::{Bus, Operand, Ports, Wire, mux},
    hw::options::levels,
};

/// One graph's answer.
#[derive(Clone)]
pub struct Candidate {
    pub beta: Vec<Llr>,
    pub decisions: Decisions,
    /// The greater wins: passing the CRC counts first, then the path metric.
    merit: Bus,
}

/// The best of `decoder.list` graphs. With one graph nothing reads the merit, and it is plain SCAN.
pub fn scan_list(g: &mut Graph, spec: &Spec, llrs: &[Llr]) -> Candidate {
    let orders = graph_permutations(llrs.len(), spec.decoder.list);
    let mut candidates: Vec<Candidate> = orders.iter().map(|order| candidate(g, spec, llrs, order)).collect();
    while candidates.len() > 1 {
        let round = |pair: &[Candidate]| if let [a, b] = pair { better(g, a, b) } else { pair[0].clone() };
        candidates = candidates.chunks(2).map(round).collect();
    }
    candidates.remove(0)
}

fn candidate(g: &mut Graph, spec: &Spec, llrs: &[Llr], order: &[usize]) -> Candidate {
    let code = &spec.code;
    let permuted: Vec<Llr> = order.iter().map(|&position| llrs[position].clone()).collect();
    let Scanned { beta: permuted_beta, word: permuted_word, frozen_leaves } =
        scan(g, &code.frozen.permuted(order).tree(), &Shortcuts::new(), &permuted, spec.decoder.iterations);
    let mut beta = vec![Llr::Zero; llrs.len()];
    let mut word = vec![Wire::Zero; llrs.len()];
    for (index, &position) in order.iter().enumerate() {
        beta[position] = permuted_beta[index].clone();
        word[position] = permuted_word[index];
    }
    if code.is_systematic {
        word = bits::transform(&mut g.pipeline, "codeword", &word).to_vec();
    }
    let decisions = bits::check_row(&mut g.pipeline, code, &word);
    let mut merit = metric(g, &frozen_leaves);
    if let Some(crc_failed) = decisions.crc_failed {
        merit = merit.with(g.pipeline.gates("crc_passed", levels::GATE, !crc_failed));
    }
    Candidate { beta, decisions, merit }
}

/// The sum of the frozen leaves' LLRs. Each is offset to be unsigned, by the same in every graph.
fn metric(g: &mut Graph, leaves: &[Llr]) -> Bus {
    let mut offset = |leaf: &Llr| {
        let value = g.twos_complement("leaf", leaf, g.width);
        value.resized(g.width - 1).with(g.pipeline.gates("leaf_positive", levels::GATE, !value.top()))
    };
    let terms = leaves.iter().map(&mut offset).collect();
    g.sum("metric", terms)
}

/// A tie goes to `first`.
fn better(g: &mut Graph, first: &Candidate, second: &Candidate) -> Candidate {
    let second_wins = g.pipeline.gates("second_wins", levels::ADD, first.merit.less_than(&second.merit))[0];
    let mut pick = |label, if_second: &Bus, if_first: &Bus| {
        g.pipeline.gates(label, levels::BROADCAST, mux(second_wins, if_second, if_first))
    };
    let decisions =
        first.decisions.unpack(&pick("best_decisions", &second.decisions.packed(), &first.decisions.packed()));
    let merit = pick("best_merit", &second.merit, &first.merit);
    Candidate { beta: g.select("best_beta", second_wins, &second.beta, &first.beta), decisions, merit }
}
