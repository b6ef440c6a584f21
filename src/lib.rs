//! An FPGA generator and cycle model for staircase codes with non-systematic polar components.
//!
//! Most of it is reached through the `polarstair` command. The library is the part that a program
//! needs: build a [`Spec`], then [`encode`], [`decode`] or [`generate`] with it.
//!
//! ```
//! let spec = polarstair::Spec::from_yaml("code: {n: 64, coupling: direct}")?;
//! let coded = polarstair::encode(&spec, b"staircase");
//!
//! // BPSK sends +1 for a 0. One sample arrives with the wrong sign.
//! let bits = coded.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1));
//! let mut samples: Vec<f32> = bits.map(|bit| 1.0 - 2.0 * f32::from(bit)).collect();
//! samples[5] *= -0.7;
//!
//! assert!(polarstair::decode(&spec, &samples)?.starts_with(b"staircase"));
//! # Ok::<(), polarstair::Error>(())
//! ```

mod ber;
mod cli;
mod code;
mod config;
mod error;
mod flow;
mod formats;
#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod fuzz;
mod hdl;
mod hw;
mod model;
mod stream;
#[cfg(test)]
mod testing;
mod verify;

#[doc(hidden)]
pub use cli::main as run_command_line;
pub use config::Spec;
pub use error::Error;

use std::path::Path;

/// Encodes `data` as one chain, with the golden model.
///
/// Bits are packed most significant first, in the data and in the result. Zeros fill the last
/// block, and the tail follows it.
pub fn encode(spec: &Spec, mut data: &[u8]) -> Vec<u8> {
    let mut coded = Vec::new();
    stream::encode(spec, &mut data, &mut coded).expect("memory can be read and written");
    coded
}

/// Decodes one chain with the golden model. The result ends with the zeros that filled the last block.
///
/// `llrs` holds a sample or an LLR for each coded bit, and a positive one means 0. For a fixed-point
/// decoder they are scaled to suit it, unless they are whole numbers in its range already.
///
/// # Errors
///
/// [`Error::Input`] if the values are not LLRs, one is NaN, the last block is cut short, or the tail is missing.
pub fn decode(spec: &Spec, llrs: &[f32]) -> Result<Vec<u8>, Error> {
    let (values, mut data) = (Box::new(llrs.iter().map(|&llr| Ok(llr.into()))), Vec::new());
    let summary = stream::Decoding::default().run(spec, values, &mut data);
    let summary = summary.map_err(|cause| Error::Input(format!("cannot decode the input: {cause}")))?;
    if summary.problems.is_empty() { Ok(data) } else { Err(Error::Input(summary.problems.join("; "))) }
}

/// Writes the Verilog, the manifest and the testbench to `folder`, as `polarstair generate` does.
///
/// ```
/// let spec = polarstair::Spec::from_yaml("{name: link, code: {n: 32}}")?;
/// let folder = tempfile::tempdir().unwrap();
/// polarstair::generate(&spec, &folder)?;
/// assert!(folder.path().join("rtl/link_decoder.v").is_file());
/// # Ok::<(), polarstair::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Input`] if the spec exists only in the model, or a file of the user's is in the way.
/// [`Error::Io`] if writing fails. Either way the folder is left as it was.
pub fn generate(spec: &Spec, folder: impl AsRef<Path>) -> Result<(), Error> {
    flow::generate::Folder::new(&hw::Design::new(spec)?).write(folder.as_ref()).map(drop)
}
