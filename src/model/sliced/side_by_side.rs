//! Fills the planes with as many chains as they have room for.

use super::{
    plane::Plane,
    window::{Outputs, Window, Wiring},
};
use crate::{
    config::Spec,
    model::{Block, Chains, watched::Watched},
};

pub struct SideBySide<P, const M: usize> {
    wiring: Wiring<P, M>,
    window: Window<P, M>,
    received: usize,
    decoded: Vec<Block<u8>>,
}

impl<P: Plane, const M: usize> SideBySide<P, M> {
    pub fn new(spec: &Spec) -> Self {
        let wiring = Wiring::new(spec);
        let decoded = vec![Block::zeros(spec.block_rows(), spec.data_bits()); wiring.layout.blocks];
        Self { window: Window::new(&wiring, spec.window()), wiring, received: 0, decoded }
    }
}

impl<P: Plane, const M: usize> Watched for SideBySide<P, M> {
    fn count(&self) -> usize {
        self.decoded.len()
    }

    fn push(&mut self, llrs: &[Block<i8>], watched: Option<usize>, inputs: &mut [Block<i8>]) -> Option<&[Block<u8>]> {
        let Self { wiring, window, received, decoded } = self;
        let checks = wiring.spec.window();
        *received += 1;
        window.rotate();
        llrs.iter().enumerate().for_each(|(chain, levels)| window.take_in(wiring, levels, chain));
        window.start(wiring, P::ONES);
        if *received == 1 {
            window.know_older_block(0, P::ONES);
        }
        for stage in 0..checks.min(*received) {
            if watched == Some(stage) {
                let planes = window.input(stage);
                inputs
                    .iter_mut()
                    .enumerate()
                    .for_each(|(chain, input)| *input = wiring.layout.unpack_llrs(&planes, chain));
            }
            let is_last = stage + 1 == checks;
            window.check(wiring, stage, Outputs { forward: !is_last, from_newer: false, decisions: is_last });
        }
        if *received < checks {
            return None;
        }
        decoded.iter_mut().enumerate().for_each(|(chain, data)| wiring.layout.unpack(&window.decisions, chain, data));
        Some(decoded)
    }

    fn restart(&mut self) {
        self.received = 0;
    }
}

impl<P: Plane, const M: usize> Chains<i8> for SideBySide<P, M> {
    fn count(&self) -> usize {
        Watched::count(self)
    }

    fn push(&mut self, llrs: &[Block<i8>]) -> Option<&[Block<u8>]> {
        Watched::push(self, llrs, None, &mut [])
    }

    fn restart(&mut self) {
        Watched::restart(self);
    }

    fn words_skipped(&self) -> u64 {
        0
    }
}
