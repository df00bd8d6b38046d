//! Webhooks by the Standard Webhooks specification: what an endpoint is, and how one body reaches it.

mod courier;
mod endpoint;
mod guard;
mod signature;

use chrono::TimeDelta;
pub use courier::{Answer, Courier};
pub use endpoint::{Endpoint, EndpointFields};
pub use signature::new_secret;

/// The minutes between one try and the next, after a first retry in five seconds: about three days in all.
const RETRY_MINUTES: [i64; 8] = [5, 30, 120, 300, 600, 840, 1200, 1440];
pub const MOST_ATTEMPTS: usize = RETRY_MINUTES.len() + 2;

/// How long to wait after this many failed tries; `None` once it is time to give up.
pub fn wait_after(attempts: i32) -> Option<TimeDelta> {
    match usize::try_from(attempts - 2) {
        Ok(index) => RETRY_MINUTES.get(index).copied().map(TimeDelta::minutes),
        Err(_) => Some(TimeDelta::seconds(5)),
    }
}
