//! One request and its answer.

use std::time::Duration;

use serde_json::Value;
use ureq::{
    Agent,
    http::{HeaderMap, Request},
};

pub struct Answer {
    pub status: u16,
    pub headers: HeaderMap,
    pub body: String,
    pub bytes: Vec<u8>,
}

pub fn agent() -> Agent {
    let config = Agent::config_builder().http_status_as_error(false).max_redirects(0).proxy(None);
    config.max_idle_connections(0).timeout_global(Some(Duration::from_secs(120))).build().into()
}

pub fn send(agent: &Agent, method: &str, url: &str, headers: &[(&str, &str)], body: &[u8]) -> Answer {
    let request = Request::builder().method(method).uri(url);
    let request = headers.iter().fold(request, |request, (name, value)| request.header(*name, *value));
    let sent = if body.is_empty() && ["GET", "HEAD", "DELETE"].contains(&method) {
        agent.run(request.body(()).unwrap())
    } else {
        agent.run(request.body(body).unwrap())
    };
    let (head, mut body) = sent.unwrap_or_else(|error| panic!("{method} {url}: {error}")).into_parts();
    let bytes = body.with_config().limit(u64::MAX).read_to_vec().unwrap();
    Answer { status: head.status.as_u16(), headers: head.headers, body: String::from_utf8_lossy(&bytes).into(), bytes }
}

impl Answer {
    /// Empty if it is absent.
    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        match serde_json::from_str(&self.body) {
            Ok(json) => json,
            Err(error) => panic!("{error} in an answer of {}: {}", self.status, self.body),
        }
    }

    /// The JSON of a call that must have succeeded.
    #[track_caller]
    pub fn ok(&self) -> Value {
        assert!((200..300).contains(&self.status), "{}: {}", self.status, self.body);
        self.json()
    }

    /// The `code` of a call that must have been refused.
    #[track_caller]
    pub fn code(&self) -> String {
        assert!(self.status >= 400, "not refused: {}", self.body);
        self.json()["code"].as_str().unwrap().to_owned()
    }
}
