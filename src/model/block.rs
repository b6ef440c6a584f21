//! A block of rows, stored position by position so that a vector spans rows.

use super::{
    lanes::{Lane, lanes, select},
    transpose::deal,
};
use crate::{
    code::Interleaver,
    engine::{mapped, paired},
};
use std::ops::{Index, IndexMut};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Block<T> {
    rows: usize,
    elements: Vec<T>,
}

impl<T: Copy + Default> Block<T> {
    pub fn zeros(rows: usize, width: usize) -> Self {
        Self { rows, elements: vec![T::default(); rows * width] }
    }

    /// From values in the order sent, row by row. Missing values are zero.
    pub fn from_rows(rows: usize, width: usize, values: &[T]) -> Self {
        if width.is_power_of_two() && values.len() == rows * width {
            return Self { rows, elements: deal(values, width).into_owned() };
        }
        let mut block = Self::zeros(rows, width);
        for (row, values) in values.chunks(width).enumerate() {
            block.elements.chunks_exact_mut(rows).zip(values).for_each(|(column, &value)| column[row] = value);
        }
        block
    }

    pub fn map<U>(&self, change: impl Fn(T) -> U) -> Block<U> {
        Block { rows: self.rows, elements: self.elements.iter().map(|&element| change(element)).collect() }
    }

    /// [`map`](Self::map) in vectors, for a `change` that has no branch.
    #[inline(always)]
    pub fn map_fast<U>(&self, change: impl Fn(T) -> U + Copy) -> Block<U> {
        Block { rows: self.rows, elements: mapped(&self.elements, change) }
    }

    /// A block of these columns, in this order.
    pub fn columns(&self, positions: impl IntoIterator<Item = usize>) -> Self {
        Self {
            rows: self.rows,
            elements: positions.into_iter().flat_map(|position| self.column(position)).copied().collect(),
        }
    }

    /// This block with the columns of `other` after its own.
    pub fn beside(&self, other: &Self) -> Self {
        Self { rows: self.rows, elements: [self.elements(), other.elements()].concat() }
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn width(&self) -> usize {
        self.elements.len().checked_div(self.rows).unwrap_or(0)
    }

    pub fn row(&self, row: usize) -> impl Iterator<Item = T> {
        self.elements.iter().skip(row).step_by(self.rows.max(1)).copied()
    }

    /// The first `rows` rows in the order sent.
    pub fn first_rows(&self, rows: usize) -> Vec<T> {
        if !self.rows.is_power_of_two() {
            return (0..rows).flat_map(|row| self.row(row)).collect();
        }
        let mut values = deal(&self.elements, self.rows).into_owned();
        values.truncate(rows * self.width());
        values
    }

    /// Every value, position by position.
    pub fn elements(&self) -> &[T] {
        &self.elements
    }

    pub fn elements_mut(&mut self) -> &mut [T] {
        &mut self.elements
    }

    #[inline(always)]
    pub fn column(&self, position: usize) -> &[T] {
        &self.elements[position * self.rows..][..self.rows]
    }

    #[inline(always)]
    pub fn column_mut(&mut self, position: usize) -> &mut [T] {
        &mut self.elements[position * self.rows..][..self.rows]
    }

    /// One position of the `L` rows from `first_row` on. Lanes past the last row are zero.
    #[inline(always)]
    pub(super) fn load<const L: usize>(&self, first_row: usize, position: usize) -> [T; L] {
        let column = &self.column(position)[first_row..];
        match column.first_chunk() {
            Some(&lanes) => lanes,
            None => padded(column),
        }
    }

    /// [`load`](Self::load), but lanes past the last row stay as they are. For a short block that is faster.
    #[inline(always)]
    pub(super) fn load_into<const L: usize>(&self, first_row: usize, position: usize, lanes: &mut [T; L]) {
        let column = &self.column(position)[first_row..];
        match column.first_chunk() {
            Some(chunk) => *lanes = *chunk,
            None => copy_start(&mut lanes[..column.len()], column),
        }
    }

    #[inline(always)]
    pub(super) fn store<const L: usize>(&mut self, first_row: usize, position: usize, lanes: [T; L]) {
        let column = &mut self.column_mut(position)[first_row..];
        match column.first_chunk_mut() {
            Some(chunk) => *chunk = lanes,
            None => copy_start(column, &lanes),
        }
    }
}

// Out of line, since merged with the whole-vector case it would make that a call to memcpy too.
#[inline(never)]
fn padded<T: Copy + Default, const L: usize>(values: &[T]) -> [T; L] {
    let mut lanes = [T::default(); L];
    lanes[..values.len()].copy_from_slice(values);
    lanes
}

/// Fills `target` from the start of `source`. For a short block's column that is one move, and not a call.
#[inline(always)]
fn copy_start<T: Copy>(target: &mut [T], source: &[T]) {
    // Out of line, since merged with the others it would make them calls to memcpy too.
    #[inline(never)]
    fn of_any_length<T: Copy>(target: &mut [T], source: &[T]) {
        target.copy_from_slice(&source[..target.len()]);
    }
    #[inline(always)]
    fn of_length<T: Copy, const N: usize>(target: &mut [T], source: &[T]) -> Option<()> {
        *<&mut [T; N]>::try_from(target).ok()? = *source.first_chunk()?;
        Some(())
    }
    let is_copied = of_length::<T, 32>(target, source).is_some()
        || of_length::<T, 16>(target, source).is_some()
        || of_length::<T, 8>(target, source).is_some();
    if !is_copied {
        of_any_length(target, source);
    }
}

impl<T: Lane> Block<T> {
    /// Sets this block to Π(`source`).
    #[inline(always)]
    pub fn interleave(&mut self, source: &Self, interleaver: &Interleaver, odd_block: bool) {
        for position in 0..self.width() {
            match (interleaver.sigma(), interleaver.shifts()) {
                (Some(sigma), Some(shifts)) => {
                    source.rotate_column(position, shifts[position], self.column_mut(sigma[position]));
                }
                _ => (0..self.rows)
                    .for_each(|row| self[interleaver.destination(odd_block, row, position)] = source[(row, position)]),
            }
        }
    }

    /// Sets this block to Π⁻¹(`source`).
    #[inline(always)]
    pub fn deinterleave(&mut self, source: &Self, interleaver: &Interleaver, odd_block: bool) {
        let rows = self.rows;
        for position in 0..self.width() {
            match (interleaver.sigma(), interleaver.shifts()) {
                (Some(sigma), Some(shifts)) => {
                    source.rotate_column(sigma[position], rows - shifts[position], self.column_mut(position));
                }
                _ => (0..rows)
                    .for_each(|row| self[(row, position)] = source[interleaver.destination(odd_block, row, position)]),
            }
        }
    }

    /// Copies a column to `target`, with row r going to row (r + `distance`) mod R.
    #[inline(always)]
    fn rotate_column(&self, position: usize, distance: usize, target: &mut [T]) {
        const L: usize = 32;
        let rows = self.rows;
        let is_at_edge = position == 0 || (position + 1) * rows == self.elements.len();
        if rows < L {
            // Two copies end to end hold every rotation.
            let mut twice = [T::default(); 2 * L];
            copy_start(&mut twice[..rows], self.column(position));
            copy_start(&mut twice[rows..2 * rows], self.column(position));
            return copy_start(target, &twice[rows - distance..]);
        }
        if rows >= 8 * L || is_at_edge {
            let (stays, wraps) = self.column(position).split_at(rows - distance);
            target[distance..].copy_from_slice(stays);
            return target[..distance].copy_from_slice(wraps);
        }
        // Short copies of varying length are slow. With a column on either side to overrun into, blend
        // two whole vectors instead.
        let (stays, wraps) = self.elements[position * rows - distance..][..2 * rows].split_at(rows);
        for (index, (target, stays)) in paired(target.as_chunks_mut::<L>().0, stays.as_chunks::<L>().0).enumerate() {
            let wraps = wraps.as_chunks::<L>().0[index];
            let wrapped = distance.saturating_sub(index * L).min(L) as u8;
            *target = select(lanes!(l => u8::from((l as u8) < wrapped)), wraps, stays);
        }
    }
}

/// Indexed by `(row, position)`.
impl<T> Index<(usize, usize)> for Block<T> {
    type Output = T;

    fn index(&self, (row, position): (usize, usize)) -> &T {
        &self.elements[position * self.rows + row]
    }
}

impl<T> IndexMut<(usize, usize)> for Block<T> {
    fn index_mut(&mut self, (row, position): (usize, usize)) -> &mut T {
        &mut self.elements[position * self.rows + row]
    }
}
