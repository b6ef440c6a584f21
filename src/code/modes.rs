//! Modes: several values of K in one chain. docs/modes.md defines them.

use super::{Code, FrozenSet};
use std::collections::VecDeque;

pub const MAX_MODES: usize = 8;

/// A code without `code.modes` counts as having one mode, number 0.
impl Code {
    pub fn has_modes(&self) -> bool {
        !self.modes.is_empty()
    }

    pub fn mode_count(&self) -> usize {
        self.modes.len().max(1)
    }

    /// The frozen set of a mode.
    pub fn frozen_in(&self, mode: usize) -> &FrozenSet {
        if self.has_modes() { &self.modes[mode] } else { &self.frozen }
    }

    /// The user's bits in a row of a mode.
    pub fn data_bits_in(&self, mode: usize) -> usize {
        self.frozen_in(mode).free().count() - self.crc.bits()
    }

    /// The code of a chain that stays in one mode.
    pub fn in_mode(&self, mode: usize) -> Self {
        self.with_only(self.frozen_in(mode).clone())
    }

    /// That of each mode.
    pub fn each_mode(&self) -> impl Iterator<Item = Self> {
        (0..self.mode_count()).map(|mode| self.in_mode(mode))
    }

    /// The mode of least K.
    pub fn strongest_mode(&self) -> usize {
        (0..self.mode_count()).min_by_key(|&mode| self.data_bits_in(mode)).unwrap_or(0)
    }

    /// The mode of greatest K.
    pub fn fastest_mode(&self) -> usize {
        (0..self.mode_count()).max_by_key(|&mode| self.data_bits_in(mode)).unwrap_or(0)
    }

    /// The code whose K lies halfway between those two. All modes share the scaling that suits it.
    pub fn middle(&self) -> Self {
        if !self.has_modes() {
            return self.clone();
        }
        let [most, fewest] = [self.strongest_mode(), self.fastest_mode()].map(|mode| self.modes[mode].frozen().count());
        self.with_only(FrozenSet::polarisation_weight(self.row_bits(), most.midpoint(fewest)))
    }

    fn with_only(&self, frozen: FrozenSet) -> Self {
        Self { frozen, modes: Vec::new(), ..self.clone() }
    }
}

/// The mode of each block of one chain: a list that repeats, until the user chooses a mode.
#[derive(Clone)]
pub struct ModeSequence {
    repeated: Vec<usize>,
    /// The blocks before the present one.
    blocks: u64,
    /// The first block of each mode that was chosen, and that mode. The oldest may be in force.
    choices: VecDeque<(u64, usize)>,
}

impl ModeSequence {
    /// `repeated` is not empty.
    pub fn new(repeated: &[usize]) -> Self {
        Self { repeated: repeated.into(), blocks: 0, choices: VecDeque::new() }
    }

    /// The mode of the present block.
    pub fn present(&self) -> usize {
        match self.choices.front() {
            Some(&(first, mode)) if first <= self.blocks => mode,
            _ => self.repeated[(self.blocks % self.repeated.len() as u64) as usize],
        }
    }

    /// Gives that mode, and goes on to the next block.
    pub fn advance(&mut self) -> usize {
        let mode = self.present();
        self.blocks += 1;
        self.drop_old_choices();
        mode
    }

    /// Chooses the mode from a block on, which counts from 0 and is no earlier than that of the last choice.
    pub fn choose_from(&mut self, block: u64, mode: usize) {
        self.choices.pop_back_if(|(first, _)| *first == block);
        self.choices.push_back((block, mode));
        self.drop_old_choices();
    }

    /// The same from the present block on or, if that `has_begun`, from the next.
    pub fn choose(&mut self, mode: usize, has_begun: bool) {
        self.choose_from(self.blocks + u64::from(has_begun), mode);
    }

    fn drop_old_choices(&mut self) {
        while self.choices.get(1).is_some_and(|&(first, _)| first <= self.blocks) {
            self.choices.pop_front();
        }
    }
}

#[test]
fn a_choice_replaces_the_list_from_its_block_on() {
    let mut modes = ModeSequence::new(&[1, 0]);
    modes.choose_from(3, 5);
    modes.choose_from(5, 6);
    modes.choose_from(5, 7);
    assert_eq!([0; 7].map(|_| modes.advance()), [1, 0, 1, 5, 5, 7, 7]);
    modes.choose(2, false);
    modes.choose(3, true);
    assert_eq!([0; 3].map(|_| modes.advance()), [2, 3, 3]);
}
