//! The crate's one error type.

use std::{fmt::Display, io};

/// Why an operation failed. The message names the cause and, where there is one, the fix.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A config, flag or file cannot be used, or a tool is missing.
    #[error("{0}")]
    Input(String),
    /// The work ran and its result is bad: a mismatch, a tool that failed, a design that does not fit.
    #[error("{0}")]
    Check(String),
    /// Reading or writing failed.
    #[error("{action}: {source}")]
    Io {
        /// What was being done, and to which file.
        action: String,
        /// What the operating system said.
        source: io::Error,
    },
}

pub type Result<T> = std::result::Result<T, Error>;

/// Returns early with an [`Error::Input`].
macro_rules! refuse {
    ($($message:tt)*) => { return Err($crate::error::Error::Input(format!($($message)*))) };
}
pub(crate) use refuse;

/// Says what an I/O call was for.
pub trait Context<T> {
    fn doing(self, verb: &str, object: impl Display) -> Result<T>;
}

impl<T> Context<T> for io::Result<T> {
    fn doing(self, verb: &str, object: impl Display) -> Result<T> {
        self.map_err(|source| Error::Io { action: format!("cannot {verb} {object}"), source })
    }
}
