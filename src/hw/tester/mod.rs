//! An error-rate tester for the chip: a trial of both cores in Gaussian noise, run by commands on a serial line.
//!
//! docs/tester.md has the protocol.

mod bursts;
mod commands;
mod noise;
mod random;
mod reporter;
mod trial;
mod uart;

pub use commands::{Command, WORD_BYTES, echo_after};
#[cfg(test)]
pub use noise::noise_lane;
pub use noise::{SEED_WORDS, UNIFORM_BITS};

use super::Design;
use crate::{
    code::SplitMix64,
    config::Spec,
    error::{Result, refuse},
    hdl::{Builder, Bus, Module, Ports, Unit, Wire, ports},
};
use commands::{CommandInputs, commands};
use reporter::{ReporterInputs, reporter};
use std::sync::Arc;
use trial::{Controls, Trial};
use uart::{UartInput, UartOutputs, uart_receiver, uart_sender};

/// It goes into the signature, so that a board with another protocol is refused.
const PROTOCOL: u32 = 1;
/// The words of a report: the signature, the echo, and then those of `trial::Counts`.
pub const REPORT_WORDS: usize = 10;

ports! {
    pub struct TesterInputs {
        /// From the host: 8 data bits, no parity, one stop bit. It may come from any clock.
        uart_rx: Wire,
    }

    pub struct TesterOutputs {
        /// To the host.
        uart_tx: Wire,
    }

    struct BoardInputs {
        /// The clock is steady. It may come from any clock.
        pll_locked: Wire,
        /// From the host.
        uart_rx: Wire,
    }
}

/// What a host must know of a tester.
#[derive(Clone, Copy)]
pub struct Traits {
    /// Tells this tester from those that would give other counts.
    pub signature: u32,
    /// Noise samples in a clock.
    pub lanes: usize,
    /// Clocks for each block, while there are few errors.
    pub block_period: usize,
}

pub struct Tester {
    pub unit: Unit<TesterInputs, TesterOutputs>,
    pub traits: Traits,
}

impl Tester {
    pub fn check_suits(spec: &Spec) -> Result<()> {
        if !spec.code.is_staircase() {
            refuse!("the tester runs a staircase; set code.coupling to direct or transform");
        }
        spec.require_one_rate("the tester")?;
        spec.check_buildable()
    }

    /// The serial line has a bit every `bit_clocks` clocks, which is 8 or more.
    pub fn new(spec: &Spec, bit_clocks: usize) -> Result<Self> {
        Self::check_suits(spec)?;
        let design = Design::new(&spec.bare())?;
        let Trial { unit: trial, lanes, block_period } = Trial::new(&design);
        let signature = signature(&design.spec, lanes);

        let mut m = Builder::new("tester");
        let inputs = m.inputs(TesterInputs::default());
        m.section("Commands come in, and set the trial up.");
        let heard = m.instance("uart_in", &uart_receiver(bit_clocks), UartInput { line: inputs.uart_rx });
        let orders = m.instance("commands", &commands(), CommandInputs { octet: heard.octet, valid: heard.valid });
        let controls = Controls {
            is_stopped: orders.is_stopped,
            word: orders.word,
            table_write: orders.table_write,
            table_address: orders.table_address.resized(spec.llr_bits()),
            seed_write: orders.seed_write,
            block_limit: orders.block_limit,
            error_limit: orders.error_limit,
        };
        let counts = m.instance("trial", &trial, controls);

        m.section("A report goes out, a byte at a time.");
        let words = [Bus::constant(signature as usize, 32), orders.echo].into_iter();
        let words: Vec<Bus> = words.chain(counts.members().into_iter().map(|(_, count)| count.resized(32))).collect();
        assert_eq!(words.len(), REPORT_WORDS);
        let (placed_sender, UartOutputs { line, is_ready }) = m.place("uart_out", &uart_sender(bit_clocks));
        let reading =
            m.instance("reporter", &reporter(4 * REPORT_WORDS), ReporterInputs { start: orders.report, is_ready });
        let octet = m.select("report_byte", &reading.index, &Bus::join(&words).lanes(8));
        let octet = m.register("next_byte", octet);
        m.connect(placed_sender, uart::UartBytes { octet, send: reading.is_busy });

        let doc =
            "Error-rate tester: random data, the encoder, Gaussian noise, the decoder and counters, behind a UART.";
        let unit = m.finish(doc, &inputs, TesterOutputs { uart_tx: line });
        Ok(Self { unit, traits: Traits { signature, lanes, block_period } })
    }

    /// The tester for a board that has no reset but its PLL's lock.
    pub fn on_a_board(&self) -> Arc<Module> {
        let mut m = Builder::new("tester_reset");
        let inputs = m.inputs(BoardInputs::default());
        m.section("Flip-flops start as 0, so there is a reset even if the PLL locks before the first clock.");
        let is_steady = m.delay("is_steady", &inputs.pll_locked, 2);
        m.reset_from_register(!is_steady);
        let outputs = m.instance("tester", &self.unit, TesterInputs { uart_rx: inputs.uart_rx });
        m.finish("Holds the tester in reset until its clock is steady.", &inputs, outputs).module
    }
}

/// The amplitude is left out, since it is in the noise table and not in the hardware.
fn signature(spec: &Spec, lanes: usize) -> u32 {
    let mut config = spec.resolved();
    config["decoder"]["amplitude"].take();
    let text = format!("{PROTOCOL} {lanes} {} {}", config["code"], config["decoder"]);
    text.bytes().fold(0, |hash, byte| SplitMix64(hash ^ u64::from(byte)).next_u64()) as u32
}
