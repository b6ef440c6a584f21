//! Puts the encoder and the decoder in a RustHDL design, with a line between them that flips bits.
//! It simulates the design, and writes `link.vcd` and `link.v` to the folder that it is given.
//!
//!     cargo run --release --example rusthdl_link -- target

use polarstair::{
    Spec,
    blocks::{Decoder, Encoder},
};
use rust_hdl::prelude::*;
use std::{error::Error, fs, io::BufWriter, path::PathBuf};

/// A row is 12 information bits in two bytes, or 16 coded bits, or 16 LLRs of 4 bits.
const CONFIG: &str = "{code: {n: 32, coupling: direct}, decoder: {window: 3, llr_bits: 4}}";
const ROWS: u64 = 160;

/// Counts through the encoder, flips one bit in 64 on the line, and decodes.
#[derive(LogicBlock)]
struct Link {
    pub clk: Signal<In, Clock>,
    pub rst: Signal<In, Bit>,
    pub data: Signal<Out, Bits<16>>,
    pub data_valid: Signal<Out, Bit>,
    pub data_ready: Signal<In, Bit>,
    count: DFF<Bits<12>>,
    /// One bit goes round in here. The line gets it wrong whenever it is among the lowest 16.
    flip: DFF<Bits<64>>,
    received: Signal<Local, Bits<16>>,
    /// The row of LLRs, as one after another is shifted in from below.
    llrs: [Signal<Local, Bits<64>>; 17],
    encoder: Encoder<16, 16>,
    decoder: Decoder<64, 16>,
}

impl Logic for Link {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, count, flip);
        self.encoder.clk.next = self.clk.val();
        self.decoder.clk.next = self.clk.val();
        self.encoder.rst.next = self.rst.val();
        self.decoder.rst.next = self.rst.val();

        // The source. Its chain never ends.
        self.encoder.s_axis_tdata.next = bit_cast::<16, 12>(self.count.q.val());
        self.encoder.s_axis_tvalid.next = true;
        self.encoder.s_axis_tlast.next = false;
        if self.encoder.s_axis_tready.val() {
            self.count.d.next = self.count.q.val() + 1;
        }

        // The line. A 0 becomes the LLR +2, and a 1 becomes -2.
        self.received.next = self.encoder.m_axis_tdata.val() ^ self.flip.q.val().get_bits::<16>(0);
        self.llrs[0].next = 0.into();
        for i in 0..16 {
            if self.received.val().get_bit(15 - i) {
                self.llrs[i + 1].next = (self.llrs[i].val() << 4) | 0b1110;
            } else {
                self.llrs[i + 1].next = (self.llrs[i].val() << 4) | 0b0010;
            }
        }
        self.decoder.s_axis_tdata.next = self.llrs[16].val();
        self.decoder.s_axis_tvalid.next = self.encoder.m_axis_tvalid.val();
        self.decoder.s_axis_tlast.next = self.encoder.m_axis_tlast.val();
        self.encoder.m_axis_tready.next = self.decoder.s_axis_tready.val();
        if self.encoder.m_axis_tvalid.val() & self.decoder.s_axis_tready.val() {
            self.flip.d.next = (self.flip.q.val() << 17) | (self.flip.q.val() >> 47);
        }

        self.data.next = self.decoder.m_axis_tdata.val();
        self.data_valid.next = self.decoder.m_axis_tvalid.val();
        self.decoder.m_axis_tready.next = self.data_ready.val();

        if self.rst.val() {
            self.count.d.next = 0.into();
            self.flip.d.next = 1.into();
        }
    }
}

/// Resets the link, and checks that the count comes out of it.
fn testbench(mut sim: Sim<Link>) -> Result<(), SimError> {
    let mut link = sim.init()?;
    link.rst.next = true;
    wait_clock_cycle!(sim, clk, link);
    link.rst.next = false;
    link.data_ready.next = true;
    let mut rows = 0;
    while rows < ROWS {
        wait_clock_cycle!(sim, clk, link);
        if link.data_valid.val() {
            sim_assert_eq!(sim, link.data.val(), rows, link);
            rows += 1;
        }
    }
    sim.done(link)
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(std::env::args_os().nth(1).ok_or("give a folder to write to")?);
    let spec = Spec::from_yaml(CONFIG)?;
    let mut link = Link {
        clk: Signal::default(),
        rst: Signal::default(),
        data: Signal::default(),
        data_valid: Signal::default(),
        data_ready: Signal::default(),
        count: DFF::default(),
        flip: DFF::default(),
        received: Signal::default(),
        llrs: Default::default(),
        // With other widths, the error would give these.
        encoder: Encoder::new(&spec)?,
        decoder: Decoder::new(&spec)?,
    };
    link.connect_all();
    fs::write(folder.join("link.v"), generate_verilog(&link))?;

    let mut simulation = Simulation::new();
    simulation.add_clock(5_000, |link: &mut Box<Link>| link.clk.next = !link.clk.val());
    simulation.add_testbench(testbench);
    let trace = fs::File::create(folder.join("link.vcd"))?;
    simulation.run_traced(Box::new(link), 100_000_000, BufWriter::new(trace)).map_err(|error| format!("{error:?}"))?;
    println!("{ROWS} rows came back right. See link.v and link.vcd in {}.", folder.display());
    Ok(())
}
