//! The tables, a file for each area. A test holds them to the migrations of both engines.

mod approval;
mod bulk;
mod catalog;
mod finding;
mod history;
mod invoice;
mod mail;
mod moving;
mod note;
mod order;
mod platform;
mod report;
mod stripe;
mod subscription;
mod sums;
mod webhook;
mod work;

pub use approval::*;
pub use bulk::*;
pub use catalog::*;
pub use finding::*;
pub use history::*;
pub use invoice::*;
pub use mail::*;
pub use moving::*;
pub use note::*;
pub use order::*;
pub use platform::*;
pub use report::*;
pub use stripe::*;
pub use subscription::*;
pub use sums::*;
pub use webhook::*;
pub use work::*;
