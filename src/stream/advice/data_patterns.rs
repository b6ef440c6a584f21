//! Patterns in the data which suggest that a stream was made otherwise, though it decodes without fault.
//!
//! Some mistakes give another valid stream: the wrong sign, too large a K, and a CRC or an outer code that the config
//! does not have. Only the data can show them. Right data can have the same patterns, so they earn only a warning.

use crate::{
    code::{Code, Coupling, Crc, FrozenSet, Outer},
    config::Spec,
    formats::bits,
    model::{Block, Engine, OuterCode},
};
use std::collections::BTreeSet;

/// The nats by which the other sign must explain the bytes better than this one, and better than chance.
const BETTER_THAN_GIVEN: f64 = 5.0;
const BETTER_THAN_CHANCE: f64 = 7.0;
/// The different rows in which a pattern must hold.
const LEAST_ROWS: usize = 24;
/// The bytes of inverted text that chance does not give.
const LEAST_TEXT: usize = 16;

/// The data that it looks at.
pub fn data_bits_wanted(spec: &Spec) -> usize {
    spec.block_rows() * spec.data_bits() + (1 << 15)
}

/// `data` is the first bits of the stream's data.
pub fn suspicion(code: &Code, data: &[u8]) -> Option<String> {
    if code.flags_failures() {
        // Its CRC or outer code shows every other mistake.
        return code.outer.as_ref().and_then(|_| outer_code(code, data));
    }
    let rows: BTreeSet<&[u8]> = data.chunks_exact(code.data_bits()).collect();
    let smaller_k = || (!code.is_systematic && code.overlap.is_none()).then(|| smaller_k(code, &rows)).flatten();
    let other_config = || smaller_k().or_else(|| crc(code, &rows)).or_else(|| outer_code(code, data));
    let other_sign = "the data looks as if the samples have the other sign; add or remove --flip-sign";
    (rows.len() >= LEAST_ROWS)
        .then(other_config)
        .flatten()
        .or_else(|| has_other_sign(code, data).then(|| other_sign.into()))
}

/// The other sign flips the last bit of each row: in `direct` of the first block, and in a plain code of all.
/// The bytes that it leaves alone show which bytes are common. In a systematic code it flips every bit, which shows
/// only in text.
pub fn has_other_sign(code: &Code, data: &[u8]) -> bool {
    if code.is_systematic {
        let bytes = bits::pack(data);
        let mut text = bytes.iter().map(|byte| !byte).take_while(|&byte| byte != 0xff);
        return text.clone().count() >= LEAST_TEXT
            && text.all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace());
    }
    let width = code.data_bits();
    let reach = if code.is_staircase() { code.block_rows() * width } else { data.len() };
    if code.coupling == Coupling::Transform || code.overlap.is_some() || code.frozen.contains(code.row_bits() - 1) {
        return false;
    }
    let flips: Vec<u8> = (0..data.len()).map(|bit| u8::from(bit < reach && bit % width == width - 1)).collect();
    let mut bytes: Vec<(u8, u8)> = bits::pack(data).into_iter().zip(bits::pack(&flips)).collect();
    // Padding would swamp the counts.
    while bytes.last() == Some(&(0, 0)) {
        bytes.pop();
    }
    let mut counts = [0.5; 256];
    bytes.iter().filter(|(_, flips)| *flips == 0).for_each(|&(byte, _)| counts[usize::from(byte)] += 1.0);
    let mean = counts.iter().sum::<f64>() / 256.0;
    let evidence = |mask: u8| -> f64 {
        let changed = bytes.iter().filter(|(_, flips)| *flips != 0);
        changed.map(|&(byte, flips)| libm::log(counts[usize::from(byte ^ (flips & mask))] / mean)).sum()
    };
    evidence(0xff) > (evidence(0) + BETTER_THAN_GIVEN).max(BETTER_THAN_CHANCE)
}

/// The positions that a smaller K freezes are always zero.
fn smaller_k(code: &Code, rows: &BTreeSet<&[u8]>) -> Option<String> {
    let width = code.data_bits();
    let frozen = code.n - code.k();
    let is_zero: Vec<bool> = (0..width).map(|column| rows.iter().all(|row| row[column] == 0)).collect();
    // Text and small numbers have such bits too, in every byte or word.
    let is_periodic = |column: usize| (0..width).all(|words| is_zero[(column + 64 * words) % width]);
    let newly_frozen = |more: usize| -> Vec<usize> {
        let set = FrozenSet::polarisation_weight(code.row_bits(), frozen + more);
        code.frozen
            .free()
            .enumerate()
            .filter(|&(_, position)| set.contains(position))
            .map(|(column, _)| column)
            .collect()
    };
    let fits = |more: &usize| newly_frozen(*more).into_iter().all(|column| is_zero[column]);
    let more = (1..width).take_while(fits).last()?;
    let columns = newly_frozen(more);
    let is_only_pattern = (0..width).all(|column| !is_zero[column] || columns.contains(&column) || more >= 2);
    (is_only_pattern && !columns.into_iter().all(is_periodic)).then(|| {
        format!("the weakest positions are 0 in every row, as if the stream was made with code.k {}", code.k() - more)
    })
}

/// The last bits of each row are the CRC of the others.
fn crc(code: &Code, rows: &BTreeSet<&[u8]>) -> Option<String> {
    let generator = common_generator(rows)?;
    let bits = generator.ilog2() as usize;
    let is_default = Crc::new(bits).with_polynomial(generator) == Some(Crc::new(bits));
    let polynomial = if is_default { String::new() } else { format!(" and code.crc_polynomial {generator:#x}") };
    (bits < code.data_bits())
        .then(|| format!("every row ends in its CRC, as if the stream was made with code.crc_bits {bits}{polynomial}"))
}

/// The greatest polynomial that divides every row, if it could be the generator of a CRC.
fn common_generator(rows: &BTreeSet<&[u8]>) -> Option<u32> {
    let divisor = rows.iter().fold(Vec::new(), |divisor, row| greatest_divisor(divisor, trimmed(row)));
    (3..=Crc::MAX_BITS + 1).contains(&divisor.len()).then_some(())?;
    let generator = divisor.iter().fold(0, |high, &bit| high << 1 | u32::from(bit));
    // Data that repeats each byte, as grey pixels do, has a divisor with even powers only.
    (generator & 0xaaaa != 0).then_some(generator)
}

/// A polynomial over GF(2), highest power first, without leading zeros or factors of x.
fn trimmed(bits: &[u8]) -> Vec<u8> {
    let ends = bits.iter().position(|&bit| bit == 1).zip(bits.iter().rposition(|&bit| bit == 1));
    ends.map_or(Vec::new(), |(first, last)| bits[first..=last].to_vec())
}

/// Euclid's algorithm, on [`trimmed`] polynomials.
fn greatest_divisor(mut a: Vec<u8>, mut b: Vec<u8>) -> Vec<u8> {
    loop {
        if a.len() < b.len() {
            std::mem::swap(&mut a, &mut b);
        }
        match b.len() {
            0 => return a,
            1 => return b,
            _ => a.iter_mut().zip(&b).for_each(|(a, b)| *a ^= b),
        }
        a = trimmed(&a);
    }
}

/// The last rows of each block are the parity of the others. A stronger code's words are also words of the config's own.
fn outer_code(code: &Code, data: &[u8]) -> Option<String> {
    let rows = code.block_rows();
    let width = code.data_bits();
    let mut blocks: Vec<_> =
        data.chunks_exact(code.data_rows() * width).map(|bits| Block::from_rows(rows, width, bits)).collect();
    let own = OuterCode::new(code, Engine::fastest());
    let own_strength = code.parity_rows() / 2;
    blocks.iter_mut().for_each(|block| own.add_parity(block));
    let holds = |&strength: &usize| {
        let outer = Outer::new(strength, width);
        if rows > outer.most_rows() || 2 * outer.parity_rows() > rows {
            return false;
        }
        let outer = OuterCode::new(&Code { outer: Some(outer), ..code.clone() }, Engine::fastest());
        let has_its_parity = |block: &Block<u8>| {
            let mut encoded = block.clone();
            outer.add_parity(&mut encoded);
            encoded == *block
        };
        let nonzero_blocks = blocks.iter().filter(|block| block.elements().contains(&1)).count();
        let parity_bits = 2 * (strength - own_strength) * width * nonzero_blocks;
        parity_bits >= LEAST_ROWS && blocks.iter().all(has_its_parity)
    };
    let strength = (own_strength + 1..=Outer::MAX_STRENGTH).rev().find(holds)?;
    Some(format!("every block ends in its parity, as if the stream was made with code.outer_rows {strength}"))
}
