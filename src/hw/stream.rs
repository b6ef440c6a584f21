//! The AXI4-Stream ports of a top module.

use crate::hdl::{Builder, Bus, Outputs, Wire};

/// The inputs of both interfaces.
pub struct Stream {
    /// `s_axis_tdata` without its padding.
    pub data: Bus,
    pub valid: Wire,
    pub last: Wire,
    pub sink_ready: Wire,
}

impl Stream {
    pub fn declare(m: &mut Builder, data_bits: usize, doc: &str) -> Self {
        Self {
            data: m.input("s_axis_tdata", data_bits.next_multiple_of(8), doc).resized(data_bits),
            valid: m.input_flag("s_axis_tvalid", "a row is on offer"),
            last: m.input_flag("s_axis_tlast", "it is the last row of a chain"),
            sink_ready: m.input_flag("m_axis_tready", "the sink takes the row on offer"),
        }
    }
}

/// Drives the outputs of both interfaces. `queue` is the output queue, whose low `data_bits` are the row.
pub fn outputs(m: &mut Builder, ready: Wire, queue: &Outputs, data_bits: usize, doc: &str) {
    m.output("s_axis_tready", ready, "the core takes the row on offer");
    m.output("m_axis_tdata", queue["data"].resized(data_bits).resized(data_bits.next_multiple_of(8)), doc);
    m.output("m_axis_tvalid", &queue["valid"], "a row is on offer");
    m.output("m_axis_tlast", &queue["last"], "it is the last row of a chain");
}

pub const DATA_DOC: &str = "a row of information bits, bit j at [j]";
pub const CODED_DOC: &str = "a row of coded bits, bit j at [j]";
pub const CRC_DOC: &str = "the row failed its CRC";

pub fn llr_doc(llr_bits: usize) -> String {
    format!("a row of two's-complement LLRs, j at [j*{llr_bits} +: {llr_bits}]; positive means 0")
}
