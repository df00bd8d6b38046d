use std::collections::BTreeMap;

use serde_json::{Value, json};
use tenure::{
    billing::PaymentStatus,
    calendar::{Date, Month, add_days},
    demo,
    gateway::CardOutcome,
    lifecycle::{Chain, EventKind},
    service::sandbox,
    store::{chains::Page, history},
};

use super::{Shop, cents, checks, pages, text};
use crate::support::TestApp;

const CURRENCIES: [&str; 2] = ["EUR", "USD"];
const AHEAD: &str = "from=2027-01&to=2028-01";

/// By currency, month and product.
type Sales = BTreeMap<(&'static str, String, String), i64>;

/// One test, because filling the demo takes most of its time.
#[test]
fn the_demo_adds_up_and_bills_what_was_projected() {
    let app = TestApp::sandbox();
    demo::fill(&app.app, 0).unwrap();
    let shop = Shop::around(app);
    let (today, closed) = (shop.today(), adds_up(&shop));
    pages::every_figure_leads_to_what_makes_it_up(&shop);

    let projected = projected(&shop);
    assert!(projected.len() > 70, "{projected:?}");
    for token in shop.chains().iter().flat_map(|chain| &chain.entries).filter_map(|entry| entry.card_token()) {
        sandbox::set_card(&shop.app.app, token, CardOutcome::Succeeded).unwrap();
    }
    let last: Date = "2028-01-31".parse().unwrap();
    while shop.today() < last {
        pay_what_is_open(&shop);
        shop.on(add_days(shop.today(), 12).min(last));
    }
    assert_eq!(billed_after(today, &shop.chains()), projected);
    assert_eq!(adds_up(&shop)[..closed.len()], closed);
}

/// Gives the closed months in euros.
fn adds_up(shop: &Shop) -> Vec<Value> {
    let all = shop.chains();
    let [mut euros, _] = CURRENCIES.map(|currency| {
        let (query, chains) = (format!("currency={currency}&from=2024-12"), checks::in_currency(&all, currency));
        checks::mrr_adds_up(shop, &query, &chains);
        checks::overdue_adds_up(shop, currency, &chains);
        let months = shop.report(&format!("month-end?{query}"));
        checks::month_ends_reconcile(&months, &chains);
        receivables_follow_from_the_invoices(shop, &months, &chains);
        months
    });
    assert_eq!(euros.pop().unwrap()["closed"], false);
    assert!(euros.iter().all(|month| month["closed"] == true));
    euros
}

fn receivables_follow_from_the_invoices(shop: &Shop, months: &[Value], chains: &[Chain]) {
    let mut changes: Vec<(Date, i64)> = Vec::new();
    for chain in chains {
        for invoice in chain.invoices.iter().filter(|invoice| invoice.total().is_positive()) {
            changes.push((invoice.date, invoice.total().0));
            use PaymentStatus::*;
            let paid = invoice
                .payments
                .iter()
                .filter(|it| matches!(it.status, Authorized | Captured | Recorded | ChargedBack));
            changes.extend(paid.map(|payment| (payment.date, -payment.amount.0)));
        }
        let events =
            shop.app.read(|db| history::events(db, chain.id.unwrap(), Page::ALL)).into_iter().map(|it| it.event);
        let settling = [EventKind::BalanceApplied, EventKind::InvoiceVoided, EventKind::InvoiceWrittenOff];
        changes.extend(events.filter(|it| settling.contains(&it.kind)).map(|it| (it.date, -it.amount.unwrap().0)));
    }
    for month in months {
        let so_far = changes.iter().filter(|(day, _)| Month::of(*day) <= checks::month_of(month));
        assert_eq!(cents(&month["closing_receivables"]), so_far.map(|(_, change)| change).sum::<i64>(), "{month}");
    }
}

/// The summary, which must also be the sum of the detail.
fn projected(shop: &Shop) -> Sales {
    let (mut summary, mut detail) = (Sales::new(), Sales::new());
    for currency in CURRENCIES {
        for row in shop.report(&format!("projection-summary?currency={currency}&{AHEAD}")) {
            summary.insert((currency, text(&row["month"]), text(&row["product"])), cents(&row["amount"]));
        }
        for invoice in shop.report(&format!("projection-detail?currency={currency}&{AHEAD}")) {
            for item in invoice["items"].as_array().unwrap() {
                let key = (currency, text(&invoice["date"])[..7].to_owned(), text(&item["product"]));
                *detail.entry(key).or_default() += cents(&item["amount"]);
            }
        }
    }
    assert_eq!(detail, summary);
    summary
}

fn pay_what_is_open(shop: &Shop) {
    let open = tenure::store::rows::Sql::new("SELECT number FROM invoices WHERE status = 'open' ORDER BY serial");
    for number in shop.app.read(|db| open.load(db, |row| row.named::<String>("number"))) {
        shop.act(&number, "record_payment", json!({}));
    }
}

fn billed_after(day: Date, chains: &[Chain]) -> Sales {
    let mut sales = Sales::new();
    for chain in chains {
        for invoice in chain.invoices.iter().filter(|invoice| invoice.date > day) {
            for item in &invoice.items {
                let key = (chain.currency.code(), Month::of(invoice.date).to_string(), text(&json!(item.product)));
                *sales.entry(key).or_default() += item.amount.0;
            }
        }
    }
    sales
}
