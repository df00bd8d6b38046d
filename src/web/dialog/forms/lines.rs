//! The forms that add or change one line.

use std::collections::BTreeSet;

use super::{
    Scene,
    details::{end_date, text},
    timing,
};
use crate::{
    calendar::Date,
    lifecycle::{self, Context, Fields, Line, Phase, Terms},
    web::dialog::{
        controls::{Choice, Control, Input, Radios},
        sheet::Sheet,
    },
    wording,
};

/// How many coming periods a ramp's form lists.
const RAMP_PERIODS: usize = 12;

/// Names the line, and leads to the others that permit the action.
pub fn choose(sheet: &mut Sheet, scene: &Scene) {
    let Some(line) = scene.line else { return sheet.hidden("line", "") };
    sheet.hidden("line", &line.key);
    let tab = |other: &Line| {
        let name = scene.ctx.catalog.product_name(&other.terms.product);
        let name = format!("{name} · {}", wording::terms(scene.chain.currency, &other.terms));
        (name, format!("?line={}", other.key), other.id == line.id)
    };
    sheet.controls.push(Control::Tabs(scene.lines.iter().copied().map(tab).collect()));
}

pub fn add(sheet: &mut Sheet, scene: &Scene) {
    let Scene { ctx, entry, chain, .. } = *scene;
    let prices = ctx.catalog.offers.get(&entry.offer).into_iter().flat_map(|offer| &offer.prices);
    let prices: Vec<_> =
        prices.filter(|price| ctx.catalog.products.get(&price.product).is_none_or(|it| !it.discontinued)).collect();
    let is_missing =
        |product: &str| !entry.live_lines().chain(entry.draft_lines()).any(|line| line.terms.product == product);
    let asked = prices.iter().find(|price| price.product == scene.typed.get("product"));
    let Some(price) = asked.or(prices.iter().find(|price| is_missing(&price.product))).or(prices.first()) else {
        return sheet.controls.push(Control::Lead(
            "The offer prices nothing that is still sold.",
            "Open the catalog",
            "/catalog",
        ));
    };
    let options = prices.iter().map(|price| {
        (
            price.product.clone(),
            format!("{} · {}", ctx.catalog.product_name(&price.product), chain.currency.show(price.unit_price)),
        )
    });
    sheet.input(Input::select("product", "Product", options), &price.product);
    let mut sum = Sheet::default();
    sum.input(Input::number("quantity", "Quantity"), 1);
    sum.input(unit_price(scene).placeholder(chain.currency.plain(price.unit_price)), "");
    sheet.group("", "If the price is empty, the offer’s holds.", "is-pairs", sum);
    attributes(sheet, ctx, "attributes", &Terms::new(&price.product, 1, price.unit_price));
    let mut more = Sheet::default();
    if entry.phase == Phase::Expired {
        sheet.input(end_date().hint("It has expired, so the line needs an end, which becomes the subscription’s."), "");
    } else {
        more.input(end_date(), "");
    }
    more_attributes(&mut more);
    sheet.fold("More about the line", more);
    timing::then_activate(sheet, scene);
}

pub fn update(sheet: &mut Sheet, scene: &Scene) {
    choose(sheet, scene);
    let Some(line) = scene.line else { return };
    terms(sheet, scene, &line.terms);
    sheet.input(end_date(), text(line.terms.end_date));
    sheet.fold("Fixed amounts (a ramp)", ramp(scene, line));
}

pub fn amend(sheet: &mut Sheet, scene: &Scene) {
    choose(sheet, scene);
    let Some(line) = scene.line else { return };
    let mut changed = Sheet::default();
    terms(&mut changed, scene, &proposed(scene, line));
    let choices = [Choice::new("false", "Change it").opens("1"), Choice::new("true", "Remove it")];
    sheet.reveal(Radios::segments("remove", "This line", choices), "false", [changed]);
    timing::then_activate(sheet, scene);
}

/// Its terms, with what the open amendment already changes.
fn proposed(scene: &Scene, line: &Line) -> Terms {
    let change = scene.chain.open_order(scene.entry.id).and_then(|order| order.changes.to_line(&line.key));
    change.map_or_else(|| line.terms.clone(), |change| change.applied_to(&line.terms))
}

/// An amendment holds only what it changes: one that also set the price could fail after a change of offer.
pub fn keep_what_changes(scene: &Scene, fields: &mut Fields) {
    let Some(terms) = scene.line.map(|line| proposed(scene, line)) else { return };
    if let Some(attributes) = fields.get_mut("attributes").and_then(|attributes| attributes.as_object_mut()) {
        attributes.retain(|name, value| *value != terms.attributes.get(name).map_or("", String::as_str));
    }
    fields.retain(|name, value| match name.as_str() {
        "quantity" => *value != terms.quantity,
        "unit_price" => *value != scene.chain.currency.plain(terms.unit_price),
        _ => true,
    });
}

fn unit_price(scene: &Scene) -> Input {
    Input::number("unit_price", format!("Unit price in {}", scene.chain.currency))
}

fn terms(sheet: &mut Sheet, scene: &Scene, terms: &Terms) {
    let currency = scene.chain.currency;
    let mut sum = Sheet::default();
    sum.input(Input::number("quantity", "Quantity"), terms.quantity);
    sum.input(unit_price(scene), currency.plain(terms.unit_price));
    let list_price = scene.ctx.catalog.offers.get(&scene.entry.offer).and_then(|offer| offer.price(&terms.product));
    sheet.group(
        "",
        text(list_price.map(|price| format!("The offer’s price is {}.", currency.show(price)))),
        "is-pairs",
        sum,
    );
    attributes(sheet, scene.ctx, "attributes", terms);
    let mut more = Sheet::default();
    more_attributes(&mut more);
    sheet.fold("Add attributes", more);
}

/// A control for each attribute that the line has, or its product needs.
pub fn attributes(sheet: &mut Sheet, ctx: Context, prefix: &str, terms: &Terms) {
    let required = ctx.catalog.products.get(&terms.product).map_or(&[][..], |product| &product.required_attributes);
    for name in required.iter().chain(terms.attributes.keys()).collect::<BTreeSet<_>>() {
        let hint = if required.contains(name) { "The product needs this." } else { "Empty it to take it away." };
        sheet.input(Input::text(format!("{prefix}.{name}"), name).hint(hint), text(terms.attributes.get(name)));
    }
}

fn more_attributes(sheet: &mut Sheet) {
    let input = Input::new("textarea", "attributes", "Other attributes").attr("rows", 2);
    sheet.input(input.hint("One on each line, as name = value."), "");
}

/// A row for each fixed amount and each coming charge, and a spare one for a later day.
fn ramp(scene: &Scene, line: &Line) -> Sheet {
    let upcoming = lifecycle::upcoming(scene.chain, scene.ctx, scene.entry.id, RAMP_PERIODS);
    let charges = upcoming
        .iter()
        .flat_map(|invoice| &invoice.items)
        .filter(|item| item.line == Some(line.id) && !item.is_credit());
    let schedule = &line.terms.schedule;
    let starts: BTreeSet<Date> =
        charges.map(|item| item.days.start).chain(schedule.iter().map(|fixed| fixed.start)).collect();
    let mut rows = Sheet::default();
    for start in starts.into_iter().map(Some).chain([None]) {
        let (mut row, name) = (Sheet::default(), |field: &str| format!("schedule[{}].{field}", text(start)));
        let fixed = schedule.iter().find(|fixed| Some(fixed.start) == start);
        row.input(Input::new("date", name("start"), "Charge from"), text(start));
        row.input(
            Input::number(name("amount"), "Fixed amount"),
            text(fixed.map(|fixed| scene.chain.currency.plain(fixed.amount))),
        );
        rows.group("", "", "is-pairs", row);
    }
    let mut sheet = Sheet::default();
    sheet.group("", "A charge with no fixed amount costs its quantity times its price.", "is-rows", rows);
    sheet
}
