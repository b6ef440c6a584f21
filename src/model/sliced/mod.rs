//! A faster form of the most used decoder, for long runs: `direct` with one pass of SCAN.
//!
//! It is bit-sliced. A register holds one bit of an LLR from each of up to 512 rows, and the arithmetic is
//! spelled out in gates. A test compares it with the golden model.

mod layout;
mod llr;
mod pipelined;
mod plane;
mod program;
mod side_by_side;
mod window;
#[cfg(target_arch = "x86_64")]
mod x86;

pub use pipelined::Chain;

use super::{Chains, Engine, watched::Watched};
use crate::{
    code::Coupling,
    config::{Algorithm, Arithmetic, Spec},
};
use pipelined::Pipelined;
use plane::Plane;
use side_by_side::SideBySide;

/// The ways to start a decoder of one plane and one width.
struct Constructors {
    chains: fn(&Spec) -> Box<dyn Chains<i8>>,
    watched: fn(&Spec) -> Box<dyn Watched>,
    chain: fn(&Spec) -> Box<dyn Chain>,
}

/// A decoder of several chains in step, if it can serve this spec.
pub fn chains(spec: &Spec, engine: Engine) -> Option<Box<dyn Chains<i8>>> {
    constructors(spec, engine).map(|constructors| (constructors.chains)(spec))
}

/// The same, with a view of its checks.
pub fn watched(spec: &Spec, engine: Engine) -> Option<Box<dyn Watched>> {
    constructors(spec, engine).map(|constructors| (constructors.watched)(spec))
}

/// The same for one chain. It checks no CRC.
pub fn chain(spec: &Spec, engine: Engine) -> Option<Box<dyn Chain>> {
    constructors(spec, engine).map(|constructors| (constructors.chain)(spec))
}

fn constructors(spec: &Spec, engine: Engine) -> Option<Constructors> {
    let code = &spec.code;
    let decoder = &spec.decoder;
    let is_suited = code.coupling == Coupling::Direct
        && code.overlap.is_none()
        && !code.has_modes()
        && code.interleaver.shifts().is_some()
        && code.block_rows() >= u64::BITS as usize
        && (decoder.algorithm, decoder.iterations, decoder.reduction) == (Algorithm::Scan, 1, false)
        && decoder.arithmetic == Arithmetic::Fixed
        && decoder.sum_bits == decoder.message_bits;
    match is_suited.then_some(engine)? {
        Engine::Scalar => None,
        #[cfg(target_arch = "x86_64")]
        Engine::Avx2(_) => on::<x86::Avx2>(spec),
        #[cfg(target_arch = "x86_64")]
        Engine::Avx512(_) => on::<x86::Avx512>(spec),
        _ => on::<u64>(spec),
    }
}

fn on<P: Plane>(spec: &Spec) -> Option<Constructors> {
    fn of<P: Plane, const M: usize>() -> Constructors {
        Constructors {
            chains: |spec| Box::new(SideBySide::<P, M>::new(spec)),
            watched: |spec| Box::new(SideBySide::<P, M>::new(spec)),
            chain: |spec| Box::new(Pipelined::<P, M>::new(spec)),
        }
    }
    match spec.decoder.message_bits {
        3 => Some(of::<P, 2>()),
        4 => Some(of::<P, 3>()),
        5 => Some(of::<P, 4>()),
        6 => Some(of::<P, 5>()),
        _ => None,
    }
}
