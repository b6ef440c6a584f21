//! The window decoder on planes. [`crate::model::window`] has its equations.

use super::{
    llr::{Llr, Table},
    plane::Plane,
    program::{FIRST_INPUT, Program},
    store::{Layout, Store, pack, unpack},
};
use crate::{
    config::{AlphaOn, Spec},
    model::{
        Block, Chains, Engine,
        arithmetic::{Arithmetic, Widths},
        engine::vectorised,
        lanes::butterflies,
    },
};
use std::collections::VecDeque;

/// Where a position is read from, and how far its rows move.
type Source = (usize, usize);

pub struct Window<P, const M: usize> {
    spec: Spec,
    engine: Engine,
    layout: Layout,
    interleaved: Vec<Source>,
    deinterleaved: Vec<Source>,
    /// α_E for each check.
    alpha: Vec<Table<M>>,
    /// SCAN without decisions, and with them.
    programs: [Program; 2],
    /// C of blocks t, t − 1, …, t − W, by group and then by position.
    channel: VecDeque<Vec<Vec<Llr<P, M>>>>,
    /// Their B, before Π.
    backward: VecDeque<Store<P, M>>,
    /// C + A of the block that a check reads, and of the one that it passes on.
    forward: [Store<P, M>; 2],
    /// `new` and `old` of each position, and then the messages to them.
    inputs: Vec<[Llr<P, M>; 2]>,
    registers: Vec<Llr<P, M>>,
    word: Vec<P>,
    data_positions: Vec<usize>,
    received: usize,
    decoded: Vec<Block<u8>>,
}

impl<P: Plane, const M: usize> Window<P, M> {
    pub fn new(spec: &Spec, engine: Engine) -> Self {
        let (code, rows, width) = (&spec.code, spec.block_rows(), spec.row_bits());
        let (layout, arithmetic) = (Layout::of::<P>(rows), Widths::of(&spec.decoder).message);
        let (mut interleaved, mut deinterleaved) = (vec![(0, 0); width], Vec::new());
        for position in 0..width {
            let (shift, target) = code.interleaver.destination(true, 0, position);
            interleaved[target] = (position, shift);
            deinterleaved.push((target, rows - shift));
        }
        let table = |&alpha| Table::of(|magnitude| arithmetic.scale(magnitude as i8, alpha) as u8);
        let programs = [false, true].map(|decides| Program::new(&code.frozen.tree(), width, decides));
        let (store, slots) = (Store::new(layout, width), spec.window() + 1);
        Self {
            spec: spec.clone(),
            engine,
            layout,
            interleaved,
            deinterleaved,
            alpha: spec.decoder.alpha.iter().map(table).collect(),
            registers: vec![Llr::ZERO; programs[0].registers.max(programs[1].registers)],
            programs,
            channel: vec![vec![vec![Llr::ZERO; width]; layout.groups]; slots].into(),
            backward: vec![store.clone(); slots].into(),
            forward: [store.clone(), store],
            inputs: vec![[Llr::ZERO; 2]; width],
            word: vec![P::ZERO; width],
            data_positions: code.frozen.free().take(spec.data_bits()).collect(),
            received: 0,
            decoded: vec![Block::zeros(rows, spec.data_bits()); layout.chains],
        }
    }

    /// Runs check t − `stage`.
    fn check(&mut self, stage: usize) {
        let is_last = stage + 1 == self.spec.window();
        for group in 0..self.layout.groups {
            self.gather(stage, group);
            let Self { programs, registers, .. } = self;
            vectorised!(self.engine, { programs[usize::from(is_last)].run(registers) });
            self.spread(stage, group, is_last);
            if is_last {
                self.decide(group);
            }
        }
        self.forward.swap(0, 1);
    }

    /// Works out `new`, `old` and SCAN's input.
    fn gather(&mut self, stage: usize, group: usize) {
        let Self { interleaved, deinterleaved, inputs, registers, .. } = self;
        let (newer, channel, backward) = (&self.forward[0], &self.channel[stage + 1][group], &self.backward[stage + 1]);
        let (older_is_known, reverse) = (self.received - stage == 1, self.spec.decoder.reverse);
        vectorised!(self.engine, {
            for (([_, old], channel), &(source, distance)) in inputs.iter_mut().zip(channel).zip(&*interleaved) {
                match (older_is_known, reverse) {
                    (true, _) => *old = Llr::CERTAIN,
                    (_, true) => *old = channel.add(&backward.read(source, group, distance)),
                    (_, false) => *old = *channel,
                }
            }
            let parities = registers[FIRST_INPUT..].iter_mut();
            for (([new, old], parity), &(source, distance)) in inputs.iter_mut().zip(parities).zip(&*deinterleaved) {
                *new = newer.read(source, group, distance);
                *parity = new.f(old);
            }
        });
    }

    /// Turns SCAN's β into the two messages.
    fn spread(&mut self, stage: usize, group: usize, is_last: bool) {
        let Self { inputs, registers, .. } = self;
        let (program, alpha) = (&self.programs[usize::from(is_last)], &self.alpha[stage]);
        let (channel, backward, forward) =
            (&self.channel[stage + 1][group], &mut self.backward[stage], &mut self.forward[1]);
        let is_on_beta = self.spec.decoder.alpha_on == AlphaOn::Beta;
        vectorised!(self.engine, {
            for ([new, old], &register) in inputs.iter_mut().zip(&program.beta) {
                let beta = &registers[register];
                if is_on_beta {
                    let beta = beta.scaled(alpha);
                    (*new, *old) = (beta.f(old), beta.f(new));
                } else {
                    (*new, *old) = (beta.f(old).scaled(alpha), beta.f(new).scaled(alpha));
                }
            }
            for (position, ([to_new, to_old], channel)) in inputs.iter().zip(channel).enumerate() {
                backward.write(position, group, to_new);
                if !is_last {
                    forward.write(position, group, &channel.add(to_old));
                }
            }
        });
    }

    fn decide(&mut self, group: usize) {
        let Self { programs: [_, program], registers, word, data_positions, decoded, .. } = self;
        vectorised!(self.engine, {
            for (bit, &register) in word.iter_mut().zip(&program.leaves) {
                *bit = registers[register].decide();
            }
            for node in &program.free_nodes {
                butterflies(&mut word[node.clone()], 1, P::bitxor);
            }
            for (column, &position) in data_positions.iter().enumerate() {
                unpack(word[position], group, column, decoded);
            }
        });
    }
}

impl<P: Plane, const M: usize> Chains<i8> for Window<P, M> {
    fn count(&self) -> usize {
        self.layout.chains
    }

    fn push(&mut self, llrs: &[Block<i8>]) -> Option<&[Block<u8>]> {
        self.received += 1;
        self.channel.rotate_right(1);
        self.backward.rotate_right(1);
        let (newest, forward, max) = (&mut self.channel[0], &mut self.forward[0], self.spec.decoder.llr.max() as u8);
        vectorised!(self.engine, {
            for (group, planes) in newest.iter_mut().enumerate() {
                for (position, llr) in planes.iter_mut().enumerate() {
                    *llr = pack(llrs, group, position, max);
                    forward.write(position, group, llr);
                }
            }
        });
        let window = self.spec.window();
        (0..self.received.min(window)).for_each(|stage| self.check(stage));
        (self.received >= window).then_some(&self.decoded)
    }

    fn restart(&mut self) {
        self.received = 0;
    }

    fn words_skipped(&self) -> u64 {
        0
    }
}
