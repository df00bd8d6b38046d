//! Turns what people type into the fields that the rules take, by each parameter's kind.
//!
//! A form's names are the parameters' paths: `payment_method.kind`, `attributes.colour`, `lines[ROW].quantity`.
//! A parameter with no control is left out, and one whose control is empty is null.

use serde_json::Value;

use crate::{
    lifecycle::{
        Fields,
        action::{Kind, Parameter},
    },
    money::Currency,
    refusal::Refusal,
    web::{Form, typed},
};

/// The choice that stands for the date in the field beside it.
pub const ON_A_DATE: &str = "date";

#[derive(Default)]
pub struct Decoded {
    pub fields: Fields,
    pub refusals: Vec<Refusal>,
    /// Where the rules' path for a field and the form's name for it differ.
    renamed: Vec<(String, String)>,
}

impl Decoded {
    /// Moves one of the rules' refusals to the control that it is about.
    pub fn place(&self, mut refusal: Refusal) -> Refusal {
        let rename = |field: &str| {
            self.renamed.iter().find_map(|(path, name)| Some(format!("{name}{}", field.strip_prefix(path)?)))
        };
        refusal.field = refusal.field.map(|field| rename(&field).unwrap_or(field));
        refusal
    }
}

/// `currency` is `None` only if the form has no amounts.
pub fn decode(parameters: &[Parameter], form: &Form, currency: Option<Currency>) -> Decoded {
    let mut decoder = Decoder { form, currency, decoded: Decoded::default() };
    let fields = decoder.object(parameters, "");
    Decoded { fields, ..decoder.decoded }
}

struct Decoder<'a> {
    form: &'a Form,
    currency: Option<Currency>,
    decoded: Decoded,
}

impl<'a> Decoder<'a> {
    fn object(&mut self, parameters: &[Parameter], prefix: &str) -> Fields {
        let mut fields = Fields::new();
        for parameter in parameters {
            let name = format!("{prefix}{}", parameter.name);
            let value = self.value(parameter.kind, &name).unwrap_or_else(|(name, detail)| {
                self.decoded.refusals.push(Refusal::invalid(name, detail));
                None
            });
            if parameter.required && value == Some(Value::Null) {
                self.decoded.refusals.push(Refusal::invalid(&name, "This is needed."));
            }
            fields.extend(value.map(|value| (parameter.name.to_owned(), value)));
        }
        fields
    }

    /// An error is a control's name, and what is wrong with it.
    fn value(&mut self, kind: Kind, name: &str) -> Result<Option<Value>, (String, String)> {
        let text = self.form.get(name);
        let read = match kind {
            Kind::Attributes => return self.attributes(name),
            Kind::List(parameters) => return Ok(self.list(parameters, name)),
            Kind::Object(parameters) => {
                let is_chosen = self.form.has(&format!("{name}.{}", parameters[0].name));
                return Ok(is_chosen.then(|| self.object(parameters, &format!("{name}.")).into()));
            }
            _ if self.form.fields.iter().all(|(known, _)| known != name) => return Ok(None),
            Kind::Codes => Ok(text.lines().map(typed::code).filter(|code| !code.is_empty()).collect()),
            _ if text.is_empty() => Ok(Value::Null),
            Kind::DateOr(_) if text == ON_A_DATE => {
                let beside = format!("{name}.{ON_A_DATE}");
                self.decoded.renamed.push((name.to_owned(), beside.clone()));
                let date = self.value(Kind::Date, &beside)?.filter(|date| !date.is_null());
                return date.map(Some).ok_or((beside, "Choose the date.".to_owned()));
            }
            Kind::Flag => Ok((text != "false").into()),
            Kind::Count => typed::count(text).map(Value::from),
            Kind::Date => typed::date(text).map(|date| date.to_string().into()),
            Kind::Money => match self.currency {
                Some(currency) => typed::amount(text, currency).map(|amount| currency.plain(amount).into()),
                None => Ok(text.into()),
            },
            Kind::Code(_) | Kind::Email => Ok(typed::code(text).into()),
            Kind::Text | Kind::Note | Kind::Choice(_) | Kind::DateOr(_) => Ok(text.replace("\r\n", "\n").into()),
        };
        read.map(Some).map_err(|detail| (name.to_owned(), detail))
    }

    /// From a control for each known attribute, and one that takes more as `name = value`, a line each.
    fn attributes(&self, name: &str) -> Result<Option<Value>, (String, String)> {
        let mut attributes: Fields =
            (self.under(&format!("{name}."))).map(|(key, value)| (key.to_owned(), value.trim().into())).collect();
        for line in self.form.get(name).lines().filter(|line| !line.trim().is_empty()) {
            let unreadable = || (name.to_owned(), "Write each on a line of its own, as name = value.".to_owned());
            let (key, value) = line.split_once('=').or(line.split_once(':')).ok_or_else(unreadable)?;
            attributes.insert(key.trim().to_owned(), value.trim().into());
        }
        Ok(self.under(name).next().map(|_| attributes.into()))
    }

    /// A row counts if it has a quantity above zero, or an amount.
    fn list(&mut self, parameters: &[Parameter], name: &str) -> Option<Value> {
        let mut rows: Vec<&str> =
            self.under(&format!("{name}[")).filter_map(|(rest, _)| Some(rest.split_once(']')?.0)).collect();
        rows.dedup();
        let mut items = Vec::new();
        for row in &rows {
            let prefix = format!("{name}[{row}].");
            let get = |field| self.form.get(&format!("{prefix}{field}"));
            if !matches!(get("quantity"), "" | "0") || !get("amount").is_empty() {
                self.decoded.renamed.push((format!("{name}[{}].", items.len()), prefix.clone()));
                items.push(Value::from(self.object(parameters, &prefix)));
            }
        }
        (!rows.is_empty()).then(|| items.into())
    }

    fn under(&self, prefix: &str) -> std::vec::IntoIter<(&'a str, &'a str)> {
        let fields = self.form.fields.iter();
        Vec::from_iter(fields.filter_map(|(name, value)| Some((name.strip_prefix(prefix)?, value.as_str()))))
            .into_iter()
    }
}
