//! Stripe's hosted page, where a customer enters a card, and passes 3-D Secure if the bank asks.

use chrono::{NaiveDateTime, TimeDelta};
use serde::Deserialize;

use super::{Intent, Stripe, client::path, from_stripe, objects::Method, to_stripe};
use crate::{
    catalog::Customer,
    error::{Error, Result},
    ids::{ChainId, InvoiceId},
    lifecycle::CardDetails,
    money::{Currency, Money},
    refusal::Refusal,
    wall_clock,
};

/// Stripe takes from 30 minutes to 24 hours.
const OPEN_FOR: TimeDelta = TimeDelta::hours(1);

pub struct Visit<'a> {
    /// Stripe's id for the customer.
    pub customer: &'a str,
    pub currency: Currency,
    /// With none, a card is only stored.
    pub bill: Option<Bill<'a>>,
    /// Where the customer comes back to: with `?checkout=ID`, if they finished.
    pub back: &'a str,
}

pub struct Bill<'a> {
    pub chain: ChainId,
    pub id: InvoiceId,
    pub invoice: &'a str,
    pub amount: Money,
    pub keeps_card: bool,
}

pub struct Session {
    pub id: String,
    pub url: String,
    pub expires_at: NaiveDateTime,
}

pub enum SessionState {
    Open,
    Expired,
    Completed(Completed),
}

pub struct Completed {
    pub token: String,
    pub card: Option<CardDetails>,
    /// Stripe's id for the money that is reserved, and how much that is.
    pub authorization: Option<(String, Money)>,
}

#[derive(Deserialize)]
struct SessionObject {
    id: String,
    url: Option<String>,
    status: Option<String>,
    payment_intent: Option<String>,
    setup_intent: Option<String>,
}

#[derive(Deserialize)]
struct SetupIntent {
    status: String,
    payment_method: Option<String>,
}

#[derive(Deserialize)]
struct CustomerObject {
    id: String,
    #[serde(default)]
    deleted: bool,
}

impl Stripe {
    /// The origins that the hosted page may have, for a content security policy. An account can give it a domain.
    pub fn page_origins(&self) -> String {
        format!("https: {}", self.client.url.origin().ascii_serialization())
    }

    /// Whose the stored card is, so that the hosted page can offer it; or else `known`, if Stripe still has them.
    pub fn find_customer(&self, token: Option<&str>, known: Option<String>) -> Result<Option<String>> {
        let owner = token.map(|token| self.card(token)).transpose()?.flatten().and_then(|method| method.customer);
        let (None, Some(known)) = (&owner, known) else { return Ok(owner) };
        let found = self.client.get::<CustomerObject>(&path("customers", &known), &[])?.optional()?;
        Ok(found.filter(|customer| !customer.deleted).map(|customer| customer.id))
    }

    pub fn create_customer(&self, customer: &Customer) -> Result<String> {
        let mut form = vec![("name", customer.name.clone()), ("metadata[customer]", customer.code.clone())];
        form.extend(customer.email.clone().map(|email| ("email", email)));
        Ok(self.client.post::<CustomerObject>("customers", None, &form)?.or_fail()?.id)
    }

    /// A payment there is only authorized. The rules then capture it, or release it if the invoice is no longer due.
    pub fn open_session(&self, visit: &Visit) -> Result<Session> {
        let (expires_at, currency) = (wall_clock::now() + OPEN_FOR, visit.currency.code().to_ascii_lowercase());
        let mut form = vec![
            ("mode", if visit.bill.is_some() { "payment" } else { "setup" }.to_owned()),
            ("customer", visit.customer.to_owned()),
            ("payment_method_types[]", "card".to_owned()),
            ("success_url", format!("{}?checkout={{CHECKOUT_SESSION_ID}}", visit.back)),
            ("cancel_url", visit.back.to_owned()),
            ("expires_at", expires_at.and_utc().timestamp().to_string()),
        ];
        if let Some(Bill { chain, id, invoice, amount, keeps_card }) = visit.bill {
            let unfit = || Refusal::not_allowed("This amount cannot be paid by card.");
            form.extend([
                ("line_items[0][quantity]", "1".to_owned()),
                ("line_items[0][price_data][currency]", currency),
                (
                    "line_items[0][price_data][unit_amount]",
                    to_stripe(amount, visit.currency).ok_or_else(unfit)?.to_string(),
                ),
                ("line_items[0][price_data][product_data][name]", format!("Invoice {invoice}")),
                ("adaptive_pricing[enabled]", "false".to_owned()),
                ("payment_intent_data[capture_method]", "manual".to_owned()),
                ("payment_intent_data[metadata][invoice]", invoice.to_owned()),
                ("payment_intent_data[metadata][tenure_installation]", self.tag.clone()),
                ("payment_intent_data[metadata][tenure_chain]", chain.0.to_string()),
                ("payment_intent_data[metadata][tenure_invoice]", id.0.to_string()),
                ("saved_payment_method_options[allow_redisplay_filters][0]", "always".to_owned()),
                ("saved_payment_method_options[allow_redisplay_filters][1]", "limited".to_owned()),
                ("saved_payment_method_options[allow_redisplay_filters][2]", "unspecified".to_owned()),
            ]);
            form.extend(keeps_card.then(|| ("payment_intent_data[setup_future_usage]", "off_session".to_owned())));
        }
        let session: SessionObject = self.client.post("checkout/sessions", None, &form)?.or_fail()?;
        let url = session.url.ok_or_else(|| Error::internal("Stripe's checkout has no address"))?;
        Ok(Session { id: session.id, url, expires_at })
    }

    pub fn session_state(&self, id: &str) -> Result<SessionState> {
        let session: SessionObject = self.client.get(&path("checkout/sessions", id), &[])?.or_fail()?;
        match (session.status.as_deref(), session.payment_intent, session.setup_intent) {
            (Some("expired"), ..) => Ok(SessionState::Expired),
            (Some("complete"), Some(payment), _) => {
                let intent: Intent = self.fetch_known(&payment)?;
                let currency = intent.currency.parse().map_err(Error::Internal)?;
                let authorization = (intent.id, from_stripe(intent.amount, currency));
                match intent.status.as_str() {
                    "requires_capture" | "succeeded" => self.completed(intent.payment_method, Some(authorization)),
                    "processing" => Ok(SessionState::Open),
                    _ => Ok(SessionState::Expired),
                }
            }
            (Some("complete"), None, Some(setup)) => {
                let intent: SetupIntent = self.client.get(&path("setup_intents", &setup), &[])?.or_fail()?;
                match intent.status.as_str() {
                    "succeeded" => self.completed(intent.payment_method, None),
                    "processing" => Ok(SessionState::Open),
                    _ => Ok(SessionState::Expired),
                }
            }
            _ => Ok(SessionState::Open),
        }
    }

    fn completed(&self, token: Option<String>, authorization: Option<(String, Money)>) -> Result<SessionState> {
        let token = token.ok_or_else(|| Error::internal("Stripe's checkout ended with no card"))?;
        let card = self.fetch::<Method>(&token)?.and_then(|method| method.details());
        Ok(SessionState::Completed(Completed { token, card, authorization }))
    }
}
