//! The sums before the component decoder, and the scaling after it.

use super::graph::{Factors, Graph, Llr, channel_llrs, llrs_of};
use crate::{
    config::Spec,
    hdl::{Bus, Pipelined, Wire, ports},
    hw::{
        exchange::{Handover, Operands, message_row_if},
        options::{has_feedback, has_next_check, pipelining, reads_newer_channel, scales_beta, skips_rows},
    },
};

ports! {
    pub struct GatherInputs {
        /// C of one of the two blocks.
        channel: Bus,
        /// A of the newer block, if that is the one.
        of_newer: Option<Bus>,
        /// What the check left for the older block a window ago.
        of_older: Option<Bus>,
        /// A of the older block, from the window before.
        from_newer: Option<Bus>,
        /// This is a window's first check, so the block has no A yet.
        is_newest: Option<Wire>,
        /// The older block is block 0, which is known.
        older_is_known: Wire,
    }

    pub struct Gathered {
        /// C + A: the component's input for the newer block, unless that comes straight from the memory.
        new_llrs: Option<Bus>,
        /// C + B + s*A: its input for the older block.
        old_llrs: Bus,
        /// C + s*B, to which one of the new messages will be added.
        base: Option<Bus>,
        /// What C of the older block decides by itself.
        heard: Option<Bus>,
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
        /// C + s*B of one of the two blocks.
        base: Option<Bus>,
    }

    pub struct Messages {
        /// B of the newer block, before interleaving, to be kept for a skipped row.
        to_newer: Option<Bus>,
        /// A of the older block, to be kept for the next window.
        to_older: Option<Bus>,
        /// For the backward store: B, or C + B.
        backward: Option<Bus>,
        /// For the forward store: A, or C + s*B + A.
        forward: Option<Bus>,
        /// What C of the newer block decides by itself.
        heard: Option<Bus>,
    }
}

/// Whether a sum is stored, for which C must travel beside the component.
fn has_base(spec: &Spec) -> bool {
    has_next_check(spec) || reads_newer_channel(spec)
}

/// The bits of each LLR of `base`. Without feedback it is C alone.
fn base_width(spec: &Spec) -> usize {
    if has_feedback(spec) { spec.decoder.message_bits } else { spec.llr_bits() }
}

pub fn gather(spec: &Spec) -> Pipelined<GatherInputs, Gathered> {
    let mut g = Graph::new(spec.decoder.message_bits);
    let Operands { channel, of_newer, of_older, from_newer, .. } = Operands::shape(spec);
    let of_newer = of_newer.filter(|_| reads_newer_channel(spec));
    let is_newest = has_feedback(spec).then_some(Wire::Zero);
    let shape = GatherInputs { channel, of_newer, of_older, from_newer, is_newest, older_is_known: Wire::Zero };
    let inputs = g.pipeline.inputs(shape);
    let every_lane = |llr: Llr| vec![llr; spec.row_bits()];
    let llrs =
        |row: &Option<Bus>| row.as_ref().map_or(every_lane(Llr::Zero), |row| llrs_of(row, spec.decoder.message_bits));
    let channel = channel_llrs(&inputs.channel, &spec.decoder);

    let mut outputs = Gathered { base: has_base(spec).then(|| inputs.channel.clone()), ..Gathered::default() };
    let mut old = llrs(&inputs.of_older);
    if reads_newer_channel(spec) {
        let new = g.add_rows("new", &channel, &llrs(&inputs.of_newer));
        outputs.new_llrs = Some(g.row(&new));
    } else {
        outputs.heard = spec.link.map(|_| g.decide_row("heard", &channel).into_iter().collect());
        old = g.add_rows("partial", &channel, &old);
    }
    if let Some(is_newest) = inputs.is_newest {
        outputs.base = Some(g.row(&old));
        let from_newer = g.select("known_from_newer", is_newest, &every_lane(Llr::Zero), &llrs(&inputs.from_newer));
        old = g.add_rows("total", &old, &from_newer);
    }
    let old = g.select("old", inputs.older_is_known, &every_lane(Llr::Certain), &old);
    outputs.old_llrs = g.row(&old);
    g.pipeline.finish("gather", "Adds up what is known of the two blocks.", pipelining(spec), &inputs, outputs)
}

pub fn spread(spec: &Spec) -> Pipelined<SpreadInputs, Messages> {
    let width = spec.decoder.message_bits;
    let alpha = (!scales_beta(spec)).then(|| Factors::of(&spec.decoder));
    let mut g = Graph::new(width);
    let Operands { kept_backward, kept_to_older, .. } = Operands::shape(spec);
    let inputs = g.pipeline.inputs(SpreadInputs {
        factor: alpha.as_ref().and_then(Factors::index_shape),
        skipped: skips_rows(spec).then_some(Wire::Zero),
        to_new: message_row_if(spec.decoder.reverse, spec),
        kept_backward,
        to_old: message_row_if(has_next_check(spec), spec),
        kept_to_older,
        base: has_base(spec).then(|| Bus::zeros(spec.row_bits() * base_width(spec))),
    });
    let factor = inputs.factor.clone().unwrap_or_default();
    let mut message = |name: &str, extrinsic: &Option<Bus>, kept: &Option<Bus>| {
        let mut llrs = llrs_of(extrinsic.as_ref()?, width);
        if let Some(alpha) = &alpha {
            llrs = g.scale(&format!("scaled_{name}"), &llrs, width, alpha, &factor);
        }
        Some(match (inputs.skipped, kept) {
            (Some(skipped), Some(kept)) => g.select(&format!("chosen_{name}"), skipped, &llrs_of(kept, width), &llrs),
            _ => llrs,
        })
    };
    let to_newer = message("to_newer", &inputs.to_new, &inputs.kept_backward);
    let to_older = message("to_older", &inputs.to_old, &inputs.kept_to_older);
    let base_llrs = |base| if has_feedback(spec) { llrs_of(base, width) } else { channel_llrs(base, &spec.decoder) };
    let base = inputs.base.as_ref().map(base_llrs);
    let counts_corrections = reads_newer_channel(spec) && spec.link.is_some();
    let heard =
        base.as_ref().filter(|_| counts_corrections).map(|base| g.decide_row("heard", base).into_iter().collect());
    let mut plus_base = |message: &Option<Vec<Llr>>| Some(g.add_rows("sum", base.as_ref()?, message.as_ref()?));
    let (backward, forward) = match reads_newer_channel(spec) {
        true => (plus_base(&to_newer), to_older.clone()),
        false => (to_newer.clone(), plus_base(&to_older)),
    };
    let row = |llrs: Option<Vec<Llr>>| llrs.map(|llrs| g.row(&llrs));
    let kept = Handover::shape(spec);
    let outputs = Messages {
        to_newer: kept.backward.and(row(to_newer)),
        to_older: kept.to_older.and(row(to_older)),
        backward: row(backward),
        forward: row(forward),
        heard,
    };
    let doc = "Turns the extrinsic LLRs into messages, and adds one of them to its block.";
    g.pipeline.finish("spread", doc, pipelining(spec), &inputs, outputs)
}
