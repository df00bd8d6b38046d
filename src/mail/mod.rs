//! Emails: what each kind says, and the server that takes them. Nothing here touches a database.

mod customer;
mod letter;
mod sample;
mod smtp;
mod staff;
mod topic;
mod wording;

pub use customer::Occasion;
pub use letter::{Button, Figure, Letter, Section};
pub use sample::sample;
pub use smtp::{Connection, MailSettings, Rejection, Security, Server};
pub use staff::{Matter, Notice};
pub use topic::{Switches, Topic};
pub use wording::{Values, Wording};
