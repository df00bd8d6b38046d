//! The pieces that a list's template prints.

use askama::{Template, filters::HtmlSafe};

use super::{
    Listing,
    controls::{Chip, Kind},
};
use crate::{money::grouped, store::lists::Cursor, web::Form, wording};

pub struct Tab {
    pub label: String,
    /// The status family whose glyph it has.
    pub family: Option<&'static str>,
    pub address: String,
    pub count: Option<i64>,
    pub is_current: bool,
}

#[derive(Template)]
#[template(path = "lists/tabs.html")]
pub struct Tabs<'a> {
    label: &'a str,
    tabs: &'a [Tab],
}

#[derive(Template)]
#[template(path = "lists/toolbar.html")]
pub struct Toolbar<'a> {
    listing: &'a Listing,
    query: &'a Form,
    address: String,
}

#[derive(Template)]
#[template(path = "lists/heading.html")]
pub struct Heading<'a> {
    label: &'a str,
    class: &'a str,
    address: String,
    direction: Option<&'static str>,
}

#[derive(Template)]
#[template(path = "lists/nothing.html")]
pub struct Nothing<'a> {
    name: &'a str,
    noun: &'a str,
}

#[derive(Template)]
#[template(path = "lists/pages.html")]
pub struct Pages {
    count: String,
    previous: Option<String>,
    next: Option<String>,
}

impl HtmlSafe for Tabs<'_> {}
impl HtmlSafe for Toolbar<'_> {}
impl HtmlSafe for Heading<'_> {}
impl HtmlSafe for Nothing<'_> {}
impl HtmlSafe for Pages {}

impl Listing {
    pub fn tabs<'a>(&self, label: &'a str, tabs: &'a [Tab]) -> Tabs<'a> {
        Tabs { label, tabs }
    }

    /// "All", and a tab for each value of one filter. Their addresses have this `sort`.
    pub fn word_tabs(&self, filter: &str, words: impl Iterator<Item = &'static str>, sort: &str) -> Vec<Tab> {
        let tab = |word: &str| Tab {
            label: if word.is_empty() { "All".to_owned() } else { crate::words::label(word) },
            family: None,
            address: self.link_with(&[(filter, word), ("sort", sort)]),
            count: None,
            is_current: self.query.get(filter).eq_ignore_ascii_case(word),
        };
        [""].into_iter().chain(words).map(tab).collect()
    }

    pub fn toolbar(&self) -> Toolbar<'_> {
        Toolbar { listing: self, query: &self.query, address: self.link_with(&[]) }
    }

    /// A column's heading, which sorts by it, or turns the order round.
    pub fn heading<'a>(&self, sort: &str, label: &'a str, class: &'a str) -> Heading<'a> {
        let is_present = self.order.sort.name == sort;
        let usual = self.list.sorts.iter().find(|known| known.name == sort).map_or(self.order, |known| known.usual());
        let order = if is_present { self.order.reversed() } else { usual };
        let direction = is_present.then_some(if self.order.descending { "descending" } else { "ascending" });
        Heading { label, class, address: self.link_with(&[("sort", &order.to_string())]), direction }
    }

    /// In place of the table, when no row passes the filters.
    pub fn nothing(&self) -> Nothing<'_> {
        Nothing { name: self.list.name, noun: self.list.noun }
    }

    /// The count and the pager, for inside `.list-foot`.
    pub fn pages(&self) -> Pages {
        let path = format!("/{}", self.list.name);
        let link =
            |side, cursor: &Option<Cursor>| cursor.as_ref().map(|cursor| self.query.with(side, cursor).link(&path));
        let (previous, next) = (link("before", &self.slice.previous), link("after", &self.slice.next));
        let (shown, noun) = (self.slice.ids.len() as i64, self.list.noun);
        let count = match self.total {
            _ if previous.is_none() && next.is_none() => wording::count(shown, noun),
            Some(total) => format!("{shown} of {}", wording::count(total, noun)),
            None => format!("{} on this page", wording::count(shown, noun)),
        };
        Pages { count, previous, next }
    }
}

impl Tab {
    fn shown_count(&self) -> Option<String> {
        self.count.map(|count| grouped(&count.to_string()))
    }
}

impl Toolbar<'_> {
    /// Each with the address that takes it off.
    fn chips(&self) -> Vec<(Chip, String)> {
        let without = |chip: Chip| {
            let cleared: Vec<_> = chip.fields.iter().map(|field| (field.as_str(), "")).collect();
            let address = self.listing.link_with(&cleared);
            (chip, address)
        };
        self.listing.controls.iter().filter_map(|control| control.chip(self.query)).map(without).collect()
    }

    fn is_in_panel(&self, field: &str) -> bool {
        self.listing.controls.iter().any(|control| control.has_field(field))
    }

    fn view_name(&self) -> Option<&str> {
        self.listing.views.iter().find(|(_, address)| *address == self.address).map(|(name, _)| name.as_str())
    }

    fn views_link(&self) -> String {
        let query = self.address.split_once('?').map_or("", |(_, query)| query);
        Form::default().with("query", query).link(&format!("/views/{}", self.listing.list.name))
    }
}
