//! The one way in: every change to the business's data goes through here.

pub mod catalog;
