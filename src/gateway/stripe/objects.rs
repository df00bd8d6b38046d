//! The little that Tenure reads of Stripe's objects, and what each state means to the rules.

use std::collections::HashMap;

use chrono::Months;
use serde::{Deserialize, de::DeserializeOwned};

use super::{
    Stripe,
    client::{Params, Refused, path},
    from_stripe,
};
use crate::{
    billing::Decline,
    calendar::Date,
    error::{Error, Result},
    gateway::Request,
    ids::{AdjustmentId, ChainId, PaymentId},
    lifecycle::{Call, CardDetails, ChargeResult, News},
};

/// After these, the card networks forbid another try.
const HARD_DECLINES: [&str; 8] = [
    "fraudulent",
    "lost_card",
    "merchant_blacklist",
    "pickup_card",
    "restricted_card",
    "revocation_of_all_authorizations",
    "revocation_of_authorization",
    "stolen_card",
];

pub type Metadata = Option<HashMap<String, String>>;

pub trait Object: DeserializeOwned {
    const COLLECTION: &'static str;
    fn id(&self) -> &str;
}

macro_rules! objects {
    ($($name:ty = $collection:literal),+) => {$(
        impl Object for $name {
            const COLLECTION: &'static str = $collection;
            fn id(&self) -> &str {
                &self.id
            }
        }
    )+};
}

objects!(Intent = "payment_intents", Refund = "refunds", Dispute = "disputes", Method = "payment_methods");

#[derive(Deserialize)]
pub struct List<T> {
    pub data: Vec<T>,
    pub has_more: bool,
}

#[derive(Deserialize)]
pub struct Intent {
    pub id: String,
    pub status: String,
    pub amount: i64,
    pub currency: String,
    pub created: i64,
    pub payment_method: Option<String>,
    capture_method: Option<String>,
    last_payment_error: Option<Box<Refused>>,
    pub(super) metadata: Metadata,
}

impl Intent {
    /// `None` while Stripe is at work on it.
    pub fn result(&self) -> Option<ChargeResult> {
        match self.status.as_str() {
            "succeeded" | "requires_capture" => Some(ChargeResult::Succeeded),
            "requires_action" => Some(ChargeResult::RequiresAction),
            "canceled" => Some(ChargeResult::Failed(Decline::Declined)),
            "requires_payment_method" => self.last_payment_error.as_deref().map(Refused::result),
            _ => None,
        }
    }

    /// Whether an authorization was captured, once that is settled.
    pub fn was_captured(&self) -> Option<bool> {
        let is_settled = matches!(self.status.as_str(), "succeeded" | "canceled");
        is_settled.then(|| self.status == "succeeded")
    }

    /// All that its state says, in the order in which it happened.
    pub fn news(&self, attempt: PaymentId) -> Vec<News> {
        // A customer's own payment reaches the rules with its checkout, which decide whether it is wanted.
        let result = self.result().filter(|_| note(&self.metadata, "tenure_attempt").is_some());
        let charged =
            result.map(|result| News::Charged { attempt, result, reference: Some(self.id.clone()), card: None });
        let captured = self.was_captured().filter(|_| self.capture_method.as_deref() == Some("manual"));
        charged.into_iter().chain(captured.map(|succeeded| News::Captured { attempt, succeeded })).collect()
    }
}

impl Refused {
    pub(super) fn result(&self) -> ChargeResult {
        let says = |code: &str| [&self.code, &self.decline_code].iter().any(|said| said.as_deref() == Some(code));
        match () {
            () if says("authentication_required") => ChargeResult::RequiresAction,
            () if says("amount_too_small") => ChargeResult::Failed(Decline::TooSmall),
            () if HARD_DECLINES.into_iter().any(says) => ChargeResult::Failed(Decline::Fraud),
            () => ChargeResult::Failed(Decline::Declined),
        }
    }
}

#[derive(Deserialize)]
pub struct Refund {
    pub id: String,
    status: Option<String>,
    pub payment_intent: Option<String>,
    pub(super) metadata: Metadata,
}

impl Refund {
    /// `None` while it is pending. One that has succeeded can still fail.
    pub fn news(&self, adjustment: AdjustmentId) -> Option<News> {
        match self.status.as_deref()? {
            "succeeded" => Some(News::Refunded { adjustment, succeeded: true }),
            "failed" | "canceled" => Some(News::Refunded { adjustment, succeeded: false }),
            _ => None,
        }
    }
}

#[derive(Deserialize)]
pub struct Dispute {
    id: String,
    status: String,
    amount: i64,
    currency: String,
    pub payment_intent: Option<String>,
}

impl Dispute {
    /// An inquiry takes no money, and so is no news.
    pub fn news(&self, attempt: PaymentId) -> Vec<News> {
        let amount = self.currency.parse().ok().map(|currency| from_stripe(self.amount, currency));
        match self.status.as_str() {
            "needs_response" | "under_review" | "lost" => vec![News::Disputed { attempt, amount }],
            "won" => vec![News::Disputed { attempt, amount }, News::DisputeWon { attempt }],
            _ => Vec::new(),
        }
    }
}

#[derive(Deserialize)]
pub struct Method {
    pub id: String,
    pub customer: Option<String>,
    card: Option<Card>,
}

#[derive(Deserialize)]
struct Card {
    brand: String,
    last4: String,
    exp_month: u32,
    exp_year: i32,
}

impl Method {
    pub fn details(&self) -> Option<CardDetails> {
        let card = self.card.as_ref()?;
        let expires_on = Date::from_ymd_opt(card.exp_year, card.exp_month, 1)?.checked_add_months(Months::new(1))?;
        Some(CardDetails { brand: card.brand.clone(), last4: card.last4.clone(), expires_on })
    }
}

pub(super) fn note<'a>(metadata: &'a Metadata, name: &str) -> Option<&'a str> {
    metadata.as_ref()?.get(name).map(String::as_str)
}

impl Stripe {
    /// As it is now. `None` if Stripe has no such thing.
    pub fn fetch<T: Object>(&self, id: &str) -> Result<Option<T>> {
        self.client.get(&path(T::COLLECTION, id), &[])?.optional()
    }

    pub(super) fn fetch_known<T: Object>(&self, id: &str) -> Result<T> {
        self.fetch(id)?
            .ok_or_else(|| Error::Internal(format!("Stripe does not know {id}: is the key another account's?")))
    }

    /// Pages through a list, which unlike a search is never behind.
    pub(super) fn find<T: Object>(&self, filter: &Params, mut is_it: impl FnMut(&T) -> bool) -> Result<Option<T>> {
        let mut after = None;
        loop {
            let query: Vec<_> = filter.iter().cloned().chain([("limit", "100".to_owned())]).chain(after).collect();
            let page: List<T> = self.client.get(T::COLLECTION, &query)?.or_fail()?;
            after = page.data.last().filter(|_| page.has_more).map(|last| ("starting_after", last.id().to_owned()));
            let found = page.data.into_iter().find(&mut is_it);
            if found.is_some() || after.is_none() {
                return Ok(found);
            }
        }
    }

    /// The charge that this installation made it for.
    pub fn attempt_of(&self, intent: &Intent) -> Option<(ChainId, PaymentId)> {
        self.origin(&intent.metadata, "tenure_attempt").map(|(chain, id)| (chain, PaymentId(id)))
    }

    pub fn adjustment_of(&self, refund: &Refund) -> Option<(ChainId, AdjustmentId)> {
        self.origin(&refund.metadata, "tenure_adjustment").map(|(chain, id)| (chain, AdjustmentId(id)))
    }

    pub(super) fn origin(&self, metadata: &Metadata, name: &str) -> Option<(ChainId, i32)> {
        note(metadata, "tenure_installation").filter(|tag| *tag == self.tag)?;
        Some((ChainId(note(metadata, "tenure_chain")?.parse().ok()?), note(metadata, name)?.parse().ok()?))
    }

    /// What a charge or refund is found by later.
    pub(super) fn marks(&self, request: &Request) -> Vec<(&'static str, String)> {
        let (Call::Charge { invoice, .. }
        | Call::Capture { invoice, .. }
        | Call::Abandon { invoice, .. }
        | Call::Refund { invoice, .. }) = request.instruction.call;
        vec![
            ("metadata[tenure_invoice]", invoice.0.to_string()),
            ("metadata[tenure_installation]", self.tag.clone()),
            ("metadata[tenure_chain]", request.chain.0.to_string()),
            ("metadata[tenure_key]", request.instruction.key.clone()),
            ("metadata[invoice]", request.instruction.invoice_number.clone().unwrap_or_default()),
        ]
    }
}
