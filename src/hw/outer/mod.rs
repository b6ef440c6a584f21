//! The outer code: its encoder before the staircase's, and its decoder after.
//!
//! Each lane of a row is a symbol of its own Reed–Solomon word. docs/code.md has the equations.

mod decoder;
mod field;
mod parity;
mod search;
mod solver;
mod syndromes;

pub use decoder::{CorrectedBeat, DecidedBeat, outer_decoder};
pub use parity::{DataBeat, outer_encoder};

use crate::{
    code::{Lane, Outer},
    config::Spec,
    hdl::{Bus, Ports},
};

/// The sizes that all parts go by.
#[derive(Clone, Copy)]
struct Shape<'a> {
    spec: &'a Spec,
    outer: &'a Outer,
}

impl Shape<'_> {
    fn beat(self) -> Bus {
        Bus::zeros(self.spec.rows_per_clock() * self.spec.data_bits())
    }

    /// A lane's symbol in each row of a beat.
    fn symbols(self, beat: &Bus, lane: &Lane) -> Vec<Bus> {
        beat.split(self.spec.rows_per_clock()).iter().map(|row| row.slice(lane.columns.clone())).collect()
    }

    /// The beat that has these symbols, which are given lane by lane.
    fn beat_of(self, lanes: &[Vec<Bus>]) -> Bus {
        Bus::join((0..self.spec.rows_per_clock()).flat_map(|row| lanes.iter().map(move |lane| &lane[row])))
    }
}
