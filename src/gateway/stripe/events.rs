//! Stripe's webhooks. An event only says which object to look at, so its order and its repeats do not matter.

use hmac::{Hmac, KeyInit, Mac};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use sha2::Sha256;

use super::Stripe;
use crate::{
    refusal::{Refusal, Ruling},
    wall_clock,
};

const TOLERANCE_SECONDS: u64 = 300;

/// Those to choose for the endpoint. Any other does no harm.
pub const EVENT_TYPES: [&str; 11] = [
    "checkout.session.completed",
    "payment_intent.succeeded",
    "payment_intent.amount_capturable_updated",
    "payment_intent.payment_failed",
    "payment_intent.canceled",
    "refund.created",
    "refund.updated",
    "refund.failed",
    "charge.dispute.created",
    "charge.dispute.updated",
    "charge.dispute.closed",
];

/// An object of Stripe's, by its id. It is a job's payload, so its names are a released format.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "object", content = "id", rename_all = "snake_case")]
pub enum Subject {
    Payment(String),
    Refund(String),
    Dispute(String),
    Checkout(String),
}

impl Stripe {
    /// Checks the signature, and gives what the event is about if Tenure has a use for that.
    pub fn read_event(&self, signature: &str, body: &[u8]) -> Ruling<Option<Subject>> {
        verify(&self.webhook_secrets, signature, body, wall_clock::now().and_utc().timestamp())?;
        let event: Value = serde_json::from_slice(body).map_err(|_| Refusal::unfit("The event is not JSON."))?;
        let object = &event["data"]["object"];
        let Some(id) = object["id"].as_str().filter(|id| !id.contains('\0')).map(str::to_owned) else {
            return Ok(None);
        };
        Ok(match object["object"].as_str() {
            Some("payment_intent") => Some(Subject::Payment(id)),
            Some("refund") => Some(Subject::Refund(id)),
            Some("dispute") => Some(Subject::Dispute(id)),
            Some("checkout.session") => Some(Subject::Checkout(id)),
            _ => None,
        })
    }
}

fn verify(secrets: &[String], header: &str, body: &[u8], now: i64) -> Ruling {
    let values = |name: &'static str| header.split(',').filter_map(move |part| part.trim().strip_prefix(name));
    let time = values("t=").next().unwrap_or_default();
    let is_signed_with = |secret: &String| {
        let Ok(mac) = Hmac::<Sha256>::new_from_slice(secret.as_bytes()) else { return false };
        let mac = mac.chain_update(time).chain_update(".").chain_update(body);
        values("v1=").filter_map(|given| hex::decode(given).ok()).any(|given| mac.clone().verify_slice(&given).is_ok())
    };
    if !secrets.iter().any(is_signed_with) {
        return Err(Refusal::forbidden("Stripe-Signature does not match the webhook secret."));
    }
    if !time.parse::<i64>().is_ok_and(|time| time.abs_diff(now) <= TOLERANCE_SECONDS) {
        return Err(Refusal::forbidden("Stripe-Signature is more than five minutes from this server's time."));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `printf '1000.{}' | openssl dgst -sha256 -hmac whsec_new`
    const SIGNED: &str = "42b84397897e4cfca9c62faee7d69479fcc2e924e0f1b9c3ade8f68865c820a7";

    #[test]
    fn only_a_fresh_v1_signature_by_one_of_the_secrets_passes() {
        let secrets = ["whsec_old".to_owned(), "whsec_new".to_owned()];
        let passes = |header: String, body: &str, now| verify(&secrets, &header, body.as_bytes(), now).is_ok();
        assert!(passes(format!("t=1000,v1={SIGNED}"), "{}", 1300));
        assert!(passes(format!("t=1000,v1=00,v1=zz,v1={SIGNED},v0=11"), "{}", 1000));
        assert!(!passes(format!("t=1000,v1={SIGNED}"), "{}", 1301));
        assert!(!passes(format!("t=1000,v1={SIGNED}"), "{ }", 1000));
        assert!(!passes(format!("t=1001,v1={SIGNED}"), "{}", 1000));
        assert!(!passes(format!("t=1000,v0={SIGNED}"), "{}", 1000));
        assert!(!passes(format!("t=1000,v1={}", &SIGNED[..8]), "{}", 1000));
        assert!(!passes(String::new(), "{}", 1000));
    }
}
