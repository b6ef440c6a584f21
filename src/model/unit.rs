//! An arithmetic on many rows at once.

use super::{arithmetic::Arithmetic, engine::Engine};

/// An arithmetic, `L` lanes wide, and the instruction set that it runs on.
#[derive(Clone, Copy)]
pub struct Unit<A, const L: usize> {
    pub arithmetic: A,
    pub engine: Engine,
}

pub type Llrs<A, const L: usize> = [<A as Arithmetic>::Llr; L];
pub type Metrics<A, const L: usize> = [<A as Arithmetic>::Metric; L];
