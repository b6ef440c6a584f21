//! The banks of an interleaving memory, and what takes out their skew.
//!
//! A bank is addressed for its first bit. Its other bits are then early by up to its skew, and short delay lines put
//! that right. A bank with less skew than another is read that much later, so it needs no longer lines than its own.

use super::{
    Access,
    address::{beat_plus, earlier_beat},
    banking::{Bank, Bit},
    ring::BeatRead,
};
use crate::hdl::{Builder, Bus, Operand, Ports, RamInputs, Unit, Wire, bits_for, mux, ports, ram};
use std::collections::BTreeSet;

ports! {
    pub struct BanksInputs {
        /// Where to write. All banks take the same beat.
        write: Access,
        /// The beat to write, sorted into its banks.
        write_data: Bus,
        /// Read from every bank.
        read_enable: Wire,
        /// The buffer to read from.
        read_buffer: Bus,
        /// The beat that the bank of this number reads.
        read_beat: Vec<Bus>,
    }

    struct Skewed {
        /// The beat that will come out in the next clock.
        next_beat: Bus,
        /// A word of the bank. Some of its bits are early.
        skewed: Bus,
    }

    struct Aligned {
        /// The same bits, each from its own beat.
        aligned: Bus,
    }
}

/// The layout of one store.
#[derive(Clone)]
pub struct Diagonal {
    /// Beats in a block.
    pub beats: usize,
    pub banks: Vec<Bank>,
}

impl Diagonal {
    /// Clocks through the address generator, the RAM and the register after it.
    pub const BANK_LATENCY: usize = 3;

    /// The greatest of any bank.
    pub fn skew(&self) -> usize {
        self.banks.iter().map(Bank::skew).max().unwrap_or(0)
    }

    /// For each bank, the clocks by which its read is put off.
    pub fn lags(&self) -> Vec<usize> {
        let skew = self.skew();
        self.banks.iter().map(|bank| skew - bank.skew()).collect()
    }

    /// In the order of the banks.
    pub fn bits(&self) -> impl Iterator<Item = &Bit> {
        self.banks.iter().flat_map(|bank| &bank.0)
    }

    pub fn beat_shape(&self) -> Bus {
        Bus::zeros(self.bits().count())
    }

    /// Cuts a beat that is in the order of the banks into the word of each.
    pub fn words(&self, beat: &Bus) -> Vec<Bus> {
        let mut wires = beat.iter().copied();
        self.banks.iter().map(|bank| wires.by_ref().take(bank.width()).collect()).collect()
    }

    /// `value` for each bank, delayed by that bank's lag.
    pub fn lagged<P: Ports>(&self, value: P, mut delay: impl FnMut(&P, usize) -> P) -> Vec<P> {
        let lags = self.lags();
        let mut taps = vec![value];
        for lag in 1..=lags.iter().copied().max().unwrap_or(0) {
            taps.push(delay(&taps[lag - 1], lag));
        }
        lags.into_iter().map(|lag| taps[lag].clone()).collect()
    }

    /// Places an address generator for each bank, and gives the beats that the banks are to read.
    pub fn bank_beats(&self, m: &mut Builder, beat: &Bus) -> Vec<Bus> {
        let generator = |(index, (bank, lag)): (usize, (&Bank, usize))| {
            beat_plus(m, &format!("bank_{index}"), beat, (bank.ahead() + self.beats - lag) % self.beats)
        };
        self.banks.iter().zip(self.lags()).enumerate().map(generator).collect()
    }

    /// The banks. Each is written once and read once a clock, so none is ever in conflict.
    pub fn banks(&self, role: &str, buffers: usize) -> Unit<BanksInputs, BeatRead> {
        let mut m = Builder::new(format!("{role}_banks"));
        let write = Access::shape(buffers, self.beats, false);
        let inputs = m.inputs(BanksInputs {
            write_data: self.beat_shape(),
            read_enable: Wire::Zero,
            read_buffer: write.buffer.clone(),
            read_beat: vec![write.beat.clone(); self.banks.len()],
            write,
        });
        m.section("A bank with less skew than the others is read later.");
        let enables = self.lagged(inputs.read_enable, |&enable, lag| m.strobe(&format!("enable_{lag}"), enable, 1));
        let read_buffers =
            self.lagged(inputs.read_buffer.clone(), |buffer, lag| m.register(&format!("buffer_{lag}"), buffer));

        let mut words = Vec::new();
        for (index, (bank, write_data)) in self.banks.iter().zip(self.words(&inputs.write_data)).enumerate() {
            m.section(format!("Bank {index}, which is read {} beats ahead.", bank.ahead() % self.beats));
            let unit = ram(role, buffers * self.beats, bank.width());
            let connections = RamInputs {
                write_enable: inputs.write.enable,
                write_address: inputs.write.address(),
                write_data,
                read_enable: enables[index],
                read_address: inputs.read_beat[index].with(&read_buffers[index]),
            };
            words.push(m.instance(&format!("bank_{index}"), &unit, connections).read_data);
        }
        m.section("Block RAM is slow to answer, so a register follows it.");
        let read_data = m.register("read_data", Bus::join(&words));
        let doc = format!("{buffers} blocks, in {} banks. Data comes two clocks after its address.", self.banks.len());
        m.finish(doc, &inputs, BeatRead { read_data })
    }

    /// Takes the skew out of what the banks gave. The result is for the `beat` of `elapsed` clocks ago.
    pub fn deskew(&self, m: &mut Builder, words: &Bus, beat: &Bus, elapsed: usize) -> Bus {
        if self.skew() == 0 {
            return words.clone();
        }
        m.section("The bits of a bank were read from one beat. Give each its own.");
        let next_beat = earlier_beat(m, "next_beat", beat, elapsed - 1);
        let align = |(index, (bank, skewed)): (usize, (&Bank, Bus))| match bank.skew() {
            0 => skewed,
            _ => {
                let inputs = Skewed { next_beat: next_beat.clone(), skewed };
                m.instance(&format!("deskew_{index}"), &deskew(bank, self.beats), inputs).aligned
            }
        };
        Bus::join(&self.banks.iter().zip(self.words(words)).enumerate().map(align).collect::<Vec<_>>())
    }
}

/// Moves each bit ahead of its bank's first. The first beats that such a bit reads belong at the end of the block, and
/// wait in a second line.
fn deskew(bank: &Bank, beats: usize) -> Unit<Skewed, Aligned> {
    let skew = bank.skew();
    let mut m = Builder::new(format!("deskew_{skew}x{}", bank.width()));
    let inputs = m.inputs(Skewed { next_beat: Bus::zeros(bits_for(beats)), skewed: Bus::zeros(bank.width()) });
    let mut groups = Vec::new();
    for lead in bank.leads().collect::<BTreeSet<_>>() {
        m.section(format!("The bits that are {lead} ahead of their bank."));
        let peers = bank.leads().zip(inputs.skewed.iter()).filter(|&(own, _)| own == lead);
        let skewed: Bus = peers.map(|(_, &wire)| wire).collect();
        let mut aligned = m.delay(&format!("skew_{lead}"), &skewed, skew - lead);
        if lead > 0 {
            let wraps = m.register(&format!("wraps_{lead}"), inputs.next_beat.at_least(beats - lead))[0];
            let held = m.delay_when(&format!("held_{lead}"), &aligned, lead, wraps);
            aligned = m.wire(&format!("aligned_{lead}"), mux(wraps, held, aligned));
        }
        groups.push(aligned);
    }
    let doc = format!(
        "Moves each bit as far ahead as it is of its bank, cyclically within the block. Latency: {skew}.\n\
         `skew` delays the bits that are on time. `held` keeps the beats that come first and belong last."
    );
    m.finish(doc, &inputs, Aligned { aligned: Bus::join(&groups) })
}
