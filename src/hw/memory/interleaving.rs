//! Memories that are written row by row and give the block back interleaved.
//!
//! For `trs`, `frz` and `rnd` that is a [`Diagonal`] read, and σ is wiring. For `std` a quarter turn
//! is a mirror image and a transposition, and a transposition is a diagonal read between two rotators.
//!
//! ```text
//! write ─▶ (rotator) ─▶ banks ─▶ (choice of store) ─▶ deskew ─▶ σ ─▶ (rotator) ─▶ read_data
//!                         ▲
//!      read ─▶ address generators
//! ```

use super::{
    Access,
    address::earlier_row,
    diagonal::{BanksInputs, Diagonal, Skewed},
    ring::{self, RowRead},
    rotator::{Rotator, RotatorInputs, read_rotator, write_rotator},
};
use crate::{
    config::Spec,
    hdl::{Builder, Bus, Expr, Unit, Wire, mux, ports},
    hw::exchange::MemoryLatencies,
};

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    /// Π
    Interleave,
    /// Π⁻¹
    Deinterleave,
}

/// A set of banks with a write port of its own.
#[derive(Clone, Copy)]
pub struct Store {
    pub role: &'static str,
    /// Blocks that it holds.
    pub buffers: usize,
}

ports! {
    pub struct MemoryInputs {
        /// Where to read. The row must count without a pause, also between reads.
        read: Access,
        /// The read is from the entry store.
        read_is_entry: Option<Wire>,
        /// Where to write.
        write: Access,
        /// The row to write.
        write_data: Bus,
        /// Where to write in the entry store.
        entry_write: Option<Access>,
        /// The row to write there.
        entry_write_data: Option<Bus>,
    }
}

/// One lane of the diagonal. Lane s is read s rows ahead.
pub struct Lane {
    /// The position that it is written from.
    pub from: usize,
    /// The position that it is read to.
    pub to: usize,
}

pub struct Interleaving {
    diagonal: Diagonal,
    sigma: Option<Vec<usize>>,
    /// For `std`: the one before the banks, and the one after.
    rotators: Option<[Rotator; 2]>,
}

impl Interleaving {
    pub fn new(spec: &Spec) -> Self {
        let sigma = spec.code.interleaver.sigma().map(<[usize]>::to_vec);
        Self {
            diagonal: Diagonal::new(spec.row_bits(), spec.decoder.llr.bits, spec.hardware.ram_width),
            rotators: sigma.is_none().then(|| [write_rotator(spec), read_rotator(spec)]),
            sigma,
        }
    }

    /// Clocks from an address to its row. Choosing between two stores takes one.
    pub fn read_latency(&self, has_entry_store: bool) -> usize {
        let rotation = self.rotators.as_ref().map_or(0, |[_, after]| after.latency);
        Diagonal::BANK_LATENCY + usize::from(has_entry_store) + self.diagonal.deskew_latency() + rotation
    }

    pub fn latencies(&self) -> MemoryLatencies {
        MemoryLatencies {
            ring_read: ring::READ_LATENCY,
            backward_read: self.read_latency(false),
            new_read: self.read_latency(true),
            write: self.rotators.as_ref().map_or(0, |[before, _]| before.latency),
        }
    }

    pub fn lanes(&self, direction: Direction) -> Vec<Lane> {
        let side = self.diagonal.side;
        let lane = |ahead: usize| match (&self.sigma, direction, (side - ahead) % side) {
            (Some(sigma), Direction::Deinterleave, _) => Lane { from: sigma[ahead], to: ahead },
            (Some(sigma), Direction::Interleave, behind) => Lane { from: behind, to: sigma[behind] },
            (None, _, behind) => Lane { from: behind, to: behind },
        };
        (0..side).map(lane).collect()
    }

    /// A memory of one store or, with `entry`, of two that share the way out.
    pub fn memory(
        &self,
        name: &str,
        direction: Direction,
        main: Store,
        entry: Option<Store>,
    ) -> Unit<MemoryInputs, RowRead> {
        let access = |buffers: usize| Access::shape(buffers, self.diagonal.side, self.rotators.is_some());
        let mut m = Builder::new(format!("{name}_memory"));
        let inputs = m.inputs(MemoryInputs {
            read: access(entry.map_or(0, |entry| entry.buffers).max(main.buffers)),
            read_is_entry: entry.map(|_| Wire::Zero),
            write: access(main.buffers),
            write_data: self.diagonal.row_shape(),
            entry_write: entry.map(|entry| access(entry.buffers)),
            entry_write_data: entry.map(|_| self.diagonal.row_shape()),
        });
        let MemoryInputs { read, read_is_entry, write, write_data, entry_write, entry_write_data } = inputs.clone();

        m.section("The address generators, one for each bank.");
        let bank_rows = self.diagonal.bank_rows(&mut m, &read.row);
        let bank_buffer = m.register("bank_buffer", &read.buffer);
        let mut memory = Memory { interleaving: self, direction, m, read, bank_rows, bank_buffer };
        let (row, elapsed) = match (entry, read_is_entry, entry_write.zip(entry_write_data)) {
            (Some(entry), Some(is_entry), Some((entry_write, entry_data))) => {
                let from_entry = memory.store(entry, entry_write, entry_data, is_entry.into());
                let from_main = memory.store(main, write, write_data, !is_entry);
                memory.m.section("The store that was asked for.");
                let was_entry = memory.m.delay("was_entry", &is_entry, Diagonal::BANK_LATENCY);
                (memory.m.register("chosen", mux(was_entry, from_entry, from_main)), Diagonal::BANK_LATENCY + 1)
            }
            _ => (memory.store(main, write, write_data, Wire::One.into()), Diagonal::BANK_LATENCY),
        };
        let read_data = memory.way_out(row, elapsed);

        let verb = if direction == Direction::Interleave { "interleaved" } else { "de-interleaved" };
        let doc = format!(
            "Takes blocks of LLRs row by row, and gives them back {verb}. A row comes {} clocks after its address.",
            self.read_latency(entry.is_some())
        );
        memory.m.finish(doc, &inputs, RowRead { read_data })
    }
}

/// The module while it is put together.
struct Memory<'a> {
    interleaving: &'a Interleaving,
    direction: Direction,
    m: Builder,
    read: Access,
    /// The read's row for each bank and its buffer, a clock later.
    bank_rows: Vec<Bus>,
    bank_buffer: Bus,
}

impl Memory<'_> {
    /// Places one store's banks, and gives what they read. They rest unless the read `is_for_it`.
    fn store(&mut self, store: Store, mut write: Access, mut data: Bus, is_for_it: Expr) -> Bus {
        let (interleaving, m, Store { role, buffers }) = (self.interleaving, &mut self.m, store);
        m.section(format!(
            "The {role} store. The wiring puts each position in the lane that is read far enough ahead."
        ));
        if let (Some([rotator, _]), Some(is_odd)) = (&interleaving.rotators, write.is_odd.take()) {
            let is_mirrored = if self.direction == Direction::Deinterleave { is_odd.into() } else { !is_odd };
            let is_mirrored = m.flag(&format!("{role}_is_mirrored"), is_mirrored);
            let inputs = RotatorInputs { llrs: data, distance: write.row.clone(), is_mirrored };
            data = m.instance(&format!("{role}_rotator"), &rotator.unit, inputs).rotated;
            write = write.delayed(m, &format!("{role}_rotated"), rotator.latency);
        }
        let positions = data.lanes(interleaving.diagonal.lane_bits);
        let is_asked = m.flag(&format!("{role}_is_asked"), self.read.enable & is_for_it);
        let inputs = BanksInputs {
            write_data: Bus::join(interleaving.lanes(self.direction).iter().map(|lane| &positions[lane.from])),
            read_enable: m.strobe(&format!("{role}_is_read"), is_asked, 1),
            read_buffer: self.bank_buffer.resized(write.buffer.len()),
            read_row: self.bank_rows.clone(),
            write,
        };
        m.instance(role, &interleaving.diagonal.banks(role, buffers), inputs).read_data
    }

    /// From the banks' `row`, which comes `elapsed` clocks after its address, to the memory's output.
    fn way_out(&mut self, mut row: Bus, mut elapsed: usize) -> Bus {
        let Self { interleaving, direction, m, read, .. } = self;
        if let Some(deskew) = interleaving.diagonal.deskew() {
            m.section("Lanes that share a bank were read from one row. Give each its own.");
            let skewed = Skewed { row: earlier_row(m, "skewed_row", &read.row, elapsed), skewed: row };
            row = m.instance("deskew", &deskew, skewed).aligned;
            elapsed += interleaving.diagonal.deskew_latency();
        }
        let mut positions = row.lanes(interleaving.diagonal.lane_bits);
        for (lane, llr) in interleaving.lanes(*direction).iter().zip(positions.clone()) {
            positions[lane.to] = llr;
        }
        let llrs = Bus::join(&positions);
        let (Some([_, rotator]), Some(is_odd)) = (&interleaving.rotators, read.is_odd) else { return llrs };

        m.section("Turn the diagonal into a row.");
        let was_odd = m.delay("was_odd", &is_odd, elapsed);
        let is_mirrored =
            m.flag("is_mirrored", if *direction == Direction::Interleave { was_odd.into() } else { !was_odd });
        let distance = earlier_row(m, "distance", &read.row, elapsed);
        m.instance("read_rotator", &rotator.unit, RotatorInputs { llrs, distance, is_mirrored }).rotated
    }
}
