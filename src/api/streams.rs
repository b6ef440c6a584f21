//! Data through the golden model.

use crate::{
    config::Spec,
    error::Error,
    stream::{Decoding, Receiver, Transmitter},
};
use std::fmt;

/// Encodes `data` as one chain, with the golden model.
///
/// Bits are packed most significant first, in the data and in the result. Zeros fill the last
/// block, and the tail follows it.
pub fn encode(spec: &Spec, data: &[u8]) -> Vec<u8> {
    let (mut encoder, mut coded) = (StreamEncoder::new(spec), Vec::new());
    encoder.push(data, &mut coded);
    encoder.finish(&mut coded);
    coded
}

/// Decodes one chain with the golden model. The result ends with the zeros that filled the last block.
///
/// `llrs` holds a sample or an LLR for each coded bit, and a positive one means 0. For a fixed-point
/// decoder they are scaled to suit it, unless they are whole numbers in its range already. Hard
/// decisions, which are all ±1 or 0, are scaled too.
///
/// # Errors
///
/// [`Error::Input`] if the values are not LLRs, one is NaN, the last block is cut short, or the tail is missing.
/// Very noisy input, and hard decisions with errors, can look as if it were. [`StreamDecoder`] keeps the data then.
pub fn decode(spec: &Spec, llrs: &[f32]) -> Result<Vec<u8>, Error> {
    let (mut decoder, mut data) = (StreamDecoder::new(spec), Vec::new());
    decoder.push(llrs, &mut data)?;
    decoder.finish(&mut data)?;
    Ok(data)
}

/// [`encode`] for data that comes in pieces. It is `Send`, and holds less than a block of data.
///
/// The result does not depend on how the data is cut up.
///
/// ```
/// let spec = polarstair::Spec::from_yaml("code: {n: 32, coupling: direct}")?;
/// let (mut encoder, mut coded) = (polarstair::StreamEncoder::new(&spec), Vec::new());
/// encoder.push(b"stair", &mut coded);
/// encoder.push(b"case", &mut coded);
/// encoder.finish(&mut coded);
/// assert_eq!(coded, polarstair::encode(&spec, b"staircase"));
/// # Ok::<(), polarstair::Error>(())
/// ```
pub struct StreamEncoder(Transmitter);

impl StreamEncoder {
    /// Starts a chain.
    pub fn new(spec: &Spec) -> Self {
        Self(Transmitter::new(spec))
    }

    /// Takes the next bytes, and appends to `coded` the blocks that they complete.
    pub fn push(&mut self, data: &[u8], coded: &mut Vec<u8>) {
        self.0.push(data, coded);
    }

    /// Ends the chain: appends the last block, filled with zeros, and the tail.
    pub fn finish(self, coded: &mut Vec<u8>) {
        self.0.finish(coded);
    }
}

/// [`decode`] for samples that come in pieces. It is `Send`, and its memory does not grow with the stream.
///
/// The result does not depend on how the samples are cut up. No data comes out until there are
/// 16,384 samples or a whole block, whichever is more, since those settle the scale. After that a
/// block comes out as soon as the W − 1 blocks that follow it are in.
pub struct StreamDecoder(Receiver);

impl StreamDecoder {
    /// Starts a chain.
    pub fn new(spec: &Spec) -> Self {
        Self(Receiver::new(spec, Decoding::default()))
    }

    /// Takes the next samples or LLRs, and appends to `data` the blocks that they complete.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if the first values are not LLRs. Every later call then fails too.
    pub fn push(&mut self, llrs: &[f32], data: &mut Vec<u8>) -> Result<(), Error> {
        llrs.iter().try_for_each(|&llr| self.0.push(llr.into(), data)).map_err(refused)
    }

    /// Ends the chain, and appends the data that is left.
    ///
    /// # Errors
    ///
    /// As for [`decode`]. All that could be decoded has been appended even so.
    pub fn finish(self, data: &mut Vec<u8>) -> Result<(), Error> {
        let problems = self.0.finish(data).map_err(refused)?.problems;
        if problems.is_empty() { Ok(()) } else { Err(Error::Input(problems.join("; "))) }
    }
}

fn refused(cause: String) -> Error {
    Error::Input(format!("cannot decode the input: {cause}"))
}

impl fmt::Debug for StreamEncoder {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("StreamEncoder").finish_non_exhaustive()
    }
}

impl fmt::Debug for StreamDecoder {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("StreamDecoder").finish_non_exhaustive()
    }
}
