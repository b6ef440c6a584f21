//! The window decoder's checks on planes. [`crate::model::window`] has its equations.

use super::{
    layout::{Layout, Llrs, Move},
    llr::{Llr, Table},
    plane::Plane,
    program::{FIRST_INPUT, Program},
};
use crate::{
    config::{AlphaOn, Spec},
    engine::vectorised,
    model::{
        Block,
        arithmetic::{Arithmetic, Widths},
        lanes::butterflies,
    },
};
use std::collections::VecDeque;

/// What a decoder's checks have in common, for every block.
pub struct Wiring<P, const M: usize> {
    pub spec: Spec,
    pub layout: Layout,
    /// Π and its inverse, by group and then by position.
    interleaved: Vec<Move>,
    deinterleaved: Vec<Move>,
    /// α_E for each check.
    alpha: Vec<Table<P, M>>,
    /// SCAN without decisions, and with them.
    programs: [Program<P, M>; 2],
    data_positions: Vec<usize>,
}

impl<P: Plane, const M: usize> Wiring<P, M> {
    pub fn new(spec: &Spec) -> Self {
        let code = &spec.code;
        let rows = spec.block_rows();
        let width = spec.row_bits();
        let layout = Layout::of::<P>(rows, width);
        let mut forward = Vec::new();
        let mut back = vec![(0, 0); width];
        for position in 0..width {
            let (shift, target) = code.interleaver.destination(true, 0, position);
            forward.push((target, shift));
            back[target] = (position, rows - shift);
        }
        let moves = |routes: &[(usize, usize)]| {
            let of_group = |group| routes.iter().map(move |&(target, distance)| layout.shift(group, target, distance));
            (0..layout.groups).flat_map(of_group).collect()
        };
        let arithmetic = Widths::of(&spec.decoder).message;
        let table = |&alpha| Table::of(|magnitude| arithmetic.scale(magnitude as i8, alpha) as u8);
        Self {
            spec: spec.clone(),
            layout,
            interleaved: moves(&forward),
            deinterleaved: moves(&back),
            alpha: spec.decoder.alpha.iter().map(table).collect(),
            programs: [false, true].map(|decides| Program::new(&code.frozen.tree(), width, decides)),
            data_positions: code.frozen.free().take(spec.data_bits()).collect(),
        }
    }
}

/// What a check is to give besides B.
#[derive(Clone, Copy, Default)]
pub struct Outputs {
    /// The next check's `new`.
    pub forward: bool,
    /// A by itself.
    pub from_newer: bool,
    pub decisions: bool,
}

/// The messages of a run of checks.
#[derive(Clone)]
pub struct Window<P, const M: usize> {
    /// C of blocks t, t − 1, and so on.
    pub channel: VecDeque<Llrs<P, M>>,
    /// Their C + B.
    pub old: VecDeque<Llrs<P, M>>,
    /// `new` of the next check.
    pub new: Llrs<P, M>,
    /// Room for that of the check after it.
    spare: Llrs<P, M>,
    /// A, from the last check that was asked for it.
    pub from_newer: Llrs<P, M>,
    /// The data, from the last check that was asked for it, by group and then by column.
    pub decisions: Vec<P>,
    registers: Llrs<P, M>,
    word: Vec<P>,
}

impl<P: Plane, const M: usize> Window<P, M> {
    pub fn new(wiring: &Wiring<P, M>, checks: usize) -> Self {
        let Wiring { layout, programs, data_positions, .. } = wiring;
        Self {
            channel: vec![layout.zeros(); checks + 1].into(),
            old: vec![layout.zeros(); checks + 1].into(),
            new: layout.zeros(),
            spare: layout.zeros(),
            from_newer: layout.zeros(),
            decisions: vec![P::ZERO; layout.groups * data_positions.len()],
            registers: vec![Llr::ZERO; programs[0].registers().max(programs[1].registers())],
            word: vec![P::ZERO; layout.width],
        }
    }

    /// Ages every block by one. The oldest becomes the newest, and is to be overwritten.
    pub fn rotate(&mut self) {
        self.channel.rotate_right(1);
        self.old.rotate_right(1);
    }

    /// Writes C of the newest block, as one of the blocks that share the planes.
    pub fn take_in(&mut self, wiring: &Wiring<P, M>, levels: &Block<i8>, block: usize) {
        let decoder = &wiring.spec.decoder;
        wiring.layout.pack(levels, [decoder.llr.max() as u8, decoder.llr_weight as u8], block, &mut self.channel[0]);
    }

    /// Makes the first check's `new` from the newest block, in the rows of `mask`.
    pub fn start(&mut self, wiring: &Wiring<P, M>, mask: P) {
        let Self { channel, old, new, .. } = self;
        let newest = &channel[0];
        vectorised!(on P, {
            for (index, route) in wiring.deinterleaved.iter().enumerate() {
                new[route.target] = route.apply(&newest[index]).with(
                    &new[route.target],
                    #[inline(always)]
                    |fresh, kept| P::select(mask, fresh, kept),
                );
            }
        });
        if !wiring.spec.decoder.reverse {
            old[0].clone_from(newest);
        }
    }

    /// In the rows of `mask`, check `stage` is a chain's first, whose older block is known to be zeros.
    pub fn know_older_block(&mut self, stage: usize, mask: P) {
        let old = &mut self.old[stage + 1];
        vectorised!(on P, {
            for llr in old {
                *llr = Llr::CERTAIN.with(
                    llr,
                    #[inline(always)]
                    |certain, kept| P::select(mask, certain, kept),
                );
            }
        });
    }

    /// f(new, old), just before check t − `stage` runs.
    pub fn input(&self, stage: usize) -> Llrs<P, M> {
        let mut input = self.new.clone();
        let old = &self.old[stage + 1];
        vectorised!(on P, {
            for (index, llr) in input.iter_mut().enumerate() {
                *llr = llr.f(&old[index]);
            }
        });
        input
    }

    /// Runs check t − `stage`.
    pub fn check(&mut self, wiring: &Wiring<P, M>, stage: usize, outputs: Outputs) {
        let program = &wiring.programs[usize::from(outputs.decisions)];
        for group in 0..wiring.layout.groups {
            self.scan(program, wiring.layout.width, stage, group);
            if outputs.decisions {
                self.decide(wiring, group);
            }
            self.send_messages(wiring, program, stage, group, outputs);
        }
        std::mem::swap(&mut self.new, &mut self.spare);
    }

    fn scan(&mut self, program: &Program<P, M>, width: usize, stage: usize, group: usize) {
        let new = &self.new[group * width..][..width];
        let old = &self.old[stage + 1][group * width..][..width];
        let registers = &mut self.registers[..];
        vectorised!(on P, {
            for (position, parity) in registers[FIRST_INPUT..][..width].iter_mut().enumerate() {
                *parity = new[position].f(&old[position]);
            }
            program.run(registers);
        });
    }

    /// Turns SCAN's β into `old` for the same stage of the next block, and `new` for the next stage.
    fn send_messages(
        &mut self,
        wiring: &Wiring<P, M>,
        program: &Program<P, M>,
        stage: usize,
        group: usize,
        outputs: Outputs,
    ) {
        let Self { channel, old, new, spare, from_newer, registers, .. } = self;
        let decoder = &wiring.spec.decoder;
        let alpha = &wiring.alpha[stage];
        let mut olds = old.range_mut(stage..);
        let (Some(next_old), Some(old)) = (olds.next(), olds.next()) else { unreachable!("a check has two blocks") };
        let width = wiring.layout.width;
        let own = group * width..(group + 1) * width;
        vectorised!(on P, {
            // As locals of one length, these need no check and no reload in the loop.
            let registers = &registers[..];
            let betas = &program.beta[..width];
            let old = &old[own.clone()][..width];
            let new = &new[own.clone()][..width];
            let older_channel = &channel[stage + 1][own.clone()][..width];
            let from_newer = &mut from_newer[own.clone()][..width];
            let interleaved = &wiring.interleaved[own.clone()][..width];
            let deinterleaved = &wiring.deinterleaved[own][..width];
            let next_new = &mut spare[..];
            let next_old = &mut next_old[..next_new.len()];
            let newer_channel = &channel[stage][..next_new.len()];
            let is_on_beta = decoder.alpha_on == AlphaOn::Beta;
            let sends_back = decoder.reverse;
            let Outputs { forward, from_newer: keeps_from_newer, .. } = outputs;
            for position in 0..width {
                let beta = &registers[betas[position]];
                let beta = if is_on_beta { beta.scaled(alpha) } else { *beta };
                if sends_back {
                    let to_new = beta.f(&old[position]);
                    let to_new = if is_on_beta { to_new } else { to_new.scaled(alpha) };
                    let route = &interleaved[position];
                    next_old[route.target] = newer_channel[route.target].add(&route.apply(&to_new));
                }
                if forward {
                    let to_old = beta.f(&new[position]);
                    let to_old = if is_on_beta { to_old } else { to_old.scaled(alpha) };
                    if keeps_from_newer {
                        from_newer[position] = to_old;
                    }
                    let route = &deinterleaved[position];
                    next_new[route.target] = route.apply(&older_channel[position].add(&to_old));
                }
            }
        });
    }

    fn decide(&mut self, wiring: &Wiring<P, M>, group: usize) {
        let Self { registers, word, decisions, .. } = self;
        let Wiring { programs: [_, program], data_positions, .. } = wiring;
        vectorised!(on P, {
            for (position, bit) in word.iter_mut().enumerate() {
                *bit = registers[program.leaves[position]].decide();
            }
            for node in &program.free_nodes {
                butterflies(&mut word[node.clone()], 1, P::bitxor);
            }
            for (column, &position) in data_positions.iter().enumerate() {
                decisions[group * data_positions.len() + column] = word[position];
            }
        });
    }
}
