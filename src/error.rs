//! What any step outside the pure rules can fail with.

use std::fmt::Display;

use crate::refusal::Refusal;

#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    /// The caller's to mend, and shown to them.
    #[error(transparent)]
    Refused(#[from] Refusal),
    /// The database is locked, full or out of reach, or a queue is full. Trying later may work.
    #[error("{0}")]
    Unavailable(String),
    /// Ours to mend: logged, and never shown in a page or an answer.
    #[error("{0}")]
    Internal(String),
}

pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub fn internal(cause: impl Display) -> Self {
        Self::Internal(cause.to_string())
    }
}

impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Self {
        Self::Internal(format!("bad JSON: {error}"))
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::internal(error)
    }
}
