//! An address that events are posted to.

use chrono::NaiveDateTime;
use url::{Host, Url};

use super::guard::{HOW_TO_ALLOW, is_public};
use crate::{
    lifecycle::EventKind,
    limits,
    refusal::{Refusal, Ruling},
    text,
};

const URL_LENGTH: usize = 2_000;

/// What an admin decides.
#[derive(Clone, Debug, PartialEq)]
pub struct EndpointFields {
    pub url: String,
    pub description: String,
    /// Empty for every type.
    pub events: Vec<EventKind>,
    pub enabled: bool,
}

#[derive(Clone)]
pub struct Endpoint {
    pub id: i64,
    pub fields: EndpointFields,
    pub secret: String,
    pub old_secret: Option<(String, NaiveDateTime)>,
    pub last_event: i64,
    pub created_at: NaiveDateTime,
}

impl EndpointFields {
    /// A name is judged only when it is dialled, since what it leads to can change.
    pub fn checked(mut self, allow_private: bool) -> Ruling<Self> {
        let refuse = |why: &str| Refusal::invalid("url", why);
        let url = Url::parse(&text::line("url", &self.url, URL_LENGTH)?).ok();
        let is_web =
            |url: &Url| matches!(url.scheme(), "http" | "https") && url.as_str().parse::<ureq::http::Uri>().is_ok();
        let mut url =
            url.filter(is_web).ok_or_else(|| refuse("Give a whole address, such as https://example.com/hooks."))?;
        if !url.username().is_empty() || url.password().is_some() {
            return Err(refuse("Leave the name and password out of the address: the signature proves the sender."));
        }
        let is_private = match url.host() {
            Some(Host::Ipv4(address)) => !is_public(address.into()),
            Some(Host::Ipv6(address)) => !is_public(address.into()),
            Some(Host::Domain(name)) => name.trim_end_matches('.').rsplit('.').next() == Some("localhost"),
            None => true,
        };
        if is_private && !allow_private {
            return Err(refuse(&format!("This is a private address. {HOW_TO_ALLOW}")));
        }
        url.set_fragment(None);
        self.events.sort();
        self.events.dedup();
        Ok(Self { url: url.into(), description: text::line("description", &self.description, limits::NAME)?, ..self })
    }

    pub fn wants(&self, kind: EventKind) -> bool {
        self.events.is_empty() || self.events.contains(&kind)
    }

    /// Without the path and query, which may hold a secret of the receiver's: for logs.
    pub fn origin(&self) -> String {
        Url::parse(&self.url).map(|url| url.origin().ascii_serialization()).unwrap_or_default()
    }
}

impl Endpoint {
    /// When the secret before this one stops signing, if it still does.
    pub fn rotating_until(&self, now: NaiveDateTime) -> Option<NaiveDateTime> {
        self.old_secret.as_ref().map(|(_, until)| *until).filter(|until| now < *until)
    }

    pub fn secrets(&self, now: NaiveDateTime) -> Vec<String> {
        let old = self.old_secret.clone().filter(|_| self.rotating_until(now).is_some());
        [self.secret.clone()].into_iter().chain(old.map(|(secret, _)| secret)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(url: &str, allow_private: bool) -> Ruling<String> {
        let fields = EndpointFields { url: url.into(), description: String::new(), events: vec![], enabled: true };
        fields.checked(allow_private).map(|fields| fields.url)
    }

    #[test]
    fn a_private_address_is_refused_however_it_is_spelt_unless_allowed() {
        for host in ["127.0.0.1", "0x7f.1", "2130706433", "[::ffff:10.0.0.1]", "LOCALHOST.", "app.localhost:81"] {
            let url = format!("http://{host}/in");
            assert!(check(&url, false).unwrap_err().detail.contains("private"), "{url}");
            assert!(check(&url, true).is_ok(), "{url}");
        }
    }

    #[test]
    fn only_a_web_address_with_no_password_is_taken() {
        assert_eq!(check(" HTTPS://Hooks.test/a b#c ", false).unwrap(), "https://hooks.test/a%20b");
        for url in ["", "hooks.test", "ftp://hooks.test/", "https://me:pw@hooks.test/"] {
            assert_eq!(check(url, true).unwrap_err().field.as_deref(), Some("url"), "{url}");
        }
    }
}
