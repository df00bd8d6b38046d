//! A new subscription.

use super::{
    Behind, Frame, Proposal,
    controls::{Choice, Control, Input, Radios},
    decode,
    forms::{self, details, offers, parts},
    sheet::Sheet,
};
use crate::{
    catalog::{self, Customer, Offer},
    error::Result,
    lifecycle::{Context, Fields, Origin, action::creation_parameters},
    refusal::Refusal,
    service::{Task, World},
    store::{Db, customers},
    web::{Form, Visit, typed::code},
};

pub fn propose(db: &mut Db, visit: &Visit, typed: &Form) -> Result<Proposal> {
    let named = Fields::from_iter([("voucher".to_owned(), code(typed.get("voucher")).into())]);
    let world = World::load_with(&visit.app, db, &[], &[&named])?;
    let ctx = world.ctx_for_new(&named);
    // A customer who came with the address needs no choosing.
    let is_choosing = typed.fields.iter().any(|(name, _)| name == forms::FIND_CUSTOMER);
    let given = if is_choosing { None } else { customers::by_code(db, typed.get("customer"))? };

    let mut sheet = Sheet::default();
    match &given {
        Some(customer) => sheet.hidden("customer", &customer.code),
        None => parts::customer(&mut sheet, "Customer", &forms::find_customers(db, typed)?),
    }
    let offer = what_is_sold(&mut sheet, ctx, typed);
    parts::payment_method(&mut sheet, ctx, visit.installation.is_sandbox(), Some("Later"), false);
    let mut more = Sheet::default();
    details::terms(&mut more, None, offer.map(|offer| (offer.interval, &offer.policy)));
    sheet.fold("Dates, trial, renewal and tax", more);
    let mut more = Sheet::default();
    details::details(&mut more, None);
    sheet.fold("Name, invoice details and access points", more);
    let next = [
        Choice::new("", "Save as a draft").detail("Add lines and check it before it starts."),
        Choice::new("true", "Activate now").detail("Or submit it, if it needs approval."),
    ];
    sheet.radios(Radios::cards("activate", "Then", next), "");

    let form = sheet.fill(typed);
    let mut decoded = decode::decode(&creation_parameters(), &sheet.in_use(&form), offer.map(|offer| offer.currency));
    if decoded.fields.get("voucher").is_some_and(|code| code.is_null()) {
        decoded.refusals.push(Refusal::invalid("voucher", "This is needed."));
    }
    decoded.fields.retain(|_, value| !value.is_null());
    decoded.fields.insert("created_from".to_owned(), Origin::Admin.as_str().into());
    let task = Task::Create { actor: visit.actor.clone(), fields: decoded.fields.clone() };
    Ok(Proposal { frame: frame(given), action: None, permitted: Ok(()), sheet, form, decoded, task })
}

/// Gives the offer that is chosen, or that the voucher is for.
fn what_is_sold<'a>(sheet: &mut Sheet, ctx: Context<'a>, typed: &Form) -> Option<&'a Offer> {
    let mut on_sale: Vec<&Offer> = ctx.catalog.offers.values().filter(|offer| !offer.retired).collect();
    on_sale.sort_by_key(|offer| (offer.currency.code(), offer.policy.tier));
    let by_voucher = typed.optional("by").map_or(typed.has("voucher"), |by| by == "voucher");
    let chosen = catalog::find(&ctx.catalog.offers, typed.get("offer")).or(on_sale.first().copied());

    let (mut by_offer, mut voucher) = (Sheet::default(), Sheet::default());
    if on_sale.is_empty() {
        by_offer.controls.push(Control::Lead("Nothing is on sale yet.", "Open the catalog", "/catalog"));
    }
    offers::choose(&mut by_offer, ctx, "Offer", &on_sale, chosen, None);
    parts::campaign(&mut by_offer, ctx, true);
    voucher.input(Input::text("voucher", "Voucher code").hint("It is used up when the draft is made."), "");
    let sources = [Choice::new("offer", "An offer").opens("1"), Choice::new("voucher", "A voucher").opens("2")];
    let source = if by_voucher { "voucher" } else { "offer" };
    sheet.reveal(Radios::segments("by", "Start from", sources), source, [by_offer, voucher]);

    let offer =
        if by_voucher { ctx.voucher.and_then(|voucher| ctx.catalog.offers.get(&voucher.offer)) } else { chosen };
    if let Some(offer) = offer {
        offers::lines(sheet, ctx, offer, None);
    }
    offer
}

fn frame(customer: Option<Customer>) -> Frame {
    Frame {
        title: "New subscription",
        subject: customer.as_ref().map(|customer| customer.name.clone()).unwrap_or_default(),
        purpose: "",
        address: "/subscriptions/new".to_owned(),
        behind: customer.map_or(Behind::Subscriptions, |customer| Behind::Customer(customer.code)),
    }
}
