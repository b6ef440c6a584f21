//! Which RAM holds which part of a block, so that the block can be read back interleaved.
//!
//! A beat is written to one address of every bank. Each of its bits is wanted a fixed number of beats further down the
//! block. Bits that are wanted equally far down share a bank and its address generator. So may those that lie a few
//! beats further, at the price of delay lines that take out the **skew**.

use crate::code::Interleaver;
use std::iter::successors;

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    /// Π
    Interleave,
    /// Π⁻¹
    Deinterleave,
}

/// One bit of a beat. They count through the beat, row by row.
#[derive(Clone, Copy)]
pub struct Bit {
    /// Its place in the beat that is written.
    pub from: usize,
    /// Its place in the beat that is read.
    pub to: usize,
    /// When beat t is read, it comes from beat t + `ahead`, cyclically.
    pub ahead: usize,
}

/// The bits that share a RAM word, the least far ahead first.
#[derive(Clone)]
pub struct Bank(pub Vec<Bit>);

impl Bank {
    pub fn width(&self) -> usize {
        self.0.len()
    }

    /// The bank is addressed for its first bit.
    pub fn ahead(&self) -> usize {
        self.0[0].ahead
    }

    /// How many beats each bit is ahead of the first.
    pub fn leads(&self) -> impl Iterator<Item = usize> {
        self.0.iter().map(|bit| bit.ahead - self.ahead())
    }

    pub fn skew(&self) -> usize {
        self.0[self.width() - 1].ahead - self.ahead()
    }
}

/// The shape of a beat.
#[derive(Clone, Copy)]
pub struct Beat {
    pub rows: usize,
    pub positions: usize,
    /// Bits at each position of a row.
    pub element_bits: usize,
}

/// The bits of a beat, the least far ahead first. For `std` they make the diagonal that its rotators need.
///
/// The order is cyclic, so it starts after the widest gap. `ahead` then counts on past the block's end.
pub fn bits(interleaver: &Interleaver, beat: Beat, direction: Direction) -> Vec<Bit> {
    let rows = interleaver.rows();
    let beats = rows / beat.rows;
    let place = |row: usize, position: usize| (row * beat.positions + position) * beat.element_bits;
    let mut bits = Vec::new();
    for (row, position) in (0..beat.rows).flat_map(|row| (0..beat.positions).map(move |j| (row, j))) {
        let (from, to, shift) = match (interleaver.sigma().zip(interleaver.shifts()), direction) {
            (Some((sigma, shifts)), Direction::Deinterleave) => (sigma[position], position, shifts[position]),
            (Some((sigma, shifts)), Direction::Interleave) => (position, sigma[position], rows - shifts[position]),
            (None, _) => (position, position, rows - position),
        };
        let source_row = (row + shift) % rows;
        bits.extend((0..beat.element_bits).map(|bit| Bit {
            from: place(source_row % beat.rows, from) + bit,
            to: place(row, to) + bit,
            ahead: source_row / beat.rows,
        }));
    }
    bits.sort_by_key(|bit| (bit.ahead, bit.from));

    let gap_before = |index: usize| match index.checked_sub(1) {
        Some(before) => bits[index].ahead - bits[before].ahead,
        None => bits[0].ahead + beats - bits[bits.len() - 1].ahead,
    };
    let start = (0..bits.len()).rev().max_by_key(|&index| gap_before(index)).unwrap_or(0);
    bits[..start].iter_mut().for_each(|bit| bit.ahead += beats);
    bits.rotate_left(start);
    bits
}

/// What the banks of one store are made of.
#[derive(Clone, Copy)]
pub struct Rams {
    /// The words in a bank.
    pub depth: usize,
    /// The widest word of the target's block RAM.
    pub ram_width: usize,
}

impl Rams {
    /// Logic cells for each bit of block RAM width: 11 in an LFE5U-85F and in an iCE40UP5K, and 12 in an LFE5U-25F.
    const CELLS_FOR_EACH_BIT: usize = 11;
    /// Logic cells in a bank's address generator, roughly. It only settles ties.
    const ADDRESS_CELLS: usize = 8;

    /// The logic cells that the RAMs of a bank are worth, with the muxes between those that are stacked.
    fn cost(self, width: usize) -> usize {
        let words = if self.ram_width > 16 { 512 } else { 256 };
        let shapes =
            successors(Some((words, self.ram_width)), |&(words, bits)| (bits > 1).then_some((2 * words, bits / 2)));
        let cost = |(words, bits): (usize, usize)| {
            let stacked = self.depth.div_ceil(words);
            stacked * width.div_ceil(bits) * Self::CELLS_FOR_EACH_BIT * self.ram_width + (stacked - 1) * width
        };
        Self::ADDRESS_CELLS + shapes.map(cost).min().unwrap_or(0)
    }
}

/// Cuts sorted bits into the banks that cost least, none with more than `most_skew`.
///
/// Each beat of a bank's skew costs a register for each of its bits, and each bit that is ahead of the first a mux.
pub fn banks(bits: &[Bit], rams: Rams, most_skew: usize) -> Vec<Bank> {
    let ram_costs: Vec<usize> = (0..=rams.ram_width).map(|width| rams.cost(width)).collect();
    // For each first bit: the least cost of the banks from there on, and the width of the first of them.
    let mut best = vec![(0, 0); bits.len() + 1];
    for (start, first) in bits.iter().enumerate().rev() {
        let in_reach = bits[start..].iter().take(rams.ram_width).take_while(|bit| bit.ahead <= first.ahead + most_skew);
        let mut muxes = 0;
        let costs = (1..).zip(in_reach).map(|(width, last)| {
            let skew = last.ahead - first.ahead;
            muxes += usize::from(skew > 0);
            (ram_costs[width] + skew * width + muxes + best[start + width].0, width)
        });
        best[start] = costs.min_by_key(|&(cost, width)| (cost, usize::MAX - width)).expect("a bit fits a bank");
    }

    let mut banks: Vec<Bank> = Vec::new();
    let mut start = 0;
    while start < bits.len() {
        let bank = Bank(bits[start..][..best[start].1].to_vec());
        start += bank.width();
        match banks.last_mut() {
            // RAMs with the same addresses share a generator.
            Some(last) if last.ahead() == bank.ahead() + bank.skew() => last.0.extend(bank.0),
            _ => banks.push(bank),
        }
    }
    banks
}
