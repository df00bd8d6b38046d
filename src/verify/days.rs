//! No day of a line is billed twice, and every day in service is billed unless a rule gives it free.

use std::collections::{BTreeMap, HashMap};

use super::{Case, Findings};
use crate::{
    billing::{Invoice, Item},
    calendar::{Date, Days, add_days},
    ids::{EntryId, LineId},
    lifecycle::Chain,
    money::Money,
};

type Charges<'a> = BTreeMap<LineId, Vec<(&'a Invoice, &'a Item)>>;

/// Days on end that a line was paid for, on the same terms.
struct Stretch {
    entry: EntryId,
    key: String,
    terms: (i64, Money),
    days: Days,
}

pub(super) fn check(case: &Case, today: Date, findings: &mut Findings) {
    let mut charges = Charges::new();
    for invoice in &case.chain.invoices {
        for (line, item) in invoice.items.iter().filter_map(|item| Some((item.line?, item))) {
            if item.span.is_some() {
                charges.entry(line).or_default().push((invoice, item));
            }
        }
    }
    for own in charges.values_mut() {
        own.sort_by_key(|(_, item)| item.days.start);
        check_overlaps(own, findings);
    }
    for mut stretch in stretches(case, worked_until(&case.chain, today)) {
        // Another system answers for the days before an import.
        stretch.days.start = stretch.days.start.max(case.imported_on.unwrap_or(Date::MIN));
        if let Some(day) = first_unbilled_day(&case.chain, &charges, &stretch) {
            findings.add(stretch.entry, format!("{} was in service on {day}, which is not billed", stretch.key));
        }
    }
}

fn check_overlaps(charges: &[(&Invoice, &Item)], findings: &mut Findings) {
    let mut billed_until = Date::MIN;
    for (invoice, item) in charges {
        let Some(end) = item.span.map(|span| span.end).filter(|end| *end > item.days.start) else { continue };
        if item.days.start < billed_until {
            findings.add_on(invoice, &format!("{} is billed twice for {}", item.description, item.days.start));
        }
        billed_until = billed_until.max(end);
    }
}

/// The first day that the clock is not yet answerable for.
fn worked_until(chain: &Chain, today: Date) -> Date {
    let tomorrow = add_days(today.max(chain.day), 1);
    if chain.is_held() { chain.day } else { chain.due_on.map_or(tomorrow, |due| due.min(tomorrow)) }
}

/// Trials, free lines and days out of service earn nothing, and are left out.
fn stretches(case: &Case, until: Date) -> Vec<Stretch> {
    let (mut open, mut ended): (HashMap<EntryId, Vec<Stretch>>, _) = (HashMap::new(), Vec::new());
    for (entry, day, state) in &case.states {
        let earning =
            state.lines.iter().filter(|line| state.mrr.0 > 0 && line.status.is_live() && line.unit_price.0 > 0);
        let mut before = open.remove(entry).unwrap_or_default();
        let now = earning.map(|line| {
            let terms = (line.quantity, line.unit_price);
            match before.iter().position(|stretch| stretch.key == line.key && stretch.terms == terms) {
                Some(at) => before.swap_remove(at),
                None => Stretch { entry: *entry, key: line.key.clone(), terms, days: Days::new(*day, until) },
            }
        });
        open.insert(*entry, now.collect());
        ended.extend(before.into_iter().map(|it| Stretch { days: it.days.cut_at(Some(*day)), ..it }));
    }
    ended.extend(open.into_values().flatten());
    ended.sort_by_key(|stretch| (stretch.entry, stretch.days));
    ended
}

fn first_unbilled_day(chain: &Chain, charges: &Charges, stretch: &Stretch) -> Option<Date> {
    // A line that joins billed time without proration is free for the rest of that time.
    let issued = chain.invoices.iter().filter(|invoice| invoice.date <= stretch.days.start);
    let items = issued.flat_map(|invoice| &invoice.items).filter(|item| item.line.is_some());
    let mut day = items.map(|item| item.period.end).fold(stretch.days.start, Date::max);
    let line = chain.entry(stretch.entry)?.line(&stretch.key)?;
    for (_, item) in charges.get(&line.id).into_iter().flatten() {
        if item.days.contains(day) {
            day = item.days.end;
        }
    }
    (day < stretch.days.end).then_some(day)
}
