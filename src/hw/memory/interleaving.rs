//! Memories that are written row by row and give the block back interleaved.
//!
//! For `trs`, `frz` and `rnd` that is a [`Diagonal`] read, and σ is wiring. For `std` a quarter turn
//! is a mirror image and a transposition, and a transposition is a diagonal read between two rotators.

use super::{Access, diagonal::Diagonal};
use crate::{
    config::Spec,
    hdl::{Builder, Bus, Module, Operand, Pipeline, Pipelined, bits_for, mux, ports},
    hw::{datapath::levels, pacing},
};
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    /// Π
    Interleave,
    /// Π⁻¹
    Deinterleave,
}

/// Clocks from an address to its data, for each kind of memory in the window.
#[derive(Clone, Copy)]
pub struct ReadLatencies {
    pub rows: usize,
    pub backward: usize,
    pub new: usize,
}

pub struct Interleaving {
    diagonal: Diagonal,
    sigma: Option<Vec<usize>>,
    /// For `std`: the one before the banks, and the one after.
    rotators: Option<[Pipelined; 2]>,
}

fn rotator(spec: &Spec, is_before_banks: bool) -> Pipelined {
    let (side, lane_bits) = (spec.row_bits(), spec.decoder.llr.bits);
    let mut p = Pipeline::default();
    let mut row = p.input("llrs", side * lane_bits, "");
    let distance = p.input("distance", bits_for(side), "");
    let is_mirrored = p.input("is_mirrored", 1, "");
    let reordered = |row: &Bus, source: &dyn Fn(usize) -> usize| {
        let lanes = row.lanes(lane_bits);
        Bus::join((0..side).map(|lane| &lanes[source(lane) % side]))
    };
    let mirror = |p: &mut Pipeline, row: &Bus| {
        p.gates("mirrored", levels::BROADCAST, mux(&is_mirrored, reordered(row, &|lane| side - 1 - lane), row))
    };
    if is_before_banks {
        row = mirror(&mut p, &row);
    }
    for (bit, &select) in distance.iter().enumerate() {
        let turned = reordered(&row, &|lane| lane + (1 << bit));
        row = p.gates(&format!("turned_{}", 1 << bit), levels::BROADCAST, mux(select, turned, &row));
    }
    if !is_before_banks {
        row = mirror(&mut p, &reordered(&row, &|lane| side - lane));
    }
    p.output("rotated", row, "");
    let (name, doc) = match is_before_banks {
        true => ("write_rotator", "Mirrors a row if asked; then lane j takes lane j + distance."),
        false => ("read_rotator", "Lane j takes lane distance - j; then the row is mirrored if asked."),
    };
    p.finish(name, doc, pacing(spec))
}

impl Interleaving {
    pub fn new(spec: &Spec) -> Self {
        let sigma = spec.code.interleaver.sigma().map(<[usize]>::to_vec);
        Self {
            diagonal: Diagonal::new(spec.row_bits(), spec.decoder.llr.bits, spec.hardware.ram_width),
            rotators: sigma.is_none().then(|| [rotator(spec, true), rotator(spec, false)]),
            sigma,
        }
    }

    pub fn write_latency(&self) -> usize {
        self.rotators.as_ref().map_or(0, |[before, _]| before.latency)
    }

    /// Choosing between two sets of banks takes a clock.
    pub fn read_latency(&self, sources: usize) -> usize {
        let rotation = self.rotators.as_ref().map_or(0, |[_, after]| after.latency);
        Diagonal::BANK_LATENCY + (sources - 1) + self.diagonal.deskew_latency() + rotation
    }

    pub fn read_latencies(&self) -> ReadLatencies {
        ReadLatencies { rows: 2, backward: self.read_latency(1), new: self.read_latency(2) }
    }

    /// For each lane of the diagonal, the position that it is written from and the one it is read to.
    fn lanes(&self, direction: Direction) -> Vec<(usize, usize)> {
        let side = self.diagonal.side;
        let lane = |ahead: usize| match (&self.sigma, direction, (side - ahead) % side) {
            (Some(sigma), Direction::Deinterleave, _) => (sigma[ahead], ahead),
            (Some(sigma), Direction::Interleave, behind) => (behind, sigma[behind]),
            (None, _, behind) => (behind, behind),
        };
        (0..side).map(lane).collect()
    }

    /// A memory with one or two `sources`, each a name and a number of buffers. Each source has its
    /// own write port and banks. `read_row` must count without a pause, also between reads.
    pub fn memory(&self, name: &str, direction: Direction, sources: &[(&str, usize)]) -> Rc<Module> {
        let Diagonal { side, lane_bits, .. } = self.diagonal;
        let lanes = self.lanes(direction);
        let mut m = Builder::default();
        let most_buffers = sources.iter().map(|&(_, buffers)| buffers).max().unwrap_or(1);
        let read = Access::input(&mut m, "read", most_buffers, side);
        let bank_rows = m.apply("bank_rows", &self.diagonal.address_generator(), vec![(&read.row).into()]);
        let bank_buffer = m.register("bank_buffer", &read.buffer);
        let is_first_source = (sources.len() > 1).then(|| m.input_flag(&format!("read_is_{}", sources[0].0), ""));

        let mut words = Vec::new();
        for (index, &(source, buffers)) in sources.iter().enumerate() {
            let mut write = Access::input(&mut m, &format!("{source}_write"), buffers, side);
            let mut data = m.input(&format!("{source}_write_data"), side * lane_bits, "");
            if let Some([before, _]) = &self.rotators {
                let is_mirrored =
                    if direction == Direction::Deinterleave { write.is_odd.into() } else { !write.is_odd };
                let inputs = vec![data.into(), (&write.row).into(), is_mirrored];
                data = m.apply(&format!("{source}_rotated"), &before.module, inputs);
                write = write.delayed(&mut m, source, before.latency);
            }
            let is_wanted = match is_first_source {
                Some(is_first) => read.enable & if index == 0 { is_first.into() } else { !is_first },
                None => read.enable.into(),
            };
            let data = data.lanes(lane_bits);
            let mut connections = ports![
                write_data: Bus::join(lanes.iter().map(|&(from, _)| &data[from])),
                read_enable: m.strobe(&format!("{source}_is_read"), is_wanted, 1),
                read_buffer: bank_buffer.resized(bits_for(buffers)),
                bank_rows: &bank_rows,
            ];
            connections.extend(write.connections("write"));
            words.push(m.instance(source, &self.diagonal.banks(source, buffers), &connections)["read_data"].clone());
        }

        let (mut row, mut elapsed) = (words[0].clone(), Diagonal::BANK_LATENCY);
        if let Some(is_first) = is_first_source {
            let is_first = m.delay("is_first_source", &is_first.into(), elapsed);
            (row, elapsed) = (m.register("chosen", mux(is_first, &words[0], &words[1])), elapsed + 1);
        }
        let row_then =
            |m: &mut Builder, name: &str, elapsed: usize| m.register(name, read.row.minus((elapsed - 1) % side));
        if let Some(deskew) = self.diagonal.deskew() {
            let inputs = vec![row_then(&mut m, "skewed_row", elapsed).into(), row.into()];
            (row, elapsed) = (m.apply("deskew", &deskew, inputs), elapsed + self.diagonal.deskew_latency());
        }
        let mut placed: Vec<_> = lanes.iter().map(|&(_, to)| to).zip(row.lanes(lane_bits)).collect();
        placed.sort();
        row = Bus::join(placed.iter().map(|(_, lane)| lane));
        if let Some([_, after]) = &self.rotators {
            let is_odd = m.delay("was_odd", &read.is_odd.into(), elapsed)[0];
            let is_mirrored = if direction == Direction::Interleave { is_odd.into() } else { !is_odd };
            let inputs = vec![row.into(), row_then(&mut m, "distance", elapsed).into(), is_mirrored];
            row = m.apply("turned_back", &after.module, inputs);
        }
        m.output("read_data", row, &format!("{} clocks after the address", self.read_latency(sources.len())));
        let verb = if direction == Direction::Interleave { "interleaved" } else { "de-interleaved" };
        m.finish(format!("{name}_memory"), format!("Takes blocks of LLRs row by row, and gives them back {verb}."))
    }
}
