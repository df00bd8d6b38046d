//! A filter as people see it: a field in the panel, and a chip while it is on.

use crate::{
    calendar::{parse_date, show},
    web::Form,
};

pub struct Control {
    pub(super) name: &'static str,
    pub(super) label: &'static str,
    pub(super) kind: Kind,
}

pub(super) enum Kind {
    /// Values and their labels.
    Choice(Vec<(String, String)>),
    Code,
    /// The names of its two fields.
    Days(String, String),
}

pub(super) struct Chip {
    pub lead: String,
    pub value: String,
    /// The fields to clear in order to take it off.
    pub fields: Vec<String>,
}

impl Control {
    pub fn choice(
        name: &'static str,
        label: &'static str,
        options: impl IntoIterator<Item = (impl ToString, impl ToString)>,
    ) -> Self {
        let options = options.into_iter().map(|(value, label)| (value.to_string(), label.to_string()));
        Self { name, label, kind: Kind::Choice(options.collect()) }
    }

    pub fn code(name: &'static str, label: &'static str) -> Self {
        Self { name, label, kind: Kind::Code }
    }

    pub fn days(name: &'static str, label: &'static str) -> Self {
        Self { name, label, kind: Kind::Days(format!("{name}_from"), format!("{name}_to")) }
    }

    /// With what is in the address too, if that is none of them, so that the form does not drop it.
    pub(super) fn options(&self, query: &Form) -> Vec<(String, String)> {
        let Kind::Choice(options) = &self.kind else { return Vec::new() };
        let other = query.optional(self.name).filter(|given| options.iter().all(|(value, _)| value != given));
        options.iter().cloned().chain(other.map(|given| (given.to_owned(), self.labels(given)))).collect()
    }

    fn labels(&self, given: &str) -> String {
        let Kind::Choice(options) = &self.kind else { return given.to_owned() };
        let label = |part: &str| {
            let known = options.iter().find(|(value, _)| value.eq_ignore_ascii_case(part.trim()));
            known.map_or(part, |(_, label)| label).to_owned()
        };
        given.split(',').map(label).collect::<Vec<_>>().join(" or ")
    }

    pub(super) fn chip(&self, query: &Form) -> Option<Chip> {
        let Kind::Days(first, last) = &self.kind else {
            let (lead, value) = (format!("{} is", self.label), self.labels(query.optional(self.name)?));
            return Some(Chip { lead, value, fields: vec![self.name.to_owned()] });
        };
        let day = |name| query.optional(name).map(|text| parse_date(text).map_or_else(|_| text.to_owned(), show));
        let value = match (day(first), day(last)) {
            (Some(from), Some(to)) if from == to => from,
            (Some(from), Some(to)) => format!("{from} – {to}"),
            (Some(from), None) => format!("{from} or later"),
            (None, to) => format!("{} or earlier", to?),
        };
        Some(Chip { lead: self.label.to_owned(), value, fields: vec![first.clone(), last.clone()] })
    }

    pub(super) fn has_field(&self, field: &str) -> bool {
        match &self.kind {
            Kind::Days(first, last) => field == first || field == last,
            _ => field == self.name,
        }
    }
}
