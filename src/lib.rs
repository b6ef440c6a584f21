//! polarstair

mod ber;
mod cli;
mod code;
mod config;
mod error;
mod flow;
mod formats;
mod hdl;
mod hw;
mod model;
mod verify;

#[doc(hidden)]
pub use cli::main as run_command_line;
pub use config::Spec;
pub use error::Error;
