//! Gives each node a stage: first as early as it can go, then later wherever that saves registers.

use super::{Operation, Pipeline, bits_read};
use crate::hdl::Bus;

pub struct Schedule {
    /// Each node's stage, or none if no output needs it.
    pub stages: Vec<Option<usize>>,
    /// For each bit of each node, the stages that read it, ascending. Outputs are read at `latency`.
    pub reads: Vec<Vec<Vec<usize>>>,
    pub latency: usize,
}

impl Schedule {
    pub fn of(graph: &Pipeline, outputs: &Bus, depth: usize) -> Self {
        let nodes = &graph.nodes;
        // One more node stands for the outputs.
        let sink = nodes.len();
        let mut operands: Vec<_> = nodes.iter().map(|node| bits_read(&node.operands)).collect();
        operands.push(bits_read([&outputs.into()]));

        let mut readers: Vec<Vec<Vec<usize>>> = nodes.iter().map(|node| vec![Vec::new(); node.width]).collect();
        let mut live = vec![false; sink + 1];
        for index in (0..=sink).rev() {
            live[index] = index == sink || readers[index].iter().any(|readers| !readers.is_empty());
            if live[index] {
                operands[index].iter().for_each(|&(node, bit)| readers[node][bit].push(index));
            }
        }

        // Time counts levels of logic, `depth` to a stage. No node straddles two stages.
        let levels = |index: usize| nodes[index].levels.min(depth);
        let mut starts = vec![0; sink + 1];
        for index in 0..=sink {
            let ready = operands[index].iter().map(|&(node, _)| starts[node] + levels(node)).max().unwrap_or(0);
            let fits = index < sink && ready % depth + levels(index) <= depth;
            starts[index] = if fits { ready } else { ready.next_multiple_of(depth) };
        }

        let is_input = |index: usize| matches!(nodes[index].operation, Operation::Input(_));
        for index in (0..sink).rev().filter(|&index| live[index] && !is_input(index)) {
            let deadline = readers[index].iter().flatten().map(|&reader| starts[reader]).min().unwrap_or(0);
            let last_start = |stage: usize| deadline.min((stage + 1) * depth) - levels(index);
            let held_until = |&(node, bit): &(usize, usize)| {
                let others = readers[node][bit].iter().filter(|&&reader| reader != index);
                others.map(|&reader| starts[reader] / depth).max().unwrap_or(0)
            };
            let held: Vec<usize> = operands[index].iter().map(held_until).collect();
            // A step later saves a register on each result bit, and costs one on each operand bit
            // that no other node still needs.
            let saved = readers[index].iter().filter(|readers| !readers.is_empty()).count();
            let mut stage = starts[index] / depth;
            while deadline >= (stage + 1) * depth + levels(index)
                && held.iter().filter(|&&s| s <= stage).count() <= saved
            {
                stage += 1;
            }
            starts[index] = last_start(stage);
        }

        let stages_of = |readers: &Vec<usize>| {
            let mut stages: Vec<usize> = readers.iter().map(|&reader| starts[reader] / depth).collect();
            stages.sort_unstable();
            stages.dedup();
            stages
        };
        Self {
            stages: (0..sink).map(|index| (live[index] || is_input(index)).then(|| starts[index] / depth)).collect(),
            reads: readers.iter().map(|bits| bits.iter().map(stages_of).collect()).collect(),
            latency: starts[sink] / depth,
        }
    }
}
