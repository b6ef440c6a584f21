//! Memories that are written beat by beat and give the block back interleaved.
//!
//! For `trs`, `frz` and `rnd` the row shifts are addresses, and σ is wiring. For `std` a quarter turn
//! is a mirror image and a transposition, and a transposition is a diagonal read between two rotators.
//!
//! ```text
//! write ─▶ (rotator) ─▶ banks ─▶ (choice of store) ─▶ (deskew) ─▶ σ ─▶ (rotator) ─▶ read_data
//!                         ▲
//!      read ─▶ address generators
//! ```

use super::{
    Access,
    address::earlier_beat,
    banking::{self, Beat, Direction, Rams},
    diagonal::{BanksInputs, Diagonal},
    ring::BeatRead,
    rotator::{Rotator, RotatorInputs, read_rotator, write_rotator},
};
use crate::{
    config::Spec,
    hdl::{Builder, Bus, Expr, Unit, Wire, mux, ports},
    hw::options::alternates,
};

/// A set of banks with a write port of its own.
#[derive(Clone, Copy)]
pub struct Store {
    pub role: &'static str,
    /// Blocks that it holds.
    pub buffers: usize,
}

ports! {
    pub struct MemoryInputs {
        /// Where to read. The beat must count without a pause until the block's last beat has come out.
        read: Access,
        /// The read is from the entry store.
        read_is_entry: Option<Wire>,
        /// Where to write.
        write: Access,
        /// The beat to write.
        write_data: Bus,
        /// Where to write in the entry store.
        entry_write: Option<Access>,
        /// The beat to write there.
        entry_write_data: Option<Bus>,
    }

    struct Choices {
        /// The entry store is the one that is read, a clock early.
        is_entry: Wire,
        /// What the entry store gave.
        from_entry: Bus,
        /// What the other store gave.
        from_main: Bus,
    }

    struct Chosen {
        /// One of the two, a clock later.
        chosen: Bus,
    }
}

/// How the bits of one kind of block are banked, for one direction.
#[derive(Clone)]
pub struct Interleaving<'a> {
    spec: &'a Spec,
    direction: Direction,
    element_bits: usize,
    diagonal: Diagonal,
    /// For `std`: the one before the banks, and the one after.
    rotators: Option<[Rotator; 2]>,
}

impl<'a> Interleaving<'a> {
    /// Past this, the delay lines cost more than any RAM that they save.
    pub const MOST_SKEW: usize = 32;

    /// For blocks with `element_bits` at each position. Only bits with the same address share a bank.
    pub fn unskewed(spec: &'a Spec, direction: Direction, element_bits: usize) -> Self {
        let rotators = alternates(spec).then(|| [write_rotator(spec, element_bits), read_rotator(spec, element_bits)]);
        let diagonal = Diagonal { beats: spec.block_beats(), banks: Vec::new() };
        Self { spec, direction, element_bits, diagonal, rotators }.skewed(1, 0)
    }

    /// The same with the banks that cost least in a store of `buffers` blocks.
    pub fn skewed(&self, buffers: usize, most_skew: usize) -> Self {
        let Self { spec, direction, element_bits, .. } = *self;
        let beats = spec.block_beats();
        let beat = Beat { rows: spec.rows_per_clock(), positions: spec.row_bits(), element_bits };
        let bits = banking::bits(&spec.code.interleaver, beat, direction);
        let rams = Rams { depth: buffers * beats, ram_width: spec.hardware.ram_width };
        let banks = banking::banks(&bits, rams, most_skew.min(beats - 1));
        Self { diagonal: Diagonal { beats, banks }, ..self.clone() }
    }

    /// For a store outside a decoder's timetable, with no more skew than fills a RAM, or than `most_skew`.
    pub fn by_itself(
        spec: &'a Spec,
        direction: Direction,
        element_bits: usize,
        buffers: usize,
        most_skew: usize,
    ) -> Self {
        let unskewed = Self::unskewed(spec, direction, element_bits);
        unskewed.skewed(buffers, unskewed.skew_to_fill_a_ram().min(most_skew))
    }

    /// The skew with which positions of neighbouring shifts fill the width of one RAM.
    pub fn skew_to_fill_a_ram(&self) -> usize {
        (self.spec.hardware.ram_width / self.element_bits / self.spec.rows_per_clock()).saturating_sub(1)
    }

    pub fn skew(&self) -> usize {
        self.diagonal.skew()
    }

    /// A register follows the deskew's muxes. Besides, a bank's bits go to every row of a beat, and those rows are decoded
    /// all over the chip. So the way there gets a clock, unless a choice gives it one.
    fn has_last_register(&self, has_entry_store: bool) -> bool {
        self.skew() > 0 || self.spec.rows_per_clock() > 1 && !has_entry_store
    }

    /// Clocks from an address to its beat. Choosing between two stores takes one.
    pub fn read_latency(&self, has_entry_store: bool) -> usize {
        let rotation = self.rotators.as_ref().map_or(0, |[_, after]| after.latency);
        let registers = usize::from(has_entry_store) + usize::from(self.has_last_register(has_entry_store));
        Diagonal::BANK_LATENCY + self.skew() + registers + rotation
    }

    /// Clocks from a beat at the port to that beat in the banks.
    pub fn write_latency(&self) -> usize {
        self.rotators.as_ref().map_or(0, |[before, _]| before.latency)
    }

    /// A memory of one store or, with `entry`, of two that share the way out.
    pub fn memory(&self, name: &str, main: Store, entry: Option<Store>) -> Unit<MemoryInputs, BeatRead> {
        let diagonal = &self.diagonal;
        let beats = diagonal.beats;
        let access = |buffers: usize| Access::shape(buffers, beats, self.rotators.is_some());
        let mut m = Builder::new(format!("{name}_memory"));
        let inputs = m.inputs(MemoryInputs {
            read: access(entry.map_or(0, |entry| entry.buffers).max(main.buffers)),
            read_is_entry: entry.map(|_| Wire::Zero),
            write: access(main.buffers),
            write_data: diagonal.beat_shape(),
            entry_write: entry.map(|entry| access(entry.buffers)),
            entry_write_data: entry.map(|_| diagonal.beat_shape()),
        });
        let MemoryInputs { read, read_is_entry, write, write_data, entry_write, entry_write_data } = inputs.clone();

        m.section("The address generators, one for each bank.");
        let bank_beats = diagonal.bank_beats(&mut m, &read.beat);
        let bank_buffer = m.register("bank_buffer", &read.buffer);
        let mut memory = Memory { interleaving: self, m, read, bank_beats, bank_buffer };
        let (beat, elapsed) = match (entry, read_is_entry, entry_write.zip(entry_write_data)) {
            (Some(entry), Some(is_entry), Some((entry_write, entry_data))) => {
                let from_entry = memory.store(entry, entry_write, entry_data, is_entry.into());
                let from_main = memory.store(main, write, write_data, !is_entry);
                (memory.choose(is_entry, &from_entry, &from_main), Diagonal::BANK_LATENCY + 1)
            }
            _ => (memory.store(main, write, write_data, Wire::One.into()), Diagonal::BANK_LATENCY),
        };
        let read_data = memory.way_out(&beat, elapsed, self.has_last_register(entry.is_some()));

        let verb = if self.direction == Direction::Interleave { "interleaved" } else { "de-interleaved" };
        let doc = format!(
            "Takes blocks beat by beat, and gives them back {verb}. A beat comes {} clocks after its address.",
            self.read_latency(entry.is_some())
        );
        memory.m.finish(doc, &inputs, BeatRead { read_data })
    }
}

/// One bank's share of the choice between two stores.
fn choice(width: usize) -> Unit<Choices, Chosen> {
    let mut m = Builder::new(format!("choice_{width}"));
    let inputs =
        m.inputs(Choices { is_entry: Wire::Zero, from_entry: Bus::zeros(width), from_main: Bus::zeros(width) });
    m.section("Each bank has its own copy of the select, which keeps its wires short.");
    let was_entry = m.register("was_entry", inputs.is_entry);
    let chosen = m.register("chosen", mux(was_entry, &inputs.from_entry, &inputs.from_main));
    m.finish("Passes on one bank's word, from the store that was asked for.", &inputs, Chosen { chosen })
}

/// The module while it is put together.
struct Memory<'a> {
    interleaving: &'a Interleaving<'a>,
    m: Builder,
    read: Access,
    /// The read's beat for each bank and its buffer, a clock later.
    bank_beats: Vec<Bus>,
    bank_buffer: Bus,
}

impl Memory<'_> {
    /// Places one store's banks, and gives what they read. They rest unless the read `is_for_it`.
    fn store(&mut self, store: Store, mut write: Access, mut data: Bus, is_for_it: Expr) -> Bus {
        let Interleaving { direction, diagonal, rotators, .. } = self.interleaving;
        let m = &mut self.m;
        let Store { role, buffers } = store;
        m.section(format!("The {role} store. The wiring puts each bit in the bank that is read far enough ahead."));
        if let (Some([rotator, _]), Some(is_odd)) = (rotators, write.is_odd.take()) {
            let is_mirrored = if *direction == Direction::Deinterleave { is_odd.into() } else { !is_odd };
            let is_mirrored = m.flag(&format!("{role}_is_mirrored"), is_mirrored);
            let inputs = RotatorInputs { llrs: data, distance: write.beat.clone(), is_mirrored };
            data = m.instance(&format!("{role}_rotator"), &rotator.unit, inputs).rotated;
            write = write.delayed(m, &format!("{role}_rotated"), rotator.latency);
        }
        let is_asked = m.flag(&format!("{role}_is_asked"), self.read.enable & is_for_it);
        let inputs = BanksInputs {
            write_data: diagonal.bits().map(|bit| data[bit.from]).collect(),
            read_enable: m.strobe(&format!("{role}_is_read"), is_asked, 1),
            read_buffer: self.bank_buffer.resized(write.buffer.len()),
            read_beat: self.bank_beats.clone(),
            write,
        };
        m.instance(role, &diagonal.banks(role, buffers), inputs).read_data
    }

    fn choose(&mut self, is_entry: Wire, from_entry: &Bus, from_main: &Bus) -> Bus {
        let diagonal = &self.interleaving.diagonal;
        let m = &mut self.m;
        m.section("The store that was asked for.");
        let is_entry = m.delay("was_entry", &is_entry, Diagonal::BANK_LATENCY - 1);
        let selects = diagonal.lagged(is_entry, |select, lag| m.delay(&format!("was_entry_{lag}"), select, 1));
        let pairs = diagonal.words(from_entry).into_iter().zip(diagonal.words(from_main));
        let choose = |(bank, (from_entry, from_main)): (usize, (Bus, Bus))| {
            let unit = choice(from_main.len());
            m.instance(&format!("choice_{bank}"), &unit, Choices { is_entry: selects[bank], from_entry, from_main })
                .chosen
        };
        Bus::join(&pairs.enumerate().map(choose).collect::<Vec<_>>())
    }

    /// From the banks' `words` to the memory's output. The first bank to be read gives its word `elapsed` clocks after the address.
    fn way_out(&mut self, words: &Bus, mut elapsed: usize, has_last_register: bool) -> Bus {
        let Self { interleaving, m, read, .. } = self;
        let Interleaving { direction, diagonal, .. } = interleaving;
        elapsed += diagonal.skew();
        let aligned = diagonal.deskew(m, words, &read.beat, elapsed);
        let mut places = aligned.to_vec();
        diagonal.bits().zip(aligned.iter()).for_each(|(bit, &wire)| places[bit.to] = wire);
        let mut llrs = Bus::from_iter(places);
        if has_last_register {
            m.section("The bits, back in their order. The way to the datapath is long, and gets a clock of its own.");
            llrs = m.register("gathered", llrs);
            elapsed += 1;
        }
        let (Some([_, rotator]), Some(is_odd)) = (&interleaving.rotators, read.is_odd) else { return llrs };

        m.section("Turn the diagonal into a row.");
        let was_odd = m.delay("was_odd", &is_odd, elapsed);
        let is_mirrored =
            m.flag("is_mirrored", if *direction == Direction::Interleave { was_odd.into() } else { !was_odd });
        let distance = earlier_beat(m, "distance", &read.beat, elapsed);
        m.instance("read_rotator", &rotator.unit, RotatorInputs { llrs, distance, is_mirrored }).rotated
    }
}
