//! Reads filters from the parameters of an address.

use std::str::FromStr;

use super::{Order, Sort};
use crate::{
    calendar::{Date, parse_date},
    error::Result,
    limits,
    refusal::{Refusal, Ruling},
    store::{Db, customers, search::Term},
    text::excerpt,
};

/// Names and values. An empty value counts as none.
#[derive(Clone, Copy)]
pub struct Criteria<'a>(pub &'a [(String, String)]);

impl<'a> Criteria<'a> {
    pub fn get(self, name: &str) -> Option<&'a str> {
        self.all(name).next()
    }

    fn all(self, name: &str) -> impl Iterator<Item = &'a str> {
        let named = self.0.iter().filter(move |(key, _)| key == name);
        named.map(|(_, value)| value.trim()).filter(|value| !value.is_empty())
    }

    /// One of a few words, in any letter case.
    pub fn word<T: FromStr>(self, name: &str) -> Ruling<Option<T>> {
        self.get(name).map(|text| word(name, text)).transpose()
    }

    /// From a repeated parameter, or one with commas in it.
    pub fn words<T: FromStr>(self, name: &str) -> Ruling<Vec<T>> {
        self.all(name).flat_map(|text| text.split(',')).map(|text| word(name, text.trim())).collect()
    }

    pub fn term(self) -> Ruling<Option<Term>> {
        self.get("q").map(Term::parse).transpose()
    }

    /// The id of the customer whose code is given, or one that no customer has.
    pub fn customer(self, db: &mut Db) -> Result<Option<i64>> {
        let find = |code| Ok(customers::by_code(db, code)?.map_or(-1, |customer| customer.id.0));
        self.get("customer").map(find).transpose()
    }

    /// `NAME_from` and `NAME_to`, both included.
    pub fn days(self, name: &str) -> Ruling<Option<(Date, Date)>> {
        let read = |side: &str| {
            let field = format!("{name}_{side}");
            self.get(&field).map(|text| parse_date(text).map_err(|why| Refusal::invalid(&field, why))).transpose()
        };
        let first_of = |year| Date::from_yo_opt(year, 1).unwrap_or_default();
        match (read("from")?, read("to")?) {
            (None, None) => Ok(None),
            (Some(from), Some(to)) if to < from => {
                Err(Refusal::invalid(format!("{name}_to"), "The last day of a range cannot be before its first."))
            }
            // A term can run on past the last day that can be typed.
            (from, to) => Ok(Some((from.unwrap_or(first_of(limits::FIRST_YEAR)), to.unwrap_or(first_of(9000))))),
        }
    }

    /// `sort=mrr` is ascending, and `sort=-mrr` descending. With none, a list that is filtered by a date is sorted by
    /// it, and any other by the first of `sorts`.
    pub fn order(self, sorts: &'static [Sort]) -> Ruling<Order> {
        let Some(text) = self.get("sort") else {
            let is_ranged =
                |sort: &&Sort| ["from", "to"].iter().any(|end| self.get(&format!("{}_{end}", sort.name)).is_some());
            return Ok(sorts.iter().find(is_ranged).unwrap_or(&sorts[0]).usual());
        };
        let name = text.strip_prefix('-').unwrap_or(text);
        let sort = sorts.iter().find(|sort| sort.name.eq_ignore_ascii_case(name)).ok_or_else(|| {
            let names: Vec<_> = sorts.iter().map(|sort| sort.name).collect();
            Refusal::invalid(
                "sort",
                format!("This list cannot be sorted by “{}”, only by {}.", excerpt(name), names.join(", ")),
            )
        })?;
        Ok(Order { sort, descending: name != text })
    }
}

fn word<T: FromStr>(name: &str, text: &str) -> Ruling<T> {
    let unknown = || format!("There is no {} “{}”.", name.replace('_', " "), excerpt(text));
    text.to_ascii_lowercase().parse().or_else(|_| text.parse()).map_err(|_| Refusal::invalid(name, unknown()))
}
