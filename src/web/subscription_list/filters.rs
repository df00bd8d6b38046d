//! The tabs, filters and ready-made views of the list.

use std::collections::{BTreeMap, BTreeSet};

use super::LIST;
use crate::{
    calendar::{Date, add_days},
    catalog::Catalog,
    lifecycle::{Family, Origin, PaymentKind, Status},
    web::{
        Form,
        lists::{Control, Listing, Tab},
    },
    wording,
};

/// Reasons for an ending that the rules give by themselves.
const OWN_REASONS: [&str; 5] = ["term_ended", "not_renewed", "pause_expired", "refund", "chargeback"];

/// The family that is asked for, or that all the statuses asked for are in.
fn present_family(query: &Form) -> Option<Family> {
    let families =
        query.get("status").split(',').map(|word| word.trim().to_lowercase().parse().ok().map(Status::family));
    let families: BTreeSet<Option<Family>> = families.collect();
    let of_statuses = families.first().copied().flatten().filter(|_| families.len() == 1);
    query.get("family").to_lowercase().parse().ok().or(of_statuses)
}

pub fn tabs(listing: &Listing, counts: Option<&BTreeMap<Status, i64>>) -> Vec<Tab> {
    let present = present_family(&listing.query);
    let tab = |family: Option<Family>| {
        let is_in = |status: &Status| family.is_none_or(|family| status.family() == family);
        Tab {
            label: match family {
                None => "All".to_owned(),
                Some(Family::Trouble) => "Payment trouble".to_owned(),
                Some(family) => family.label(),
            },
            family: family.map(wording::family_glyph),
            address: listing.link_with(&[("status", ""), ("family", family.map_or("", Family::as_str))]),
            count: counts.map(|counts| counts.iter().filter(|(status, _)| is_in(status)).map(|(_, count)| count).sum()),
            is_current: family == present,
        }
    };
    [None].into_iter().chain(Family::ALL.iter().copied().map(Some)).map(tab).collect()
}

pub fn controls(catalog: &Catalog, query: &Form) -> Vec<Control> {
    let family = query.get("family").parse::<Family>().ok();
    let mut statuses: Vec<_> =
        Status::ALL.iter().filter(|it| family.is_none_or(|family| it.family() == family)).collect();
    statuses.sort_by_key(|status| (status.family(), status.as_str()));
    let currencies: BTreeSet<_> = catalog.offers.values().map(|offer| offer.currency.code()).collect();
    let reasons: BTreeSet<_> = catalog.reasons.keys().map(String::as_str).chain(OWN_REASONS).collect();
    vec![
        Control::choice("status", "Status", statuses.into_iter().map(|it| (it, wording::status_name(*it)))),
        Control::choice("user_status", "User status", catalog.user_statuses.iter().map(|(code, it)| (code, &it.name))),
        Control::choice("offer", "Offer", catalog.offers.iter().map(|(code, it)| (code, &it.name))),
        Control::choice("product", "Product", catalog.products.iter().map(|(code, it)| (code, &it.name))),
        Control::choice("origin", "Origin", Origin::ALL.iter().map(|it| (it, wording::origin_name(*it)))),
        Control::choice("payment_method", "Payment method", PaymentKind::ALL.iter().map(|it| (it, it.label()))),
        Control::choice("currency", "Currency", currencies.into_iter().map(|code| (code, code))),
        Control::choice(
            "end_reason",
            "End reason",
            reasons.into_iter().map(|it| (it, wording::reason_name(catalog, it))),
        ),
        Control::code("customer", "Customer"),
        Control::days("next", "Next step"),
        Control::days("start", "Start"),
        Control::days("end", "Last day of term"),
        Control::days("ended", "Ended"),
        Control::days("changed", "Changed"),
    ]
}

/// These count from today, which a saved view cannot.
pub fn usual_views(today: Date) -> [(String, String); 4] {
    let day = |days| add_days(today, days);
    [
        ("Recently changed", "sort=-changed".to_owned()),
        ("Largest first", "family=in_service&sort=-mrr".to_owned()),
        ("Terms ending in 30 days", format!("family=in_service&end_from={today}&end_to={}", day(30))),
        ("Ended in the last 30 days", format!("status=canceled,closed,deactivated,expired&ended_from={}", day(-30))),
    ]
    .map(|(name, query)| (name.to_owned(), LIST.link(&Form::parse(query.as_bytes()))))
}
