//! The card gateway, behind one interface. It is only ever called after a commit, with no transaction open.

mod sandbox;
pub mod stripe;

use chrono::NaiveDateTime;
pub use sandbox::{CardOutcome, Sandbox};
use serde::{Deserialize, Serialize};

use crate::{
    error::Result,
    ids::{ChainId, CustomerId, InvoiceId},
    lifecycle::{Call, Cards, News},
    money::{Currency, Money},
};

/// A call with all that a gateway needs to make it. It is a job's payload, so its fields are a released format.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Instruction {
    /// The idempotency key: stored before the first try, and the same for every other.
    pub key: String,
    pub call: Call,
    pub customer: CustomerId,
    pub invoice_number: Option<String>,
    /// The ISO 4217 code.
    pub currency: String,
    /// The gateway's own id for the payment to capture, abandon or refund.
    pub reference: Option<String>,
}

pub struct Request {
    pub instruction: Instruction,
    pub chain: ChainId,
    pub currency: Currency,
    /// No try was made before this time.
    pub queued_at: NaiveDateTime,
    /// 1 for the first. On a later one, the gateway may have acted already.
    pub attempt: i32,
}

/// Money that the gateway has collected or reserved for this installation.
#[derive(Clone, Debug, PartialEq)]
pub struct LaterPayment {
    pub reference: String,
    pub chain: ChainId,
    pub invoice: Option<InvoiceId>,
    pub invoice_number: Option<String>,
    pub token: String,
    pub amount: Money,
    pub currency: Currency,
    pub is_captured: bool,
    pub made_at: NaiveDateTime,
}

pub trait Gateway: Send + Sync {
    fn cards(&self) -> Cards;

    fn calls_at_once(&self) -> usize {
        1
    }

    /// Oldest first. A restored backup knows nothing of these.
    fn payments_since(&self, _since: NaiveDateTime) -> Result<Vec<LaterPayment>> {
        Ok(Vec::new())
    }

    /// `Ok(None)`: the call was taken, and needs no answer or gets it later. An error means that the outcome is
    /// unknown, which is never a decline: the same request is sent again.
    fn send(&self, request: &Request) -> Result<Option<News>>;
}
