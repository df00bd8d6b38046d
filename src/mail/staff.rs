//! Emails to approvers and requesters.

use serde::{Deserialize, Serialize};

use super::{Button, Figure, Letter, Section, Topic, Values, Wording};
use crate::{catalog::Company, ids::RequestId};

/// What a queued email to staff is about. Stored as JSON, so its fields are a released format.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Notice {
    /// One request of the email's chain, which is read when the email is sent.
    Request(RequestId),
    /// Many requests at once.
    Group(Matter),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Matter {
    /// "Cancel for Acme (S-100001)".
    pub request: String,
    pub requester: String,
    /// What follows "Your request was". Empty while it waits.
    pub outcome: String,
    /// Labels and values, such as the total.
    pub facts: Vec<(String, String)>,
    /// The portal's page for it.
    pub path: String,
}

impl Matter {
    /// `url` is the whole address of `path`.
    pub fn letter(&self, topic: Topic, wording: &Wording, company: Option<Company>, url: String) -> Letter {
        let name = company.as_ref().map_or("", |company| &company.name);
        let values =
            [("company", name), ("request", &self.request), ("requester", &self.requester), ("outcome", &self.outcome)];
        let values: Values = values.into_iter().map(|(name, value)| (name.to_owned(), value.to_owned())).collect();
        let label = if topic == Topic::ApprovalWaiting { "Review it" } else { "See the request" };
        let figures: Vec<Figure> = self.facts.iter().map(|(label, value)| Figure::new(label, value)).collect();
        let details = (!figures.is_empty()).then(|| Section::of("Details", figures));
        Letter {
            button: Some(Button { label: label.to_owned(), url }),
            sections: details.into_iter().collect(),
            ..Letter::new(wording, &values, company)
        }
    }
}
