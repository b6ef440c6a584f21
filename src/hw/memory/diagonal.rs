//! Reads a block along its diagonals: lane s gives row (r + s) mod M when row r is asked for.
//!
//! A RAM for each lane would do that with an adder, and waste most of each block RAM. So `group`
//! neighbouring lanes share a bank, which is addressed for the first of them. The others are then
//! early by up to `group` − 1 rows, and short delay lines put that right.

use super::{Access, address::row_plus, ring::RowRead};
use crate::hdl::{Builder, Bus, Operand, RamInputs, Unit, Wire, bits_for, mux, ports, ram};

ports! {
    pub struct BanksInputs {
        /// Where to write. All banks take the same row.
        write: Access,
        /// The row to write.
        write_data: Bus,
        /// Read from every bank.
        read_enable: Wire,
        /// The buffer to read from.
        read_buffer: Bus,
        /// The row that the bank of this number reads.
        read_row: Vec<Bus>,
    }

    pub struct Skewed {
        /// The row that was asked for.
        row: Bus,
        /// What the banks gave for it. A lane is early by its place in its bank.
        skewed: Bus,
    }

    pub struct Aligned {
        /// The diagonal, with every lane from its own row.
        aligned: Bus,
    }
}

#[derive(Clone, Copy)]
pub struct Diagonal {
    /// Rows in a block, and lanes in a row.
    pub side: usize,
    pub lane_bits: usize,
    /// Lanes in a bank.
    group: usize,
}

impl Diagonal {
    /// Clocks through the address generator, the RAM and the register after it.
    pub const BANK_LATENCY: usize = 3;

    pub fn new(side: usize, lane_bits: usize, ram_width: usize) -> Self {
        let banks = side.div_ceil(ram_width / lane_bits);
        Self { side, lane_bits, group: side.div_ceil(banks) }
    }

    pub fn deskew_latency(self) -> usize {
        if self.group > 1 { self.group } else { 0 }
    }

    pub fn row_shape(self) -> Bus {
        Bus::zeros(self.side * self.lane_bits)
    }

    /// Places an address generator for each bank, and gives the rows that the banks are to read.
    pub fn bank_rows(self, m: &mut Builder, row: &Bus) -> Vec<Bus> {
        let first_lanes = (0..self.side).step_by(self.group).enumerate();
        first_lanes.map(|(bank, first_lane)| row_plus(m, &format!("bank_{bank}"), row, first_lane)).collect()
    }

    /// The banks. Each is written once and read once a clock, so none is ever in conflict.
    pub fn banks(self, role: &str, buffers: usize) -> Unit<BanksInputs, RowRead> {
        let mut m = Builder::new(format!("{role}_banks"));
        let write = Access::shape(buffers, self.side, false);
        let inputs = m.inputs(BanksInputs {
            write_data: self.row_shape(),
            read_enable: Wire::Zero,
            read_buffer: write.buffer.clone(),
            read_row: vec![write.row.clone(); self.side.div_ceil(self.group)],
            write,
        });

        let mut words = Vec::new();
        let parts = inputs.write_data.lanes(self.group * self.lane_bits);
        for (index, (write_data, row)) in parts.into_iter().zip(&inputs.read_row).enumerate() {
            let first_lane = index * self.group;
            m.section(format!("Lanes {first_lane} to {}.", first_lane + write_data.len() / self.lane_bits - 1));
            let bank = ram(role, buffers * self.side, write_data.len());
            let connections = RamInputs {
                write_enable: inputs.write.enable,
                write_address: inputs.write.address(),
                write_data,
                read_enable: inputs.read_enable,
                read_address: row.with(&inputs.read_buffer),
            };
            words.push(m.instance(&format!("bank_{index}"), &bank, connections).read_data);
        }
        m.section("Block RAM is slow to answer, so a register follows it.");
        let read_data = m.register("read_data", Bus::join(&words));
        let doc =
            format!("{buffers} blocks, in banks of {} lanes. Data comes two clocks after its address.", self.group);
        m.finish(doc, &inputs, RowRead { read_data })
    }

    /// Moves each lane ahead by its place in its bank. The first rows that such a lane reads belong
    /// at the end of the block, and wait in a second line.
    pub fn deskew(self) -> Option<Unit<Skewed, Aligned>> {
        if self.group == 1 {
            return None;
        }
        let mut m = Builder::new("deskew");
        let inputs = m.inputs(Skewed { row: Bus::zeros(bits_for(self.side)), skewed: self.row_shape() });
        m.section("The row that will be at the end of the lines in the next clock.");
        let next_row = m.register("next_row", inputs.row.minus((self.group + self.side - 3) % self.side));

        let mut lanes = inputs.skewed.lanes(self.lane_bits);
        for ahead in 0..self.group {
            m.section(format!("Lane {ahead} of each bank."));
            let peers = Bus::join(lanes.iter().skip(ahead).step_by(self.group));
            let mut aligned = m.delay(&format!("skew_{ahead}"), &peers, self.group - 1 - ahead);
            if ahead > 0 {
                let wraps = m.register(&format!("wraps_{ahead}"), next_row.at_least(self.side - ahead))[0];
                let held = m.delay_when(&format!("held_{ahead}"), &aligned, ahead, wraps);
                aligned = m.wire(&format!("aligned_{ahead}"), mux(wraps, held, aligned));
            }
            for (lane, value) in lanes.iter_mut().skip(ahead).step_by(self.group).zip(aligned.lanes(self.lane_bits)) {
                *lane = value;
            }
        }
        m.section("The lanes, back in their order.");
        let aligned = m.register("aligned", Bus::join(&lanes));
        let doc = format!(
            "Moves each lane ahead by its place in its bank, cyclically within the block. Latency: {}.\n\
             `skew` delays the lanes that are on time. `held` keeps the rows that come first and belong last.",
            self.deskew_latency()
        );
        Some(m.finish(doc, &inputs, Aligned { aligned }))
    }
}
