//! The sums before the component decoder, and the scaling after it.

use super::graph::{Graph, Llr};
use crate::{
    code::Scale,
    config::Spec,
    hdl::{Bus, Pipelined, Wire, bits_for, ports},
    hw::{
        exchange::{Handover, Operands, llr_row_if},
        options::{has_feedback, has_next_check, pacing, skips_rows},
    },
};

ports! {
    pub struct GatherInputs {
        /// C of the older block.
        channel: Bus,
        /// Its B.
        from_older: Option<Bus>,
        /// Its A, from the window before.
        from_newer: Option<Bus>,
        /// This is a window's first check, so the block has no A yet.
        is_newest: Option<Wire>,
        /// The older block is block 0, which is known.
        older_is_known: Wire,
    }

    pub struct Gathered {
        /// C + B + s*A: the component's input for the older block.
        old_llrs: Bus,
        /// C + s*B, to which the new A will be added.
        base: Option<Bus>,
    }

    pub struct SpreadInputs {
        /// Which of the values of alpha this check uses.
        factor: Option<Bus>,
        /// The row was not decoded, and sends its last messages again.
        skipped: Option<Wire>,
        /// The component's output for the newer block.
        to_new: Option<Bus>,
        /// The row's last B.
        kept_backward: Option<Bus>,
        /// The component's output for the older block.
        to_old: Option<Bus>,
        /// The row's last A.
        kept_to_older: Option<Bus>,
        /// C + s*B of the older block.
        base: Option<Bus>,
    }

    pub struct Messages {
        /// B of the newer block, before interleaving.
        backward: Option<Bus>,
        /// A of the older block.
        to_older: Option<Bus>,
        /// C + s*B + A of the older block.
        forward: Option<Bus>,
    }
}

/// The distinct values of α, which a check picks by index.
pub fn distinct_alphas(spec: &Spec) -> Vec<Scale> {
    let mut alphas = spec.decoder.alpha.clone();
    alphas.sort();
    alphas.dedup();
    alphas
}

pub fn gather(spec: &Spec) -> Pipelined<GatherInputs, Gathered> {
    let (mut g, Operands { channel, from_older, from_newer, .. }) = (Graph::new(spec), Operands::shape(spec));
    let is_newest = has_feedback(spec).then_some(Wire::Zero);
    let inputs =
        g.pipeline.inputs(GatherInputs { channel, from_older, from_newer, is_newest, older_is_known: Wire::Zero });
    let every_lane = |llr: Llr| vec![llr; spec.row_bits()];

    let channel = g.llrs(&inputs.channel);
    let from_older = inputs.from_older.as_ref().map_or(every_lane(Llr::Zero), |row| g.llrs(row));
    let partial = g.add_rows("partial", &channel, &from_older);
    let (base, total) = match (&inputs.from_newer, inputs.is_newest) {
        (Some(from_newer), Some(is_newest)) => {
            let from_newer = g.select("known_from_newer", is_newest, &every_lane(Llr::Zero), &g.llrs(from_newer));
            (partial.clone(), g.add_rows("total", &partial, &from_newer))
        }
        _ => (channel, partial),
    };
    let old = g.select("old", inputs.older_is_known, &every_lane(Llr::Certain), &total);
    let outputs = Gathered { old_llrs: g.row(&old), base: has_next_check(spec).then(|| g.row(&base)) };
    g.pipeline.finish("gather", "Adds up what is known of the older block.", pacing(spec), &inputs, outputs)
}

pub fn spread(spec: &Spec) -> Pipelined<SpreadInputs, Messages> {
    let (mut g, alphas) = (Graph::new(spec), distinct_alphas(spec));
    let Operands { kept_backward, kept_to_older, .. } = Operands::shape(spec);
    let inputs = g.pipeline.inputs(SpreadInputs {
        factor: (alphas.len() > 1).then(|| Bus::zeros(bits_for(alphas.len()))),
        skipped: skips_rows(spec).then_some(Wire::Zero),
        to_new: llr_row_if(spec.decoder.reverse, spec),
        kept_backward,
        to_old: llr_row_if(has_next_check(spec), spec),
        kept_to_older,
        base: llr_row_if(has_next_check(spec), spec),
    });

    let factor = inputs.factor.clone().unwrap_or_default();
    let mut message = |name: &str, extrinsic: &Option<Bus>, kept: &Option<Bus>| {
        let scaled = g.scale(&format!("scaled_{name}"), &g.llrs(extrinsic.as_ref()?), &alphas, &factor);
        Some(match (inputs.skipped, kept) {
            (Some(skipped), Some(kept)) => g.select(&format!("chosen_{name}"), skipped, &g.llrs(kept), &scaled),
            _ => scaled,
        })
    };
    let backward = message("backward", &inputs.to_new, &inputs.kept_backward);
    let to_older = message("to_older", &inputs.to_old, &inputs.kept_to_older);
    let forward =
        inputs.base.as_ref().zip(to_older.as_ref()).map(|(base, message)| g.add_rows("sum", &g.llrs(base), message));

    let row = |llrs: Option<Vec<Llr>>| llrs.map(|llrs| g.row(&llrs));
    let is_stored = Handover::shape(spec).to_older.is_some();
    let outputs =
        Messages { backward: row(backward), to_older: row(to_older.filter(|_| is_stored)), forward: row(forward) };
    let doc = "Scales the extrinsic LLRs into messages, and adds A to the older block.";
    g.pipeline.finish("spread", doc, pacing(spec), &inputs, outputs)
}
