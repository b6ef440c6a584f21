//! The encoder's interleaver: two banks of M × M flip-flops, one filled while the other is read.
//!
//! Each block depends on all of the one before, so the way through here must be short. A RAM's
//! latency would idle the encoder for a fifth of its time.

use crate::{
    code::Interleaver,
    hdl::{Builder, Bus, Module, Wire, mux},
};
use std::rc::Rc;

pub fn bit_interleaver(interleaver: &Interleaver, side: usize) -> Rc<Module> {
    let mut m = Builder::default();
    let mut data = m.input("data", side, "");
    let write_bank = m.input_flag("write_bank", "the other bank is read");
    let shift = m.input("shift", 2, "for each bank: a row goes in or comes out");
    let mirrored = |row: &Bus| row.iter().rev().copied().collect::<Bus>();
    let is_odd =
        interleaver.sigma().is_none().then(|| ["write_is_odd", "read_is_odd"].map(|name| m.input_flag(name, "")));
    if let Some([write_is_odd, _]) = is_odd {
        data = m.wire("turned", mux(write_is_odd, &data, mirrored(&data)));
    }

    let mut outputs = Vec::new();
    for index in 0..2 {
        // Rows move towards the top, so after a block stage s holds row M − 1 − s.
        let bank = m.declare(&format!("bank_{index}"), side * side);
        let stages = bank.lanes(side);
        let by_role = |written: Bus, read: Bus| {
            if index == 1 { mux(write_bank, written, read) } else { mux(write_bank, read, written) }
        };
        let mut output = vec![Wire::Zero; side];
        let next = match interleaver.sigma() {
            // Reading turns each lane as a ring, past a tap that is j rows behind.
            Some(sigma) => {
                (0..side).for_each(|j| output[sigma[j]] = stages[(j + side - 1) % side][j]);
                let head = m.wire(&format!("head_{index}"), by_role(data.clone(), stages[side - 1].clone()));
                head.with(&bank).resized(bank.len()).into()
            }
            // Reading moves the columns out sideways.
            None => {
                (0..side).for_each(|j| output[j] = stages[side - 1 - j][0]);
                by_role(data.with(&bank).resized(bank.len()), bank.slice(1..bank.len()).with(bank.top()))
            }
        };
        m.update(&bank, next).when(shift[index]);
        outputs.push(output.into_iter().collect::<Bus>());
    }
    let mut row = m.wire("row", mux(write_bank, &outputs[0], &outputs[1]));
    if let Some([_, read_is_odd]) = is_odd {
        row = m.wire("turned_back", mux(read_is_odd, mirrored(&row), &row));
    }
    let interleaved = m.register("interleaved", row);
    m.output("interleaved", interleaved, "a clock after `shift`");
    m.finish(
        "bit_interleaver",
        "Two banks of a block each. One is filled row by row while the other is read interleaved.",
    )
}
