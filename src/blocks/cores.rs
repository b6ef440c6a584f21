//! The encoder and the decoder. docs/ports.md has their handshake and their chains.
//!
//! They are the bare cores: `hardware.reset` and the `link` section do not change them.

use super::embedded::{check_widths, embedded_block};
use crate::{
    config::Spec,
    error::Error,
    hdl::{Builder, Bus, Unit, Wire},
    hw::{Top, TopInputs, TopOutputs},
};
use rust_hdl::prelude::*;

embedded_block! {
    /// The encoder: rows of information bits in, rows of coded bits out.
    ///
    /// `IN` and `OUT` are the widths of `s_axis_tdata` and `m_axis_tdata`: [`Spec::data_bits`] and
    /// [`Spec::row_bits`], each times [`Spec::rows_per_clock`] and rounded up to whole bytes.
    ///
    /// A beat moves on a rising edge at which `tvalid` and `tready` are both high, and either side may
    /// stall for any time. After `tlast` a staircase fills its block with zeros and sends the tail.
    Encoder<IN, OUT> {
        inputs EncoderInputs {
            /// A beat's rows of information bits, the first lowest. The padding above them is ignored.
            s_axis_tdata: Bits<IN>,
            /// A beat is on offer.
            s_axis_tvalid: Bit,
            /// It is the last beat of a chain's data.
            s_axis_tlast: Bit,
            /// The sink takes the beat on offer.
            m_axis_tready: Bit,
        }
        outputs EncoderOutputs {
            /// The encoder takes the beat on offer.
            s_axis_tready: Bit,
            /// A beat's rows of coded bits, the first lowest.
            m_axis_tdata: Bits<OUT>,
            /// A beat is on offer.
            m_axis_tvalid: Bit,
            /// It is the last beat of a chain's tail.
            m_axis_tlast: Bit,
        }
    }
}

embedded_block! {
    /// The decoder: rows of LLRs in, rows of information bits out.
    ///
    /// `IN` and `OUT` are the widths of `s_axis_tdata` and `m_axis_tdata`: [`Spec::row_bits`] times
    /// [`Spec::llr_bits`], and [`Spec::data_bits`], each times [`Spec::rows_per_clock`] and rounded up to whole bytes.
    ///
    /// The handshake is that of the [`Encoder`]. An output that the spec does not ask for is always zero.
    Decoder<IN, OUT> {
        inputs DecoderInputs {
            /// A beat's rows of LLRs in two's complement, the first lowest. Positive means 0.
            s_axis_tdata: Bits<IN>,
            /// A beat is on offer.
            s_axis_tvalid: Bit,
            /// It is the last beat of a chain's tail.
            s_axis_tlast: Bit,
            /// The sink takes the beat on offer.
            m_axis_tready: Bit,
        }
        outputs DecoderOutputs {
            /// The decoder takes the beat on offer.
            s_axis_tready: Bit,
            /// A beat's rows of information bits, the first lowest, with zeros above them.
            m_axis_tdata: Bits<OUT>,
            /// A beat is on offer.
            m_axis_tvalid: Bit,
            /// It is the last beat of a chain's data.
            m_axis_tlast: Bit,
            /// With `code.crc_bits`: a row of the beat failed its CRC. With `code.outer_rows`: its block could not be corrected.
            m_axis_tuser: Bit,
            /// With `hardware.soft_output`, which only a plain polar code has: the extrinsic LLRs, laid out as `s_axis_tdata`.
            m_axis_llrs: Bits<IN>,
            /// In a staircase, for one clock: a chain ended inside a block, or was shorter than a tail.
            chain_error: Bit,
            /// With `decoder.reduction`: component words decoded since reset. It wraps.
            rows_decoded: Bits<32>,
            /// With `decoder.reduction`: component words skipped since reset. It wraps.
            rows_skipped: Bits<32>,
        }
    }
}

impl<const IN: usize, const OUT: usize> Encoder<IN, OUT> {
    /// Builds the encoder of `spec`.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if the spec exists only in the model or has `code.modes`, or if the widths are wrong. It then gives the right ones.
    pub fn new(spec: &Spec) -> Result<Self, Error> {
        spec.require_one_rate("the RustHDL block Encoder")?;
        let top = Top::encoder(&spec.bare())?.unit;
        check_data_widths("Encoder", spec, &top, IN, OUT)?;
        let mut m = Builder::new("encoder_block");
        let inputs = m.inputs(EncoderInputs { s_axis_tdata: Bus::zeros(IN), ..EncoderInputs::default() });
        let EncoderInputs { s_axis_tdata, s_axis_tvalid, s_axis_tlast, m_axis_tready } = inputs.clone();
        let TopOutputs { s_axis_tready, m_axis_tdata, m_axis_tvalid, m_axis_tlast, .. } = m.instance(
            "core",
            &top,
            TopInputs {
                s_axis_tdata,
                s_axis_tvalid,
                s_axis_tlast: Some(s_axis_tlast),
                s_axis_mode: None,
                m_axis_tready,
            },
        );
        let m_axis_tlast = m_axis_tlast.unwrap_or(Wire::Zero);
        let outputs = EncoderOutputs { s_axis_tready, m_axis_tdata, m_axis_tvalid, m_axis_tlast };
        Ok(Self::around(spec, &m.finish("The encoder, with the ports of its RustHDL block.", &inputs, outputs)))
    }
}

impl<const IN: usize, const OUT: usize> Decoder<IN, OUT> {
    /// Builds the decoder of `spec`.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if the spec exists only in the model or has `code.modes`, or if the widths are wrong. It then gives the right ones.
    pub fn new(spec: &Spec) -> Result<Self, Error> {
        spec.require_one_rate("the RustHDL block Decoder")?;
        let top = Top::decoder(&spec.bare())?.unit;
        check_data_widths("Decoder", spec, &top, IN, OUT)?;
        let mut m = Builder::new("decoder_block");
        let inputs = m.inputs(DecoderInputs { s_axis_tdata: Bus::zeros(IN), ..DecoderInputs::default() });
        let DecoderInputs { s_axis_tdata, s_axis_tvalid, s_axis_tlast, m_axis_tready } = inputs.clone();
        let core = m.instance(
            "core",
            &top,
            TopInputs {
                s_axis_tdata,
                s_axis_tvalid,
                s_axis_tlast: Some(s_axis_tlast),
                s_axis_mode: None,
                m_axis_tready,
            },
        );
        let outputs = DecoderOutputs {
            s_axis_tready: core.s_axis_tready,
            m_axis_tdata: core.m_axis_tdata,
            m_axis_tvalid: core.m_axis_tvalid,
            m_axis_tlast: core.m_axis_tlast.unwrap_or(Wire::Zero),
            m_axis_tuser: core.m_axis_tuser.unwrap_or(Wire::Zero),
            m_axis_llrs: core.m_axis_llrs.unwrap_or(Bus::zeros(IN)),
            chain_error: core.chain_error.unwrap_or(Wire::Zero),
            rows_decoded: core.rows_decoded.unwrap_or(Bus::zeros(32)),
            rows_skipped: core.rows_skipped.unwrap_or(Bus::zeros(32)),
        };
        Ok(Self::around(spec, &m.finish("The decoder, with the ports of its RustHDL block.", &inputs, outputs)))
    }
}

fn check_data_widths(
    block: &str,
    spec: &Spec,
    top: &Unit<TopInputs, TopOutputs>,
    input: usize,
    output: usize,
) -> Result<(), Error> {
    let widths = [
        ("s_axis_tdata", input, top.inputs.s_axis_tdata.len()),
        ("m_axis_tdata", output, top.outputs.m_axis_tdata.len()),
    ];
    check_widths(block, spec, &widths)
}
