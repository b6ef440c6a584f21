//! The encoder: V_b = Π(U_b·G ⊕ X_{b−1}), and X_b = V_b·G or V_b. docs/overlap.md has the general form.

use super::{
    Block, Engine,
    lanes::{butterflies, crc_remainder},
    overlap,
};
use crate::{
    code::{Code, Coupling, FrozenSet, Overlap},
    engine::{paired, vectorised},
};

/// Rows whose CRCs are computed together.
const CRC_LANES: usize = 64;

/// Encodes one chain, block by block.
#[derive(Clone)]
pub struct Encoder {
    /// That of each mode.
    codes: Vec<Code>,
    engine: Engine,
    /// U_b, and then U_b·G ⊕ X_{b−1}. With an overlap it has all N positions.
    word: Block<u8>,
    /// X_{b−1}, and then X_b.
    sent: Block<u8>,
    odd_block: bool,
}

impl Encoder {
    /// A staircase takes `code.block_rows()` rows at a time; a plain polar code takes any number.
    pub fn new(code: &Code, rows: usize, engine: Engine) -> Self {
        let word = Block::zeros(rows, if code.overlap.is_some() { code.n } else { code.row_bits() });
        Self {
            codes: code.each_mode().collect(),
            engine,
            word,
            sent: Block::zeros(rows, code.row_bits()),
            odd_block: true,
        }
    }

    /// The width of `data` tells its mode, since no two modes have the same.
    pub fn encode(&mut self, data: &Block<u8>) -> &Block<u8> {
        let Self { codes, word, sent, odd_block, .. } = self;
        let code = match &codes[..] {
            [only] => only,
            _ => codes.iter().find(|code| code.data_bits() == data.width()).expect("the data is that of a mode"),
        };
        vectorised!(self.engine, {
            place(code, data, word);
            match &code.overlap {
                Some(overlap) => send_with_overlap(code, overlap, word, sent, *odd_block),
                None => send(code, word, sent, *odd_block),
            }
        });
        self.odd_block ^= true;
        &self.sent
    }

    /// Goes on as if the last block had been sent as `sent`.
    pub fn continue_from(&mut self, sent: Block<u8>) {
        self.sent = sent;
    }
}

/// From U_b in `word` and X_{b−1} in `sent`, to X_b in `sent`.
#[inline(always)]
fn send(code: &Code, word: &mut Block<u8>, sent: &mut Block<u8>, odd_block: bool) {
    let rows = word.rows();
    if code.is_systematic {
        complete_codeword(&code.frozen, 0, word.elements_mut(), rows);
    } else {
        butterflies(word.elements_mut(), rows, |a, b| a ^ b);
    }
    if code.is_staircase() {
        for (bit, previous) in paired(word.elements_mut(), sent.elements()) {
            *bit ^= previous;
        }
        sent.interleave(word, &code.interleaver, odd_block);
    } else {
        for position in 0..word.width() {
            sent.column_mut(code.place_of(position)).copy_from_slice(word.column(position));
        }
    }
    if code.coupling == Coupling::Transform {
        butterflies(sent.elements_mut(), rows, |a, b| a ^ b);
    }
}

/// The same for rows that are their uncoupled bits and then T_b.
#[inline(always)]
fn send_with_overlap(code: &Code, overlap: &Overlap, word: &mut Block<u8>, sent: &mut Block<u8>, odd_block: bool) {
    overlap::complete_codeword(overlap, word, sent.columns(code.uncoupled_bits()..code.row_bits()));
    let mut shared = Block::zeros(word.rows(), overlap.bits());
    shared.interleave(&word.columns(overlap.coupled().iter().copied()), &code.interleaver, odd_block);
    if code.coupling == Coupling::Transform {
        overlap::transform(overlap, &mut shared, |a, b| a ^ b);
    }
    *sent = word.columns(overlap.uncoupled().iter().copied()).beside(&shared);
}

/// Systematic encoding, for any frozen set: fills in the frozen positions so that each row is a codeword.
///
/// `columns` holds the positions from `first` on. A codeword is `[a ⊕ b, b]`, where a and b are codewords of the two
/// halves of the frozen set. So the second half is completed first, and it gives the free positions of a.
fn complete_codeword(frozen: &FrozenSet, first: usize, columns: &mut [u8], rows: usize) {
    if columns.len() == rows {
        if frozen.contains(first) {
            columns.fill(0);
        }
        return;
    }
    let add = |sum: &mut [u8], term: &[u8]| sum.iter_mut().zip(term).for_each(|(sum, term)| *sum ^= term);
    let (upper, lower) = columns.split_at_mut(columns.len() / 2);
    complete_codeword(frozen, first + upper.len() / rows, lower, rows);
    add(upper, lower);
    complete_codeword(frozen, first, upper, rows);
    add(upper, lower);
}

/// Puts the data and then the CRC in the free positions, and zeros in the others.
#[inline(always)]
fn place(code: &Code, data: &Block<u8>, word: &mut Block<u8>) {
    word.elements_mut().fill(0);
    let data_bits = data.width();
    for (index, position) in code.free_positions().take(data_bits).enumerate() {
        word.column_mut(position).copy_from_slice(data.column(index));
    }
    if code.crc.bits() == 0 {
        return;
    }
    for first_row in (0..data.rows()).step_by(CRC_LANES) {
        let message: Vec<_> = (0..data_bits).map(|index| data.load::<CRC_LANES>(first_row, index)).collect();
        for (position, bit) in code.free_positions().skip(data_bits).zip(crc_remainder(code.crc, message.iter())) {
            word.store(first_row, position, bit);
        }
    }
}
