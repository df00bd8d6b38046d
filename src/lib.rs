//! Tenure is a program, and offers no Rust API: these modules are public only for its own binary and tests, and may
//! change in any release. `docs/architecture.md` explains how they fit together.
#![doc(hidden)]

pub mod actor;
pub mod ids;
pub mod refusal;
pub mod words;
