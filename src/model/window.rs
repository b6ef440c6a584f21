//! The window decoder. Check q ties block q to block q − 1:
//!
//! ```text
//! new     = Π⁻¹(S(C_q + s·B_q + A_q))
//! old     = C_{q−1} + B_{q−1} + s·A_{q−1}
//! A_{q−1} = α·(the component's output for old)
//! B_q     = S(Π(α·(the component's output for new)))
//! ```
//!
//! With `transform`, S is the soft encoding and s = 1; with `direct`, S does nothing and s = 0.
//! Sums saturate from left to right. With `decoder.alpha_on: beta`, α moves inside the component.
//!
//! With modes, check q uses the component of block q's mode.
//!
//! With an overlap, all that is about the last m bits of a row. Check q takes the other bits of block q from the channel.

use super::{
    Block, Decoded, Decoder, Engine, Work,
    arithmetic::{Arithmetic, BoxPlus, Fixed, Widths},
    component::Component,
    lanes::{Bits, butterflies, lanes, select},
    overlap,
    unit::Unit,
    watched::Watched,
};
use crate::{
    code::{Code, Coupling},
    config::{AlphaOn, DecoderSpec, Spec},
    engine::{LaneEngine, paired, vectorised},
};
use std::collections::VecDeque;

/// What the window keeps for block q.
#[derive(Clone)]
struct Slot<T> {
    mode: usize,
    /// C_q.
    channel: Block<T>,
    /// The channel's LLRs of the uncoupled bits,
    uncoupled: Block<T>,
    /// and the message to them from check q.
    to_uncoupled: Block<T>,
    /// A_q, from check q + 1.
    from_newer: Block<T>,
    /// B_q, from check q.
    from_older: Block<T>,
    /// B_q before Π and S, in the rows of check q. A skipped row keeps its last value.
    check_output: Block<T>,
    /// Rows of check q that passed their CRC the last time, and so are skipped the next time.
    skips_next: Block<u8>,
}

pub struct Window<A: Arithmetic, const L: usize> {
    widths: Widths<A>,
    engine: LaneEngine<L>,
    code: Code,
    spec: DecoderSpec,
    /// One for each mode.
    components: Vec<Component<A, L>>,
    /// Blocks t, t − 1, …, t − W.
    slots: VecDeque<Slot<A::Llr>>,
    /// t, the blocks of this chain so far.
    received: u64,
    new: Block<A::Llr>,
    old: Block<A::Llr>,
    decoded: Decoded<A::Llr>,
    counts_corrections: bool,
    work: Work,
}

impl<A: Arithmetic, const L: usize> Window<A, L> {
    pub fn new(spec: &Spec, widths: Widths<A>, engine: Engine) -> Self {
        let rows = spec.block_rows();
        let uncoupled = Block::zeros(rows, spec.code.uncoupled_bits());
        let zeros = Block::zeros(rows, spec.row_bits() - uncoupled.width());
        let slot = Slot {
            mode: 0,
            channel: zeros.clone(),
            to_uncoupled: uncoupled.clone(),
            uncoupled,
            from_newer: zeros.clone(),
            from_older: zeros.clone(),
            check_output: zeros.clone(),
            skips_next: Block::zeros(rows, 1),
        };
        let component = |mode| Component::new(&spec.of_mode(mode), Unit::new(widths.sum, engine));
        let components: Vec<_> = (0..spec.code.mode_count()).map(component).collect();
        Self {
            widths,
            engine: LaneEngine(engine),
            code: spec.code.clone(),
            spec: spec.decoder.clone(),
            decoded: components[0].blank_output(rows),
            components,
            slots: vec![slot; spec.decoder.window + 1].into(),
            received: 0,
            new: zeros.clone(),
            old: zeros,
            counts_corrections: spec.link.is_some(),
            work: Work::default(),
        }
    }

    fn push_and_watch(
        &mut self,
        mode: usize,
        llrs: &Block<A::Llr>,
        after_check: &mut dyn FnMut(&Self, usize),
    ) -> Option<&Decoded<A::Llr>> {
        self.received += 1;
        self.slots.rotate_right(1);
        let slot = &mut self.slots[0];
        slot.mode = mode;
        let arithmetic = self.widths.channel;
        let (uncoupled, shared) = llrs.elements().split_at(slot.uncoupled.elements().len());
        vectorised!(self.engine, {
            for (block, llrs) in [(&mut slot.uncoupled, uncoupled), (&mut slot.channel, shared)] {
                for (stored, llr) in paired(block.elements_mut(), llrs) {
                    *stored = arithmetic.weigh(llr);
                }
            }
        });
        slot.from_newer.elements_mut().fill(Default::default());
        slot.from_older.elements_mut().fill(Default::default());
        slot.skips_next.elements_mut().fill(0);

        let window = self.spec.window as u64;
        for stage in 0..self.received.min(window) as usize {
            self.check(stage);
            after_check(self, stage);
        }
        (self.received >= window).then_some(&self.decoded)
    }

    /// Runs check t − `stage`.
    fn check(&mut self, stage: usize) {
        let block = self.received - stage as u64;
        self.gather(stage, block);
        if self.counts_corrections && stage + 1 == self.spec.window && block > 1 {
            let older = &self.slots[stage + 1];
            let uncoupled = self.uncoupled_total(older);
            let pairs = older.channel.elements().iter().zip(self.old.elements());
            let pairs = pairs.chain(older.uncoupled.elements().iter().zip(uncoupled.elements()));
            self.work.corrected +=
                pairs.map(|(&received, &known)| u64::from(A::decide(received) ^ A::decide(known))).sum::<u64>();
        }
        let mode = self.slots[stage].mode;
        if stage + 1 == self.spec.window && mode != self.decoded.mode {
            self.decoded = Decoded { mode, ..self.components[mode].blank_output(self.new.rows()) };
        }
        for first_row in (0..self.new.rows()).step_by(L) {
            self.decode_rows(stage, first_row);
        }
        if self.spec.reverse {
            let Slot { from_older, check_output, .. } = &mut self.slots[stage];
            let code = &self.code;
            let arithmetic = self.widths.message;
            vectorised!(self.engine, {
                from_older.interleave(check_output, &code.interleaver, block % 2 == 1);
                soft_encode(code, arithmetic, from_older);
            });
        }
    }

    /// All that is known of a block's uncoupled bits.
    fn uncoupled_total(&self, slot: &Slot<A::Llr>) -> Block<A::Llr> {
        let mut total = slot.uncoupled.clone();
        sum(self.widths.message, &mut total, [&slot.uncoupled, &slot.to_uncoupled], None);
        total
    }

    /// Works out `new` and `old`.
    fn gather(&mut self, stage: usize, block: u64) {
        let Self { code, new, old, .. } = self;
        let ar = self.widths.message;
        let feedback = code.coupling == Coupling::Transform;
        let newer = &self.slots[stage];
        let older = &self.slots[stage + 1];
        vectorised!(self.engine, {
            // `old` serves as scratch space until `new` is made.
            if feedback {
                sum(ar, old, [&newer.channel, &newer.from_older], Some(&newer.from_newer));
            } else {
                sum(ar, old, [&newer.channel, &newer.from_newer], None);
            }
            soft_encode(code, ar, old);
            new.deinterleave(old, &code.interleaver, block % 2 == 1);
            if block == 1 {
                old.elements_mut().fill(ar.certain());
            } else {
                sum(ar, old, [&older.channel, &older.from_older], feedback.then_some(&older.from_newer));
            }
        });
    }

    /// Decodes `L` rows of a check, and keeps the messages of those that were not skipped.
    fn decode_rows(&mut self, stage: usize, first_row: usize) {
        let Self { components, new, old, slots, spec, .. } = self;
        let component = &mut components[slots[stage].mode];
        let ar = self.widths.message;
        let engine = self.engine;
        let width = new.width();
        // The last check gives the output, so it skips nothing.
        let is_last = stage + 1 == spec.window;
        let skipped: Bits<L> = if is_last { [0; L] } else { slots[stage].skips_next.load(first_row, 0) };
        let skips = skipped.iter().map(|&skip| u64::from(skip)).sum::<u64>();
        self.work.skipped += skips;
        self.work.decoded += L.min(new.rows()) as u64 - skips;

        vectorised!(engine, {
            let (new_llrs, old_llrs) = component.llrs.split_at_mut(width);
            for position in 0..width {
                new.load_into(first_row, position, &mut new_llrs[position]);
                old.load_into(first_row, position, &mut old_llrs[position]);
            }
            for (position, llrs) in old_llrs[width..].iter_mut().enumerate() {
                slots[stage].uncoupled.load_into(first_row, position, llrs);
            }
        });
        let alpha = spec.alpha[stage];
        let is_on_beta = spec.alpha_on == AlphaOn::Beta;
        component.decode(is_last || spec.reduction, is_on_beta.then_some(alpha));

        let keep = |messages: &mut Block<A::Llr>, extrinsic: &mut [[A::Llr; L]]| {
            vectorised!(engine, {
                // One flat loop for each case goes into vectors best.
                let llrs = extrinsic.as_flattened_mut().iter_mut();
                let scaled = move |llr| ar.scale(ar.narrow(llr), alpha);
                if is_on_beta {
                    for llr in llrs {
                        *llr = ar.narrow(*llr);
                    }
                } else {
                    for llr in llrs {
                        *llr = scaled(*llr);
                    }
                }
                for (position, &message) in extrinsic.iter().enumerate() {
                    let kept =
                        if skips > 0 { select(skipped, messages.load(first_row, position), message) } else { message };
                    messages.store(first_row, position, kept);
                }
            });
        };
        let (to_new, others) = component.extrinsic.split_at_mut(width);
        let (to_old, to_uncoupled) = others.split_at_mut(width);
        keep(&mut slots[stage].to_uncoupled, to_uncoupled);
        keep(&mut slots[stage].check_output, to_new);
        keep(&mut slots[stage + 1].from_newer, to_old);
        if spec.reduction {
            let failed = component.crc_failed();
            slots[stage].skips_next.store::<L>(first_row, 0, lanes!(l => (skipped[l] | failed[l]) ^ 1));
        }
        if is_last {
            component.store_decisions(first_row, &mut self.decoded);
        }
    }
}

impl<A: Arithmetic, const L: usize> Decoder<A::Llr> for Window<A, L> {
    fn push(&mut self, llrs: &Block<A::Llr>) -> Option<&Decoded<A::Llr>> {
        self.push_in(0, llrs)
    }

    fn push_in(&mut self, mode: usize, llrs: &Block<A::Llr>) -> Option<&Decoded<A::Llr>> {
        self.push_and_watch(mode, llrs, &mut |_, _| {})
    }

    fn coded_bits(&self) -> Option<Block<u8>> {
        let slot @ Slot { channel, from_newer, from_older, .. } = &self.slots[self.spec.window - 1];
        let mut total = channel.clone();
        sum(self.widths.message, &mut total, [channel, from_older], Some(from_newer));
        Some(self.uncoupled_total(slot).beside(&total).map(A::decide))
    }

    fn extrinsic(&self, age: usize) -> Block<A::Llr> {
        let Slot { from_newer, from_older, to_uncoupled, .. } = &self.slots[age];
        let mut total = from_older.clone();
        sum(self.widths.message, &mut total, [from_older, from_newer], None);
        to_uncoupled.beside(&total)
    }

    fn restart(&mut self) {
        self.received = 0;
    }

    fn work(&self) -> Work {
        self.work
    }
}

impl<const L: usize> Watched for Window<Fixed, L> {
    fn count(&self) -> usize {
        1
    }

    fn push(&mut self, llrs: &[Block<i8>], watched: Option<usize>, inputs: &mut [Block<i8>]) -> Option<&[Block<u8>]> {
        let decoded = self.push_and_watch(0, &llrs[0], &mut |Self { new, old, widths, .. }, stage| {
            if watched == Some(stage) {
                let pairs = new.elements().iter().zip(old.elements());
                inputs[0]
                    .elements_mut()
                    .iter_mut()
                    .zip(pairs)
                    .for_each(|(input, (&a, &b))| *input = widths.sum.f(a, b));
            }
        });
        decoded.map(|decoded| std::slice::from_ref(&decoded.data))
    }

    fn restart(&mut self) {
        Decoder::restart(self);
    }
}

/// Sets `total` to a + b, and adds `c` if there is one.
#[inline(always)]
fn sum<A: Arithmetic>(ar: A, total: &mut Block<A::Llr>, [a, b]: [&Block<A::Llr>; 2], c: Option<&Block<A::Llr>>) {
    let total = total.elements_mut();
    let a = &a.elements()[..total.len()];
    let b = &b.elements()[..total.len()];
    for index in 0..total.len() {
        total[index] = ar.add(a[index], b[index]);
    }
    let Some(c) = c else { return };
    for (total, c) in paired(total, c.elements()) {
        *total = ar.add(*total, c);
    }
}

/// S.
#[inline(always)]
fn soft_encode<A: Arithmetic>(code: &Code, arithmetic: A, block: &mut Block<A::Llr>) {
    let rows = block.rows();
    match &code.overlap {
        _ if code.coupling != Coupling::Transform => {}
        Some(overlap) => overlap::transform(overlap, block, |a, b| arithmetic.f(a, b)),
        None => butterflies(block.elements_mut(), rows, |a, b| arithmetic.f(a, b)),
    }
}

/// The exact LLRs of U_q·G from the channel alone, given those of blocks q and q − 1.
pub fn parity_llrs(code: &Code, newer: &Block<f32>, older: Option<&Block<f32>>, odd_block: bool) -> Block<f32> {
    let arithmetic = BoxPlus::default();
    let shared = |block: &Block<f32>| block.columns(code.uncoupled_bits()..code.row_bits());
    let mut encoded = shared(newer);
    let mut parity = encoded.clone();
    soft_encode(code, arithmetic, &mut encoded);
    parity.deinterleave(&encoded, &code.interleaver, odd_block);
    if let Some(overlap) = &code.overlap {
        parity = parity.beside(&newer.columns(0..code.uncoupled_bits()));
        older.into_iter().for_each(|older| overlap::cancel_shared(overlap, &mut parity, &shared(older)));
        return parity;
    }
    for (llr, &old) in parity.elements_mut().iter_mut().zip(older.map_or(&[][..], Block::elements)) {
        *llr = arithmetic.f(*llr, old);
    }
    parity
}
