//! What is done to a whole row outside the component decoder: conversion and encoding, hard and soft.

use super::{
    bits,
    graph::{Graph, Llr, channel_llrs, llrs_of},
    modes::encode_in_mode,
};
use crate::{
    code::Coupling,
    config::Spec,
    hdl::{Builder, Bus, LlrLanes, Pipeline, Pipelined, Unit, Wire, ports},
    hw::{
        mode_shape,
        options::{channel_row_bits, message_row_bits, pipelining},
    },
};

ports! {
    pub struct TwosComplement {
        /// A row of LLRs, as the source gives them.
        twos_complement: Bus,
        /// The row only fills a block, so it counts as erased, or with hard bits as zeros.
        is_padding: Wire,
    }

    pub struct LlrRow {
        /// A row of LLRs, each a sign above a magnitude.
        llrs: Bus,
    }

    pub struct SoftEncoded {
        /// The LLRs of the row times G.
        encoded: Bus,
    }

    pub struct RowData {
        /// A row's information bits.
        data: Bus,
        /// The mode of its block.
        mode: Option<Bus>,
    }

    pub struct CodedRow {
        /// The row of U times G.
        coded: Bus,
    }

    pub struct Untransformed {
        /// A row of bits.
        row: Bus,
    }

    pub struct Transformed {
        /// That row times G, in the same clock.
        transformed: Bus,
    }
}

pub type Intake = Pipelined<TwosComplement, LlrRow>;

/// Takes one row from the decoder's port. Its inputs need not come from registers.
pub fn intake(spec: &Spec) -> Intake {
    let shape = TwosComplement { twos_complement: Bus::zeros(channel_row_bits(spec)), is_padding: Wire::Zero };
    let mut g = Graph::new(spec.llr_bits());
    let inputs = g.pipeline.inputs(shape.clone());
    let llrs = g.admit(&inputs.twos_complement, g.width);
    let llrs = g.select("llrs", inputs.is_padding, &vec![Llr::Zero; llrs.len()], &llrs);
    let doc = match spec.decoder.llr.is_hard() {
        true => "Passes a row of hard bits on, each as the sign of an LLR.",
        false => "Converts a row of LLRs from two's complement to sign and magnitude.",
    };
    let outputs = LlrRow { llrs: g.row(&llrs) };
    let converter = g.pipeline.finish("converter", doc, pipelining(spec), &inputs, outputs);

    let mut m = Builder::new("intake");
    let inputs = m.inputs(shape);
    m.show_as_llrs(&["twos_complement"], LlrLanes::twos_complement(spec.row_bits(), spec.llr_bits()));
    m.show_as_llrs(&["llrs"], LlrLanes::sign_and_magnitude(spec.row_bits(), spec.llr_bits()));
    m.section("Each row has its own copy of the flag, which keeps the flag's wires short.");
    m.start_timing(&inputs);
    let entered = m.delay("entered", &inputs, 1);
    let outputs = m.pipe("converter", &converter, entered);
    let latency = m.latency(&outputs);
    let unit =
        m.finish("The input register of one row, and its way into the decoder's number format.", &inputs, outputs);
    Pipelined { unit, latency }
}

/// A row of the channel's LLRs, as wide as messages. It is only wiring.
pub fn as_messages(spec: &Spec, channel_row: &Bus) -> Bus {
    Graph::row_at(&channel_llrs(channel_row, &spec.decoder), spec.decoder.message_bits)
}

/// S, the polar transform's graph with min-sum for XOR. Only `transform` has it; for `direct` it is a wire.
pub struct SoftEncoder(Option<Pipelined<LlrRow, SoftEncoded>>);

impl SoftEncoder {
    pub fn new(spec: &Spec) -> Self {
        if spec.code.coupling != Coupling::Transform {
            return Self(None);
        }
        let mut g = Graph::new(spec.decoder.message_bits);
        let inputs = g.pipeline.inputs(LlrRow { llrs: Bus::zeros(message_row_bits(spec)) });
        let mut row = llrs_of(&inputs.llrs, g.width);
        for span in (0..row.len().ilog2()).map(|level| 1 << level) {
            for upper in (0..row.len()).filter(|position| position & span == 0) {
                row[upper] = g.f(&format!("span_{span}"), &row[upper], &row[upper + span]);
            }
        }
        let doc = "Soft encoding: the LLRs of x*G from those of x.";
        let outputs = SoftEncoded { encoded: g.row(&row) };
        Self(Some(g.pipeline.finish("soft_encoder", doc, pipelining(spec), &inputs, outputs)))
    }

    pub fn latency(&self) -> usize {
        self.0.as_ref().map_or(0, |pipeline| pipeline.latency)
    }

    /// S(`llrs`), through an instance called `name` if it needs one.
    pub fn apply(&self, m: &mut Builder, name: &str, llrs: &Bus) -> Bus {
        match &self.0 {
            Some(pipeline) => m.pipe(name, pipeline, LlrRow { llrs: llrs.clone() }).encoded,
            None => llrs.clone(),
        }
    }
}

/// The codeword of a row of information bits.
pub fn row_encoder(spec: &Spec) -> Pipelined<RowData, CodedRow> {
    let mut pipeline = Pipeline::default();
    let inputs = pipeline.inputs(RowData { data: Bus::zeros(spec.data_bits()), mode: mode_shape(&spec.code) });
    let coded = match &inputs.mode {
        Some(mode) => encode_in_mode(&mut pipeline, &spec.code, mode, &inputs.data),
        None => bits::encode_row(&mut pipeline, &spec.code, &inputs.data),
    };
    let doc = match spec.code.is_systematic {
        true => "Finds the codeword that has the data and its CRC, if any, in its free positions.",
        false => "Puts the data and its CRC, if any, in the free positions, and multiplies by G.",
    };
    pipeline.finish("row_encoder", doc, pipelining(spec), &inputs, CodedRow { coded })
}

/// G without registers, since it lies in the encoder's loop from one block to the next.
pub fn polar_transform(side: usize) -> Unit<Untransformed, Transformed> {
    let mut m = Builder::new("polar_transform");
    let inputs = m.inputs(Untransformed { row: Bus::zeros(side) });
    m.section("At each level, the upper bit of every pair that lies `span` apart takes the XOR of both.");
    let transformed = bits::transform_with(&inputs.row, |span, sums| m.wire(&format!("span_{span}"), sums));
    m.finish("Multiplies a row by G.", &inputs, Transformed { transformed })
}
