//! The interleaver's address generators by themselves.

use super::{
    Order,
    embedded::{check_widths, embedded_block},
    order::check_has_blocks,
};
use crate::{
    config::Spec,
    error::{Error, refuse},
    hdl::{Builder, Bus, bits_for},
    hw::{
        memory::{address::beat_plus, banking},
        options::alternates,
    },
};
use rust_hdl::prelude::*;

embedded_block! {
    /// The read addresses that interleave a block, for a memory with a RAM for each position.
    ///
    /// A row of the interleaved block takes each of its values from a different row of the stored
    /// block. This tells which. The position that a value comes from is the same in every row, so
    /// that is only wiring; [`Spec::interleave`] gives it.
    ///
    /// `ROW` is the bits of a row's number, log₂ [`Spec::block_rows`]. `ROWS` is that times [`Spec::row_bits`].
    /// It takes one row at a time, whatever [`Spec::rows_per_clock`] is.
    AddressGenerator<ROW, ROWS> {
        inputs GeneratorInputs {
            /// The row that is to be read. Any may follow any other.
            row: Bits<ROW>,
        }
        outputs GeneratorOutputs {
            /// A clock later: for each position of that row, the first lowest, the stored row that it comes from.
            stored_rows: Bits<ROWS>,
        }
    }
}

impl<const ROW: usize, const ROWS: usize> AddressGenerator<ROW, ROWS> {
    /// Builds the addresses that read a block of `spec` in this order.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if the spec is not a staircase, if it would take the interleaver `std`, or if the widths are wrong.
    /// It then gives the right ones.
    pub fn new(spec: &Spec, order: Order) -> Result<Self, Error> {
        check_has_blocks("AddressGenerator", spec)?;
        if alternates(spec) && order.direction().is_some() {
            refuse!(
                "the interleaver std turns rows into columns, which addresses alone cannot do; set code.interleaver \
                 to trs, frz or rnd, or use WindowMemory"
            );
        }
        let positions = spec.row_bits();
        let row_bits = bits_for(spec.block_rows());
        check_widths("AddressGenerator", spec, &[("row", ROW, row_bits), ("stored_rows", ROWS, positions * row_bits)])?;

        let mut offsets = vec![0; positions];
        if let Some(direction) = order.direction() {
            let row = banking::Beat { rows: 1, positions, element_bits: 1 };
            let elements = banking::bits(&spec.code.interleaver, row, direction);
            elements.iter().for_each(|element| offsets[element.to] = element.ahead % spec.block_rows());
        }
        let mut m = Builder::new("address_block");
        let inputs = m.inputs(GeneratorInputs { row: Bus::zeros(ROW) });
        m.section("Each position lies on its own diagonal of the stored block.");
        let address = |(position, offset)| beat_plus(&mut m, &format!("position_{position}"), &inputs.row, offset);
        let rows: Vec<Bus> = offsets.into_iter().enumerate().map(address).collect();
        let outputs = GeneratorOutputs { stored_rows: Bus::join(&rows) };
        Ok(Self::around(spec, &m.finish("An address generator for each position of a row.", &inputs, outputs)))
    }
}
