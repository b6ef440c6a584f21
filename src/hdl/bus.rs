//! Wires and bundles of them. Slicing, joining and reordering a bus is only wiring.

use std::ops::{Deref, Range};

/// One bit: a constant, or a bit of one of the enclosing module's signals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Wire {
    #[default]
    Zero,
    One,
    Net {
        signal: u32,
        bit: u32,
    },
}

impl From<bool> for Wire {
    fn from(value: bool) -> Self {
        if value { Self::One } else { Self::Zero }
    }
}

/// Wires, least significant first.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Bus(Vec<Wire>);

/// The width, at least 1, of a number below `count`.
pub fn bits_for(count: usize) -> usize {
    count.next_power_of_two().ilog2().max(1) as usize
}

impl Bus {
    pub(super) fn of_signal(signal: usize, width: usize) -> Self {
        (0..width as u32).map(|bit| Wire::Net { signal: signal as u32, bit }).collect()
    }

    /// The low `width` bits of `value`.
    pub fn constant(value: usize, width: usize) -> Self {
        (0..width as u32).map(|bit| Wire::from(value.checked_shr(bit).unwrap_or(0) & 1 == 1)).collect()
    }

    pub fn zeros(width: usize) -> Self {
        Self::constant(0, width)
    }

    /// The first part is the least significant.
    pub fn join<'a>(parts: impl IntoIterator<Item = &'a Bus>) -> Self {
        parts.into_iter().flat_map(|part| part.iter().copied()).collect()
    }

    /// This bus with `high` above it.
    pub fn with(&self, high: impl Into<Bus>) -> Self {
        Self::join([self, &high.into()])
    }

    pub fn slice(&self, range: Range<usize>) -> Self {
        Self(self.0[range].to_vec())
    }

    /// Cut, or extended with zeros.
    pub fn resized(&self, width: usize) -> Self {
        self.iter().copied().chain(std::iter::repeat(Wire::Zero)).take(width).collect()
    }

    pub fn lanes(&self, width: usize) -> Vec<Self> {
        self.chunks(width).map(|lane| Self(lane.to_vec())).collect()
    }

    pub fn top(&self) -> Wire {
        self.0[self.len() - 1]
    }

    /// The value of a constant bus.
    pub(super) fn value(&self) -> usize {
        self.iter().rev().fold(0, |value, &wire| value << 1 | usize::from(wire == Wire::One))
    }

    pub fn is_constant(&self) -> bool {
        self.iter().all(|wire| !matches!(wire, Wire::Net { .. }))
    }
}

impl Deref for Bus {
    type Target = [Wire];

    fn deref(&self) -> &[Wire] {
        &self.0
    }
}

impl FromIterator<Wire> for Bus {
    fn from_iter<I: IntoIterator<Item = Wire>>(wires: I) -> Self {
        Self(wires.into_iter().collect())
    }
}

impl From<Wire> for Bus {
    fn from(wire: Wire) -> Self {
        Self(vec![wire])
    }
}

impl From<&Bus> for Bus {
    fn from(bus: &Bus) -> Self {
        bus.clone()
    }
}
