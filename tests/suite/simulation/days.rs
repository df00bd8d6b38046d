//! Which days are billed, worked out from the invoices as they were issued. It never reads a span, and shares no
//! arithmetic with billing.

use tenure::{
    billing::{Invoice, InvoiceStatus, Item, ItemKind},
    calendar::Date,
    ids::{InvoiceId, LineId},
    lifecycle::{Chain, Entry, EventKind, Line, OrderState, Outcome, Phase},
};

#[derive(Clone, Default)]
pub struct BilledDays {
    charges: Vec<Charge>,
    /// Lines that an amendment without proration gave free, and until when.
    free: Vec<(LineId, Date)>,
}

#[derive(Clone)]
struct Charge {
    invoice: InvoiceId,
    line: LineId,
    key: String,
    from: Date,
    to: Date,
    left: i64,
}

pub fn nearest(numerator: i128, denominator: i128) -> i64 {
    let (whole, rest) = (numerator / denominator, numerator % denominator);
    (whole + if rest.abs() * 2 >= denominator { numerator.signum() } else { 0 }) as i64
}

fn days_between(from: Date, to: Date) -> i128 {
    (to - from).num_days().into()
}

impl BilledDays {
    pub fn take_in(&mut self, chain: &Chain, invoice: &Invoice) -> Result<(), String> {
        if let Some(old) = invoice.reissue_of {
            self.charges
                .iter_mut()
                .filter(|charge| charge.invoice == old)
                .for_each(|charge| charge.invoice = invoice.id);
            return Ok(());
        }
        // A credit may be of a charge on the same invoice, when two orders apply on one day.
        let (credits, charges): (Vec<_>, Vec<_>) =
            invoice.items.iter().filter(|item| item.line.is_some()).partition(|item| item.is_credit());
        let (mut own, earlier): (Vec<_>, Vec<_>) =
            credits.into_iter().partition(|item| item.credits == Some(invoice.id));
        earlier.into_iter().try_for_each(|item| self.credit(chain, item))?;
        for item in charges {
            self.charge(chain, invoice, item)?;
            let is_of_it =
                |credit: &&Item| (credit.line, credit.period, credit.unit_price) == (item.line, item.days, item.amount);
            if let Some(at) = own.iter().position(is_of_it) {
                self.credit(chain, own.remove(at))?;
            }
        }
        own.into_iter().try_for_each(|item| self.credit(chain, item))
    }

    fn credit(&mut self, chain: &Chain, item: &Item) -> Result<(), String> {
        let is_its_charge = |charge: &&mut Charge| {
            (Some(charge.invoice), Some(charge.line)) == (item.credits, item.line)
                && charge.from <= item.days.start
                && item.days.end <= charge.to
        };
        let charge = self
            .charges
            .iter_mut()
            .rfind(is_its_charge)
            .ok_or(format!("days that are not billed were credited: {item:?}"))?;
        let most = nearest(
            i128::from(charge.left) * days_between(item.days.start, item.days.end),
            days_between(charge.from, item.days.end),
        );
        if -item.amount.0 > most || (-item.amount.0 != most && !was_lowered(chain, charge.invoice)) {
            return Err(format!("a credit should be {most}: {item:?}"));
        }
        (charge.to, charge.left) = (item.days.start, charge.left + item.amount.0);
        Ok(())
    }

    fn charge(&mut self, chain: &Chain, invoice: &Invoice, item: &Item) -> Result<(), String> {
        let (from, to, line) = (item.days.start, item.days.end, item.line.unwrap());
        let price = i128::from(item.quantity) * i128::from(item.unit_price.0) * i128::from(1_000_000 - item.discount.0);
        let amount =
            nearest(price * days_between(from, to), 1_000_000 * days_between(item.period.start, item.period.end));
        if from >= to
            || from < item.period.start
            || to > item.period.end
            || (item.kind == ItemKind::Charge && item.amount.0 != amount)
        {
            return Err(format!("a charge should be {amount}, within one period: {item:?}"));
        }
        if chain.entry(invoice.entry).unwrap().trial_end.is_some_and(|end| from < end) {
            return Err(format!("a day of a trial was charged: {item:?}"));
        }
        let key = item.line_key.clone().unwrap();
        for earlier in self
            .charges
            .iter_mut()
            .filter(|earlier| earlier.from < to && from < earlier.to && earlier.from < earlier.to)
        {
            if earlier.line != line && !(earlier.key == key && was_swapped_out(chain, earlier.line)) {
                continue;
            }
            // A credit of nothing makes no item, so days that were worth under a cent can be released unseen.
            let worth = nearest(
                i128::from(earlier.left) * days_between(from.max(earlier.from), earlier.to),
                days_between(earlier.from, earlier.to),
            );
            if worth > 1 && !was_lowered(chain, earlier.invoice) {
                return Err(format!(
                    "{key} is billed twice from {from}, on invoices {} and {}",
                    earlier.invoice.0, invoice.id.0
                ));
            }
            earlier.to = from.max(earlier.from);
        }
        self.charges.push(Charge { invoice: invoice.id, line, key, from, to, left: item.amount.0 });
        Ok(())
    }

    pub fn note_free_days(&mut self, before: &Chain, outcome: &Outcome) {
        for event in outcome.effects.events.iter().filter(|event| event.kind == EventKind::AmendmentApplied) {
            let order = outcome.chain.order(event.order.unwrap()).unwrap();
            let entry = outcome.chain.successor(event.entry);
            if order.prorate || order.state != OrderState::Applied {
                continue;
            }
            // Nothing moves until the next period: a new line is free, and so is a free line that now has a price.
            let was_billed = |line: &Line| {
                let known = before.entries.iter().flat_map(|entry| entry.live_lines()).any(|old| old.id == line.id);
                known && !self.charges.iter().all(|charge| charge.line != line.id || charge.to <= event.date)
            };
            let changed =
                entry.live_lines().filter(|line| !was_billed(line) || order.changes.to_line(&line.key).is_some());
            let free: Vec<_> = changed.filter_map(|line| Some((line.id, entry.billed_until?))).collect();
            self.free.extend(free);
        }
    }

    /// Every line in service today is billed for today, unless a rule gives the day free.
    pub fn check_today(&self, chain: &Chain) -> Result<(), String> {
        let day = chain.day;
        for entry in chain.entries.iter().filter(|entry| entry.entitled && entry.trial_end.is_none_or(|end| end <= day))
        {
            for line in entry.live_lines() {
                let is_billed = self
                    .charges
                    .iter()
                    .rev()
                    .any(|charge| charge.line == line.id && charge.from <= day && day < charge.to);
                let is_free = self.free.iter().any(|&(free, until)| free == line.id && day < until);
                if !is_billed && !is_free && !rounds_to_nothing(chain, entry, line) {
                    return Err(format!("{} is in service on {day}, and not billed", line.key));
                }
            }
        }
        Ok(())
    }
}

/// A change inside a billed period that comes to nothing makes no invoice.
fn rounds_to_nothing(chain: &Chain, entry: &Entry, line: &Line) -> bool {
    let items = || chain.invoices.iter().flat_map(|invoice| &invoice.items);
    let is_own = |item: &&Item| !item.is_credit() && item.line.is_some_and(|line| entry.has_line(line));
    let mut present = items().filter(is_own).filter(|item| item.period.contains(chain.day));
    let is_fixed_at_nothing = line.terms.schedule.iter().any(|fixed| fixed.amount.0 == 0);
    line.terms.unit_price.0 == 0
        || present.any(|item| {
            let price =
                i128::from(line.terms.quantity * line.terms.unit_price.0) * i128::from(1_000_000 - item.discount.0);
            is_fixed_at_nothing || nearest(price, 1_000_000 * days_between(item.period.start, item.period.end)) == 0
        })
}

/// A refund, chargeback, write-off or void has made its charges worth less than they were issued for.
fn was_lowered(chain: &Chain, invoice: InvoiceId) -> bool {
    let mut invoice = chain.invoice(invoice).unwrap();
    while let Some(next) = invoice.reissued_as.and_then(|next| chain.invoice(next)) {
        invoice = next;
    }
    invoice.status == InvoiceStatus::Void || invoice.adjustments.iter().any(|doc| doc.from_worth.0 > 0)
}

/// It was live when a change of offer put other lines in its place.
fn was_swapped_out(chain: &Chain, line: LineId) -> bool {
    chain.entries.iter().filter(|entry| entry.phase == Phase::Replaced).any(|entry| {
        entry.live_lines().any(|live| live.id == line)
            && !chain.entry(entry.replaced_by.unwrap()).unwrap().has_line(line)
    })
}
