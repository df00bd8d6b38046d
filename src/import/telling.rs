//! What a row became, in one line.

use crate::{
    catalog::{Catalog, Customer},
    lifecycle::{self, Entry, Outcome, Standing},
};

pub fn subject(details: &lifecycle::Details, customer: &Customer) -> String {
    details.external_id.as_ref().map_or(customer.code.clone(), |id| format!("{id} for {}", customer.code))
}

/// `sub_1 for acme, active, 2 × seat at 30.00 EUR per month, next billing 2027-03-31`
pub fn described(outcome: &Outcome, customer: &Customer, catalog: &Catalog) -> String {
    let (chain, entry): (_, &Entry) = (&outcome.chain, outcome.entry());
    let currency = chain.currency;
    let in_force = entry.lines.iter().filter(|line| line.is_live() || line.is_draft() || line.ended_with_entry);
    let lines = in_force.map(|line| {
        format!(
            "{} × {} at {} {currency}",
            line.terms.quantity,
            line.terms.product,
            currency.plain(line.terms.unit_price)
        )
    });
    let mut parts = vec![subject(&chain.entries[0].details, customer), entry.status.to_string()];
    parts.push(format!("{} per {}", lines.collect::<Vec<_>>().join(" + "), entry.interval));
    let runs_out = entry.billed_until.filter(|_| entry.renewal == lifecycle::Renewal::Manual);
    let ends = entry.cancel.as_ref().map(|cancel| cancel.on).or(runs_out).or(entry.end_date);
    let overdue = chain.open_invoices(entry).filter_map(|invoice| invoice.overdue_day()).min();
    let days = [
        ("trial until", entry.trial_end.filter(|&end| end > chain.day && !entry.phase.has_ended())),
        ("overdue from", overdue.filter(|_| entry.standing != Standing::Good)),
        ("next billing", lifecycle::next_billing_date(chain, catalog, entry)),
        ("pauses", entry.pause.as_ref().map(|pause| pause.on)),
        ("resumes", entry.resume_on),
        ("ends", ends.filter(|_| !entry.phase.has_ended())),
        ("ended", entry.ended_on),
    ];
    parts.extend(days.into_iter().filter_map(|(what, day)| Some(format!("{what} {}", day?))));
    parts.join(", ")
}
