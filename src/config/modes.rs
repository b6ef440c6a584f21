//! What a spec says of its modes. One without `code.modes` counts as having one, number 0.

use super::Spec;
use crate::{
    code::ModeSequence,
    error::{Error, refuse},
};

impl Spec {
    /// With `code.modes`, the information bits in a row of each mode. Without, there are none.
    ///
    /// ```
    /// let spec = polarstair::Spec::from_yaml("code: {n: 64, coupling: direct, modes: [52, 56]}")?;
    /// assert_eq!(spec.mode_data_bits(), [20, 24]);
    /// # Ok::<(), polarstair::Error>(())
    /// ```
    pub fn mode_data_bits(&self) -> Vec<usize> {
        (0..self.code.modes.len()).map(|mode| self.code.data_bits_in(mode)).collect()
    }

    /// The modes that a chain's blocks take in turn.
    pub(crate) fn modes_in_turn(&self) -> &[usize] {
        if self.block_modes.is_empty() { &[0] } else { &self.block_modes }
    }

    pub(crate) fn mode_sequence(&self) -> ModeSequence {
        ModeSequence::new(self.modes_in_turn())
    }

    /// The mode of every block, if all have the same.
    pub(crate) fn only_mode(&self) -> Option<usize> {
        let modes = self.modes_in_turn();
        modes.iter().all(|&mode| mode == modes[0]).then_some(modes[0])
    }

    /// The same spec, with every block in one mode.
    pub(crate) fn staying_in(&self, mode: usize) -> Self {
        Self { block_modes: self.code.has_modes().then_some(mode).into_iter().collect(), ..self.clone() }
    }

    /// The same spec without `code.block_modes`, which changes neither the hardware nor the wire format.
    pub(crate) fn with_any_modes(&self) -> Self {
        Self { block_modes: Vec::new(), ..self.clone() }
    }

    /// The code and the decoder of one mode by themselves, with no modes and no link.
    pub(crate) fn of_mode(&self, mode: usize) -> Self {
        Self { code: self.code.in_mode(mode), link: None, endpoint: None, ..self.with_any_modes() }
    }

    /// The rate of one mode, with every overhead charged.
    pub(crate) fn rate_in(&self, mode: usize) -> f64 {
        match (self.endpoint, self.link) {
            (Some(endpoint), _) => endpoint.in_mode(mode).rate(),
            (None, Some(link)) => link.in_mode(mode).rate(),
            (None, None) => self.block_data_bits_in(mode) as f64 / (self.block_rows() * self.row_bits()) as f64,
        }
    }

    /// The user's bits in a block of one mode, before any link.
    pub(crate) fn block_data_bits_in(&self, mode: usize) -> usize {
        self.data_rows() * self.code.data_bits_in(mode)
    }

    /// The same in a chain's first `blocks` blocks.
    pub(crate) fn data_bits_in_blocks(&self, blocks: u64) -> u64 {
        let modes = self.modes_in_turn();
        let bits_in = |modes: &[usize]| modes.iter().map(|&mode| self.block_data_bits_in(mode) as u64).sum::<u64>();
        let turns = blocks / modes.len() as u64;
        turns.saturating_mul(bits_in(modes)).saturating_add(bits_in(&modes[..(blocks % modes.len() as u64) as usize]))
    }

    /// The fewest blocks of a chain that hold so many of the user's bits.
    pub(crate) fn blocks_for_data_bits(&self, bits: u64) -> u64 {
        let turn_blocks = self.modes_in_turn().len() as u64;
        let turn_bits = self.data_bits_in_blocks(turn_blocks);
        let mut left = bits % turn_bits;
        let is_needed = |&&mode: &&usize| {
            let before = left;
            left = left.saturating_sub(self.block_data_bits_in(mode) as u64);
            before > 0
        };
        bits / turn_bits * turn_blocks + self.modes_in_turn().iter().take_while(is_needed).count() as u64
    }

    /// Refuses a link whose hardware could not change its mode.
    pub(super) fn check_link_takes_modes(&self) -> Result<(), Error> {
        if self.endpoint.is_some_and(|endpoint| endpoint.link.has_modes() && !endpoint.has_registers) {
            refuse!("an endpoint's registers choose among code.modes; set link.registers to axi-lite");
        }
        // The transmitter holds up to a word and two beats, and follows the start of one block at a time. An endpoint
        // takes three words to get ready for the next block.
        let beat_bits = self.rows_per_clock() * self.data_bits();
        let links = self.link.into_iter().map(|link| (link, 1)).chain(self.endpoint.map(|endpoint| (endpoint.link, 4)));
        for (link, words) in links.filter(|(link, _)| link.has_modes()) {
            let needed = (link.data_bits + 2 * beat_bits).max(words * link.data_bits);
            if link.least_payload_bits() < needed {
                refuse!(
                    "the least K of code.modes gives a payload of {} bits, and a link's hardware needs {needed} to change \
                     its mode; raise that K or code.rows, or lower link.data_bits or hardware.rows_per_clock",
                    link.least_payload_bits()
                );
            }
        }
        Ok(())
    }

    /// Refuses modes for some hardware that has no port for them.
    pub(crate) fn require_one_rate(&self, hardware: &str) -> Result<(), Error> {
        if self.code.has_modes() {
            refuse!("{hardware} has no port for a block's mode; set code.k in place of code.modes");
        }
        Ok(())
    }

    /// Refuses a number that is no index into `code.modes`.
    pub(crate) fn require_mode(&self, mode: usize) -> Result<(), Error> {
        match self.code.modes.len() {
            0 => refuse!("the config has no modes to choose from; set code.modes to some values of K"),
            count if mode >= count => {
                refuse!("there is no mode {mode}; give an index into code.modes, from 0 to {}", count - 1)
            }
            _ => Ok(()),
        }
    }
}
