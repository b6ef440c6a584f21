//! The interleaver's address generator.

use crate::hdl::{Builder, Bus, Unit, bits_for, comment, machine, with_width};
use rust_hdl::prelude::*;

machine! {
    /// The row that lies OFFSET further down a block, cyclically.
    /// An interleaved row is a diagonal of the stored block, so each bank of lanes has its own offset.
    AddressGenerator<ROW_BITS> {
        inputs AddressInputs {
            /// The row that is asked for.
            row: Bits<ROW_BITS>,
        }
        outputs Address {
            /// (row + OFFSET) mod the rows of a block, a clock later.
            address: Bits<ROW_BITS>,
        }
        constants Diagonal {
            /// How many rows ahead of `row` this bank reads.
            offset: Bits<ROW_BITS>,
        }
        registers {
            /// The sum.
            address_reg: Bits<ROW_BITS>,
        }
        locals {}
    }
}

impl<const ROW_BITS: usize> Logic for AddressGenerator<ROW_BITS> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, address_reg);

        comment!("A block has a power of two of rows, so dropping the carry takes the remainder.");
        self.address.next = self.address_reg.q.val();
        self.address_reg.d.next = self.row.val() + self.offset.val();
    }
}

/// `rows` is a power of two.
pub fn address_generator(rows: usize, offset: usize) -> Unit<AddressInputs, Address> {
    with_width!(bits_for(rows), row BITS => AddressGenerator::<BITS>::unit("address_generator", Diagonal { offset }))
}

/// The row that is `offset` further down than `row`, a clock later.
pub fn row_plus(m: &mut Builder, name: &str, row: &Bus, offset: usize) -> Bus {
    m.instance(name, &address_generator(1 << row.len(), offset), AddressInputs { row: row.clone() }).address
}

/// What `row` was `clocks` ago, given that it counts without a pause.
pub fn earlier_row(m: &mut Builder, name: &str, row: &Bus, clocks: usize) -> Bus {
    let rows = 1 << row.len();
    row_plus(m, name, row, (rows + 1 - clocks % rows) % rows)
}
