//! The business's own work that waits.

use super::worklist::{Item, Worklist};
use crate::{
    billing::PaymentStatus,
    calendar::{Date, add_days, show},
    catalog::Catalog,
    error::Result,
    lifecycle::{EventKind, Family, NextStep},
    store::{
        Db,
        queue::{self, Tray},
        today::work::{self, FollowUp, OpenAmendment, Subject, Unpaid},
    },
    web::{Visit, approvals, bulk},
    wording::{self, Badge},
};

const DAYS_BEFORE_EXPIRY: i64 = 30;
const DAYS_LEFT_OPEN: i64 = 3;

pub fn all(db: &mut Db, visit: &Visit, catalog: &Catalog, most: usize) -> Result<Vec<Worklist>> {
    let today = visit.today;
    let unpaid = work::unpaid(db, today, most)?;
    let items = unpaid.first.iter().map(|(subject, invoice)| unpaid_item(subject, invoice)).collect();
    let unpaid = Worklist::new("payments", "card", "Failed and overdue payments", unpaid.count, items);
    let mut lists = vec![waiting_approvals(db, visit, catalog, most)?, unpaid.at_home("/invoices?status=overdue")];
    for (kind, name, icon, title) in [
        (EventKind::OrderFailed, "changes", "calendar", "Failed scheduled changes"),
        (EventKind::UnexpectedPayment, "unexpected", "invoice", "Unexpected payments"),
        (EventKind::RefundFailed, "refunds", "cycle", "Failed refunds"),
    ] {
        let found = work::follow_ups(db, kind, most)?;
        let items = found.first.iter().map(|(subject, event)| follow_up_item(kind, subject, event)).collect();
        lists.push(Worklist::new(name, icon, title, found.count, items));
    }
    let expiring = work::expiring(db, add_days(today, DAYS_BEFORE_EXPIRY), most)?;
    let items = expiring.first.iter().map(|(subject, ())| expiring_item(subject)).collect();
    lists.push(Worklist::new("expiring", "clock", "About to expire", expiring.count, items));
    let open = work::open_amendments(db, add_days(today, -DAYS_LEFT_OPEN), most)?;
    let items = open.first.iter().map(|(subject, order)| amendment_item(subject, order, today)).collect();
    lists.push(Worklist::new("amendments", "edit", "Amendments left open", open.count, items));
    Ok(lists)
}

fn waiting_approvals(db: &mut Db, visit: &Visit, catalog: &Catalog, most: usize) -> Result<Worklist> {
    let item = |queued: &queue::Queued| {
        let item = approvals::Item::new(queued, catalog, visit.today);
        Item {
            reference: item.number.to_string(),
            detail: format!("{} · {} · waiting {}", item.summary, queued.requester, item.age),
            amount: Some(item.figure()),
            tone: item.tone(),
            aside: if item.is_once { "once" } else { "MRR" }.to_owned(),
            link: Some((format!("/approvals/{}", item.number), "Review")),
            title: item.customer,
            ..Item::default()
        }
    };
    let waiting =
        if visit.is_approver() { queue::list(db, Tray::ForMe, &visit.actor, None, most as i64)? } else { Vec::new() };
    let group = |group: bulk::Group| Item {
        title: group.title,
        detail: format!("{} · {} · {}", group.requests, group.requester, group.total),
        link: Some((group.address, "Review")),
        ..Item::default()
    };
    let groups = bulk::groups(db, Tray::ForMe, &visit.actor)?.into_iter().map(group);
    let items = groups.chain(waiting.iter().map(item)).take(most).collect();
    Ok(Worklist::new("approvals", "approve", "Approvals waiting", visit.approvals_waiting, items).at_home("/approvals"))
}

fn unpaid_item(subject: &Subject, invoice: &Unpaid) -> Item {
    let what = match (invoice.attempt, invoice.decline) {
        (Some(PaymentStatus::RequiresAction), _) => "Waits for 3-D Secure".to_owned(),
        (Some(PaymentStatus::Pending), _) => "The card is being tried".to_owned(),
        (Some(PaymentStatus::Failed), Some(decline)) => format!("Card failed: {}", decline.label().to_lowercase()),
        (Some(PaymentStatus::Failed), None) => "Card failed".to_owned(),
        _ => "Not paid".to_owned(),
    };
    let follows = matches!(subject.next.step, NextStep::Retry | NextStep::Hold | NextStep::Deactivation);
    let when = match subject.status.family() {
        Family::Ended => "collect it or write it off".to_owned(),
        _ if follows => wording::next_step(subject.next),
        _ => format!("overdue since {}", show(invoice.since)),
    };
    Item {
        detail: format!("{} · {what} · {when}", invoice.invoice),
        badge: Some(Badge(subject.status)),
        amount: Some(subject.currency.show(invoice.due)),
        link: Some((format!("/invoices/{}", invoice.invoice), "Open")),
        ..Item::about(subject)
    }
}

fn follow_up_item(kind: EventKind, subject: &Subject, event: &FollowUp) -> Item {
    let (item, invoice) = (Item::about(subject), event.invoice.as_deref().unwrap_or("an invoice"));
    let what = match kind {
        EventKind::UnexpectedPayment => {
            format!("Came for {invoice} when it was no longer owed, and went to the balance")
        }
        EventKind::RefundFailed => format!("The refund on {invoice} did not reach the customer"),
        _ => event.failure.clone().unwrap_or_default(),
    };
    let address = event.invoice.as_ref().map(|number| format!("/invoices/{number}"));
    Item {
        reference: event.order.map_or(item.reference, |order| order.to_string()),
        detail: format!("{} · {what}", show(event.date)),
        amount: event.amount.map(|amount| subject.currency.show(amount)),
        link: address.or(item.link.map(|link| link.0)).map(|address| (address, "Resolve")),
        post: Some((format!("/today/follow-ups/{}/close", event.id), "Dealt with")),
        ..item
    }
}

fn expiring_item(subject: &Subject) -> Item {
    Item {
        detail: wording::next_step(subject.next),
        amount: Some(subject.currency.show(subject.mrr)),
        aside: "MRR".to_owned(),
        post: Some((format!("/today/expiries/{}/accept", subject.number), "Let it end")),
        ..Item::about(subject)
    }
}

fn amendment_item(subject: &Subject, amendment: &OpenAmendment, today: Date) -> Item {
    let (author, age) = (amendment.author.as_deref().unwrap_or("Tenure"), (today - amendment.since).num_days());
    Item {
        detail: format!("{} · opened by {author} · submit it or discard it", amendment.order),
        aside: format!("Open {}", wording::count(age, "day")),
        ..Item::about(subject)
    }
}
