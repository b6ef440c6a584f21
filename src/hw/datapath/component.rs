//! The component decoder that a spec asks for, for a staircase or for a plain polar code.

use super::{Graph, Llr, bits, sc, scanl::scan_list};
use crate::{
    config::{Algorithm, Spec},
    hdl::{Bus, Pipelined},
    hw::pacing,
};

const DECISIONS_DOC: &str = "the data bits and, above them if there is a CRC, whether it failed";

fn is_sc(spec: &Spec) -> bool {
    matches!(spec.decoder.algorithm, Algorithm::Sc | Algorithm::SoftScl)
}

fn finish(g: Graph, spec: &Spec) -> Pipelined {
    let (name, algorithm) = match (is_sc(spec), spec.decoder.list) {
        (true, _) => ("sc_core", "Successive cancellation"),
        (false, 1) => ("scan_core", "Soft cancellation (SCAN)"),
        (false, _) => ("scanl_core", "Soft cancellation on several graphs (SCANL)"),
    };
    let doc = format!(
        "{algorithm}, unrolled for the frozen set. LLRs inside are sign and magnitude.\n\
         `lambda_8to15` goes down to the node over positions 8 to 15, and `beta_8to15` comes back up.\n\
         `x_at_7` is the delay line that brings x to stage 7."
    );
    g.pipeline.finish(name, &doc, pacing(spec))
}

/// Gives the decisions and the whole codeword.
fn cancel(g: &mut Graph, spec: &Spec, llrs: &[Llr]) -> (Bus, sc::Cancelled) {
    let tree = spec.code.component_frozen().tree();
    let cancelled = sc::sc(g, &tree, 0..llrs.len(), llrs);
    (bits::check_row(&mut g.pipeline, &spec.code, &cancelled.word), cancelled)
}

/// Decodes the word `[new, old]` of one row of a check.
pub fn staircase(spec: &Spec) -> Pipelined {
    let mut g = Graph::new(spec);
    let new = g.input("new_llrs", spec.row_bits(), "from the newer block, de-interleaved");
    let old = g.input("old_llrs", spec.row_bits(), "from the older block");
    let (decisions, to_new, to_old) = if is_sc(spec) {
        let llrs = [new, old].concat();
        let (decisions, cancelled) = cancel(&mut g, spec, &llrs);
        let mut to_new = sc::extrinsic(&mut g, &spec.decoder, &llrs, &cancelled.codeword);
        let to_old = to_new.split_off(spec.row_bits());
        (decisions, to_new, to_old)
    } else {
        // The second half of the code has no frozen bit, so a decoder of half the length does it all.
        let parity = g.f_rows("parity", &new, &old);
        let best = scan_list(&mut g, spec, &parity);
        (best.decisions, g.f_rows("new_extrinsic", &best.beta, &old), g.f_rows("old_extrinsic", &best.beta, &new))
    };
    if spec.decoder.reverse {
        g.output("to_new", &to_new, "extrinsic LLRs, not yet scaled");
    }
    g.output("to_old", &to_old, "extrinsic LLRs, not yet scaled");
    g.pipeline.output("decisions", decisions, DECISIONS_DOC);
    finish(g, spec)
}

/// Decodes a codeword of a plain polar code.
pub fn plain(spec: &Spec) -> Pipelined {
    let mut g = Graph::new(spec);
    let row = g.pipeline.input("llrs", spec.code.n * g.width, "two's complement");
    let llrs = g.admit(&row);
    if is_sc(spec) {
        let (decisions, _) = cancel(&mut g, spec, &llrs);
        g.pipeline.output("decisions", decisions, DECISIONS_DOC);
        return finish(g, spec);
    }
    let best = scan_list(&mut g, spec, &llrs);
    g.pipeline.output("decisions", best.decisions, DECISIONS_DOC);
    if spec.hardware.soft_output {
        let scaled = g.scale("scaled", &best.beta, &spec.decoder.alpha, &Bus::default());
        let lanes: Vec<Bus> = scaled.iter().map(|llr| g.twos_complement("soft_output", llr)).collect();
        g.pipeline.output("extrinsic", Bus::join(&lanes), "two's complement");
    }
    finish(g, spec)
}
