//! Delay lines in LUT RAM. They are far smaller than registers and, unlike block RAM, lie beside their logic.

use super::{
    Builder, Bus, Pipelining, RamInputs, RamKind, Unit, Wire, bits_for, comment, delay::Delayed, ports, state_machine,
    storage::ram_of,
};
use rust_hdl::prelude::*;

/// The words of one LUT RAM. Deeper ones would need a mux, so longer lines are chains.
const DEPTH: usize = 16;
/// The most bits that one address serves, so that its wires stay short.
const WIDEST: usize = 64;
/// The fewest registers that are worth an address counter.
const LEAST_SAVING: usize = 32;

impl Pipelining {
    pub(super) fn prefers_luts(self, width: usize, clocks: usize) -> bool {
        self.lut_delay > 0 && clocks >= self.lut_delay && width * (clocks - 1) >= LEAST_SAVING
    }
}

state_machine! {
    /// Goes round the words of a LUT RAM, one on every clock.
    WordCounter {
        inputs CounterInputs {
            /// Low sends the count back to the first word.
            is_running: Bit,
        }
        outputs CurrentWord {
            /// The word to read and to write.
            address: Bits<4>,
        }
        constants Words {
            /// The address of the last word.
            last: Bits<4>,
        }
        registers {
            /// Counts the clocks.
            address_reg: Bits<4>,
        }
        locals {}
    }
}

impl Logic for WordCounter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, address_reg);

        comment!("These counters lie all over the chip, so the reset reaches them through a register nearby.");
        self.address.next = self.address_reg.q.val();
        if !self.is_running.val() | (self.address_reg.q.val() == self.last.val()) {
            self.address_reg.d.next = 0.into();
        } else {
            self.address_reg.d.next = self.address_reg.q.val() + 1;
        }
    }
}

ports! {
    struct LineInputs {
        /// Low in the clock after a reset.
        is_running: Wire,
        /// A word on every clock.
        data: Bus,
    }
}

/// `words` is from 2 to 16.
pub(super) fn word_counter(words: usize) -> Unit<CounterInputs, CurrentWord> {
    WordCounter::unit("word_counter", Words { last: words - 1 })
}

/// Delays by `clocks`: one for each word of the RAM, and one for the register after it.
fn lut_line(width: usize, clocks: usize) -> Unit<LineInputs, Delayed> {
    let mut m = Builder::new(format!("lut_delay_{clocks}x{width}"));
    let words = clocks - 1;
    let inputs = m.inputs(LineInputs { is_running: Wire::Zero, data: Bus::zeros(width) });
    m.section("Each word is read just as it is replaced.");
    let address = m
        .instance("counter", &word_counter(words), CounterInputs { is_running: inputs.is_running })
        .address
        .resized(bits_for(words));
    let connections = RamInputs {
        write_enable: Wire::One,
        write_address: address.clone(),
        write_data: inputs.data.clone(),
        read_enable: Wire::One,
        read_address: address,
    };
    let buffer = ram_of(RamKind::Luts, "lut", 1 << bits_for(words), width);
    let delayed = m.instance("buffer", &buffer, connections).read_data;
    m.finish(format!("Delays {width} bits by {clocks} clocks, in LUT RAM."), &inputs, Delayed { delayed })
}

impl Builder {
    /// Low in the clock after a reset. All the lines of a module's clock domain share it.
    fn is_running(&mut self) -> Wire {
        let domain = self.domain().index;
        let wire = self.running.get(&domain).copied().unwrap_or_else(|| self.strobe("is_running", Wire::One, 1));
        *self.running.entry(domain).or_insert(wire)
    }

    /// `bus`, `clocks` later, through LUT RAM as far as that pays, and otherwise through registers.
    pub(super) fn short_delay(&mut self, name: &str, bus: &Bus, clocks: usize, pipelining: Pipelining) -> Bus {
        if !pipelining.prefers_luts(bus.len(), clocks) {
            return self.delay(name, bus, clocks);
        }
        let is_running = self.is_running();
        let step = clocks.min(DEPTH + 1);
        let part_width = bus.len().div_ceil(bus.len().div_ceil(WIDEST));
        let line = |data: Bus| {
            self.instance(&format!("{name}_luts"), &lut_line(data.len(), step), LineInputs { is_running, data }).delayed
        };
        let parts: Vec<Bus> = bus.lanes(part_width.next_multiple_of(4)).into_iter().map(line).collect();
        self.short_delay(name, &Bus::join(&parts), clocks - step, pipelining)
    }
}
