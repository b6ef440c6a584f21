//! The component decoder that a spec asks for: in a staircase, in a plain polar core, or by itself.

use super::{
    Decisions, bits,
    graph::{Factors, Graph, Llr, channel_llrs, llrs_of},
    modes::scan_in_mode,
    sc,
    scanl::{Candidate, scan_list},
};
use crate::{
    code::LlrFormat,
    config::{Algorithm, Spec},
    hdl::{Bus, Pipelined, Ports, ports},
    hw::{
        mode_shape,
        options::{message_row_bits, pipelining, scales_beta},
    },
};

ports! {
    /// One row of a check: the word `[new, old]`.
    pub struct Halves {
        /// From the newer block, de-interleaved.
        new_llrs: Bus,
        /// From the older block.
        old_llrs: Bus,
        /// Which of the values of alpha scales beta.
        factor: Option<Bus>,
        /// The mode of the newer block.
        mode: Option<Bus>,
    }

    pub struct Extrinsic {
        /// Extrinsic LLRs for the newer block.
        to_new: Option<Bus>,
        /// Extrinsic LLRs for the older block.
        to_old: Bus,
        /// The decisions.
        decided: Decisions,
    }

    pub struct Codeword {
        /// An LLR for each coded bit, in two's complement.
        llrs: Bus,
    }

    pub struct DecodedWord {
        /// The decisions.
        decided: Decisions,
        /// An extrinsic LLR for each coded bit, in two's complement.
        extrinsic: Option<Bus>,
    }
}

fn is_sc(spec: &Spec) -> bool {
    matches!(spec.decoder.algorithm, Algorithm::Sc | Algorithm::SoftScl)
}

/// Decodes all N LLRs of a word, and gives an extrinsic LLR for each. What nobody reads costs nothing.
///
/// With a `factor`, SCAN's β in a staircase is scaled by the α of that index.
fn decode(g: &mut Graph, spec: &Spec, llrs: &[Llr], factor: Option<Bus>, mode: Option<&Bus>) -> (Decisions, Vec<Llr>) {
    if is_sc(spec) {
        let cancelled = sc::sc(g, &spec.code.component_frozen().tree(), 0..llrs.len(), llrs);
        let data_row = if spec.code.is_systematic { &cancelled.codeword } else { &cancelled.word };
        let decisions = bits::check_row(&mut g.pipeline, &spec.code, data_row);
        return (decisions, sc::extrinsic(g, &spec.decoder, llrs, &cancelled.codeword));
    }
    if !spec.code.is_staircase() {
        let best = scan_list(g, spec, llrs);
        return (best.decisions, best.beta);
    }
    // The second half of the code has no frozen bit, so a decoder of half the length does it all.
    let (new, old) = llrs.split_at(spec.row_bits());
    let parity = g.f_rows("parity", new, old);
    let (decisions, mut beta) = if let Some(mode) = mode {
        scan_in_mode(g, spec, mode, &parity)
    } else {
        let Candidate { decisions, beta, .. } = scan_list(g, spec, &parity);
        (decisions, beta)
    };
    if let Some(index) = factor {
        beta = g.scale("scaled_beta", &beta, g.width, &Factors::of(&spec.decoder), &index);
    }
    (decisions, [g.f_rows("new_extrinsic", &beta, old), g.f_rows("old_extrinsic", &beta, new)].concat())
}

fn finish<I: Ports, O: Ports>(g: Graph, spec: &Spec, inputs: &I, outputs: O) -> Pipelined<I, O> {
    let (name, algorithm) = match (is_sc(spec), spec.decoder.list) {
        (true, _) => ("sc_core", "Successive cancellation"),
        (false, 1) => ("scan_core", "Soft cancellation (SCAN)"),
        (false, _) => ("scanl_core", "Soft cancellation on several graphs (SCANL)"),
    };
    let doc = format!(
        "{algorithm}, unrolled for the frozen set. LLRs inside are sign and magnitude.\n\
         `lambda_8to15` goes down to the node over positions 8 to 15, and `beta_8to15` comes back up."
    );
    g.pipeline.finish(name, &doc, pipelining(spec), inputs, outputs)
}

/// The component of a check.
pub fn staircase(spec: &Spec) -> Pipelined<Halves, Extrinsic> {
    let mut g = Graph::new(spec.decoder.sum_bits);
    let width = spec.decoder.message_bits;
    let row = Bus::zeros(message_row_bits(spec));
    let factor = Factors::of(&spec.decoder).index_shape();
    let shape = Halves {
        new_llrs: row.clone(),
        old_llrs: row,
        factor: factor.filter(|_| scales_beta(spec)),
        mode: mode_shape(&spec.code),
    };
    let inputs = g.pipeline.inputs(shape);
    let llrs = llrs_of(&inputs.new_llrs.with(&inputs.old_llrs), width);
    let factor = scales_beta(spec).then(|| inputs.factor.clone().unwrap_or_default());
    let (decided, extrinsic) = decode(&mut g, spec, &llrs, factor, inputs.mode.as_ref());
    let extrinsic = g.narrow("narrowed", &extrinsic, width);
    let (to_new, to_old) = extrinsic.split_at(spec.row_bits());
    let to_new = spec.decoder.reverse.then(|| Graph::row_at(to_new, width));
    finish(g, spec, &inputs, Extrinsic { to_new, to_old: Graph::row_at(to_old, width), decided })
}

/// The decoder of a plain polar core. Its soft output, if it has one, is scaled by α.
pub fn plain(spec: &Spec) -> Pipelined<Codeword, DecodedWord> {
    in_twos_complement(spec, |g, beta| {
        let width = spec.llr_bits();
        let alpha = Factors::of(&spec.decoder);
        spec.hardware.soft_output.then(|| g.scale("scaled", &beta, width, &alpha, &Bus::default()))
    })
}

/// Either kind of component for a user's design, with its extrinsic LLRs as they are.
pub fn by_itself(spec: &Spec) -> Pipelined<Codeword, DecodedWord> {
    in_twos_complement(spec, |_, extrinsic| Some(extrinsic))
}

/// `soft_output` makes the output LLRs, if any, of the extrinsic ones.
fn in_twos_complement(
    spec: &Spec,
    soft_output: impl Fn(&mut Graph, Vec<Llr>) -> Option<Vec<Llr>>,
) -> Pipelined<Codeword, DecodedWord> {
    let mut g = Graph::new(spec.decoder.sum_bits);
    let width = spec.llr_bits();
    let inputs = g.pipeline.inputs(Codeword { llrs: Bus::zeros(spec.code.n * width) });
    let llrs = channel_llrs(&Graph::row_at(&g.admit(&inputs.llrs, width), width), &spec.decoder);
    let (decided, extrinsic) = decode(&mut g, spec, &llrs, None, None);
    let extrinsic = g.narrow("narrowed", &extrinsic, width.max(LlrFormat::LEAST_WIDE_BITS));
    let extrinsic = soft_output(&mut g, extrinsic).map(|llrs| {
        let lanes: Vec<Bus> = llrs.iter().map(|llr| g.twos_complement("soft_output", llr, width)).collect();
        Bus::join(&lanes)
    });
    finish(g, spec, &inputs, DecodedWord { decided, extrinsic })
}
