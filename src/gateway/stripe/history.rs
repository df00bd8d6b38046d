//! What this installation has collected lately, as Stripe has it.

use chrono::{DateTime, NaiveDateTime};

use super::{Intent, Stripe, from_stripe, objects::note};
use crate::{
    error::Result,
    gateway::LaterPayment,
    ids::{ChainId, InvoiceId},
};

impl Stripe {
    pub(super) fn collected_since(&self, since: NaiveDateTime) -> Result<Vec<LaterPayment>> {
        let mut found = Vec::new();
        self.find(&[("created[gte]", since.and_utc().timestamp().to_string())], |intent: &Intent| {
            found.extend(self.later_payment(intent));
            false
        })?;
        found.reverse();
        Ok(found)
    }

    fn later_payment(&self, intent: &Intent) -> Option<LaterPayment> {
        let (chain, invoice): (ChainId, _) = self.origin(&intent.metadata, "tenure_invoice")?;
        let currency = intent.currency.parse().ok()?;
        matches!(intent.status.as_str(), "succeeded" | "processing" | "requires_capture").then(|| LaterPayment {
            reference: intent.id.clone(),
            chain,
            invoice: Some(InvoiceId(invoice)),
            invoice_number: note(&intent.metadata, "invoice").map(str::to_owned),
            token: intent.payment_method.clone().unwrap_or_default(),
            amount: from_stripe(intent.amount, currency),
            currency,
            is_captured: intent.status == "succeeded",
            made_at: DateTime::from_timestamp(intent.created, 0).unwrap_or_default().naive_utc(),
        })
    }
}
