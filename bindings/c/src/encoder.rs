//! `polarstair_encoder_*`

use crate::{
    arguments::{Unread, construct, items, required},
    status::{Failure, Status, bad_argument, guarded},
};
use model::{Spec, StreamEncoder};

pub struct Encoder {
    /// `None` once it is finished.
    chain: Option<StreamEncoder>,
    coded: Unread<u8>,
}

fn finished() -> Failure {
    bad_argument("the encoder is finished; make a new one for the next chain")
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn polarstair_encoder_new(spec: Option<&Spec>, encoder: *mut *mut Encoder) -> Status {
    let make = || Ok(Encoder { chain: Some(StreamEncoder::new(required(spec, "spec")?)), coded: Unread::default() });
    guarded(|| unsafe { construct(encoder, "encoder", make) })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn polarstair_encoder_push(
    encoder: Option<&mut Encoder>,
    data: *const u8,
    bytes: usize,
) -> Status {
    guarded(|| {
        let Encoder { chain, coded } = required(encoder, "encoder")?;
        chain.as_mut().ok_or_else(finished)?.push(unsafe { items(data, bytes, "data") }?, coded.back());
        Ok(())
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn polarstair_encoder_push_packet(
    encoder: Option<&mut Encoder>,
    packet: *const u8,
    bytes: usize,
) -> Status {
    guarded(|| {
        let Encoder { chain, coded } = required(encoder, "encoder")?;
        let packet = unsafe { items(packet, bytes, "packet") }?;
        Ok(chain.as_mut().ok_or_else(finished)?.push_packet(packet, coded.back())?)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn polarstair_encoder_set_mode(encoder: Option<&mut Encoder>, mode: usize) -> Status {
    guarded(|| Ok(required(encoder, "encoder")?.chain.as_mut().ok_or_else(finished)?.set_mode(mode)?))
}

#[unsafe(no_mangle)]
pub extern "C" fn polarstair_encoder_finish(encoder: Option<&mut Encoder>) -> Status {
    guarded(|| {
        let Encoder { chain, coded } = required(encoder, "encoder")?;
        chain.take().ok_or_else(finished)?.finish(coded.back());
        Ok(())
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn polarstair_encoder_read(
    encoder: Option<&mut Encoder>,
    coded: *mut u8,
    capacity: usize,
    count: *mut usize,
) -> Status {
    guarded(|| unsafe { required(encoder, "encoder")?.coded.read(coded, "coded", capacity, count) })
}

#[unsafe(no_mangle)]
pub extern "C" fn polarstair_encoder_free(encoder: Option<Box<Encoder>>) {
    drop(encoder);
}
