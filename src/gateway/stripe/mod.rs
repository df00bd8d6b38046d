//! Cards through Stripe: PaymentIntents, Refunds, Disputes and Checkout.

mod amounts;
mod charges;
mod checkout;
mod client;
mod events;
mod history;
mod objects;
mod refunds;
mod settings;

pub use amounts::{from_stripe, minimum, to_stripe};
pub use checkout::{Bill, Completed, Session, SessionState, Visit};
use chrono::{NaiveDateTime, TimeDelta};
pub use client::API_VERSION;
use client::Client;
pub use events::{EVENT_TYPES, Subject};
pub use objects::{Dispute, Intent, Refund};
pub use settings::StripeSettings;

use super::{Gateway, LaterPayment, Request};
use crate::{
    error::{Error, Result},
    lifecycle::{Call, Cards, News},
    wall_clock,
};

/// Stripe may forget an idempotency key after 24 hours. The last hour is left for a try that is under way to end.
const SENT_FOR: TimeDelta = TimeDelta::hours(23);
const SETTLED_AFTER: TimeDelta = TimeDelta::hours(24);
const CALLS_AT_ONCE: usize = 16;

pub const CARDS: Cards = Cards::On { minimum };

pub struct Stripe {
    client: Client,
    webhook_secrets: Vec<String>,
    /// In the metadata of all that this installation makes.
    tag: String,
}

impl Stripe {
    /// `None` without a key. `tag` is asked for only with one.
    pub fn new(settings: &StripeSettings, tag: impl FnOnce() -> Result<String>) -> Result<Option<Self>> {
        let Some((url, key, webhook_secrets)) = settings.checked().map_err(Error::Internal)? else { return Ok(None) };
        Ok(Some(Self { client: Client::new(url, key), webhook_secrets, tag: tag()? }))
    }

    /// A test key moves no money.
    pub fn is_test_mode(&self) -> bool {
        self.client.has_test_key()
    }

    /// Asks something harmless, to see whether the key is taken.
    pub fn check_key(&self) -> Result<()> {
        self.client.get::<serde::de::IgnoredAny>("payment_intents", &[("limit", "1".to_owned())])?.or_fail().map(drop)
    }
}

impl Gateway for Stripe {
    fn cards(&self) -> Cards {
        CARDS
    }

    fn calls_at_once(&self) -> usize {
        CALLS_AT_ONCE
    }

    fn payments_since(&self, since: NaiveDateTime) -> Result<Vec<LaterPayment>> {
        self.collected_since(since)
    }

    fn send(&self, request: &Request) -> Result<Option<News>> {
        let reference = request.instruction.reference.as_deref();
        match request.instruction.call {
            Call::Charge { attempt, ref token, amount, capture_later, .. } => {
                self.charge(request, attempt, token, amount, capture_later).map(Some)
            }
            Call::Capture { attempt, .. } => self.capture(attempt, reference).map(Some),
            Call::Abandon { attempt, .. } => self.abandon(attempt, reference),
            Call::Refund { adjustment, amount, .. } => self.refund(request, adjustment, amount),
        }
    }
}

impl Request {
    /// A first try long after the call was queued may come from a restored backup.
    fn may_have_been_sent(&self) -> bool {
        self.attempt > 1 || wall_clock::now() - self.queued_at >= SENT_FOR
    }

    /// For a call that Stripe has no trace of: whether it may still be sent, or is now known never to have been made.
    fn may_be_sent(&self) -> Result<bool> {
        match wall_clock::now() - self.queued_at {
            age if age < SENT_FOR => Ok(true),
            age if age < SETTLED_AFTER => Err(Error::internal(
                "Stripe has no trace of it, and it is too old to send again. It is looked up once more within the hour",
            )),
            _ => Ok(false),
        }
    }
}
