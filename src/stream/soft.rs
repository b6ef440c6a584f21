//! The decoder's soft outputs for a whole stream.

use super::{LlrMapping, Refusal, batch_bits, batch_rows, gain::FIRST_VALUES};
use crate::{
    config::Spec,
    model::{AnyDecoder, Block, Engine},
};

/// An extrinsic LLR for each of `llrs`, in their unit. The first values settle the scale for all.
pub fn extrinsic_llrs(spec: &Spec, llrs: &[f32]) -> Result<Vec<f32>, Refusal> {
    if llrs.is_empty() {
        return Ok(Vec::new());
    }
    if let Some(index) = llrs.iter().position(|llr| llr.is_nan()) {
        return Err(format!("sample {index} is NaN; give 0 for a sample that is missing"));
    }
    let widened = |llrs: &[f32]| llrs.iter().copied().map(f64::from).collect::<Vec<_>>();
    let first = &llrs[..llrs.len().min(batch_bits(spec).max(FIRST_VALUES))];
    let gain = LlrMapping::default().gain_for(spec, &widened(first))?.frozen();
    let unit = gain.scale * f64::from(spec.decoder.llr_weight);

    let rows = batch_rows(spec);
    // A block gets its last message when it is W blocks old.
    let last_age = if spec.code.is_staircase() { spec.window() } else { 0 };
    let mut decoder = AnyDecoder::new(spec, Engine::fastest());
    let mut modes = spec.mode_sequence();
    let mut extrinsic = Vec::with_capacity(llrs.len());
    let mut append = |block: Block<f32>| {
        extrinsic.extend(block.first_rows(rows).into_iter().map(|llr| (f64::from(llr) / unit) as f32));
    };
    let batches = llrs.chunks(batch_bits(spec));
    let unfinished = batches.len().min(last_age);
    for (index, batch) in batches.enumerate() {
        decoder.push(&Block::from_rows(rows, spec.row_bits(), &gain.apply(&widened(batch))), modes.advance());
        if index >= last_age {
            append(decoder.extrinsic(last_age));
        }
    }
    (0..unfinished).rev().for_each(|age| append(decoder.extrinsic(age)));
    extrinsic.truncate(llrs.len());
    Ok(extrinsic)
}
