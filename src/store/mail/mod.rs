//! Emails on their way out, what admins have set for each kind, and how the mail server is doing.

pub mod kinds;
pub mod outbox;
pub mod server;
