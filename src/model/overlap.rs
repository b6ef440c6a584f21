//! What a code with an [`Overlap`] does to whole blocks. T is the last m bits of each row that is sent.

use super::{
    Block,
    arithmetic::{Arithmetic, BoxPlus},
    lanes::butterflies,
};
use crate::{code::Overlap, engine::paired};

/// The graph of G_S on a block of m columns. With XOR for `combine` it multiplies by G_S, and with f it is the soft encoding.
#[inline(always)]
pub fn transform<T: Copy + Default>(overlap: &Overlap, block: &mut Block<T>, combine: impl Fn(T, T) -> T) {
    let rows = block.rows();
    for (upper, lower) in overlap.butterflies() {
        let (before, from_lower) = block.elements_mut().split_at_mut(lower * rows);
        for (upper, lower) in paired(&mut before[upper * rows..][..rows], &from_lower[..rows]) {
            *upper = combine(*upper, lower);
        }
    }
}

/// Takes u with anything in S, and makes it the codeword x that has `shared` there.
#[inline(always)]
pub fn complete_codeword(overlap: &Overlap, word: &mut Block<u8>, mut shared: Block<u8>) {
    transform(overlap, &mut shared, |a, b| a ^ b);
    for (column, &position) in overlap.inside().iter().enumerate() {
        word.column_mut(position).copy_from_slice(shared.column(column));
    }
    let rows = word.rows();
    butterflies(word.elements_mut(), rows, |a, b| a ^ b);
}

/// Takes the LLRs of x outside S, and makes them those of U·G, given the LLRs of the T that x has in S.
pub fn cancel_shared(overlap: &Overlap, llrs: &mut Block<f32>, shared: &Block<f32>) {
    // Row i of this is the codeword for U = 0 and the i-th unit vector as T.
    let bits = overlap.bits();
    let mut identity = Block::zeros(bits, bits);
    (0..bits).for_each(|index| identity[(index, index)] = 1);
    let mut codewords = Block::zeros(bits, bits + overlap.outside().len());
    complete_codeword(overlap, &mut codewords, identity);

    let arithmetic = BoxPlus::default();
    for (column, &position) in overlap.outside().iter().enumerate() {
        for term in (0..bits).filter(|&term| codewords[(term, position)] == 1) {
            for (llr, other) in paired(llrs.column_mut(column), shared.column(term)) {
                *llr = arithmetic.f(*llr, other);
            }
        }
    }
}

#[cfg(test)]
mod tests;
