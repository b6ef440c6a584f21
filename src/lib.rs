//! polarstair

mod ber;
mod cli;
mod code;
mod config;
mod error;
mod formats;
mod model;

#[doc(hidden)]
pub use cli::main as run_command_line;
pub use config::Spec;
pub use error::Error;
