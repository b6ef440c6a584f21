//! `polarstair_decoder_*`

use crate::{
    arguments::{Unread, construct, items, required},
    status::{Failure, Result, Status, bad_argument, guarded},
};
use model::{Spec, StreamDecoder};
use std::ffi::c_int;

/// The values of `polarstair_input`.
const SAMPLES: c_int = 0;
const LLRS: c_int = 1;

pub struct Decoder {
    /// `None` once it is finished.
    chain: Option<StreamDecoder>,
    /// The width of the hardware's port, if it takes the values from there.
    llr_bits: Option<usize>,
    data: Unread<u8>,
    packet_lengths: Unread<usize>,
    failed_blocks: Unread<u64>,
}

fn finished() -> Failure {
    bad_argument("the decoder is finished; make a new one for the next chain")
}

impl Decoder {
    fn new(spec: &Spec, input: c_int) -> Result<Self> {
        let chain = match input {
            SAMPLES => StreamDecoder::new(spec),
            LLRS => StreamDecoder::unscaled(spec),
            _ => return Err(bad_argument(format!("`input` is {input}; give POLARSTAIR_SAMPLES or POLARSTAIR_LLRS"))),
        };
        Ok(Self {
            chain: Some(chain),
            llr_bits: (input == LLRS).then(|| spec.llr_bits()),
            data: Unread::default(),
            packet_lengths: Unread::default(),
            failed_blocks: Unread::default(),
        })
    }

    fn push(&mut self, values: &[f32]) -> Result<()> {
        let chain = self.chain.as_mut().ok_or_else(finished)?;
        chain.push(values, self.data.back())?;
        self.packet_lengths.back().extend(chain.packet_lengths());
        Ok(())
    }
}

/// The decoder's level for a value on its port of `bits` bits.
fn level(llr: i8, bits: usize) -> Result<f32> {
    let half = 1i16 << (bits - 1);
    match i16::from(llr) {
        0 if bits == 1 => Ok(1.0),
        _ if bits == 1 => Ok(-1.0),
        llr if (-half..half).contains(&llr) => Ok(llr.into()),
        _ => Err(bad_argument(format!(
            "{llr} is no LLR of {bits} bits; sign-extend each, to lie in {}..{}",
            -half,
            half - 1
        ))),
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn polarstair_decoder_new(
    spec: Option<&Spec>,
    input: c_int,
    decoder: *mut *mut Decoder,
) -> Status {
    guarded(|| unsafe { construct(decoder, "decoder", || Decoder::new(required(spec, "spec")?, input)) })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn polarstair_decoder_push_samples(
    decoder: Option<&mut Decoder>,
    samples: *const f32,
    count: usize,
) -> Status {
    guarded(|| {
        let decoder = required(decoder, "decoder")?;
        if decoder.llr_bits.is_some() {
            return Err(bad_argument("this decoder takes LLRs; make it with POLARSTAIR_SAMPLES to push samples"));
        }
        decoder.push(unsafe { items(samples, count, "samples") }?)
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn polarstair_decoder_push_llrs(
    decoder: Option<&mut Decoder>,
    llrs: *const i8,
    count: usize,
) -> Status {
    guarded(|| {
        let decoder = required(decoder, "decoder")?;
        let Some(bits) = decoder.llr_bits else {
            return Err(bad_argument("this decoder takes samples; make it with POLARSTAIR_LLRS to push LLRs"));
        };
        let levels = unsafe { items(llrs, count, "llrs") }?.iter().map(|&llr| level(llr, bits));
        decoder.push(&levels.collect::<Result<Vec<f32>>>()?)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn polarstair_decoder_set_mode(decoder: Option<&mut Decoder>, mode: usize) -> Status {
    guarded(|| Ok(required(decoder, "decoder")?.chain.as_mut().ok_or_else(finished)?.set_mode(mode)?))
}

#[unsafe(no_mangle)]
pub extern "C" fn polarstair_decoder_finish(decoder: Option<&mut Decoder>) -> Status {
    guarded(|| {
        let Decoder { chain, data, packet_lengths, failed_blocks, .. } = required(decoder, "decoder")?;
        let report = chain.take().ok_or_else(finished)?.finish_with_report(data.back())?;
        packet_lengths.back().extend(&report.packet_lengths);
        failed_blocks.back().extend(report.failed_blocks());
        Ok(report.verdict()?)
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn polarstair_decoder_read(
    decoder: Option<&mut Decoder>,
    data: *mut u8,
    capacity: usize,
    count: *mut usize,
) -> Status {
    guarded(|| unsafe { required(decoder, "decoder")?.data.read(data, "data", capacity, count) })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn polarstair_decoder_read_packet_lengths(
    decoder: Option<&mut Decoder>,
    lengths: *mut usize,
    capacity: usize,
    count: *mut usize,
) -> Status {
    guarded(|| unsafe { required(decoder, "decoder")?.packet_lengths.read(lengths, "lengths", capacity, count) })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn polarstair_decoder_read_failed_blocks(
    decoder: Option<&mut Decoder>,
    blocks: *mut u64,
    capacity: usize,
    count: *mut usize,
) -> Status {
    guarded(|| unsafe { required(decoder, "decoder")?.failed_blocks.read(blocks, "blocks", capacity, count) })
}

#[unsafe(no_mangle)]
pub extern "C" fn polarstair_decoder_free(decoder: Option<Box<Decoder>>) {
    drop(decoder);
}
