//! Reads a block along its diagonals: lane s gives row (r + s) mod M when row r is asked for.
//!
//! A RAM for each lane would do that with an adder, and waste most of each block RAM. So `group`
//! neighbouring lanes share a bank, which is addressed for the first of them. The others are then
//! early by up to `group` − 1 rows, and short delay lines put that right.

use super::Access;
use crate::hdl::{Builder, Bus, Module, Operand, Wire, bits_for, mux, ports, ram};
use std::rc::Rc;

#[derive(Clone, Copy)]
pub struct Diagonal {
    /// Rows in a block, and lanes in a row.
    pub side: usize,
    pub lane_bits: usize,
    /// Lanes in a bank.
    group: usize,
}

impl Diagonal {
    /// Clocks through the address register, the RAM and the register after it.
    pub const BANK_LATENCY: usize = 3;

    pub fn new(side: usize, lane_bits: usize, ram_width: usize) -> Self {
        let banks = side.div_ceil(ram_width / lane_bits);
        Self { side, lane_bits, group: side.div_ceil(banks) }
    }

    pub fn deskew_latency(self) -> usize {
        if self.group > 1 { self.group } else { 0 }
    }

    /// The row that each bank is to read, a clock after `row`.
    pub fn address_generator(self) -> Rc<Module> {
        let mut m = Builder::default();
        let row = m.input("row", bits_for(self.side), "");
        let offsets = (0..self.side).step_by(self.group);
        let rows: Vec<Bus> =
            offsets.map(|offset| m.register(&format!("row_plus_{offset}"), row.plus(offset))).collect();
        m.output("bank_rows", Bus::join(&rows), "");
        m.finish("address_generator", format!("The row that each bank of {} lanes reads, a clock later.", self.group))
    }

    /// The banks. Each is written once and read once a clock, so none is ever in conflict.
    pub fn banks(self, role: &str, buffers: usize) -> Rc<Module> {
        let mut m = Builder::default();
        let write = Access::input(&mut m, "write", buffers, self.side);
        let data = m.input("write_data", self.side * self.lane_bits, "");
        let enable = m.input_flag("read_enable", "");
        let buffer = m.input("read_buffer", bits_for(buffers), "");
        let row_bits = write.row.len();
        let rows = m.input("bank_rows", self.side.div_ceil(self.group) * row_bits, "").lanes(row_bits);

        let mut words = Vec::new();
        for (index, (data, row)) in data.lanes(self.group * self.lane_bits).iter().zip(rows).enumerate() {
            let connections = ports![
                write_enable: write.enable, write_address: write.address(buffers), write_data: data,
                read_enable: enable, read_address: row.with(&buffer),
            ];
            let bank = ram(role, buffers * self.side, data.len());
            words.push(m.instance(&format!("bank_{index}"), &bank, &connections)["read_data"].clone());
        }
        let read_data = m.register("read_data", Bus::join(&words));
        m.output("read_data", read_data, "two clocks after the address");
        m.finish(format!("{role}_banks"), format!("{buffers} blocks, in banks of {} lanes.", self.group))
    }

    /// Moves each lane ahead by its place in its bank. The first rows that such a lane reads belong
    /// at the end of the block, and wait in a second line.
    pub fn deskew(self) -> Option<Rc<Module>> {
        if self.group == 1 {
            return None;
        }
        let mut m = Builder::default();
        let row = m.input("row", bits_for(self.side), "the row that `skewed` was read for");
        let mut lanes = m.input("skewed", self.side * self.lane_bits, "").lanes(self.lane_bits);
        let next_row = m.register("next_row", row.minus((self.group + self.side - 3) % self.side));
        for ahead in 0..self.group {
            let peers = Bus::join(lanes.iter().skip(ahead).step_by(self.group));
            let mut aligned = m.delay(&format!("skew_{ahead}"), &peers, self.group - 1 - ahead);
            if ahead > 0 {
                let wraps: Wire = m.register(&format!("wraps_{ahead}"), !next_row.below(self.side - ahead))[0];
                let held = m.delay_when(&format!("held_{ahead}"), &aligned, ahead, wraps);
                aligned = m.wire(&format!("aligned_{ahead}"), mux(wraps, held, aligned));
            }
            for (lane, value) in lanes.iter_mut().skip(ahead).step_by(self.group).zip(aligned.lanes(self.lane_bits)) {
                *lane = value;
            }
        }
        let aligned = m.register("aligned", Bus::join(&lanes));
        m.output("aligned", aligned, &format!("{} clocks later", self.group));
        Some(m.finish("deskew", "Moves each lane ahead by its place in its bank, cyclically within the block."))
    }
}
