//! Checks on single fields. Each refusal names its field.

use std::{collections::BTreeMap, ops::RangeInclusive, str::FromStr};

use crate::{
    catalog::{code_key, find},
    limits,
    refusal::{Refusal, Ruling},
    text::{self, excerpt},
};

pub fn code(code: &str) -> Ruling<String> {
    let rule = format!(
        "A code starts with a letter or a digit, and has up to {} of a to z, 0 to 9 and . _ - @ : with no spaces.",
        limits::CODE
    );
    code_key(code).map(|_| code.trim().to_owned()).ok_or_else(|| Refusal::invalid("code", rule))
}

pub fn name(name: &str) -> Ruling<String> {
    filled("name", name, limits::NAME)
}

pub fn filled(field: &str, text: &str, limit: usize) -> Ruling<String> {
    let text = text::line(field, text, limit)?;
    if text.is_empty() { Err(Refusal::invalid(field, "This cannot be empty.")) } else { Ok(text) }
}

/// `None` if it is absent or blank.
pub fn optional<T>(text: &Option<String>, check: impl FnOnce(&str) -> Ruling<T>) -> Ruling<Option<T>> {
    text.as_deref().filter(|text| !text.trim().is_empty()).map(check).transpose()
}

pub fn line(field: &str, text: &Option<String>) -> Ruling<Option<String>> {
    optional(text, |text| text::line(field, text, limits::NAME))
}

pub fn paragraphs(field: &str, text: &Option<String>) -> Ruling<Option<String>> {
    optional(text, |text| text::paragraphs(field, text, limits::NOTE))
}

pub fn parsed<T: FromStr<Err = String>>(field: &str, text: &str) -> Ruling<T> {
    text.parse().map_err(|cause: String| Refusal::invalid(field, cause))
}

pub fn within(field: &str, number: i64, range: RangeInclusive<i64>) -> Ruling<i64> {
    if range.contains(&number) {
        return Ok(number);
    }
    Err(Refusal::invalid(field, format!("Give a number from {} to {}.", range.start(), range.end())))
}

pub fn at_most(field: &str, length: usize, limit: usize) -> Ruling {
    if length > limit {
        return Err(Refusal::invalid(field, format!("This list is too long: the limit is {limit}.")));
    }
    Ok(())
}

/// The checked items in their order, each once.
pub fn list<T, U: PartialEq>(
    field: &str,
    items: &[T],
    limit: usize,
    check: impl Fn(&str, &T) -> Ruling<U>,
) -> Ruling<Vec<U>> {
    at_most(field, items.len(), limit)?;
    let mut checked = Vec::with_capacity(items.len());
    for (index, item) in items.iter().enumerate() {
        let item = check(&format!("{field}[{index}]"), item)?;
        if !checked.contains(&item) {
            checked.push(item);
        }
    }
    Ok(checked)
}

pub fn known<'a, T>(field: &str, noun: &str, things: &'a BTreeMap<String, T>, code: &str) -> Ruling<&'a T> {
    let detail = match code.trim() {
        "" => format!("Choose the {noun}."),
        code => format!("There is no {noun} “{}”.", excerpt(code)),
    };
    find(things, code.trim()).ok_or_else(|| Refusal::invalid(field, detail))
}

/// What is retired stays where it was already chosen, and goes nowhere new.
pub fn not_newly_retired(field: &str, code: &str, is_retired: bool, before: Option<&str>) -> Ruling {
    if is_retired && before != Some(code) {
        return Err(Refusal::invalid(field, format!("“{code}” is retired. Choose another, or restore it first.")));
    }
    Ok(())
}

/// The value is fine in itself, and would harm subscriptions that depend on the old one.
pub fn conflict(field: &str, detail: String) -> Refusal {
    Refusal { field: Some(field.to_owned()), ..Refusal::not_allowed(detail) }
}
