//! What must hold of any book. Nothing here reads the postings or the maintained sums.

use std::collections::BTreeMap;

use serde_json::{Value, json};
use tenure::{
    billing::{AdjustmentKind, Invoice},
    calendar::Month,
    lifecycle::Chain,
    store::{figures, history},
};

use super::{Shop, cents, text};

pub fn in_currency(chains: &[Chain], currency: &str) -> Vec<Chain> {
    chains.iter().filter(|chain| chain.currency.code() == currency).cloned().collect()
}

pub fn month_of(row: &Value) -> Month {
    text(&row["month"]).parse().unwrap()
}

/// `query` covers the book's whole life, and `chains` are all of those in its currency.
pub fn mrr_adds_up(shop: &Shop, query: &str, chains: &[Chain]) {
    let ids: Vec<_> = chains.iter().map(|chain| chain.id.unwrap()).collect();
    let (states, mut opening) = (shop.app.read(|db| history::states(db, &ids)), 0);
    let rows = shop.report(&format!("subscriptions?{query}"));
    for row in &rows {
        let movements = ["new", "expansion", "contraction", "churn", "reactivation"].map(|name| cents(&row[name]));
        assert_eq!(cents(&row["opening_mrr"]), opening, "{row}");
        opening += movements.iter().sum::<i64>();
        assert_eq!(cents(&row["closing_mrr"]), opening, "{row}");
        let so_far = states.iter().filter(|state| state.2 <= month_of(row).last_day());
        let then: BTreeMap<_, _> = so_far.map(|(chain, entry, _, state)| ((chain, entry), state.mrr.0)).collect();
        assert_eq!(then.values().sum::<i64>(), opening, "{row}");
    }
    let entries = || chains.iter().flat_map(|chain| &chain.entries);
    assert_eq!(entries().map(|entry| entry.mrr.0).sum::<i64>(), opening);
    let mut statuses: BTreeMap<&str, i64> = BTreeMap::new();
    entries().for_each(|entry| *statuses.entry(entry.status.as_str()).or_default() += 1);
    assert_eq!(rows.last().unwrap()["statuses"], json!(statuses));
    let count = |name: &str| rows.iter().map(|row| row[name].as_i64().unwrap()).sum::<i64>();
    let served = chains.iter().filter(|chain| chain.entries.iter().any(|entry| entry.has_served));
    assert_eq!(count("started"), served.count() as i64);
    let retention = shop.report(&format!("retention?{query}"));
    let latest = || retention.iter().filter(|row| month_of(row) == Month::of(shop.today()));
    let retained: i64 = latest().map(|row| row["retained"].as_i64().unwrap()).sum();
    assert_eq!(retained, count("started") + count("returned") - count("ended"));
    assert_eq!(latest().map(|row| cents(&row["mrr"])).sum::<i64>(), opening);
    assert_eq!(shop.app.read(|db| figures::stale(db, &ids)), []);
}

pub fn overdue_adds_up(shop: &Shop, currency: &str, chains: &[Chain]) {
    let today = shop.today();
    let overdue = chains.iter().flat_map(|chain| &chain.invoices).filter(|invoice| invoice.is_overdue(today));
    let reported = shop.report(&format!("overdue?currency={currency}"));
    assert_eq!(reported.iter().map(|band| cents(&band["due"])).sum::<i64>(), overdue.map(|it| it.due().0).sum::<i64>());
}

/// The sum of a month's lines that have one of these names.
pub fn lines(row: &Value, account: &str, is_wanted: impl Fn(&str, &Value) -> bool) -> i64 {
    let all = row["lines"].as_array().unwrap().iter().filter(|line| line["account"] == account);
    all.filter(|line| is_wanted(line["line"].as_str().unwrap(), &line["tax_rate"])).map(|it| cents(&it["amount"])).sum()
}

/// What is due on the invoices, and held in the balances, as they stand.
pub fn holdings(chains: &[Chain]) -> (i64, i64) {
    let due = chains.iter().flat_map(|chain| &chain.invoices).map(|invoice| invoice.due().0).sum();
    (due, chains.iter().flat_map(|chain| &chain.entries).map(|entry| entry.balance.0).sum())
}

/// `rows` cover the book's whole life.
pub fn month_ends_reconcile(rows: &[Value], chains: &[Chain]) {
    let mut held = (0, 0);
    for row in rows {
        let closing = (cents(&row["closing_receivables"]), cents(&row["credit_balances"]));
        assert_eq!(cents(&row["opening_receivables"]), held.0);
        for (account, opening, closing) in [("receivables", held.0, closing.0), ("credit_balances", held.1, closing.1)]
        {
            assert_eq!(lines(row, account, |line, _| line == "opening"), opening, "{row}");
            assert_eq!(lines(row, account, |line, _| line != "closing"), closing, "{row}");
            assert_eq!(lines(row, account, |line, _| line == "closing"), closing, "{row}");
        }
        matches_the_documents(row, chains);
        held = closing;
    }
    assert_eq!(held, holdings(chains));
}

fn matches_the_documents(row: &Value, chains: &[Chain]) {
    let (month, all) = (month_of(row), || chains.iter().flat_map(|chain| &chain.invoices));
    let issued: Vec<&Invoice> = all().filter(|it| Month::of(it.date) == month && it.reissue_of.is_none()).collect();
    let totals = || issued.iter().map(|invoice| invoice.total().0);
    assert_eq!(cents(&row["invoiced"]), totals().filter(|total| *total > 0).sum::<i64>(), "{row}");
    assert_eq!(cents(&row["credited"]), -totals().filter(|total| *total < 0).sum::<i64>(), "{row}");
    for tax in issued.iter().flat_map(|invoice| invoice.taxes()) {
        let alike = || issued.iter().flat_map(|invoice| invoice.taxes()).filter(|other| other.rate == tax.rate);
        let is_issue =
            |line: &str, rate: &Value| ["invoiced", "credited"].contains(&line) && *rate == tax.rate.to_string();
        assert_eq!(lines(row, "tax", is_issue), alike().map(|it| it.tax.0).sum::<i64>(), "{row}");
        assert_eq!(lines(row, "sales", is_issue), alike().map(|it| it.net.0).sum::<i64>(), "{row}");
    }
    use AdjustmentKind::*;
    for (field, kinds) in
        [("refunded", &[Refund, TaxRefund][..]), ("charged_back", &[Chargeback]), ("written_off", &[WriteOff])]
    {
        let documents = all().flat_map(|it| &it.adjustments).filter(|it| Month::of(it.date) == month);
        let sum: i64 = documents.filter(|it| kinds.contains(&it.kind)).map(|it| it.amount.0).sum();
        assert_eq!(cents(&row[field]), sum, "{field} in {row}");
    }
}
