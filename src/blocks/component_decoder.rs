//! The component decoder by itself.

use super::embedded::{check_widths, embedded_block};
use crate::{
    config::Spec,
    error::{Error, refuse},
    hdl::{Builder, Bus, Wire},
    hw::datapath::component::{self, Codeword},
    model,
};
use rust_hdl::prelude::*;

embedded_block! {
    /// The decoder of one polar word: SCAN, SCANL or SC, unrolled for the spec's frozen set.
    ///
    /// `LLRS` is [`Spec::n`] times [`Spec::llr_bits`], and `DATA` is [`Spec::data_bits`]. For a staircase, the word is a row of
    /// the de-interleaved newer block, and above it the same row of the older block.
    ///
    /// It takes a word on any clock, and gives the answer [`latency`](Self::latency) clocks later. It cannot stall.
    ComponentDecoder<LLRS, DATA> {
        inputs ComponentInputs {
            /// N LLRs in two's complement, the first lowest. Positive means 0.
            llrs: Bits<LLRS>,
            /// `llrs` holds a word.
            llrs_valid: Bit,
        }
        outputs ComponentOutputs {
            /// The information bits, the first lowest.
            data: Bits<DATA>,
            /// With `code.crc_bits`: they do not match the word's CRC.
            crc_failed: Bit,
            /// An extrinsic LLR for each input, laid out as `llrs` and not scaled by `decoder.alpha`.
            extrinsic: Bits<LLRS>,
            /// The other outputs answer a word. They mean nothing while this is low.
            data_valid: Bit,
        }
        private {
            _model_spec: Spec,
            _latency: usize,
        }
    }
}

/// What a [`ComponentDecoder`] gives for one word, by the golden model.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DecodedWord {
    /// The information bits.
    pub data: Vec<bool>,
    /// They do not match the word's CRC.
    pub crc_failed: bool,
    /// An extrinsic LLR for each input.
    pub extrinsic: Vec<i8>,
}

impl<const LLRS: usize, const DATA: usize> ComponentDecoder<LLRS, DATA> {
    /// Builds the component decoder of `spec`.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if the spec exists only in the model, or has `code.modes` or LLRs of under 4 bits, or if the
    /// widths are wrong. It then gives the right ones.
    pub fn new(spec: &Spec) -> Result<Self, Error> {
        spec.require_one_rate("the RustHDL block ComponentDecoder")?;
        spec.check_buildable()?;
        if spec.decoder.llr.is_narrow() {
            refuse!("a ComponentDecoder's extrinsic LLRs are as wide as its input; set decoder.llr_bits to 4 or more");
        }
        let widths = [("llrs", LLRS, spec.code.n * spec.llr_bits()), ("data", DATA, spec.data_bits())];
        check_widths("ComponentDecoder", spec, &widths)?;

        let component = component::by_itself(spec);
        let mut m = Builder::new("component_block");
        let inputs = m.inputs(ComponentInputs { llrs: Bus::zeros(LLRS), llrs_valid: Wire::Zero });
        m.section("The input register, the pipeline, and a flag that keeps pace with each word.");
        let llrs = m.register("word", &inputs.llrs);
        let latency = 1 + component.latency;
        let decoded = m.instance("component", &component.unit, Codeword { llrs });
        let outputs = ComponentOutputs {
            data: decoded.decided.data,
            crc_failed: decoded.decided.crc_failed.unwrap_or(Wire::Zero),
            extrinsic: decoded.extrinsic.expect("the component by itself has soft output"),
            data_valid: m.strobe("in_flight", inputs.llrs_valid, latency),
        };
        let unit = m.finish(format!("The component decoder by itself. Latency: {latency}."), &inputs, outputs);
        Ok(Self::around(spec, &unit, spec.clone(), latency))
    }

    /// Clocks from a word on `llrs` to its answer on the outputs.
    pub fn latency(&self) -> usize {
        self._latency
    }

    /// The answer that the golden model gives for one word. Use it to check a design.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] unless there are N values, each of which fits in an LLR's bits.
    pub fn model(&self, llrs: &[i8]) -> Result<DecodedWord, Error> {
        let n = self._model_spec.code.n;
        let max = self._model_spec.decoder.llr.max();
        if llrs.len() != n || !llrs.iter().all(|llr| (-max - 1..=max).contains(llr)) {
            refuse!("these {} values are not a word; give {n} LLRs from {} to {max}", llrs.len(), -max - 1);
        }
        let decoded = model::decode_word(&self._model_spec, llrs);
        Ok(DecodedWord {
            data: decoded.data.row(0).map(|bit| bit == 1).collect(),
            crc_failed: decoded.crc_failed[0],
            extrinsic: decoded.soft.row(0).collect(),
        })
    }
}
