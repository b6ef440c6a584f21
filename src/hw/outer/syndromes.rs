//! Adds up the syndromes of a lane, a beat at a time, by Horner's rule.

use super::{Shape, field::Field};
use crate::hdl::{Builder, Bus, Operand, Unit, Wire, ports};

ports! {
    pub struct Symbols {
        /// A beat is here.
        valid: Wire,
        /// Start again from zero. It comes between blocks.
        clear: Wire,
        /// The lane's symbol in one row of the beat.
        symbol: Vec<Bus>,
    }

    pub struct Syndromes {
        /// One of a block's syndromes. All are zero if the lane is sound.
        syndrome: Vec<Bus>,
    }
}

pub(super) fn syndromes(shape: Shape, field: &Field) -> Unit<Symbols, Syndromes> {
    let mut m = Builder::new(format!("syndromes_{}bit", field.bits));
    let inputs = m.inputs(Symbols { symbol: field.symbols(shape.spec.rows_per_clock()), ..Symbols::default() });
    m.section("With each row, syndrome j is multiplied by alpha^j and takes the symbol.");
    let moves = m.flag("moves", inputs.valid | inputs.clear);
    let accumulate = |root: isize| {
        let sum = m.declare(&format!("syndrome_{root}"), field.bits);
        let weights = (0..).map(|age| field.alpha_to(root * age));
        let next = field.combination(weights.zip(inputs.symbol.iter().rev().chain([&sum])));
        m.update(&sum, next.only_if(inputs.valid)).when(moves).reset_to(0);
        sum
    };
    let syndrome = (0..shape.outer.parity_rows() as isize).map(accumulate).collect();
    m.finish(
        "The syndromes of one lane. They hold from a block's end until they are cleared.",
        &inputs,
        Syndromes { syndrome },
    )
}
