//! Giving back billed days. A credit comes only out of a span, so it never exceeds what was charged.

use crate::{
    billing::Item,
    calendar::Date,
    catalog::ApprovalOn,
    ids::LineId,
    lifecycle::{
        Credit, Line,
        approval::Ask,
        work::{Slot, Work},
    },
    money::{Money, Percent},
};

impl Work<'_> {
    /// Credits the lines that are live, or were when the entry ended, and any that were taken away out of service.
    pub fn credit_entry(&mut self, slot: Slot, credit: Credit) {
        let is_current = |line: &&Line| line.is_live() || line.ended_with_entry;
        let lines: Vec<LineId> = self[slot].lines.iter().filter(is_current).map(|line| line.id).collect();
        let has_served = self[slot].has_served;
        self.credit(slot, credit, |item| {
            (has_served && is_outdated(item)) || item.line.is_some_and(|id| lines.contains(&id))
        });
    }

    pub fn credit_line(&mut self, slot: Slot, line: LineId, credit: Credit) {
        self.credit(slot, credit, |item| item.line == Some(line));
    }

    /// Credits the days still billed at a quantity or price that no longer holds.
    pub fn credit_changed_terms(&mut self, slot: Slot, only: Option<LineId>) {
        let returning = self[slot].live_lines().filter(|line| only.is_none_or(|only| only == line.id));
        let terms: Vec<_> = returning.map(|line| (line.id, (line.terms.quantity, line.terms.unit_price))).collect();
        self.credit(slot, Credit::Prorated, |item| {
            let differs = |(id, now): &(LineId, _)| item.line == Some(*id) && (item.quantity, item.unit_price) != *now;
            is_outdated(item) || terms.iter().any(differs)
        });
    }

    /// Takes a line's billed days away: credited now if it is in service, else when it returns.
    pub fn release_line(&mut self, slot: Slot, line: LineId) {
        if self.is_prorating(slot) {
            return self.credit_line(slot, line, Credit::Prorated);
        }
        let items = self.chain.invoices.iter_mut().flat_map(|invoice| &mut invoice.items);
        for item in items.filter(|item| item.line == Some(line) && item.period.end > self.chain.day) {
            if let Some(span) = &mut item.span {
                span.outdated = true;
            }
        }
    }

    fn credit(&mut self, slot: Slot, credit: Credit, which: impl Fn(&Item) -> bool) {
        let day = self.day();
        let from = match credit {
            Credit::None => return,
            Credit::Prorated => day,
            Credit::Full => {
                self.periods(slot).and_then(|periods| periods.holding(day)).map_or(day, |period| period.start)
            }
        };
        self.credit_from(slot, from, which);
    }

    pub fn credit_from(&mut self, slot: Slot, from: Date, which: impl Fn(&Item) -> bool) {
        let (day, order) = (self.day(), self.cause);
        let mut credits = Vec::new();
        for invoice in &mut self.chain.invoices {
            let (id, is_untaxed) = (invoice.id, invoice.is_tax_refunded());
            for item in invoice.items.iter_mut().filter(|item| item.period.end > day && which(item)) {
                let tax_rate = if is_untaxed { Percent::ZERO } else { item.tax_rate };
                credits.extend(item.credit_from(from).map(|credit| Item {
                    tax_rate,
                    order,
                    credits: Some(id),
                    ..credit
                }));
            }
        }
        for item in credits {
            self.add_item(slot, item);
        }
    }

    /// A full credit is held to the rules for granting what it would give today.
    pub fn ask_for_credit(&mut self, slot: Slot, line: Option<LineId>, credit: Credit) {
        if credit != Credit::Full || self.ctx.catalog.approval_rules.is_empty() {
            return;
        }
        let mut trial = self.clone();
        match line {
            Some(line) => trial.credit_line(slot, line, credit),
            None => trial.credit_entry(slot, credit),
        }
        let bill = trial.bills.iter().find(|bill| bill.slot == slot).and_then(|bill| trial.chain.invoice(bill.invoice));
        let amount =
            bill.map_or(Money::ZERO, |bill| -bill.taxes().iter().map(|rate| rate.net + rate.tax).sum::<Money>());
        self.asks.push(Ask::sum(ApprovalOn::GrantCredit, &self[slot], amount));
    }
}

fn is_outdated(item: &Item) -> bool {
    item.span.is_some_and(|span| span.outdated)
}
