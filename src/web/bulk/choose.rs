//! `/bulk/new`: which action, and with what.

use std::{collections::BTreeSet, sync::Arc};

use askama::Template;
use serde_json::{Value, json};

use crate::{
    catalog::Catalog,
    error::Result,
    lifecycle::{
        Fields,
        action::{Kind, Parameter, Thing},
    },
    money::Currency,
    refusal::{Refusal, Ruling},
    service::bulk::{self, name, parameters},
    store::{
        self,
        bulk::{BulkAction, Selection},
    },
    web::{Form, Page, Visit, redirect, render_form, subscription_list::LIST, typed},
    wording, words,
};

#[derive(Template)]
#[template(path = "bulk/choose.html")]
struct ChoosePage {
    visit: Visit,
    form: Form,
    action: BulkAction,
    catalog: Arc<Catalog>,
}

fn action_of(form: &Form) -> Ruling<BulkAction> {
    Ok(form.parsed("action", "one of the bulk actions")?.unwrap_or(BulkAction::SetUserStatus))
}

/// `matching` holds the list's own query, whose names would clash with the action's.
fn selection(form: &Form) -> Ruling<Selection> {
    if form.has("all") {
        let filters = Form::parse(form.get("matching").trim_start_matches('?').as_bytes());
        return Ok(Selection::Matching(LIST.query(&filters).fields));
    }
    let numbers = form.all("id").into_iter().map(|number| number.parse());
    let numbers = numbers.collect::<std::result::Result<_, _>>();
    numbers.map(Selection::Ticked).map_err(|_| Refusal::invalid("id", "Give subscriptions by their numbers."))
}

pub async fn show(visit: Visit, form: Form) -> Page {
    let (action, catalog) = (action_of(&form)?, visit.app.read(store::catalog::load).await?);
    let page = ChoosePage { visit, form, action, catalog };
    render_form(&page, &page.form)
}

pub async fn preview(visit: Visit, form: Form) -> Page {
    let (typed, user) = (form.clone(), visit.user.clone());
    let previewed = visit.app.blocking(move |app| {
        let action = action_of(&typed)?;
        bulk::preview(app, &user, action, fields(action, &typed)?, selection(&typed)?)
    });
    match previewed.await {
        Ok(id) => Ok(redirect(&format!("/bulk/{id}"))),
        Err(error) => show(visit, form.refused(error)?).await,
    }
}

fn fields(action: BulkAction, form: &Form) -> Result<Fields> {
    let mut fields = Fields::new();
    for Parameter { name, kind, .. } in parameters(action) {
        let (text, wrong) = (form.get(name), |why: String| Refusal::invalid(name, why));
        let value = match kind {
            Kind::DateOr(_) if form.has("date") => {
                json!(typed::date(form.get("date")).map_err(|why| Refusal::invalid("date", why))?)
            }
            Kind::Code(Thing::UserStatus) => json!(text),
            _ if text.is_empty() => continue,
            Kind::Flag => json!(text == "true"),
            Kind::Date => json!(typed::date(text).map_err(wrong)?),
            Kind::Money => {
                let currency: Currency = form.required("currency", "the price's currency")?;
                json!(currency.plain(typed::amount(text, currency).map_err(wrong)?))
            }
            _ => Value::from(text),
        };
        fields.insert(name.to_owned(), value);
    }
    Ok(fields)
}

/// One of the action's parameters, as a form shows it.
struct Control {
    name: &'static str,
    label: String,
    kind: &'static str,
    options: Vec<(String, String)>,
    is_required: bool,
}

impl ChoosePage {
    fn whom(&self) -> String {
        match self.form.has("all") {
            true if self.form.get("matching").is_empty() => "every subscription".to_owned(),
            true => "every subscription that matches the list's filters".to_owned(),
            false => {
                format!("the {} that you ticked", wording::count(self.form.all("id").len() as i64, "subscription"))
            }
        }
    }

    fn list_address(&self) -> String {
        LIST.query(&Form::parse(self.form.get("matching").trim_start_matches('?').as_bytes())).link("/subscriptions")
    }

    fn selection_fields(&self) -> impl Iterator<Item = &(String, String)> {
        self.form.fields.iter().filter(|(name, _)| matches!(name.as_str(), "id" | "all" | "matching"))
    }

    fn tabs(&self) -> impl Iterator<Item = (String, String, bool)> {
        let selection = Form { fields: self.selection_fields().cloned().collect(), refusals: Vec::new() };
        let tab =
            move |&action| (name(action), selection.with("action", action).link("/bulk/new"), action == self.action);
        BulkAction::ALL.iter().map(tab)
    }

    fn controls(&self) -> Vec<Control> {
        let mut controls = Vec::new();
        for Parameter { name, kind, required } in
            parameters(self.action).into_iter().filter(|it| it.name != "validation")
        {
            let (label, options) = (label(name), self.options(name, kind));
            let input = match kind {
                Kind::Date => "date",
                Kind::Note => "textarea",
                _ => "text",
            };
            controls.push(Control { name, label, kind: input, options, is_required: required });
            if let Kind::DateOr(_) = kind {
                controls.push(Control {
                    name: "date",
                    label: "Or on this date".to_owned(),
                    kind: "date",
                    options: Vec::new(),
                    is_required: false,
                });
            }
        }
        controls
    }

    fn options(&self, name: &str, kind: Kind) -> Vec<(String, String)> {
        let (catalog, pair) = (&self.catalog, |code: &str, name: &str| (code.to_owned(), name.to_owned()));
        let none = std::iter::once(pair("", "None"));
        match kind {
            Kind::Choice(words) | Kind::DateOr(words) => words.iter().map(|word| pair(word, &label(word))).collect(),
            Kind::Flag => vec![
                pair("true", "Credit and charge the billed days"),
                pair("false", "Move no money until the next period"),
            ],
            Kind::Code(Thing::Offer) => {
                catalog.offers.values().filter(|it| !it.retired).map(|it| pair(&it.code, &it.name)).collect()
            }
            Kind::Code(Thing::Product) => catalog.products.values().map(|it| pair(&it.code, &it.name)).collect(),
            Kind::Code(Thing::Campaign) => none
                .chain(catalog.campaigns.values().filter(|it| !it.retired).map(|it| pair(&it.code, &it.name)))
                .collect(),
            Kind::Code(Thing::UserStatus) => catalog
                .user_statuses
                .values()
                .filter(|it| !it.retired)
                .map(|it| pair(&it.code, &it.name))
                .chain(none)
                .collect(),
            Kind::Code(Thing::Reason) => {
                let reasons = catalog.reasons.values().filter(|it| !it.retired && it.code != "other");
                std::iter::once(pair("", "Other")).chain(reasons.map(|it| pair(&it.code, &it.name))).collect()
            }
            _ if name == "currency" => {
                let codes: BTreeSet<&str> = catalog.offers.values().map(|offer| offer.currency.code()).collect();
                codes.into_iter().map(|code| pair(code, code)).collect()
            }
            _ => Vec::new(),
        }
    }
}

fn label(word: &str) -> String {
    match word {
        "when" | "effective" => "Takes effect",
        "now" => "Today",
        "period_end" => "At the end of each one's period",
        "credit" => "Credit for billed days",
        "prorate" => "Proration",
        "keep" => "Keep each one's billing date",
        "today" => "Bill a whole period from today",
        "offer" => "New offer",
        "unit_price" => "New unit price",
        _ => return words::label(word),
    }
    .to_owned()
}
