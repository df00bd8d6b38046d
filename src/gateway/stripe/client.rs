//! One request to Stripe, and what its answer lets us be sure of.

use std::{
    thread,
    time::{Duration, Instant},
};

use parking_lot::Mutex;
use serde::{Deserialize, de::DeserializeOwned};
use ureq::{Agent, Proxy};
use url::{Url, form_urlencoded};

use super::{objects::Intent, settings::is_loopback};
use crate::error::{Error, Result};

/// Answers have this version's shape, whatever the account's default.
pub const API_VERSION: &str = "2025-07-30.basil";
const TIME_LIMIT: Duration = Duration::from_secs(30);
const FIRST_PAUSE: Duration = Duration::from_millis(250);
const MOST_PAUSES: u32 = 4;

pub type Params = [(&'static str, String)];

/// An answer that settles the matter. Anything else is an `Error`: the request may or may not have had its effect.
pub enum Reply<T> {
    Done(T),
    Refused(Box<Refused>),
}

#[derive(Default, Deserialize)]
pub struct Refused {
    #[serde(skip)]
    pub status: u16,
    #[serde(rename = "type")]
    pub kind: Option<String>,
    pub code: Option<String>,
    pub decline_code: Option<String>,
    pub message: Option<String>,
    pub payment_intent: Option<Box<Intent>>,
}

impl Refused {
    pub fn words(&self) -> String {
        let code = self.code.as_deref().or(self.kind.as_deref()).unwrap_or("no code");
        format!("Stripe answered {} ({code}): {}", self.status, self.message.as_deref().unwrap_or("no message"))
    }
}

impl<T> Reply<T> {
    pub fn or_fail(self) -> Result<T> {
        match self {
            Self::Done(object) => Ok(object),
            Self::Refused(refused) => Err(Error::Internal(refused.words())),
        }
    }

    /// `None` if there is no such object.
    pub fn optional(self) -> Result<Option<T>> {
        match self {
            Self::Refused(refused) if refused.status == 404 => Ok(None),
            other => other.or_fail().map(Some),
        }
    }
}

pub struct Client {
    agent: Agent,
    pub url: Url,
    key: String,
    /// After a 429, every thread waits until then.
    paused_until: Mutex<Instant>,
}

impl Client {
    pub fn new(url: Url, key: String) -> Self {
        let proxy = if is_loopback(&url) { None } else { Proxy::try_from_env() };
        let config = Agent::config_builder().http_status_as_error(false).max_redirects(0).proxy(proxy);
        let config = config.timeout_global(Some(TIME_LIMIT)).user_agent(concat!("Tenure/", env!("CARGO_PKG_VERSION")));
        let config = config.max_idle_connections(super::CALLS_AT_ONCE);
        let agent = config.max_idle_connections_per_host(super::CALLS_AT_ONCE).build().into();
        Self { agent, url, key, paused_until: Mutex::new(Instant::now()) }
    }

    pub fn has_test_key(&self) -> bool {
        self.key.contains("_test_")
    }

    pub fn get<T: DeserializeOwned>(&self, path: &str, query: &Params) -> Result<Reply<T>> {
        let address = format!("{}{}{}", self.address(path), if query.is_empty() { "" } else { "?" }, encode(query));
        self.exchange(|| self.signed(self.agent.get(&address)).call())
    }

    /// With no `key`, only for what does no harm twice.
    pub fn post<T: DeserializeOwned>(&self, path: &str, key: Option<&str>, form: &Params) -> Result<Reply<T>> {
        let (address, body) = (self.address(path), encode(form));
        self.exchange(|| {
            let request = self.signed(self.agent.post(&address)).content_type("application/x-www-form-urlencoded");
            key.into_iter().fold(request, |request, key| request.header("Idempotency-Key", key)).send(&body)
        })
    }

    fn address(&self, path: &str) -> String {
        format!("{}/v1/{path}", self.url.as_str().trim_end_matches('/'))
    }

    fn signed<B>(&self, request: ureq::RequestBuilder<B>) -> ureq::RequestBuilder<B> {
        request.header("Authorization", format!("Bearer {}", self.key)).header("Stripe-Version", API_VERSION)
    }

    /// A request that is answered with 429 was not acted on, so it is sent again after a pause.
    fn exchange<T: DeserializeOwned>(
        &self,
        send: impl Fn() -> Result<ureq::http::Response<ureq::Body>, ureq::Error>,
    ) -> Result<Reply<T>> {
        let silence = |error| Error::Internal(format!("Stripe gave no answer: {error}"));
        let mut pauses = 0;
        loop {
            let pause = self.paused_until.lock().saturating_duration_since(Instant::now());
            thread::sleep(pause.mul_f64(1.0 + rand::random::<f64>() / 2.0));
            let mut response = send().map_err(silence)?;
            let (status, body) = (response.status().as_u16(), response.body_mut().read_to_vec().map_err(silence)?);
            if status != 429 || pauses == MOST_PAUSES {
                return reply(status, &body);
            }
            let mut until = self.paused_until.lock();
            *until = (*until).max(Instant::now() + FIRST_PAUSE * 2_u32.pow(pauses));
            pauses += 1;
        }
    }
}

fn encode(params: &Params) -> String {
    form_urlencoded::Serializer::new(String::new()).extend_pairs(params).finish()
}

/// The path of an object. An id that staff typed cannot lead anywhere else.
pub fn path(collection: &str, id: &str) -> String {
    let letters = id.chars().map(|letter| if letter.is_ascii_alphanumeric() { letter } else { '_' });
    format!("{collection}/{}", letters.collect::<String>())
}

fn reply<T: DeserializeOwned>(status: u16, body: &[u8]) -> Result<Reply<T>> {
    #[derive(Deserialize)]
    struct Envelope {
        error: Refused,
    }
    let unreadable = |_| Error::Internal(format!("Stripe answered {status} with something that cannot be read"));
    if status == 200 {
        return serde_json::from_slice(body).map(Reply::Done).map_err(unreadable);
    }
    // Stripe's own message quotes a part of the key.
    if matches!(status, 401 | 403) {
        return Err(Error::Internal(format!("Stripe answered {status}: the key is wrong, or lacks a permission")));
    }
    let refused = Refused { status, ..serde_json::from_slice::<Envelope>(body).map_err(unreadable)?.error };
    // A test key on a live business, or a suspended account, is no fault of any card.
    let is_wrong_mode = refused.message.as_deref().is_some_and(|text| text.contains("a similar object exists in"));
    let is_about_us =
        matches!(refused.code.as_deref(), Some("testmode_charges_only" | "rate_limit" | "account_invalid"));
    let is_about_the_key = refused.kind.as_deref() == Some("idempotency_error");
    if matches!(status, 400 | 402 | 404) && !is_wrong_mode && !is_about_us && !is_about_the_key {
        Ok(Reply::Refused(Box::new(refused)))
    } else {
        Err(Error::Internal(refused.words()))
    }
}
