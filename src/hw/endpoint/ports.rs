//! The endpoint's ports. Their names are promised to users.

use super::registers::{AxiLiteInputs, AxiLiteOutputs};
use crate::hdl::{
    Bus,
    Role::{Line, Registers, Status, StreamIn, StreamOut},
    StatusKind::{Count, Level},
    StreamPart::{Data, Keep, Last, Ready, Sideband, Valid},
    Wire, ports,
};

ports! {
    pub struct EndpointInputs {
        /// A word to send, with its earliest bit lowest.
        s_axis_tdata: Bus => StreamIn(Data),
        /// The bytes that count, in a packet's last beat. They are its lowest.
        s_axis_tkeep: Option<Bus> => StreamIn(Keep),
        /// It is the last beat of a packet.
        s_axis_tlast: Option<Wire> => StreamIn(Last),
        /// A beat is on offer.
        s_axis_tvalid: Wire => StreamIn(Valid),
        /// The sink takes the beat on offer.
        m_axis_tready: Wire => StreamOut(Ready),
        /// What the line brings, on every `rx_clk`.
        rx_data: Bus => Line,
        /// The registers, over AXI4-Lite.
        s_axil: Option<AxiLiteInputs> => Registers,
    }

    pub struct EndpointOutputs {
        /// The endpoint takes the beat on offer.
        s_axis_tready: Wire => StreamIn(Ready),
        /// A word that has passed its block's CRC, with its earliest bit lowest.
        m_axis_tdata: Bus => StreamOut(Data),
        /// The bytes that count. Only a packet's last beat is short.
        m_axis_tkeep: Option<Bus> => StreamOut(Keep),
        /// It is the last beat of a packet.
        m_axis_tlast: Option<Wire> => StreamOut(Last),
        /// Data may have been lost just before this word.
        m_axis_tuser: Wire => StreamOut(Sideband),
        /// A beat is on offer.
        m_axis_tvalid: Wire => StreamOut(Valid),
        /// The coded bits, on every `tx_clk`, the earliest lowest.
        tx_data: Bus => Line,
        /// The registers, over AXI4-Lite.
        s_axil: Option<AxiLiteOutputs> => Registers,
        /// An event that is enabled has happened, and has not been cleared.
        irq: Option<Wire> => Status(Level),
        /// What is so now.
        _status: LinkStatus => Status(Level),
        /// Events since reset. Each count wraps.
        _counters: Counters => Status(Count),
    }

    /// They are ports, and the fields of the register `STATUS`.
    pub struct LinkStatus {
        /// The receiver is locked, and its last block passed.
        link_up: Wire,
        /// The sync words are found.
        locked: Wire,
        /// `tx_clk` has stopped.
        tx_clk_stopped: Wire,
        /// `rx_clk` has stopped.
        rx_clk_stopped: Wire,
        /// The gain for the samples, in steps of about 0.75 dB.
        rx_gain: Option<Bus>,
        /// The mode of the last block that passed.
        rx_mode: Option<Bus>,
    }

    /// Each is a port, and a register.
    pub struct Counters {
        /// Blocks decoded.
        blocks: Bus,
        /// Blocks that failed, and were left out.
        failed_blocks: Bus,
        /// Bits of the line that decoding has corrected.
        bits_corrected: Bus,
        /// Times that the lock has ended.
        lost_locks: Bus,
        /// Packets taken from the source.
        tx_packets: Option<Bus>,
        /// Packets received whole, and kept for the sink.
        rx_packets: Option<Bus>,
        /// Packets that had begun when a block failed, and were dropped.
        rx_damaged_packets: Option<Bus>,
        /// Packets dropped for want of room: the sink was slow, or they were too long.
        rx_dropped_packets: Option<Bus>,
        /// Words dropped because the sink was slow.
        rx_dropped_words: Option<Bus>,
        /// Times that the line needed a word and the transmitter had none.
        tx_underruns: Bus,
        /// Times that the line brought a word and the receiver had no room.
        rx_overruns: Bus,
        /// Times that `tx_clk` has stopped.
        tx_clk_stops: Bus,
        /// Times that `rx_clk` has stopped.
        rx_clk_stops: Bus,
    }

    /// One beat of a stream of packets.
    pub struct PacketBeat {
        /// Its bytes, the earliest lowest.
        data: Bus,
        /// Those that count.
        keep: Bus,
        /// It ends its packet.
        last: Wire,
    }
}

impl PacketBeat {
    pub fn shape(bits: usize) -> Self {
        Self { data: Bus::zeros(bits), keep: Bus::zeros(bits / 8), last: Wire::Zero }
    }
}
