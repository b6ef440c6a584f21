//! The sums before the component decoder, and the scaling after it.

use super::{
    Graph, Llr,
    check::{has_feedback, skips_rows},
};
use crate::{
    code::Scale,
    config::Spec,
    hdl::{Bus, Pipelined, bits_for},
    hw::pacing,
};

/// The distinct values of α, which a check picks by index.
pub fn distinct_alphas(spec: &Spec) -> Vec<Scale> {
    let mut alphas = spec.decoder.alpha.clone();
    alphas.sort();
    alphas.dedup();
    alphas
}

pub fn gather(spec: &Spec) -> Pipelined {
    let (mut g, side) = (Graph::new(spec), spec.row_bits());
    let zeros = vec![Llr::Zero; side];
    let channel = g.input("channel", side, "C");
    let from_older = if spec.decoder.reverse { g.input("from_older", side, "B") } else { zeros.clone() };
    let partial = g.add_rows("partial", &channel, &from_older);
    let mut old = partial.clone();
    if has_feedback(spec) {
        let from_newer = g.input("from_newer", side, "A");
        let is_newest = g.pipeline.input("is_newest", 1, "the block has no A yet")[0];
        let from_newer = g.select("known_from_newer", is_newest, &zeros, &from_newer);
        old = g.add_rows("total", &partial, &from_newer);
    }
    let is_first = g.pipeline.input("is_first", 1, "the older block is block 0, which is known")[0];
    let old = g.select("old", is_first, &vec![Llr::Certain; side], &old);
    g.output("old_llrs", &old, "C + B + s*A");
    if spec.decoder.window > 1 {
        g.output("base", if has_feedback(spec) { &partial } else { &channel }, "C + s*B");
    }
    g.pipeline.finish("gather", "Adds up what is known of the older block.", pacing(spec))
}

pub fn spread(spec: &Spec) -> Pipelined {
    let (mut g, side) = (Graph::new(spec), spec.row_bits());
    let alphas = distinct_alphas(spec);
    let factor = if alphas.len() > 1 { g.pipeline.input("factor", bits_for(alphas.len()), "") } else { Bus::default() };
    let skipped = skips_rows(spec).then(|| g.pipeline.input("skipped", 1, "keep the last messages")[0]);
    let message = |g: &mut Graph, extrinsic: &str, name: &str| {
        let llrs = g.input(extrinsic, side, "");
        let mut llrs = g.scale(&format!("scaled_{extrinsic}"), &llrs, &alphas, &factor);
        if let Some(skipped) = skipped {
            let kept = g.input(&format!("kept_{name}"), side, "");
            llrs = g.select(&format!("chosen_{name}"), skipped, &kept, &llrs);
        }
        g.output(name, &llrs, "");
        llrs
    };
    if spec.decoder.reverse {
        message(&mut g, "to_new", "backward");
    }
    if spec.decoder.window > 1 {
        let to_older = message(&mut g, "to_old", "to_older");
        let base = g.input("base", side, "C + s*B");
        let forward = g.add_rows("sum", &base, &to_older);
        g.output("forward", &forward, "C + s*B + A");
    }
    g.pipeline.finish("spread", "Scales the extrinsic LLRs into messages, and adds A to the older block.", pacing(spec))
}
