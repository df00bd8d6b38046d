//! A browser without JavaScript: it keeps cookies, follows redirects and fills in forms.

use std::{collections::BTreeMap, ops::Deref};

use scraper::{ElementRef, Html, Selector};

use super::{Answer, http};

#[derive(Clone)]
pub struct Portal {
    agent: ureq::Agent,
    url: String,
    pub cookies: BTreeMap<String, String>,
    /// The token of the last page that had a form.
    pub csrf: String,
}

/// Also an [`Answer`], with its `status` and `body`.
pub struct Page {
    answer: Answer,
    /// The path and query at which the redirects ended.
    pub path: String,
    html: Html,
}

impl Portal {
    pub fn new(url: &str) -> Self {
        Self { agent: http::agent(), url: url.to_owned(), cookies: BTreeMap::new(), csrf: String::new() }
    }

    pub fn sign_in(&mut self, email: &str, password: &str) -> Page {
        let page = self.get("/login");
        self.submit(&page, "form", &[("email", email), ("password", password)])
    }

    pub fn get(&mut self, path: &str) -> Page {
        let answer = self.send("GET", path, &[], b"");
        self.arrive(path, answer)
    }

    /// Posts these fields with a good token, whether or not any page offers such a form.
    pub fn post(&mut self, path: &str, fields: &[(&str, &str)]) -> Page {
        let body = encode([("csrf", self.csrf.as_str())].iter().chain(fields).copied());
        self.post_body(path, "application/x-www-form-urlencoded", body.as_bytes())
    }

    pub fn post_body(&mut self, path: &str, content_type: &str, body: &[u8]) -> Page {
        let answer = self.send("POST", path, &[("content-type", content_type)], body);
        self.arrive(path, answer)
    }

    /// Sends the first form that matches `selector` as it stands, but with `changes` in place of the fields that they name.
    #[track_caller]
    pub fn submit(&mut self, page: &Page, selector: &str, changes: &[(&str, &str)]) -> Page {
        let form = page.first(selector);
        let own: Vec<_> = form.select(&css("[name]:not([disabled])")).filter_map(field).collect();
        let kept = own.iter().map(|(name, value)| (*name, value.as_str()));
        let body = encode(
            kept.filter(|(name, _)| changes.iter().all(|(changed, _)| changed != name)).chain(changes.iter().copied()),
        );
        let action = form.attr("action").unwrap_or(&page.path);
        match form.attr("method") {
            Some("post") => self.post_body(action, "application/x-www-form-urlencoded", body.as_bytes()),
            _ => self.get(&format!("{}?{body}", action.split('?').next().unwrap())),
        }
    }

    /// One request, with the cookies. It follows no redirect.
    pub fn send(&mut self, method: &str, path: &str, headers: &[(&str, &str)], body: &[u8]) -> Answer {
        let cookies = self.cookies.iter().map(|(name, value)| format!("{name}={value}")).collect::<Vec<_>>().join("; ");
        let headers = [&[("cookie", cookies.as_str())], headers].concat();
        let answer = http::send(&self.agent, method, &format!("{}{path}", self.url), &headers, body);
        for cookie in answer.headers.get_all("set-cookie").iter().map(|cookie| cookie.to_str().unwrap()) {
            let (name, value) = cookie.split(';').next().unwrap().split_once('=').unwrap();
            if cookie.contains("Max-Age=0") {
                self.cookies.remove(name);
            } else {
                self.cookies.insert(name.to_owned(), value.to_owned());
            }
        }
        answer
    }

    fn arrive(&mut self, path: &str, answer: Answer) -> Page {
        if (300..400).contains(&answer.status) && answer.header("location").starts_with('/') {
            return self.get(answer.header("location").split('#').next().unwrap());
        }
        let page = Page { html: Html::parse_document(&answer.body), path: path.to_owned(), answer };
        if let Some(token) = page.attrs("input[name=csrf]", "value").pop() {
            self.csrf = token;
        }
        page
    }
}

impl Page {
    pub fn has(&self, selector: &str) -> bool {
        self.html.select(&css(selector)).next().is_some()
    }

    /// The words of the first match, with single spaces between them.
    #[track_caller]
    pub fn text(&self, selector: &str) -> String {
        words(self.first(selector))
    }

    pub fn texts(&self, selector: &str) -> Vec<String> {
        self.html.select(&css(selector)).map(words).collect()
    }

    #[track_caller]
    pub fn attr(&self, selector: &str, name: &str) -> String {
        self.first(selector).attr(name).expect("no such attribute").to_owned()
    }

    pub fn attrs(&self, selector: &str, name: &str) -> Vec<String> {
        self.html.select(&css(selector)).filter_map(|element| element.attr(name)).map(str::to_owned).collect()
    }

    #[track_caller]
    fn first(&self, selector: &str) -> ElementRef<'_> {
        match self.html.select(&css(selector)).next() {
            Some(element) => element,
            None => panic!("no {selector} in {} ({}): {}", self.path, self.status, words(self.html.root_element())),
        }
    }
}

impl Deref for Page {
    type Target = Answer;

    fn deref(&self) -> &Answer {
        &self.answer
    }
}

/// What a control sends, if anything.
fn field(control: ElementRef<'_>) -> Option<(&str, String)> {
    let value = match (control.value().name(), control.attr("type")) {
        ("textarea", _) => control.text().collect(),
        ("select", _) => {
            let option = control.select(&css("option[selected]")).next().or(control.select(&css("option")).next())?;
            option.attr("value").map_or_else(|| words(option), str::to_owned)
        }
        ("input", Some("checkbox" | "radio")) => {
            control.attr("checked").map(|_| control.attr("value").unwrap_or("on"))?.to_owned()
        }
        ("input", kind) if kind != Some("submit") => control.attr("value").unwrap_or_default().to_owned(),
        _ => return None,
    };
    Some((control.attr("name")?, value))
}

fn encode<'a>(fields: impl Iterator<Item = (&'a str, &'a str)>) -> String {
    url::form_urlencoded::Serializer::new(String::new()).extend_pairs(fields).finish()
}

fn css(selector: &str) -> Selector {
    Selector::parse(selector).unwrap()
}

fn words(element: ElementRef<'_>) -> String {
    element.text().collect::<String>().split_whitespace().collect::<Vec<_>>().join(" ")
}
