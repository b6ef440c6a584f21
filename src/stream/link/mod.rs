//! Streams of a config that has a `link` section.

mod decode;
mod encode;

pub use decode::{LinkReceiver, LinkSummary};
pub use encode::LinkTransmitter;
