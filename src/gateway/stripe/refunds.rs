//! Giving money back to a card.

use super::{Refund, Stripe, charges::log_refusal, client::Reply, objects::note, to_stripe};
use crate::{error::Result, gateway::Request, ids::AdjustmentId, lifecycle::News, money::Money};

impl Stripe {
    /// With no news it is pending, and a webhook brings the rest.
    pub(super) fn refund(&self, request: &Request, adjustment: AdjustmentId, amount: Money) -> Result<Option<News>> {
        let failed = Some(News::Refunded { adjustment, succeeded: false });
        let (Some(payment), Some(amount)) = (&request.instruction.reference, to_stripe(amount, request.currency))
        else {
            tracing::warn!(invoice = request.instruction.invoice_number, "Stripe cannot be asked for this refund");
            return Ok(failed);
        };
        let key = request.instruction.key.as_str();
        if request.may_have_been_sent() {
            let is_it = |refund: &Refund| note(&refund.metadata, "tenure_key") == Some(key);
            if let Some(refund) = self.find(&[("payment_intent", payment.clone())], is_it)? {
                return Ok(refund.news(adjustment));
            }
        }
        if !request.may_be_sent()? {
            return Ok(failed);
        }
        let mut form = self.marks(request);
        form.extend([
            ("metadata[tenure_adjustment]", adjustment.0.to_string()),
            ("payment_intent", payment.clone()),
            ("amount", amount.to_string()),
        ]);
        Ok(match self.client.post::<Refund>("refunds", Some(key), &form)? {
            Reply::Done(refund) => refund.news(adjustment),
            Reply::Refused(refused) => {
                log_refusal(request, &refused);
                failed
            }
        })
    }
}
