//! What the list and the form need to know of one kind of thing in the catalog.

use std::collections::BTreeMap;

use serde_json::Value;

use super::KINDS;
use crate::{
    calendar::Date,
    catalog::Catalog,
    error::Result,
    ids::UserId,
    refusal::{Refusal, Ruling},
    service::catalog::{self, Document},
    store::Db,
    web::editor::{Holds, Input, Options, Section},
};

pub struct Kind {
    pub path: &'static str,
    pub title: &'static str,
    pub noun: &'static str,
    pub about: &'static str,
    /// The list's headings. The first is for the link.
    pub columns: &'static [&'static str],
    pub rows: fn(&mut Db, &Listing) -> Result<Vec<Row>>,
    pub sections: fn(&mut Db, &Subject) -> Result<Vec<Section>>,
    /// What a new one's form starts with.
    pub start: fn(&Catalog) -> Value,
    pub keeper: Keeper,
}

impl Kind {
    pub fn at(path: &str) -> Ruling<&'static Self> {
        KINDS
            .into_iter()
            .find(|kind| kind.path == path)
            .ok_or_else(|| Refusal::not_found("The catalog has no such page."))
    }
}

type Save = fn(&mut Db, UserId, &str, Value) -> Result<()>;

/// The service's functions for the kind's document.
pub struct Keeper {
    pub get: fn(&mut Db, &str) -> Result<Value>,
    pub create: Save,
    pub put: Save,
}

impl Keeper {
    pub const fn of<D: Document>() -> Self {
        Self {
            get: |db, code| Ok(serde_json::to_value(catalog::get::<D>(db, code)?)?),
            create: |db, by, code, typed| {
                catalog::create::<D>(db, Some(by), code, serde_json::from_value(typed)?).map(drop)
            },
            put: |db, by, code, typed| catalog::put::<D>(db, Some(by), code, serde_json::from_value(typed)?).map(drop),
        }
    }
}

pub struct Listing<'a> {
    pub catalog: &'a Catalog,
    pub today: Date,
    /// For a kind too numerous to list whole: the code that this page follows.
    pub after: Option<&'a str>,
}

pub struct Row {
    pub code: String,
    pub name: String,
    pub cells: Vec<String>,
    /// "Retired", or the kind's word for it.
    pub tag: Option<&'static str>,
    pub warning: Option<String>,
}

impl Row {
    pub fn new(code: &str, name: &str, retired: bool, cells: Vec<String>) -> Self {
        Self { code: code.to_owned(), name: name.to_owned(), cells, tag: retired.then_some("Retired"), warning: None }
    }
}

/// What a form is for.
pub struct Subject<'a> {
    pub catalog: &'a Catalog,
    /// Null for a new one.
    pub stored: &'a Value,
}

impl Subject<'_> {
    pub fn code(&self) -> Option<&str> {
        self.stored["code"].as_str()
    }

    /// The name and the code, and then `more`.
    pub fn named(&self, more: impl IntoIterator<Item = Input>) -> Vec<Input> {
        [Input::new("name", "Name", Holds::Text).required(), self.code_input()].into_iter().chain(more).collect()
    }

    pub fn code_input(&self) -> Input {
        let input = Input::new("code", "Code", Holds::Text);
        match self.code() {
            Some(_) => input.locked("A code never changes."),
            None => input.required().hint("Short and with no spaces, for the API and imports. It never changes."),
        }
    }

    /// Ends `sections` with the way to retire one that exists.
    pub fn retirable(&self, mut sections: Vec<Section>, effect: &str) -> Vec<Section> {
        let retired = Input::new("retired", "Retired", Holds::Flag).hint(effect);
        sections.extend(self.code().map(|_| Section::new("Retirement", "Nothing is ever deleted.", vec![retired])));
        sections
    }

    /// The things that `field` may name. `describe` gives a name and whether it is retired: one that is shows only
    /// where it is already chosen.
    pub fn options<T>(&self, field: &str, things: &BTreeMap<String, T>, describe: fn(&T) -> (&str, bool)) -> Options {
        let chosen = self.stored[field].to_string();
        let offered = things.iter().filter_map(|(code, thing)| match describe(thing) {
            (name, false) => Some((code.clone(), name.to_owned())),
            (name, true) => {
                chosen.contains(&format!("\"{code}\"")).then(|| (code.clone(), format!("{name} (retired)")))
            }
        });
        let mut options: Options = offered.collect();
        options.sort_by_cached_key(|(_, name)| name.to_lowercase());
        options
    }
}

/// A select whose first option is to choose nothing.
pub fn one_or(blank: &str, options: Options) -> Holds {
    Holds::One([(String::new(), blank.to_owned())].into_iter().chain(options).collect())
}

pub fn joined_or(none: &str, items: impl Iterator<Item = impl ToString>) -> String {
    let items: Vec<String> = items.map(|item| item.to_string()).collect();
    if items.is_empty() { none.to_owned() } else { items.join(", ") }
}
