//! The ports of a top module. Their names and their order are promised to users.

use super::{LatencyParts, mode_shape, options::channel_row_bits, output_queue::QueueOutputs};
use crate::{
    config::Spec,
    hdl::{
        Builder, Bus, LlrLanes, Ports,
        Role::{Status, StreamIn, StreamOut},
        StatusKind::{Count, Level, Pulse},
        StreamPart::{Data, Last, Ready, Sideband, Valid},
        Unit, Wire, ports,
    },
};

ports! {
    pub struct TopInputs {
        /// A beat, padded to whole bytes.
        s_axis_tdata: Bus => StreamIn(Data),
        /// A beat is on offer.
        s_axis_tvalid: Wire => StreamIn(Valid),
        /// It is the last beat of a chain.
        s_axis_tlast: Option<Wire> => StreamIn(Last),
        /// The mode of the block that this beat starts. With any other beat it is ignored.
        s_axis_mode: Option<Bus> => StreamIn(Sideband),
        /// The sink takes the beat on offer.
        m_axis_tready: Wire => StreamOut(Ready),
    }

    pub struct TopOutputs {
        /// The top takes the beat on offer.
        s_axis_tready: Wire => StreamIn(Ready),
        /// A beat, padded to whole bytes.
        m_axis_tdata: Bus => StreamOut(Data),
        /// A beat is on offer.
        m_axis_tvalid: Wire => StreamOut(Valid),
        /// It is the last beat of a chain.
        m_axis_tlast: Option<Wire> => StreamOut(Last),
        /// A row of the beat failed its CRC.
        m_axis_tuser: Option<Wire> => StreamOut(Sideband),
        /// Extrinsic LLRs of the coded bits, laid out as s_axis_tdata.
        m_axis_llrs: Option<Bus> => StreamOut(Sideband),
        /// The mode of the beat's block.
        m_axis_mode: Option<Bus> => StreamOut(Sideband),
        /// One clock: a block came with a mode that is out of range, and got mode 0.
        mode_error: Option<Wire> => Status(Pulse),
        /// One clock: a chain ended inside a block, or was shorter than a tail.
        chain_error: Option<Wire> => Status(Pulse),
        /// Component words decoded since reset. It wraps.
        rows_decoded: Option<Bus> => Status(Count),
        /// Component words skipped since reset. It wraps.
        rows_skipped: Option<Bus> => Status(Count),
        /// Bits of the line that decoding has corrected since reset. It wraps.
        bits_corrected: Option<Bus> => Status(Count),
        /// The sync words are found, and blocks go to the decoder.
        locked: Option<Wire> => Status(Level),
        /// The mode of the last block that passed.
        mode: Option<Bus> => Status(Level),
        /// Blocks decoded since reset. It wraps.
        blocks: Option<Bus> => Status(Count),
        /// Those that failed their CRC, and were left out. It wraps.
        failed_blocks: Option<Bus> => Status(Count),
        /// How often the lock has ended since reset. It wraps.
        lost_locks: Option<Bus> => Status(Count),
    }
}

/// A top module, and what its schedule says of its speed.
pub struct Top {
    pub unit: Unit<TopInputs, TopOutputs>,
    /// Clocks from the first input beat to the first output beat, straight after reset and with no stalls.
    pub latency: LatencyParts,
    /// Clocks for each block in the steady state. For a link's tops it is an estimate.
    pub block_period: usize,
    /// The most clocks by which it falls behind a stream that keeps to that period, before it catches up.
    pub longest_stall: usize,
    /// Bits of window memory that hold data, before rounding up to whole RAMs.
    pub window_bits: usize,
    /// Only a staircase's decoder has it.
    pub launching: Option<Launching>,
}

/// When a decoder starts its windows. A round is the top's `block_period`.
#[derive(Clone, Copy)]
pub struct Launching {
    /// Clocks from a beat entering until it is in the window memory.
    pub stored: usize,
    /// The clock after reset in which the first round ends, just as a block that came at once is stored.
    pub first_launch: usize,
}

impl Top {
    pub fn name(&self) -> &str {
        &self.unit.module.name
    }

    /// Whether it is a transmitter or a receiver. Their streams have no end.
    pub fn is_link(&self) -> bool {
        self.unit.inputs.s_axis_tlast.is_none()
    }
}

impl TopInputs {
    pub fn is_last(&self) -> Wire {
        self.s_axis_tlast.unwrap_or(Wire::Zero)
    }
}

/// What one of a top's two streams carries.
struct Side {
    tdata: String,
    /// The beat that `tlast` marks in a staircase.
    last_beat: &'static str,
}

/// What a beat is, given what the `items` of a row are and where item j of a row lies.
fn layout(spec: &Spec, items: &str, row_bits: usize, place: &str) -> String {
    match spec.rows_per_clock() {
        1 => format!("A row of {items}, {place}."),
        rows => format!("{rows} rows of {items}. Row r is at [r*{row_bits} +: {row_bits}]; within it, {place}."),
    }
}

fn data_side(spec: &Spec) -> Side {
    let mut tdata = layout(spec, "information bits", spec.data_bits(), "bit j at [j]");
    if spec.code.has_modes() {
        tdata += " A mode with fewer uses the lowest.";
    }
    Side { tdata, last_beat: "It is the last beat of a chain's data." }
}

fn channel_side(tdata: String) -> Side {
    Side { tdata, last_beat: "It is the last beat of a chain, tail and all." }
}

/// Starts the top of an encoder. Gives its inputs, and `s_axis_tdata` without its padding.
pub fn encoder_top(spec: &Spec) -> (Builder, TopInputs, Bus) {
    let coded = layout(spec, "coded bits", spec.row_bits(), "bit j at [j]");
    start("encoder", spec, spec.data_bits(), [data_side(spec), channel_side(coded)])
}

/// The same for a decoder.
pub fn decoder_top(spec: &Spec) -> (Builder, TopInputs, Bus) {
    let bits = spec.llr_bits();
    let row_bits = channel_row_bits(spec);
    let llrs = match bits {
        1 => layout(spec, "bits of the line", row_bits, "bit j at [j]"),
        _ => {
            layout(spec, "two's-complement LLRs", row_bits, &format!("j at [j*{bits} +: {bits}]"))
                + " Positive means 0."
        }
    };
    let (mut m, inputs, beat) = start("decoder", spec, row_bits, [channel_side(llrs), data_side(spec)]);
    let lanes = LlrLanes::twos_complement(spec.rows_per_clock() * spec.row_bits(), bits);
    m.show_as_llrs(&["s_axis_tdata", "m_axis_llrs"], lanes);
    (m, inputs, beat)
}

fn start(name: &str, spec: &Spec, row_bits: usize, sides: [Side; 2]) -> (Builder, TopInputs, Bus) {
    let mut m = top_builder(name, spec);
    for (stream, Side { tdata, last_beat }) in ["s_axis", "m_axis"].into_iter().zip(sides) {
        m.describe(&format!("{stream}_tdata"), tdata);
        let tlast = if spec.code.is_staircase() { last_beat } else { "It passes through with its codeword." };
        m.describe(&format!("{stream}_tlast"), tlast);
    }
    let beat_bits = spec.rows_per_clock() * row_bits;
    let inputs =
        m.inputs(TopInputs { s_axis_tlast: Some(Wire::Zero), s_axis_mode: mode_shape(&spec.code), ..shape(beat_bits) });
    let beat = inputs.s_axis_tdata.resized(beat_bits);
    (m, inputs, beat)
}

/// Starts the top of a transmitter or a receiver.
pub fn link_top(name: &str, spec: &Spec, beat_bits: usize, s_axis_mode: Option<Bus>) -> (Builder, TopInputs) {
    let mut m = top_builder(name, spec);
    let inputs = m.inputs(TopInputs { s_axis_mode, ..shape(beat_bits) });
    (m, inputs)
}

fn top_builder(name: &str, spec: &Spec) -> Builder {
    let mut m = Builder::new(name);
    m.describe("s_axis_tready", format!("The {name} takes the beat on offer."));
    if spec.has_active_low_reset() {
        m.invert_reset();
    }
    m
}

fn shape(beat_bits: usize) -> TopInputs {
    TopInputs { s_axis_tdata: Bus::zeros(beat_bits.next_multiple_of(8)), ..TopInputs::default() }
}

/// The name of the instance that takes row `row` of each beat.
pub fn row_instance(spec: &Spec, name: &str, row: usize) -> String {
    if spec.rows_per_clock() > 1 { format!("{name}_row_{row}") } else { name.into() }
}

/// Applies `work` to each row of a beat. It is given the name for its instance.
pub fn for_each_row(spec: &Spec, name: &str, beat: &Bus, mut work: impl FnMut(&str, Bus) -> Bus) -> Bus {
    let rows = beat.split(spec.rows_per_clock()).into_iter().enumerate();
    Bus::join(&rows.map(|(index, row)| work(&row_instance(spec, name, index), row)).collect::<Vec<_>>())
}

/// How a staircase's streams are cut up, for the head of a top's Verilog.
pub fn framing(spec: &Spec) -> String {
    let blocks = match spec.rows_per_clock() {
        1 => format!("One beat is one row, and a block is {} rows.", spec.block_rows()),
        rows => format!("One beat is {rows} rows, and a block is {} beats.", spec.block_beats()),
    };
    match spec.code.outer {
        Some(_) => {
            format!("{blocks}\nIt carries {} beats of data; the rest is the outer code's parity.", spec.data_beats())
        }
        None => blocks,
    }
}

impl TopOutputs {
    /// Both streams, with no status output.
    pub fn of_streams(ready: Wire, QueueOutputs { head, valid, .. }: QueueOutputs) -> Self {
        Self {
            s_axis_tready: ready,
            m_axis_tdata: head.data.resized(head.data.len().next_multiple_of(8)),
            m_axis_tvalid: valid,
            m_axis_tlast: Some(head.last),
            m_axis_tuser: head.failed,
            m_axis_llrs: head.llrs,
            m_axis_mode: head.mode,
            ..Self::default()
        }
    }
}
