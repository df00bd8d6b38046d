//! A program with an API key. Paths are below /api/v1.

use serde_json::Value;

use super::{Answer, http};

#[derive(Clone)]
pub struct Api {
    agent: ureq::Agent,
    base: String,
    pub key: String,
}

impl Api {
    pub fn new(url: &str, key: &str) -> Self {
        Self { agent: http::agent(), base: format!("{url}/api/v1"), key: key.to_owned() }
    }

    pub fn get(&self, path: &str) -> Answer {
        self.send("GET", path, &[], "")
    }

    pub fn post(&self, path: &str, body: Value) -> Answer {
        self.send("POST", path, &[], &body.to_string())
    }

    pub fn put(&self, path: &str, body: Value) -> Answer {
        self.send("PUT", path, &[], &body.to_string())
    }

    pub fn send(&self, method: &str, path: &str, headers: &[(&str, &str)], body: &str) -> Answer {
        let bearer = format!("Bearer {}", self.key);
        let headers = [&[("authorization", bearer.as_str()), ("content-type", "application/json")], headers].concat();
        http::send(&self.agent, method, &format!("{}{path}", self.base), &headers, body.as_bytes())
    }
}
