//! Operations on hard bits: the polar transform and the CRC.

use crate::{
    code::Code,
    hdl::{Bus, Expr, Operand, Pipeline, Wire, ports},
    hw::options::levels,
};

ports! {
    /// What a component decoder makes of a row.
    pub struct Decisions {
        /// The information bits.
        data: Bus,
        /// They do not match the row's CRC.
        crc_failed: Option<Wire>,
    }
}

/// Bit-by-bit XOR in which known zeros cost nothing. `gates` makes the XOR of the other bits.
pub fn xor_with(a: &[Wire], b: &[Wire], gates: impl FnOnce(Expr) -> Bus) -> Vec<Wire> {
    let needs_gate = |j: &usize| a[*j] != Wire::Zero && b[*j] != Wire::Zero;
    let gated: Vec<usize> = (0..a.len()).filter(needs_gate).collect();
    let mut sum: Vec<Wire> = a.iter().zip(b).map(|(&a, &b)| if a == Wire::Zero { b } else { a }).collect();
    if !gated.is_empty() {
        let pick = |row: &[Wire]| gated.iter().map(|&j| row[j]).collect::<Bus>();
        gated.iter().zip(gates(&pick(a) ^ pick(b)).iter()).for_each(|(&j, &wire)| sum[j] = wire);
    }
    sum
}

/// x·G. `gates` makes each level of XORs, and is told the level's span.
pub fn transform_with(row: &[Wire], mut gates: impl FnMut(usize, Expr) -> Bus) -> Bus {
    let mut row = row.to_vec();
    for span in (0..row.len().ilog2()).map(|level| 1 << level) {
        let upper: Vec<usize> = (0..row.len()).filter(|position| position & span == 0).collect();
        let (a, b): (Vec<Wire>, Vec<Wire>) = upper.iter().map(|&j| (row[j], row[j + span])).unzip();
        upper.iter().zip(xor_with(&a, &b, |sums| gates(span, sums))).for_each(|(&j, wire)| row[j] = wire);
    }
    row.into_iter().collect()
}

pub fn transform(pipeline: &mut Pipeline, label: &str, row: &[Wire]) -> Bus {
    transform_with(row, |_, sums| pipeline.gates(label, levels::GATE, sums))
}

/// Folds any number of bits into one, four at a time.
fn reduce(pipeline: &mut Pipeline, label: &str, bits: &[Wire], gate: fn(Expr) -> Expr) -> Wire {
    match bits {
        [] => Wire::Zero,
        [bit] => *bit,
        _ => {
            let mut fold = |four: &[Wire]| match four {
                [bit] => *bit,
                _ => pipeline.gates(label, levels::LOOKUP, gate(four.iter().copied().collect::<Bus>().into()))[0],
            };
            let folded: Vec<Wire> = bits.chunks(4).map(&mut fold).collect();
            reduce(pipeline, label, &folded, gate)
        }
    }
}

fn crc_of(pipeline: &mut Pipeline, code: &Code, data: &[Wire]) -> Bus {
    let parity = |set: Vec<usize>| {
        let bits: Vec<Wire> = set.iter().rev().map(|&index| data[index]).collect();
        reduce(pipeline, "crc", &bits, Expr::parity)
    };
    code.crc.parity_sets(data.len()).into_iter().map(parity).collect()
}

/// The data and its CRC in the free positions, and zeros in the others.
pub fn place(pipeline: &mut Pipeline, code: &Code, data: &Bus) -> Vec<Wire> {
    let mut word = vec![Wire::Zero; code.row_bits()];
    let payload = data.with(crc_of(pipeline, code, data));
    code.frozen.free().zip(payload.iter()).for_each(|(position, &bit)| word[position] = bit);
    word
}

/// The codeword of the data and its CRC, which fill the free positions of u or, in a systematic code, of u·G.
pub fn encode_row(pipeline: &mut Pipeline, code: &Code, data: &Bus) -> Bus {
    let mut word = place(pipeline, code, data);
    if code.is_systematic {
        for pass in 1..code.frozen.systematic_passes() {
            word = transform(pipeline, &format!("pass{pass}"), &word).to_vec();
            code.frozen.frozen().for_each(|position| word[position] = Wire::Zero);
        }
    }
    transform(pipeline, "transform", &word)
}

/// The data bits of a row of U, or of a systematic codeword, and, if the code has a CRC, whether that failed.
pub fn check_row(pipeline: &mut Pipeline, code: &Code, word: &[Wire]) -> Decisions {
    let payload: Bus = code.frozen.free().map(|position| word[position]).collect();
    let data = payload.resized(code.data_bits());
    if code.crc.bits() == 0 {
        return Decisions { data, crc_failed: None };
    }
    let differences = &crc_of(pipeline, code, &data) ^ payload.slice(data.len()..payload.len());
    let differences = pipeline.gates("crc_differences", levels::GATE, differences);
    Decisions { data, crc_failed: Some(reduce(pipeline, "crc_failed", &differences, Expr::any)) }
}
