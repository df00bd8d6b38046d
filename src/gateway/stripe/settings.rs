//! What the operator sets.

use url::{Host, Url};

/// It has no `Debug`, so that the secrets cannot be logged.
#[derive(Clone, Default, clap::Args)]
pub struct StripeSettings {
    /// Stripe's secret or restricted key, which turns cards on. Better set in the environment than as a flag
    #[arg(long, env = "TENURE_STRIPE_KEY", value_name = "KEY", hide_env_values = true)]
    pub stripe_key: Option<String>,

    /// The signing secret of the webhook endpoint at Stripe; two, with a comma between, while changing it
    #[arg(long, env = "TENURE_STRIPE_WEBHOOK_SECRET", value_name = "SECRET", hide_env_values = true)]
    pub stripe_webhook_secret: Option<String>,

    /// Where Stripe's API is
    #[arg(long, env = "TENURE_STRIPE_URL", value_name = "URL", default_value = "https://api.stripe.com")]
    pub stripe_url: Option<Url>,
}

impl StripeSettings {
    /// The address, the key and the webhook secrets. These are checked here and not by clap, which would print them.
    pub(super) fn checked(&self) -> Result<Option<(Url, String, Vec<String>)>, String> {
        let key = self.stripe_key.as_deref().unwrap_or_default().trim();
        let secrets = self.stripe_webhook_secret.as_deref().unwrap_or_default().split(',').map(str::trim);
        let secrets: Vec<_> = secrets.filter(|secret| !secret.is_empty()).map(str::to_owned).collect();
        if key.is_empty() {
            return Ok(None);
        }
        if !(key.starts_with("sk_") || key.starts_with("rk_")) || !key.bytes().all(|byte| byte.is_ascii_graphic()) {
            return Err("TENURE_STRIPE_KEY must be a secret key (sk_…) or a restricted one (rk_…)".to_owned());
        }
        if secrets.is_empty() || secrets.iter().any(|secret| !secret.starts_with("whsec_")) {
            return Err("with a Stripe key, set TENURE_STRIPE_WEBHOOK_SECRET to the signing secret (whsec_…) of a \
                        webhook endpoint for /api/v1/stripe/events: without it, no dispute would be heard of"
                .to_owned());
        }
        let is_private = |url: &Url| url.scheme() == "https" || (url.scheme() == "http" && is_loopback(url));
        let url = self.stripe_url.clone().filter(is_private);
        let url = url.ok_or("TENURE_STRIPE_URL must be an https address, or an http one on this machine")?;
        Ok(Some((url, key.to_owned(), secrets)))
    }
}

pub(super) fn is_loopback(url: &Url) -> bool {
    match url.host() {
        Some(Host::Ipv4(address)) => address.is_loopback(),
        Some(Host::Ipv6(address)) => address.is_loopback(),
        other => other == Some(Host::Domain("localhost")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bad_setting_is_named_and_its_value_is_not() {
        for (key, secret, url, named) in [
            ("pk_test_hidden", "whsec_hidden", "https://stripe.invalid", "TENURE_STRIPE_KEY"),
            ("sk_test_hid\nden", "whsec_hidden", "https://stripe.invalid", "TENURE_STRIPE_KEY"),
            ("sk_test_hidden", "", "https://stripe.invalid", "TENURE_STRIPE_WEBHOOK_SECRET"),
            ("sk_test_hidden", "whsec_a,hidden", "https://stripe.invalid", "TENURE_STRIPE_WEBHOOK_SECRET"),
            ("sk_test_hidden", "whsec_hidden", "http://stripe.invalid", "TENURE_STRIPE_URL"),
        ] {
            let settings = StripeSettings {
                stripe_key: Some(key.to_owned()),
                stripe_webhook_secret: Some(secret.to_owned()),
                stripe_url: url.parse().ok(),
            };
            let message = settings.checked().unwrap_err();
            assert!(message.contains(named) && !message.contains("hidden"), "{message}");
        }
        assert_eq!(StripeSettings::default().checked(), Ok(None));
    }
}
