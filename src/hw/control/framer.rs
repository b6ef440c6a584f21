//! Cuts the input stream into blocks, and completes a chain that `tlast` has ended.

use crate::hdl::{Builder, Module, Operand, Wire};
use std::rc::Rc;

/// After `tlast` it fills the block with zeros, and then adds `tail_blocks` of zeros.
pub fn framer(width: usize, rows: usize, tail_blocks: usize) -> Rc<Module> {
    let mut m = Builder::default();
    let data = m.input("in_data", width, "");
    let valid = m.input_flag("in_valid", "");
    let last = m.input_flag("in_last", "");
    let is_open = m.input_flag("is_open", "there is room for a row");

    let is_padding = m.declare_flag("is_padding");
    m.output("in_ready", is_open & !is_padding, "");
    let advance = m.flag("advance", is_open & (valid | is_padding));
    let row = m.counter("row", rows, 0, advance);
    let is_last_row = m.declare_flag("is_last_row");
    m.update(is_last_row, row.is(rows - 2)).when(advance).reset_to(0);
    let ends_block = m.flag("ends_block", advance & is_last_row);

    let is_closing = m.flag("is_closing", is_padding | last);
    let mut tail_is_done = Wire::One.into();
    if tail_blocks > 0 {
        let closed_blocks = m.counter("closed_blocks", tail_blocks + 1, 0, ends_block & is_closing);
        tail_is_done = closed_blocks.is(tail_blocks);
    }
    let ends_chain = m.flag("ends_chain", ends_block & is_closing & tail_is_done);
    m.update(is_padding, is_closing & !ends_chain).when(advance).reset_to(0);

    let row_data = m.register("data", data.only_if(!is_padding));
    m.output("advance", advance, "a row enters");
    m.output("row", row, "its number in the block");
    m.output("is_padding", is_padding, "it is zeros, not input");
    m.output("ends_block", ends_block, "");
    m.output("ends_chain", ends_chain, "");
    m.output("data", row_data, "the row, a clock after `advance`");
    let doc = format!("Cuts the input into blocks of {rows} rows. After tlast it fills the block with zeros");
    let tail = if tail_blocks > 0 { format!(",\nand adds {tail_blocks} blocks of zeros.") } else { ".".into() };
    m.finish(format!("framer_{width}"), doc + &tail)
}
