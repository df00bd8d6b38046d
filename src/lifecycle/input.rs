//! Reads a command's fields, naming the one at fault.

use std::{ops::RangeInclusive, str::FromStr};

use serde_json::Value;

use super::{
    Attributes, Fields,
    action::{Kind, Parameter},
};
use crate::{
    calendar::{Date, parse_date},
    limits,
    money::{Currency, Money},
    refusal::{Refusal, Ruling},
    text::{self, excerpt},
};

#[derive(Clone, Copy, PartialEq)]
pub enum When {
    Now,
    PeriodEnd,
    On(Date),
}

/// Null, and empty text, count as not given.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub fields: &'a Fields,
    parameters: &'a [Parameter],
}

impl<'a> Input<'a> {
    /// Refuses an unknown field, and a required one that is missing.
    pub fn new(fields: &'a Fields, parameters: &'a [Parameter]) -> Ruling<Self> {
        let input = Self { fields, parameters };
        if let Some(name) = fields.keys().find(|name| parameters.iter().all(|known| known.name != *name)) {
            let known: Vec<_> = parameters.iter().map(|parameter| parameter.name).collect();
            let known = if known.is_empty() { "none".to_owned() } else { known.join(", ") };
            let detail = format!("“{}” is not a field here. The fields are: {known}.", excerpt(name));
            return Err(Refusal::invalid(excerpt(name), detail));
        }
        match parameters.iter().find(|parameter| parameter.required && input.value(parameter.name).is_none()) {
            Some(parameter) => Err(missing(parameter.name)),
            None => Ok(input),
        }
    }

    /// Whether it was sent at all: null clears a field where leaving it out does not.
    pub fn mentions(&self, name: &str) -> bool {
        self.fields.contains_key(name)
    }

    pub fn has(&self, name: &str) -> bool {
        self.value(name).is_some()
    }

    fn value(&self, name: &str) -> Option<&'a Value> {
        self.fields
            .get(name)
            .filter(|value| !value.is_null() && value.as_str().is_none_or(|text| !text.trim().is_empty()))
    }

    fn kind(&self, name: &str) -> Option<Kind> {
        self.parameters.iter().find(|parameter| parameter.name == name).map(|parameter| parameter.kind)
    }

    fn read<T>(&self, name: &str, wanted: &str, read: impl FnOnce(&'a str) -> Ruling<T>) -> Ruling<Option<T>> {
        let text = |value: &'a Value| value.as_str().ok_or_else(|| Refusal::invalid(name, format!("Give {wanted}.")));
        self.value(name).map(|value| read(text(value)?.trim())).transpose()
    }

    pub fn text(&self, name: &str) -> Ruling<Option<String>> {
        self.read(name, "this as text", |given| match self.kind(name) {
            Some(Kind::Note) => text::paragraphs(name, given, limits::NOTE),
            Some(Kind::Email) => text::email(name, given),
            _ => text::line(name, given, limits::NAME),
        })
    }

    pub fn money(&self, name: &str, currency: Currency) -> Ruling<Option<Money>> {
        self.read(name, "money as a decimal string, such as \"30.00\"", |given| {
            currency.parse(given).map_err(|why| Refusal::invalid(name, why))
        })
    }

    /// An amount above zero.
    pub fn sum(&self, name: &str, currency: Currency) -> Ruling<Option<Money>> {
        match self.money(name, currency)? {
            Some(Money::ZERO) => Err(Refusal::invalid(name, "Give an amount above zero.")),
            amount => Ok(amount),
        }
    }

    pub fn date(&self, name: &str) -> Ruling<Option<Date>> {
        self.read(name, "a date as text, such as \"2027-01-31\"", |given| {
            parse_date(given).map_err(|why| Refusal::invalid(name, why))
        })
    }

    pub fn when(&self, name: &str) -> Ruling<Option<When>> {
        self.read(name, "now, period_end or a date", |given| match given {
            "now" | "today" => Ok(When::Now),
            "period_end" => Ok(When::PeriodEnd),
            _ => parse_date(given)
                .map(When::On)
                .map_err(|why| Refusal::invalid(name, format!("Give now, period_end or a date. {why}"))),
        })
    }

    /// One of the words that the parameter lists.
    pub fn word<T: FromStr>(&self, name: &str) -> Ruling<Option<T>> {
        let Some(Kind::Choice(words)) = self.kind(name) else { return Ok(None) };
        let wanted = format!("one of: {}", words.join(", "));
        self.read(name, &wanted, |given| {
            let word = words.iter().find(|word| word.eq_ignore_ascii_case(given)).and_then(|word| word.parse().ok());
            word.ok_or_else(|| Refusal::invalid(name, format!("“{}” is not {wanted}.", excerpt(given))))
        })
    }

    pub fn is(&self, name: &str, word: &str) -> Ruling<bool> {
        Ok(self.word::<String>(name)?.is_some_and(|given| given == word))
    }

    pub fn flag(&self, name: &str) -> Ruling<Option<bool>> {
        let flag = |value: &Value| value.as_bool().ok_or_else(|| Refusal::invalid(name, "Give true or false."));
        self.value(name).map(flag).transpose()
    }

    pub fn is_set(&self, name: &str) -> Ruling<bool> {
        Ok(self.flag(name)?.unwrap_or(false))
    }

    pub fn count(&self, name: &str, range: RangeInclusive<i64>) -> Ruling<Option<i64>> {
        let wrong =
            || Refusal::invalid(name, format!("Give a whole number from {} to {}.", range.start(), range.end()));
        self.value(name).map(|value| value.as_i64().filter(|count| range.contains(count)).ok_or_else(wrong)).transpose()
    }

    /// A null or empty value is kept, as empty text.
    pub fn attributes(&self, name: &str) -> Ruling<Option<Attributes>> {
        let Some(value) = self.value(name) else { return Ok(None) };
        let wrong = || Refusal::invalid(name, "Give an object whose names and values are text.");
        let members = value.as_object().ok_or_else(wrong)?;
        at_most(name, members.len(), limits::ATTRIBUTES)?;
        let attribute = |(key, value): (&String, &Value)| {
            let value = if value.is_null() { "" } else { value.as_str().ok_or_else(wrong)? };
            let key = Some(text::line(name, key, limits::CODE)?).filter(|key| !key.is_empty()).ok_or_else(wrong)?;
            Ok((key, text::line(name, value, limits::NAME)?))
        };
        members.iter().map(attribute).collect::<Ruling<_>>().map(Some)
    }

    /// Each code once, in the order given.
    pub fn codes(&self, name: &str, limit: usize) -> Ruling<Vec<String>> {
        let mut codes = Vec::new();
        for value in self.members(name, limit)?.unwrap_or_default() {
            let code = text::line(name, value.as_str().unwrap_or_default(), limits::CODE)?;
            if code.is_empty() {
                return Err(Refusal::invalid(name, "Give a list of codes, each as text."));
            }
            if !codes.contains(&code) {
                codes.push(code);
            }
        }
        Ok(codes)
    }

    pub fn object<T>(&self, name: &str, read: impl FnOnce(Input) -> Ruling<T>) -> Ruling<Option<T>> {
        self.value(name)
            .map(|value| self.nested(name, value).and_then(read).map_err(|why| why.within(name)))
            .transpose()
    }

    pub fn list<T>(&self, name: &str, limit: usize, read: impl Fn(Input) -> Ruling<T>) -> Ruling<Option<Vec<T>>> {
        let member = |(position, value): (usize, &'a Value)| {
            self.nested(name, value).and_then(&read).map_err(|why| why.within(&format!("{name}[{position}]")))
        };
        self.members(name, limit)?.map(|members| members.iter().enumerate().map(member).collect()).transpose()
    }

    fn members(&self, name: &str, limit: usize) -> Ruling<Option<&'a [Value]>> {
        let Some(value) = self.value(name) else { return Ok(None) };
        let members = value.as_array().ok_or_else(|| Refusal::invalid(name, "Give a list."))?;
        at_most(name, members.len(), limit)?;
        Ok(Some(members))
    }

    fn nested(&self, name: &str, value: &'a Value) -> Ruling<Input<'a>> {
        match (self.kind(name), value.as_object()) {
            (Some(Kind::Object(parameters) | Kind::List(parameters)), Some(fields)) => Input::new(fields, parameters),
            _ => Err(Refusal::unfit("Give an object.")),
        }
    }
}

fn at_most(name: &str, count: usize, limit: usize) -> Ruling {
    if count > limit {
        Err(Refusal::invalid(name, format!("These are too many: the limit is {limit}.")))
    } else {
        Ok(())
    }
}

pub fn missing(name: &str) -> Refusal {
    Refusal::invalid(name, format!("{} is required.", crate::words::label(name)))
}

/// Turns a field that was not given into a refusal.
pub trait Required<T> {
    fn required(self, name: &str) -> Ruling<T>;
}

impl<T> Required<T> for Ruling<Option<T>> {
    fn required(self, name: &str) -> Ruling<T> {
        self?.ok_or_else(|| missing(name))
    }
}
