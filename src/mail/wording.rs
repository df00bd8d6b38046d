//! The words of an email, which an admin may change, with {placeholders} for what differs each time.

use std::collections::BTreeMap;

use super::Topic;
use crate::{
    limits,
    refusal::{Refusal, Ruling},
    text,
};

/// The value of each placeholder.
pub type Values = BTreeMap<String, String>;

#[derive(Clone, Debug, PartialEq)]
pub struct Wording {
    pub subject: String,
    /// Plain text. An empty line parts paragraphs.
    pub body: String,
}

impl Wording {
    pub fn checked(topic: Topic, subject: &str, body: &str) -> Ruling<Self> {
        let subject = text::line("subject", subject, limits::NAME)?;
        let body = text::paragraphs("body", body, limits::NOTE)?;
        let known = topic.placeholders();
        for (field, words) in [("subject", &subject), ("body", &body)] {
            if words.is_empty() {
                return Err(Refusal::invalid(field, format!("Give a {field}.")));
            }
            if let Some(name) = pieces(words).filter_map(|(_, name)| name).find(|name| !known.contains(name)) {
                let (name, known) = (text::excerpt(name), known.join("}, {"));
                return Err(Refusal::invalid(field, format!("This email has no {{{name}}}. It has {{{known}}}.")));
            }
        }
        Ok(Self { subject, body })
    }

    pub fn subject(&self, values: &Values) -> String {
        fill(&self.subject, values).split_whitespace().collect::<Vec<_>>().join(" ")
    }

    pub fn paragraphs(&self, values: &Values) -> Vec<String> {
        let filled = self.body.split("\n\n").map(|paragraph| fill(paragraph, values).trim().to_owned());
        filled.filter(|paragraph| !paragraph.is_empty()).collect()
    }
}

/// Plain text, and the placeholder that follows it.
fn pieces(words: &str) -> impl Iterator<Item = (&str, Option<&str>)> {
    words.split_inclusive('}').map(|piece| match piece.strip_suffix('}').and_then(|open| open.rsplit_once('{')) {
        Some((plain, name)) => (plain, Some(name)),
        None => (piece, None),
    })
}

/// In one pass, so that braces in a value stay as they are.
fn fill(words: &str, values: &Values) -> String {
    let value = |name: Option<&str>| name.and_then(|name| values.get(name)).map_or("", String::as_str);
    pieces(words).flat_map(|(plain, name)| [plain, value(name)]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_built_in_wording_uses_only_its_own_placeholders() {
        for topic in Topic::all() {
            let wording = topic.built_in_wording();
            assert_eq!(Wording::checked(topic, &wording.subject, &wording.body), Ok(wording));
        }
    }

    #[test]
    fn a_value_is_never_read_as_wording_and_a_subject_stays_on_one_line() {
        let values = Values::from([("a".into(), "{b}\r\nBcc: x".into()), ("b".into(), "B".into())]);
        let wording = Wording { subject: "{a} and {b} }{".into(), body: String::new() };
        assert_eq!(wording.subject(&values), "{b} Bcc: x and B }{");
    }
}
