//! Where a block's CRC field lies among the beats of a core, and the CRC of the payload before it.

use super::data_beat_bits;
use crate::{
    code::Link,
    config::Spec,
    hdl::{Builder, Bus, Expr, Operand, Ports, Unit, Wire, mux, ports},
};

ports! {
    /// What a beat of a block's data holds.
    pub struct BeatKind {
        /// It is the block's first.
        is_first: Wire,
        /// It is all payload.
        is_whole: Wire,
        /// It is this one of the beats that hold the CRC field.
        is_crc_field: Vec<Wire>,
    }

    pub struct CrcInputs {
        /// A beat.
        data: Bus,
        /// It passes.
        step: Wire,
        /// It is a block's first.
        is_first: Wire,
        /// It is all payload.
        is_whole: Wire,
        /// It is the end of the payload and the start of the CRC field.
        is_short: Option<Wire>,
    }

    pub struct Remainder {
        /// The CRC of the block's payload so far.
        crc: Bus,
    }
}

/// That of one mode.
#[derive(Clone, Copy)]
pub struct Layout {
    rows: usize,
    /// The bits that a beat carries.
    pub beat_bits: usize,
    /// Those that it has room for.
    pub port_bits: usize,
    pub beats: usize,
    whole_beats: usize,
    /// The payload's bits in the beat after those.
    pub short_bits: usize,
}

impl BeatKind {
    pub fn is_last(&self) -> Wire {
        self.is_crc_field[self.is_crc_field.len() - 1]
    }
}

impl Layout {
    /// A link without modes has one.
    pub fn of_each_mode(spec: &Spec, link: &Link) -> Vec<Self> {
        let rows = spec.rows_per_clock();
        let of_mode = |(mode, payload_bits): (usize, usize)| {
            let beat_bits = rows * spec.code.data_bits_in(mode);
            let whole_beats = payload_bits / beat_bits;
            let short_bits = payload_bits % beat_bits;
            Self { rows, beat_bits, port_bits: data_beat_bits(spec), beats: spec.data_beats(), whole_beats, short_bits }
        };
        link.payloads().into_iter().enumerate().map(of_mode).collect()
    }

    /// A beat's bits, at their places on the core's port.
    pub fn to_port(self, bits: &Bus) -> Bus {
        self.with_rows_of(bits, self.port_bits)
    }

    /// The opposite.
    pub fn off_port(self, port: &Bus) -> Bus {
        self.with_rows_of(port, self.beat_bits)
    }

    fn with_rows_of(self, beat: &Bus, beat_bits: usize) -> Bus {
        Bus::join(&beat.split(self.rows).iter().map(|row| row.resized(beat_bits / self.rows)).collect::<Vec<_>>())
    }

    /// What the next beat would hold in each mode. It moves on with `step`.
    pub fn beat_kinds(layouts: &[Self], m: &mut Builder, step: Wire) -> Vec<BeatKind> {
        let beat = m.counter("beat", layouts[0].beats, 0, step);
        layouts.iter().map(|layout| layout.beat_kind(m, &beat, step)).collect()
    }

    fn beat_kind(self, m: &mut Builder, beat: &Bus, step: Wire) -> BeatKind {
        // Each flag is worked out a beat ahead, since the gearbox's count waits for it.
        let mut flag = |name: &str, is_next: Expr, at_first_beat: bool| {
            let flag = m.declare(name, 1);
            m.update(&flag, is_next).when(step).reset_to(at_first_beat.into());
            flag[0]
        };
        let precedes = |number: usize| beat.is((number + self.beats - 1) % self.beats);
        let is_crc_field = |number: usize| flag(&format!("is_beat_{number}"), precedes(number), number == 0);
        let is_next_whole = match self.whole_beats {
            0 => Wire::Zero.into(),
            whole_beats => precedes(0) | !beat.at_least(whole_beats - 1),
        };
        BeatKind {
            is_crc_field: (self.whole_beats..self.beats).map(is_crc_field).collect(),
            is_first: flag("is_first", precedes(0), true),
            is_whole: flag("is_whole", is_next_whole, self.whole_beats > 0),
        }
    }

    /// Whether a beat is the one that is part payload, if there is such a beat.
    pub fn is_short(self, kind: &BeatKind) -> Option<Wire> {
        (self.short_bits > 0).then_some(kind.is_crc_field[0])
    }

    /// Places the CRC. It is whole from the clock after a block's payload has passed until the next block starts.
    pub fn crc(self, m: &mut Builder, data: Bus, step: Wire, kind: &BeatKind) -> Bus {
        let BeatKind { is_first, is_whole, .. } = *kind;
        let is_short = self.is_short(kind);
        m.instance("crc", &self.crc_unit(), CrcInputs { data, step, is_first, is_whole, is_short }).crc
    }

    fn crc_unit(self) -> Unit<CrcInputs, Remainder> {
        let mut m = Builder::new("block_crc");
        let is_short = (self.short_bits > 0).then_some(Wire::Zero);
        let inputs = m.inputs(CrcInputs { data: Bus::zeros(self.beat_bits), is_short, ..CrcInputs::default() });
        m.section("Each bit of the next remainder is the parity of some bits of this one and of the beat.");
        let crc = m.declare("crc", Link::CRC_BITS);
        let before = m.wire("so_far", mux(inputs.is_first, Bus::constant(Link::CRC_START, crc.len()), &crc));
        let mut next: Expr = next_remainder(&mut m, "after_whole", &before, &inputs.data).into();
        if let Some(is_short) = inputs.is_short {
            next = mux(
                is_short,
                next_remainder(&mut m, "after_short", &before, &inputs.data.resized(self.short_bits)),
                next,
            );
        }
        m.update(&crc, next).when(inputs.step & (inputs.is_whole | inputs.is_short.unwrap_or(Wire::Zero)));
        m.finish(
            format!("The CRC-16 of a block's payload, with the generator {:#x}.", Link::CRC_POLYNOMIAL),
            &inputs,
            Remainder { crc },
        )
    }
}

/// The remainder once `data` has followed, its lowest bit first.
fn next_remainder(m: &mut Builder, name: &str, remainder: &Bus, data: &Bus) -> Bus {
    let times_x = |&power: &usize| {
        let carry = power >> (Link::CRC_BITS - 1);
        Some((power << 1 ^ (carry * Link::CRC_POLYNOMIAL)) % (1 << Link::CRC_BITS))
    };
    let powers: Vec<usize> = std::iter::successors(Some(1), times_x).take(data.len() + Link::CRC_BITS).collect();
    let old_terms = remainder.iter().zip(&powers[data.len()..]);
    let terms: Vec<_> = old_terms.chain(data.iter().rev().zip(&powers[Link::CRC_BITS..])).collect();
    let bit = |bit: usize| {
        let wires: Bus = terms.iter().filter(|(_, power)| *power >> bit & 1 == 1).map(|(wire, _)| **wire).collect();
        // A gate takes 32 bits at most.
        let parity = wires.lanes(32).iter().map(Operand::parity).reduce(|a, b| a ^ b);
        m.flag(&format!("{name}_{bit}"), parity.unwrap_or(Wire::Zero.into()))
    };
    (0..Link::CRC_BITS).map(bit).collect()
}
