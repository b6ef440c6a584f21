//! The golden model: encoder, window decoder and component decoders.
//!
//! It shares no datapath code with `hw`. Each algorithm is written once, generic over its
//! arithmetic and over how many rows it takes at a time, so the scalar model and the vector
//! simulator are the same code. Only [`sliced`] says one of them again, for speed.

mod any;
mod arithmetic;
mod block;
pub mod chains;
mod component;
mod encoder;
mod lanes;
pub mod link;
mod outer;
mod overlap;
mod plain;
mod row_layout;
mod scan;
mod scl;
mod sliced;
mod streaming;
mod transpose;
mod unit;
pub mod watched;
mod window;

pub use crate::engine::Engine;
pub use any::AnyDecoder;
pub use block::Block;
pub use chains::Chains;
pub use encoder::Encoder;
pub use outer::{OuterCode, Verdict};
pub use streaming::StreamModel;
pub use window::parity_llrs;

use crate::config::{self, Spec};
use arithmetic::{Arithmetic, BoxPlus, MinSum, Widths};
use component::Component;
use outer::Concatenated;
use unit::Unit;

/// What a decoder gives for one block.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Decoded<T> {
    /// Information bits, without the CRC. The outer code's parity rows are still there.
    pub data: Block<u8>,
    /// The block's mode, which settles the width of `data`.
    pub mode: usize,
    pub crc_failed: Vec<bool>,
    pub outer: Verdict,
    /// Extrinsic LLRs of the coded bits. Only `hardware.soft_output` asks for them.
    pub soft: Block<T>,
}

impl<T> Decoded<T> {
    /// A copy without the soft output.
    pub fn decisions(&self) -> Decoded<()> {
        let Self { data, mode, crc_failed, outer, .. } = self;
        Decoded {
            data: data.clone(),
            mode: *mode,
            crc_failed: crc_failed.clone(),
            outer: *outer,
            soft: Block::default(),
        }
    }
}

/// Counts since the decoder was made.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Work {
    /// Component words.
    pub decoded: u64,
    pub skipped: u64,
    /// With a link: the bits whose hard decision the last check's `old` has corrected.
    pub corrected: u64,
}

/// Takes a chain's LLRs block by block.
pub trait Decoder<T>: Send {
    /// Takes block t. Gives block t − W + 1, once there is one.
    fn push(&mut self, llrs: &Block<T>) -> Option<&Decoded<T>>;

    /// The same for a block of any mode, and not of mode 0. A decoder without modes has no other.
    fn push_in(&mut self, _mode: usize, llrs: &Block<T>) -> Option<&Decoded<T>> {
        self.push(llrs)
    }

    /// A staircase's best guess of the coded bits of the block that it gave last.
    fn coded_bits(&self) -> Option<Block<u8>>;

    /// Extrinsic LLRs of the block that came `age` blocks before the newest. For a plain polar code `age` is 0.
    fn extrinsic(&self, age: usize) -> Block<T>;

    /// Starts a new chain.
    fn restart(&mut self);

    fn work(&self) -> Work;
}

/// A decoder with the hardware's arithmetic.
pub fn fixed_decoder(spec: &Spec, engine: Engine) -> Box<dyn Decoder<i8>> {
    Concatenated::around(inner_fixed(spec, engine), &spec.code, engine)
}

/// A decoder with true box-plus if the spec asks for it, and with min-sum otherwise.
pub fn float_decoder(spec: &Spec, engine: Engine) -> Box<dyn Decoder<f32>> {
    Concatenated::around(inner_float(spec, engine), &spec.code, engine)
}

fn inner_fixed(spec: &Spec, engine: Engine) -> Box<dyn Decoder<i8>> {
    let widths = Widths::of(&spec.decoder);
    match engine {
        Engine::Scalar => decoder::<_, 1>(spec, widths, engine),
        _ => decoder::<_, 64>(spec, widths, engine),
    }
}

fn inner_float(spec: &Spec, engine: Engine) -> Box<dyn Decoder<f32>> {
    match (spec.decoder.arithmetic, engine) {
        (config::Arithmetic::Exact, _) => decoder::<BoxPlus, 1>(spec, Widths::default(), Engine::Scalar),
        (_, Engine::Scalar) => decoder::<MinSum, 1>(spec, Widths::default(), engine),
        _ => decoder::<MinSum, 32>(spec, Widths::default(), engine),
    }
}

/// The component decoder on one word of N LLRs, in the hardware's arithmetic. The soft output has no α, and
/// is as wide as the input.
pub fn decode_word(spec: &Spec, llrs: &[i8]) -> Decoded<i8> {
    let Widths { channel, sum, .. } = Widths::of(&spec.decoder);
    let mut component = Component::new(spec, Unit::<_, 1>::new(sum, Engine::Scalar));
    component.llrs = llrs.iter().map(|&llr| [channel.admit(llr)]).collect();
    component.decode(true, None);
    let mut decoded = component.blank_output(1);
    component.store_decisions(0, &mut decoded);
    let soft: Vec<i8> = component.extrinsic.iter().map(|&[llr]| channel.narrow(llr)).collect();
    Decoded { soft: Block::from_rows(1, llrs.len(), &soft), ..decoded }
}

fn decoder<A: Arithmetic, const L: usize>(spec: &Spec, widths: Widths<A>, engine: Engine) -> Box<dyn Decoder<A::Llr>> {
    if spec.code.is_staircase() {
        Box::new(window::Window::<A, L>::new(spec, widths, engine))
    } else {
        Box::new(plain::Plain::<A, L>::new(spec, widths, engine))
    }
}

#[cfg(test)]
mod tests;
