//! Orders, and places in them. A page starts from the last row of the one before, so a deep page costs no more.

use std::{fmt, str::FromStr};

use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD};
use chrono::{Datelike, NaiveDateTime};

use crate::{
    calendar::Date,
    error::Result,
    refusal::{Refusal, Ruling},
    store::rows::{Row, Stored, Value},
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Key {
    /// The list's own id, which also settles ties in every other order.
    Id,
    Number,
    Text,
    Date,
    Time,
}

#[derive(Debug, PartialEq)]
pub struct Sort {
    pub name: &'static str,
    /// Never null, and the same expression as in its index.
    pub(super) column: &'static str,
    pub(super) key: Key,
    pub(super) usually_descending: bool,
    /// Its index starts with the column that parts the list, so a page is merged from a walk in each part.
    pub(super) within_parts: bool,
    /// Another table that holds `column`, and how it is joined.
    pub(super) join: Option<(&'static str, &'static str)>,
}

impl Sort {
    pub(super) const fn by(name: &'static str, column: &'static str, key: Key) -> Self {
        Self { name, column, key, usually_descending: false, within_parts: false, join: None }
    }

    pub(super) const fn descending(self) -> Self {
        Self { usually_descending: true, ..self }
    }

    pub(super) const fn within_parts(self) -> Self {
        Self { within_parts: true, ..self }
    }

    pub(super) const fn joining(self, table: &'static str, on: &'static str) -> Self {
        Self { join: Some((table, on)), ..self }
    }

    /// In the direction that people mostly want.
    pub fn usual(&'static self) -> Order {
        Order { sort: self, descending: self.usually_descending }
    }

    pub(super) fn cursor(&self, row: &Row) -> Result<Cursor> {
        let key = match self.key {
            Key::Id => String::new(),
            Key::Number => row.named::<i64>("sort_value")?.to_string(),
            Key::Text => row.named("sort_value")?,
            Key::Date => row.named::<Date>("sort_value")?.to_string(),
            Key::Time => format!("{:?}", row.named::<NaiveDateTime>("sort_value")?),
        };
        Ok(Cursor { id: row.named("id")?, key })
    }

    pub(super) fn value_at(&self, cursor: &Cursor) -> Ruling<Value> {
        let (key, is_sane) = (&cursor.key, |day: &Date| (1..=9999).contains(&day.year()));
        let value = match self.key {
            Key::Id => key.is_empty().then(|| cursor.id.to_value()),
            Key::Number => key.parse::<i64>().ok().map(|number| number.to_value()),
            Key::Text => (!key.is_empty() && !key.contains('\0')).then(|| key.to_value()),
            Key::Date => key.parse().ok().filter(is_sane).map(|day| day.to_value()),
            Key::Time => key.parse::<NaiveDateTime>().ok().filter(|at| is_sane(&at.date())).map(|at| at.to_value()),
        };
        value.ok_or_else(|| Refusal::invalid("after", "That page is not one of this list in this order."))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Order {
    pub sort: &'static Sort,
    pub descending: bool,
}

impl Order {
    pub fn reversed(self) -> Self {
        Self { descending: !self.descending, ..self }
    }
}

/// As the value of `sort`.
impl fmt::Display for Order {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.descending { "-" } else { "" }, self.sort.name)
    }
}

/// A row's place in an order. It still holds when that row has changed or gone.
#[derive(Clone, Debug, PartialEq)]
pub struct Cursor {
    pub id: i64,
    pub(super) key: String,
}

impl fmt::Display for Cursor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let dot = if self.key.is_empty() { "" } else { "." };
        write!(f, "{}{dot}{}", self.id, BASE64_URL_SAFE_NO_PAD.encode(&self.key))
    }
}

impl FromStr for Cursor {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let (id, key) = text.split_once('.').unwrap_or((text, ""));
        let key = String::from_utf8(BASE64_URL_SAFE_NO_PAD.decode(key).map_err(drop)?).map_err(drop)?;
        Ok(Self { id: id.parse().map_err(drop)?, key })
    }
}

/// Which rows are wanted: those after a cursor or, going `backwards`, those before it.
#[derive(Clone, Debug)]
pub struct Window {
    pub from: Option<Cursor>,
    pub backwards: bool,
    pub rows: usize,
}

impl Window {
    /// The size of the portal's pages.
    pub const PAGE: usize = 50;

    pub fn after(cursor: Option<Cursor>, rows: usize) -> Self {
        Self { from: cursor, backwards: false, rows }
    }
}

/// The rows in a window, in the list's order.
#[derive(Clone, Debug, Default)]
pub struct Slice {
    pub ids: Vec<i64>,
    /// Where the page before ends and the page after starts, if there is one.
    pub previous: Option<Cursor>,
    pub next: Option<Cursor>,
}

impl Slice {
    /// `found` runs away from the window's cursor, and has one row too many if there are more.
    pub(super) fn of(mut found: Vec<Cursor>, window: &Window) -> Self {
        let has_more = found.len() > window.rows;
        found.truncate(window.rows);
        let near = found.first().filter(|_| window.from.is_some()).cloned();
        let far = found.last().filter(|_| has_more).cloned();
        let ids = found.iter().map(|cursor| cursor.id);
        match window.backwards {
            true => Self { ids: ids.rev().collect(), previous: far, next: near },
            false => Self { ids: ids.collect(), previous: near, next: far },
        }
    }
}

/// Puts rows that were loaded by id in the order of `ids`.
pub fn arranged<T>(ids: &[i64], mut rows: Vec<T>, id: impl Fn(&T) -> i64) -> Vec<T> {
    let places: std::collections::HashMap<i64, usize> = ids.iter().copied().zip(0..).collect();
    rows.sort_by_cached_key(|row| places.get(&id(row)).copied());
    rows
}
