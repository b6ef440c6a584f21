//! YAML and flags to one validated [`Spec`]. Nothing downstream checks a user's value again.

mod defaults;
mod document;
mod keys;
mod modes;
mod origin;
pub mod presets;
mod resolve;
mod resolve_code;
mod resolve_decoder;
mod resolve_endpoint;
mod resolve_link;
mod resolve_modes;
mod resolve_overlap;
mod settings;
mod spec;
pub mod sweep;
mod warnings;

pub use settings::Settings;
pub use spec::{Algorithm, AlphaOn, Arithmetic, DecoderSpec, HardwareSpec, Spec, name_of};

#[cfg(test)]
mod tests;
