//! The register map.

use crate::{
    code::{Endpoint, SplitMix64},
    config::Spec,
    hdl::{Bus, Label, Ports, Wire, ports},
    hw::{
        endpoint::{
            error_injector::PERIOD_BITS,
            gain_control::GAIN_BITS,
            mode_selector::WANTED_MODE_BITS,
            ports::{Counters, LinkStatus},
        },
        mode_shape,
    },
};

/// "PSTR" in ASCII.
const IDENTITY: u32 = 0x5053_5452;
/// Where the counters begin. The space before them is for more registers of other kinds.
const FIRST_COUNTER: usize = 0x40;

ports! {
    /// What the registers set. Each member is the field of the same name.
    pub struct Controls {
        /// The transmitter feeds the receiver, and the line gets alternating bits.
        loopback: Wire,
        /// One bit is inverted in every so many words that are sent; 0 for none.
        error_period: Bus,
        /// The index into `code.modes` for the blocks to come.
        tx_mode: Option<Bus>,
    }

    /// Each is high for a clock, and sets its bit in the register `EVENTS`.
    pub struct Events {
        /// The link came up.
        link_up: Wire,
        /// The link went down.
        link_down: Wire,
        /// A block failed.
        failed_block: Wire,
        /// A packet or a word was dropped for want of room.
        rx_dropped: Wire,
        /// The line needed a word, and the transmitter had none.
        tx_underrun: Wire,
        /// The line brought a word, and the receiver had no room.
        rx_overrun: Wire,
        /// `tx_clk` stopped.
        tx_clk_stop: Wire,
        /// `rx_clk` stopped.
        rx_clk_stop: Wire,
        /// A block got mode 0, since `tx_mode` is out of range.
        mode_error: Option<Wire>,
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Access {
    /// It always reads as this.
    Constant(u32),
    /// It reads as [`LinkStatus`] is now.
    Status,
    /// It reads as it was written, and as 0 after reset.
    ReadWrite,
    /// Each bit is set by one of the [`Events`], and cleared by writing 1 to it.
    WriteOneToClear,
    /// Writing it copies all counters into their registers. It reads as 0.
    Snapshot,
    /// It reads as the member of [`Counters`] of its name was at the last snapshot.
    Counter,
}

impl Access {
    /// What the data sheet and the header call it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Constant(_) | Self::Status => "read",
            Self::ReadWrite => "read, write",
            Self::WriteOneToClear => "read, write 1 to clear",
            Self::Snapshot => "write",
            Self::Counter => "read, as of the last snapshot",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Field {
    pub name: String,
    pub doc: String,
    pub low_bit: usize,
    pub width: usize,
}

#[derive(Clone, Debug)]
pub struct Register {
    /// In lower case.
    pub name: String,
    pub doc: String,
    /// In bytes.
    pub address: usize,
    pub access: Access,
    /// With none, the register is one number of 32 bits.
    pub fields: Vec<Field>,
}

impl Register {
    /// The bits that it has, from bit 0 up.
    pub fn width(&self) -> usize {
        self.fields.last().map_or(32, |field| field.low_bit + field.width)
    }
}

pub(super) fn controls_shape(endpoint: &Endpoint) -> Controls {
    let tx_mode = endpoint.link.has_modes().then(|| Bus::zeros(WANTED_MODE_BITS));
    Controls { loopback: Wire::Zero, error_period: Bus::zeros(PERIOD_BITS), tx_mode }
}

pub(super) fn events_shape(endpoint: &Endpoint) -> Events {
    Events { mode_error: endpoint.link.has_modes().then_some(Wire::Zero), ..Events::default() }
}

pub(super) fn status_shape(spec: &Spec, endpoint: &Endpoint) -> LinkStatus {
    let has_gain = endpoint.sample_bits.is_some() && spec.llr_bits() > 1;
    LinkStatus {
        rx_gain: has_gain.then(|| Bus::zeros(GAIN_BITS)),
        rx_mode: mode_shape(&spec.code),
        ..LinkStatus::default()
    }
}

/// All counters that any endpoint has, or only those of this one.
pub(super) fn counters_shape(endpoint: Option<&Endpoint>) -> Counters {
    let with_packets = endpoint.is_none_or(Endpoint::has_packets).then(Bus::default);
    let counters = Counters {
        tx_packets: with_packets.clone(),
        rx_packets: with_packets.clone(),
        rx_damaged_packets: with_packets.clone(),
        rx_dropped_packets: with_packets,
        rx_dropped_words: endpoint.is_none_or(|endpoint| !endpoint.has_packets()).then(Bus::default),
        ..Counters::default()
    };
    counters.map("", |_, _| Bus::zeros(32))
}

fn fields(members: &[(Label, Bus)]) -> Vec<Field> {
    let mut low_bit = 0;
    let field = |(label, bus): &(Label, Bus)| {
        low_bit += bus.len();
        Field { name: label.name.clone(), doc: label.doc.clone(), low_bit: low_bit - bus.len(), width: bus.len() }
    };
    members.iter().map(field).collect()
}

fn version() -> u32 {
    let parts = [env!("CARGO_PKG_VERSION_MAJOR"), env!("CARGO_PKG_VERSION_MINOR"), env!("CARGO_PKG_VERSION_PATCH")];
    parts.into_iter().fold(0, |version, part| version << 8 | part.parse::<u32>().expect("a version is numbers"))
}

/// A digest of all that two ends must agree on.
fn wire_format(spec: &Spec, endpoint: &Endpoint) -> u32 {
    let text =
        format!("{} {} {}", spec.with_any_modes().resolved()["code"], endpoint.word_bits(), endpoint.has_packets());
    text.bytes().fold(0, |hash, byte| SplitMix64(hash ^ u64::from(byte)).next_u64()) as u32
}

/// Every register, by rising address. A register has the same address in every endpoint that has it.
pub fn map(spec: &Spec, endpoint: &Endpoint) -> Vec<Register> {
    use Access::{Constant, ReadWrite, Snapshot, Status, WriteOneToClear};
    let controls = controls_shape(endpoint).members();
    let events = fields(&events_shape(endpoint).members());
    let declared = [
        ("id", "Says that this is a polarstair endpoint.", Constant(IDENTITY), Vec::new()),
        ("version", "The generator's version: major, minor and patch, a byte each.", Constant(version()), Vec::new()),
        (
            "wire_format",
            "Two ends can talk if this is the same in both.",
            Constant(wire_format(spec, endpoint)),
            Vec::new(),
        ),
        ("block_bits", "The bits of the line in a block.", Constant(endpoint.link.block_bits as u32), Vec::new()),
        ("scratch", "It has no effect, and is for testing the bus.", ReadWrite, Vec::new()),
        ("control", "The loopback.", ReadWrite, fields(&controls[..1])),
        ("inject", "The injection of errors.", ReadWrite, fields(&controls[1..2])),
        ("status", "What is so now.", Status, fields(&status_shape(spec, endpoint).members())),
        ("events", "What has happened. Write 1 to a bit to clear it.", WriteOneToClear, events.clone()),
        ("irq_enable", "The bits of EVENTS that raise `irq`.", ReadWrite, events),
        (
            "snapshot",
            "Write anything, and all counters are copied into their registers in one clock.",
            Snapshot,
            Vec::new(),
        ),
    ];
    let mode = endpoint.link.has_modes().then(|| ("mode", "The mode that is sent.", ReadWrite, fields(&controls[2..])));
    let register = |(index, (name, doc, access, fields)): (usize, (&str, &str, Access, Vec<Field>))| Register {
        name: name.into(),
        doc: doc.into(),
        address: 4 * index,
        access,
        fields,
    };
    let own_counters = counters_shape(Some(endpoint)).members();
    let counter = |(index, (label, _)): (usize, (Label, Bus))| {
        let exists = own_counters.iter().any(|(own, _)| own.name == label.name);
        let address = FIRST_COUNTER + 4 * index;
        exists.then_some(Register {
            name: label.name,
            doc: label.doc,
            address,
            access: Access::Counter,
            fields: Vec::new(),
        })
    };
    let counters = counters_shape(None).members().into_iter().enumerate().filter_map(counter);
    declared.into_iter().chain(mode).enumerate().map(register).chain(counters).collect()
}
