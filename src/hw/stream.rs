//! The ports of a top module. Their names and their order are promised to users.

use super::output_queue::QueueOutputs;
use crate::{
    config::Spec,
    hdl::{Builder, Bus, Operand, Unit, Wire, ports},
};

ports! {
    pub struct TopInputs {
        /// A row, padded to whole bytes.
        s_axis_tdata: Bus,
        /// A row is on offer.
        s_axis_tvalid: Wire,
        /// It is the last row of a chain.
        s_axis_tlast: Wire,
        /// The sink takes the row on offer.
        m_axis_tready: Wire,
    }

    pub struct TopOutputs {
        /// The top takes the row on offer.
        s_axis_tready: Wire,
        /// A row, padded to whole bytes.
        m_axis_tdata: Bus,
        /// A row is on offer.
        m_axis_tvalid: Wire,
        /// It is the last row of a chain.
        m_axis_tlast: Wire,
        /// The row failed its CRC.
        m_axis_tuser: Option<Wire>,
        /// Extrinsic LLRs of the coded bits, laid out as s_axis_tdata.
        m_axis_llrs: Option<Bus>,
        /// One clock: a chain ended inside a block, or was shorter than a tail.
        chain_error: Option<Wire>,
        /// Component words decoded since reset. It wraps.
        rows_decoded: Option<Bus>,
        /// Component words skipped since reset. It wraps.
        rows_skipped: Option<Bus>,
    }
}

/// A top module, and what its schedule says of its speed.
pub struct Top {
    pub unit: Unit<TopInputs, TopOutputs>,
    /// Clocks from the first input beat to the first output beat, straight after reset and with no stalls.
    pub latency: usize,
    /// Clocks for each block in the steady state.
    pub block_period: usize,
    /// Bits of window memory that hold data, before rounding up to whole RAMs.
    pub window_bits: usize,
}

/// What one of a top's two streams carries.
struct Side {
    tdata: String,
    /// The row that `tlast` marks in a staircase.
    last_row: &'static str,
}

fn data_side() -> Side {
    Side { tdata: "A row of information bits, bit j at [j].".into(), last_row: "It is the last row of a chain's data." }
}

fn channel_side(tdata: impl Into<String>) -> Side {
    Side { tdata: tdata.into(), last_row: "It is the last row of a chain, tail and all." }
}

/// Starts the top of an encoder. Gives its inputs, and `s_axis_tdata` without its padding.
pub fn encoder_top(spec: &Spec) -> (Builder, TopInputs, Bus) {
    start("encoder", spec, spec.data_bits(), [data_side(), channel_side("A row of coded bits, bit j at [j].")])
}

/// The same for a decoder.
pub fn decoder_top(spec: &Spec) -> (Builder, TopInputs, Bus) {
    let bits = spec.decoder.llr.bits;
    let llrs = format!("A row of two's-complement LLRs, j at [j*{bits} +: {bits}]. Positive means 0.");
    start("decoder", spec, spec.row_bits() * bits, [channel_side(llrs), data_side()])
}

fn start(name: &str, spec: &Spec, row_bits: usize, sides: [Side; 2]) -> (Builder, TopInputs, Bus) {
    let mut m = Builder::new(name);
    m.describe("s_axis_tready", format!("The {name} takes the row on offer."));
    for (stream, Side { tdata, last_row }) in ["s_axis", "m_axis"].into_iter().zip(sides) {
        m.describe(&format!("{stream}_tdata"), tdata);
        let tlast = if spec.code.is_staircase() { last_row } else { "It passes through with its codeword." };
        m.describe(&format!("{stream}_tlast"), tlast);
    }
    let inputs = m.inputs(TopInputs { s_axis_tdata: Bus::zeros(row_bits.next_multiple_of(8)), ..TopInputs::default() });
    let row = inputs.s_axis_tdata.resized(row_bits);
    (m, inputs, row)
}

/// The row that enters, a clock later, with zeros in place of the source's data while the framer pads.
pub fn framed_row(m: &mut Builder, row: &Bus, is_padding: Wire) -> Bus {
    m.register("framed_row", row.only_if(!is_padding))
}

impl TopOutputs {
    /// Both streams, with no status output.
    pub fn of_streams(ready: Wire, QueueOutputs { head, valid, .. }: QueueOutputs) -> Self {
        Self {
            s_axis_tready: ready,
            m_axis_tdata: head.data.resized(head.data.len().next_multiple_of(8)),
            m_axis_tvalid: valid,
            m_axis_tlast: head.last,
            m_axis_tuser: head.crc_failed,
            m_axis_llrs: head.llrs,
            ..Self::default()
        }
    }
}
