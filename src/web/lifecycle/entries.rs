//! A card for each entry of the chain.

use super::{
    Story,
    coming::Coming,
    events::{Events, Group},
};
use crate::{
    calendar::{add_days, show},
    ids::{EntryId, OrderNumber, SubscriptionNumber},
    lifecycle::{Entry, Line, Phase, Status},
    money::grouped,
    wording::{self, Badge},
};

pub struct Card {
    pub position: i32,
    pub is_current: bool,
    pub origin: &'static str,
    pub number: SubscriptionNumber,
    pub badge: Badge,
    /// Its MRR now, or the last that it had, and which of the two.
    pub mrr: Option<(String, &'static str)>,
    pub valid_from: String,
    pub valid_to: String,
    pub offer: String,
    pub campaign: Option<String>,
    /// How many of what, and its code.
    pub products: Vec<(String, String)>,
    pub order: Option<OrderNumber>,
    /// The entry that it took over from, or follows.
    pub source: Option<(i32, SubscriptionNumber)>,
    pub payment_method: String,
    /// A name and a code, in a chain that has changed hands.
    pub owner: Option<(String, String)>,
    /// The gist, and the rest.
    pub ending: Option<(String, String)>,
    pub heir: Option<(i32, SubscriptionNumber)>,
    pub next: String,
    pub groups: Vec<Group>,
    pub coming: Vec<Coming>,
}

pub fn cards(story: &Story, mut events: Events, coming: &[Coming], current: Option<EntryId>) -> Vec<Card> {
    let Story { chain, ctx, .. } = *story;
    let has_changed_hands = chain.entries.iter().any(|entry| entry.customer != chain.entries[0].customer);
    let place = |entry: &Entry| (entry.id.0, entry.number.unwrap_or_default());
    let card = |entry: &Entry| {
        let coming: Vec<Coming> = coming.iter().filter(|coming| coming.entry == entry.id).cloned().collect();
        let customer = ctx.customer(entry.customer);
        Card {
            position: entry.id.0,
            is_current: current == Some(entry.id),
            origin: wording::origin_name(entry.created_from),
            number: entry.number.unwrap_or_default(),
            badge: Badge(entry.status),
            mrr: mrr(story, entry),
            valid_from: entry.valid_from().map_or("Not set".to_owned(), show),
            valid_to: valid_to(entry),
            offer: ctx.catalog.offer_name(&entry.offer).to_owned(),
            campaign: entry.campaign.as_ref().map(|campaign| wording::campaign(ctx.catalog, campaign)),
            products: products(story, entry),
            order: chain.order(entry.order).and_then(|order| order.number),
            source: source(story, entry).map(place),
            heir: entry.replaced_by.and_then(|id| chain.entry(id)).map(place),
            payment_method: wording::payment_method(entry.payment_method.as_ref()),
            owner: has_changed_hands.then(|| (customer.name.clone(), customer.code.clone())),
            ending: ending(story, entry),
            next: next(entry, coming.first()),
            groups: events.take(entry.id),
            coming,
        }
    };
    chain.entries.iter().map(card).collect()
}

fn mrr(story: &Story, entry: &Entry) -> Option<(String, &'static str)> {
    let last = story.states_of(entry).rev().map(|(_, state)| state.mrr).find(|mrr| !mrr.is_zero());
    let (amount, label) = if entry.phase.has_ended() { (last?, "MRR at its end") } else { (entry.mrr, "MRR") };
    Some((story.chain.currency.show(amount), label))
}

/// By its last covered day. One that ended on the day that it began covered none, and shows that day.
fn valid_to(entry: &Entry) -> String {
    let Some(end) = entry.valid_to() else { return "Open-ended".to_owned() };
    let last = show(add_days(end, -1).max(entry.valid_from().unwrap_or(end).min(end)));
    if entry.ended_on.or(entry.end_date).is_some() { last } else { format!("{last}, so far") }
}

fn products(story: &Story, entry: &Entry) -> Vec<(String, String)> {
    let is_on_it =
        |line: &&Line| line.is_live() || line.ended_with_entry || (line.is_draft() && entry.phase == Phase::Draft);
    let named = |line: &Line| {
        let (quantity, code) = (grouped(&line.terms.quantity.to_string()), &line.terms.product);
        (format!("{quantity} × {}", story.ctx.catalog.product_name(code)), code.clone())
    };
    let kept: Vec<_> = entry.lines.iter().filter(is_on_it).map(named).collect();
    if kept.is_empty() { entry.lines.iter().map(named).collect() } else { kept }
}

fn source<'a>(story: &Story<'a>, entry: &Entry) -> Option<&'a Entry> {
    let entries = &story.chain.entries;
    let replaced = entries.iter().find(|earlier| earlier.replaced_by == Some(entry.id));
    replaced.or_else(|| entries.iter().rfind(|earlier| Some(earlier.lineage) == entry.renews && earlier.id < entry.id))
}

fn ending(story: &Story, entry: &Entry) -> Option<(String, String)> {
    let reason = entry.end_reason.as_ref().map(|code| wording::reason_name(story.ctx.catalog, code));
    let Some(heir) = entry.replaced_by.and_then(|id| story.chain.entry(id)) else {
        let gist = format!("{}.", wording::status_name(Status::beneath_order(entry)));
        return entry.phase.has_ended().then(|| (gist, reason.map(|reason| format!("{reason}.")).unwrap_or_default()));
    };
    let had_access =
        story.states_of(entry).rfind(|(_, it)| it.status != Status::Replaced).is_some_and(|(_, it)| it.entitled);
    let gist = match (heir.customer == entry.customer, had_access) {
        (true, true) => "Replaced: the customer kept access.".to_owned(),
        (true, false) => "Replaced, at a time when access was off.".to_owned(),
        (false, _) => format!("Replaced: access went to {}.", story.ctx.customer(heir.customer).name),
    };
    let why = reason.unwrap_or_else(|| wording::origin_name(heir.created_from).to_owned());
    Some((gist, format!("{why}.")))
}

fn next(entry: &Entry, first: Option<&Coming>) -> String {
    match first {
        Some(coming) if coming.label == "Renews" => format!("Renews on {} {}", show(coming.on), coming.detail),
        _ => wording::next_step(entry.next),
    }
}
