//! The modes that a simulation puts on `s_axis_mode`.

use crate::{ber::channel::Random, code::ModeSequence, config::Spec, hw::mode_shape};
use rand::{RngExt, SeedableRng};

/// What the port is given at the start of a block.
#[derive(Clone, Copy, Default)]
pub struct OfferedMode {
    value: usize,
    /// The mode that the block then has.
    pub mode: usize,
}

impl OfferedMode {
    /// A mode that is in range.
    pub fn of(mode: usize) -> Self {
        Self { value: mode, mode }
    }

    pub fn is_out_of_range(self) -> bool {
        self.value != self.mode
    }
}

/// It follows `code.block_modes` if that is set, and otherwise draws any value that the port can hold.
///
/// Without modes the port has no bits, and every block has mode 0.
pub struct ModeSource<'a> {
    spec: &'a Spec,
    port_bits: usize,
    sequence: ModeSequence,
    random: Random,
}

impl<'a> ModeSource<'a> {
    pub fn new(spec: &'a Spec, seed: u64) -> Self {
        let port_bits = mode_shape(&spec.code).map_or(0, |port| port.len());
        Self {
            spec,
            port_bits,
            sequence: spec.mode_sequence(),
            random: Random::seed_from_u64(seed.rotate_left(32) ^ 1),
        }
    }

    pub fn start_chain(&mut self) {
        self.sequence = self.spec.mode_sequence();
    }

    pub fn next_block(&mut self) -> OfferedMode {
        if !self.spec.block_modes.is_empty() {
            return OfferedMode::of(self.sequence.advance());
        }
        let value = self.any_value();
        OfferedMode { value, mode: if value < self.spec.code.mode_count() { value } else { 0 } }
    }

    /// The port's bits in a beat that starts a block. In any other they are random, since they must have no effect.
    pub fn input(&mut self, offered: Option<OfferedMode>) -> Vec<bool> {
        let value = offered.map_or_else(|| self.any_value(), |offered| offered.value);
        self.output(value)
    }

    /// The bits of `m_axis_mode`.
    pub fn output(&self, mode: usize) -> Vec<bool> {
        (0..self.port_bits).map(|bit| mode >> bit & 1 == 1).collect()
    }

    fn any_value(&mut self) -> usize {
        self.random.random_range(0..1 << self.port_bits)
    }
}
