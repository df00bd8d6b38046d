//! Turning days of service into charges. A day that a line's spans already cover is never charged.

use crate::{
    billing::{Item, ItemKind, Span, charge_for},
    calendar::{Anchor, Date, Days, add_days},
    ids::LineId,
    lifecycle::{
        Credit, Phase, Renewal,
        work::{Owed, Slot, Work},
    },
    money::{Money, Percent},
};

impl Work<'_> {
    /// Whether a change of terms is charged and credited now. Out of service, the return does that.
    pub fn is_prorating(&self, slot: Slot) -> bool {
        let is_billed = self[slot].is_billing() || self[slot].phase == Phase::AwaitingPayment;
        is_billed && self.owes(slot).is_none()
    }

    /// Charges a line from today to the end of the billed time.
    pub fn charge_billed_time(&mut self, slot: Slot, line: usize) {
        if let Some(end) = self[slot].billed_until {
            self.charge(slot, line, Days::new(self.day(), end));
        }
    }

    pub fn charge_live_lines(&mut self, slot: Slot, days: Days) {
        for line in 0..self[slot].lines.len() {
            if self[slot].lines[line].is_live() {
                self.charge(slot, line, days);
            }
        }
    }

    fn charge(&mut self, slot: Slot, line: usize, days: Days) {
        let entry = &self[slot];
        let (Some(periods), Some(start)) = (self.periods(slot), entry.first_billable(self.ctx.catalog, days.start))
        else {
            return;
        };
        let days = Days::new(start, days.end).cut_at(entry.end_date).cut_at(entry.lines[line].terms.end_date);
        for gap in self.unbilled(entry.lines[line].id, days) {
            for (part, period) in periods.parts(gap) {
                let discount = self.discount_in(slot, period);
                let item = self.charge_item(slot, line, part, period, discount);
                self.add_item(slot, item);
            }
        }
    }

    fn charges(&self) -> impl Iterator<Item = &Item> {
        self.chain.invoices.iter().flat_map(|invoice| &invoice.items).filter(|item| item.span.is_some())
    }

    fn unbilled(&self, line: LineId, days: Days) -> Vec<Days> {
        let own = self.charges().filter(|item| item.line == Some(line));
        let mut billed: Vec<Days> = own.filter_map(Item::billed_days).collect();
        billed.sort();
        let (mut gaps, mut from) = (Vec::new(), days.start);
        for span in billed {
            gaps.push(Days::new(from, span.start.min(days.end)));
            from = from.max(span.end);
        }
        gaps.push(Days::new(from, days.end));
        gaps.retain(|gap| !gap.is_empty());
        gaps
    }

    /// A period that was billed before keeps its discount. A new one uses up one of the campaign's, or ends it.
    fn discount_in(&mut self, slot: Slot, period: Days) -> Percent {
        let is_own = |item: &&Item| item.period == period && item.line.is_some_and(|line| self[slot].has_line(line));
        if let Some(item) = self.charges().find(is_own) {
            return item.discount;
        }
        if self[slot].campaign.as_ref().is_some_and(|campaign| campaign.periods_left == Some(0)) {
            self.end_campaign(slot);
        }
        if let Some(left) = self[slot].campaign.as_mut().and_then(|campaign| campaign.periods_left.as_mut()) {
            *left -= 1;
        }
        self.bill(slot).opens_period = true;
        self[slot].discount()
    }

    pub fn charge_item(&self, slot: Slot, line: usize, days: Days, period: Days, discount: Percent) -> Item {
        let line = &self[slot].lines[line];
        let fixed = line.terms.schedule.iter().find(|fixed| fixed.start == days.start);
        let amount = fixed.map_or(charge_for(line.terms.period_price(), discount, days, period), |fixed| fixed.amount);
        Item {
            kind: if fixed.is_some() { ItemKind::Fixed } else { ItemKind::Charge },
            line: Some(line.id),
            line_key: Some(line.key.clone()),
            product: Some(line.terms.product.clone()),
            description: self.ctx.catalog.product_name(&line.terms.product).to_owned(),
            days,
            period,
            quantity: line.terms.quantity,
            unit_price: line.terms.unit_price,
            discount,
            amount,
            tax_rate: self.tax_rate(slot),
            order: self.cause,
            credits: None,
            span: Some(Span { end: days.end, amount, credited: Money::ZERO, outdated: false }),
        }
    }

    /// Bills each unbilled period that starts by `through`, on an invoice of its own.
    pub fn bill_periods(&mut self, slot: Slot, not_before: Option<Date>, through: Date) {
        while let Some(days) = self.next_unbilled(slot, not_before).filter(|days| days.start <= through) {
            self.bill_period(slot, days);
        }
    }

    /// The days that the next period's invoice would cover.
    pub fn next_unbilled(&self, slot: Slot, not_before: Option<Date>) -> Option<Days> {
        let entry = &self[slot];
        let from = entry.first_billable(self.ctx.catalog, entry.billed_until?.max(not_before.unwrap_or(Date::MIN)))?;
        let days = self.periods(slot)?.part_from(from)?.0.cut_at(entry.end_date);
        (!days.is_empty() && entry.live_lines().any(|line| line.runs_past(days.start))).then_some(days)
    }

    pub fn bill_period(&mut self, slot: Slot, days: Days) {
        if self.bills.iter().any(|bill| bill.slot == slot && bill.renews_from.is_some()) {
            self.issue(slot);
        }
        self.charge_live_lines(slot, days);
        self.bill(slot).renews_from = Some(days.start);
        self[slot].billed_until = Some(days.end);
    }

    /// Moves the end of the billed time back to `day`, so that the periods after it can be billed again.
    pub fn cut_billed_time(&mut self, slot: Slot, day: Date) {
        let entry = self[slot].id;
        self[slot].billed_until = self[slot].billed_until.map(|end| end.min(day));
        for invoice in self.chain.invoices.iter_mut().filter(|invoice| invoice.entry == entry) {
            invoice.renews_from.take_if(|from| *from >= day);
        }
    }

    /// After the end date has moved on: a trial that it had cut short counts as billed time again.
    pub fn restore_trial(&mut self, slot: Slot) {
        let entry = &mut self[slot];
        let trial = entry.trial_end.map(|end| entry.end_date.map_or(end, |last| last.min(end)));
        entry.billed_until = entry.billed_until.max(trial);
    }

    pub fn bill_what_is_owed(&mut self, slot: Slot) {
        let Some(owed) = self.owes(slot) else { return };
        self.owed.retain(|(owing, _)| *owing != slot);
        match owed {
            Owed::Start if !self[slot].phase.has_ended() => self.bill_start(slot),
            Owed::Return { anchor_today, only } if self[slot].is_billing() => {
                self.bill_return(slot, anchor_today, only)
            }
            _ => {}
        }
    }

    fn bill_start(&mut self, slot: Slot) {
        if self[slot].trial_end.is_none() {
            self.cause = Some(self[slot].order);
            if let Some(days) = self.next_unbilled(slot, None) {
                self.bill_period(slot, days);
            }
            self.cause = None;
        }
        if self[slot].phase != Phase::AwaitingPayment {
            // A manual subscription whose trial is over expires unbilled.
            if self[slot].trial_end.is_none() || self[slot].renewal == Renewal::Automatic {
                self.bill_periods(slot, None, self.day());
            }
        } else if let Some(bill) = self.bills.iter().find(|bill| bill.slot == slot) {
            self[slot].awaited_invoice = Some(bill.invoice);
        } else {
            self.begin_service(slot);
        }
    }

    /// Bills the periods that waited for the first payment. Today's own is left to today's billing step.
    pub fn bill_backlog(&mut self, slot: Slot, started_on: Date) {
        let is_manual = self[slot].renewal == Renewal::Manual;
        self.bill_periods(slot, None, if is_manual { started_on } else { add_days(self.day(), -1) });
    }

    /// The one rule for returning to service. `only` is a line that returns while the rest ran on.
    fn bill_return(&mut self, slot: Slot, anchor_today: bool, only: Option<LineId>) {
        let day = self.day();
        if anchor_today {
            self.credit_entry(slot, Credit::Prorated);
            self.cut_billed_time(slot, day);
            let entry = &mut self[slot];
            (entry.anchor, entry.earlier_anchor, entry.billing_day) = (Some(Anchor::on(day)), None, None);
        }
        self.credit_changed_terms(slot, only);
        if only.is_none() {
            // Later periods that were credited meanwhile are billed when they come, not now.
            let is_live = |item: &&Item| self[slot].live_lines().any(|line| Some(line.id) == item.line);
            let still_billed = self.charges().filter(is_live).filter_map(Item::billed_days).map(|days| days.end).max();
            self.cut_billed_time(slot, still_billed.map_or(day, |end| end.max(day)));
        }
        let present = self.periods(slot).and_then(|periods| periods.part_from(day)).map(|(part, _)| part);
        let present = present.filter(|part| part.start == day && !self[slot].is_in_trial(day));
        self.restore_trial(slot);
        let entry = &mut self[slot];
        entry.billed_until = entry.billed_until.max(present.map(|part| part.cut_at(entry.end_date).end));
        for line in 0..self[slot].lines.len() {
            let returning = &self[slot].lines[line];
            if returning.is_live() && only.is_none_or(|only| only == returning.id) {
                self.charge_billed_time(slot, line);
            }
        }
    }
}
