//! Charging a stored card while the customer is away, and capturing or releasing an authorization.

use chrono::TimeDelta;
use serde::Deserialize;

use super::{
    Intent, Stripe,
    client::{Refused, Reply, path},
    objects::{List, Method, note},
    to_stripe,
};
use crate::{
    billing::Decline,
    error::{Error, Result},
    gateway::Request,
    ids::PaymentId,
    lifecycle::{ChargeResult, News},
    money::Money,
};

/// How far this server's clock may be ahead of Stripe's.
const CLOCK_SLACK: TimeDelta = TimeDelta::days(1);

type Answer = (ChargeResult, Option<String>);

#[derive(Deserialize)]
struct Customer {
    default_source: Option<String>,
    invoice_settings: Option<InvoiceSettings>,
}

#[derive(Deserialize)]
struct InvoiceSettings {
    default_payment_method: Option<String>,
}

impl Stripe {
    pub(super) fn charge(
        &self,
        request: &Request,
        attempt: PaymentId,
        token: &str,
        amount: Money,
        capture_later: bool,
    ) -> Result<News> {
        let method = self.card(token)?;
        let named = token.split('/').next().filter(|id| id.starts_with("cus_"));
        let customer = method.as_ref().and_then(|method| method.customer.as_deref()).or(named);
        let earlier = if request.may_have_been_sent() { self.look_up(request, customer)? } else { None };
        let (result, reference) = match (earlier, &method, to_stripe(amount, request.currency)) {
            (Some(intent), ..) => answer(intent)?,
            _ if !request.may_be_sent()? => (ChargeResult::Failed(Decline::NeverMade), None),
            (None, Some(method), Some(amount)) => self.create(request, attempt, method, amount, capture_later)?,
            (None, None, _) => refuse(request, "Stripe has no card by that token"),
            (None, _, None) => refuse(request, "Stripe takes only whole units of that currency"),
        };
        Ok(News::Charged { attempt, result, reference, card: method.as_ref().and_then(Method::details) })
    }

    /// A token is the id of a payment method, or of a customer whose default one is meant, or both as `cus_…/pm_…`.
    pub(super) fn card(&self, token: &str) -> Result<Option<Method>> {
        let token = token.rsplit('/').next().unwrap_or(token);
        if !token.starts_with("cus_") {
            return self.fetch(token);
        }
        let Some(customer) = self.client.get::<Customer>(&path("customers", token), &[])?.optional()? else {
            return Ok(None);
        };
        let default = customer.invoice_settings.and_then(|settings| settings.default_payment_method);
        default.or(customer.default_source).map_or(Ok(None), |id| self.fetch(&id))
    }

    fn create(
        &self,
        request: &Request,
        attempt: PaymentId,
        method: &Method,
        amount: i64,
        later: bool,
    ) -> Result<Answer> {
        let mut form = self.marks(request);
        form.extend([
            ("metadata[tenure_attempt]", attempt.0.to_string()),
            ("amount", amount.to_string()),
            ("currency", request.currency.code().to_ascii_lowercase()),
            ("payment_method", method.id.clone()),
            ("payment_method_types[]", "card".to_owned()),
            ("capture_method", if later { "manual" } else { "automatic" }.to_owned()),
            ("confirm", "true".to_owned()),
            ("off_session", "true".to_owned()),
        ]);
        form.extend(method.customer.clone().map(|customer| ("customer", customer)));
        match self.client.post("payment_intents", Some(&request.instruction.key), &form)? {
            Reply::Done(intent) => answer(intent),
            Reply::Refused(refused) => {
                log_refusal(request, &refused);
                Ok((refused.result(), refused.payment_intent.map(|intent| intent.id)))
            }
        }
    }

    fn look_up(&self, request: &Request, customer: Option<&str>) -> Result<Option<Intent>> {
        let key = request.instruction.key.as_str();
        let is_it = |intent: &Intent| note(&intent.metadata, "tenure_key") == Some(key);
        let Some(customer) = customer else {
            // A search can be an hour behind. By then the key protects; and a later webhook brings what is missed.
            let query = [("query", format!("metadata['tenure_key']:'{key}'"))];
            let found: List<Intent> = self.client.get("payment_intents/search", &query)?.or_fail()?;
            return Ok(found.data.into_iter().find(is_it));
        };
        let since = (request.queued_at - CLOCK_SLACK).and_utc().timestamp();
        self.find(&[("customer", customer.to_owned()), ("created[gte]", since.to_string())], is_it)
    }

    /// An authorization is captured once at most, so this needs no key, which would only replay an error.
    pub(super) fn capture(&self, attempt: PaymentId, reference: Option<&str>) -> Result<News> {
        let id = reference.ok_or_else(|| Error::internal("the authorization has no id at Stripe"))?;
        let mut intent = self.move_on(id, "capture")?;
        if intent.status == "requires_capture" {
            // The invoice will be charged afresh, so what could not be captured must not stay capturable.
            intent = self.move_on(id, "cancel")?;
        }
        let succeeded = intent.was_captured().ok_or_else(|| unfinished(&intent))?;
        Ok(News::Captured { attempt, succeeded })
    }

    /// There is news only if the payment went through after all.
    pub(super) fn abandon(&self, attempt: PaymentId, reference: Option<&str>) -> Result<Option<News>> {
        let Some(id) = reference else { return Ok(None) };
        let intent = self.move_on(id, "cancel")?;
        let was_paid = intent.was_captured().ok_or_else(|| unfinished(&intent))?;
        Ok(was_paid.then_some(News::Charged { attempt, result: ChargeResult::Succeeded, reference: None, card: None }))
    }

    /// A refusal may only mean that it has been done, or that the authorization has lapsed: the state says which.
    fn move_on(&self, id: &str, verb: &str) -> Result<Intent> {
        match self.client.post(&format!("{}/{verb}", path("payment_intents", id)), None, &[])? {
            Reply::Done(intent) => Ok(intent),
            Reply::Refused(_) => self.fetch_known(id),
        }
    }
}

fn answer(intent: Intent) -> Result<Answer> {
    Ok((intent.result().ok_or_else(|| unfinished(&intent))?, Some(intent.id)))
}

fn unfinished(intent: &Intent) -> Error {
    Error::Internal(format!("Stripe has not finished {}: it is `{}`", intent.id, intent.status))
}

fn refuse(request: &Request, why: &str) -> Answer {
    tracing::warn!(invoice = request.instruction.invoice_number, "{why}");
    (ChargeResult::Failed(Decline::Declined), None)
}

pub(super) fn log_refusal(request: &Request, refused: &Refused) {
    tracing::warn!(invoice = request.instruction.invoice_number, decline = refused.decline_code, "{}", refused.words());
}
