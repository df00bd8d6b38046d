//! Webhook endpoints, and what has been sent to each.

pub mod deliveries;
pub mod endpoints;
