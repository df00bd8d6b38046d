//! What an invoice can still give back, so that no money returns twice.

use super::{AdjustmentKind, Invoice, InvoiceStatus, Item, Payment};
use crate::{
    calendar::Date,
    money::{Money, Percent},
};

impl Invoice {
    /// Captured or recorded, and not yet given back.
    pub fn money_left(&self) -> Money {
        self.payments.iter().map(Payment::left).sum()
    }

    pub fn is_tax_refunded(&self) -> bool {
        self.adjustments.iter().any(|doc| doc.kind == AdjustmentKind::TaxRefund && doc.stands())
    }

    pub fn holds_a_credit(&self) -> bool {
        self.items.iter().any(Item::is_credit)
    }

    /// What later invoices have credited of its charges, before tax.
    pub fn credited(&self) -> Money {
        self.items.iter().filter_map(|item| item.span).map(|span| span.credited).sum()
    }

    /// The tax that is still on its charges, which all have one rate.
    pub fn charge_rate(&self) -> Percent {
        let charge = self.items.iter().find(|item| !item.is_credit() && !self.is_tax_refunded());
        charge.map_or(Percent::ZERO, |item| item.tax_rate)
    }

    pub fn with_tax(&self, net: Money) -> Money {
        net + self.charge_rate().of(net)
    }

    /// Its charges less their credits, with tax, less what refunds and the like took of that.
    pub fn worth(&self) -> Money {
        self.worth_of(None)
    }

    pub fn line_worth(&self, key: &str) -> Money {
        let worth = self.worth_of(Some(key)).min(self.worth());
        let lowered_as_a_whole =
            self.adjustments.iter().any(|doc| doc.stands() && doc.line_key.is_none() && doc.from_worth.is_positive());
        if !lowered_as_a_whole {
            return worth;
        }
        // Only the spans know this line's share of that.
        worth.min(self.with_tax(self.charges(Some(key)).filter_map(|item| item.span).map(|span| span.amount).sum()))
    }

    fn worth_of(&self, key: Option<&str>) -> Money {
        if self.status == InvoiceStatus::Void {
            return Money::ZERO;
        }
        let net = self.charges(key).filter_map(|item| Some(item.amount - item.span?.credited)).sum();
        let taken =
            self.adjustments.iter().filter(|doc| doc.stands() && (key.is_none() || doc.line_key.as_deref() == key));
        (self.with_tax(net) - taken.map(|doc| doc.from_worth).sum()).max(Money::ZERO)
    }

    fn charges(&self, key: Option<&str>) -> impl Iterator<Item = &Item> {
        self.items.iter().filter(move |item| item.span.is_some() && (key.is_none() || item.line_key.as_deref() == key))
    }

    /// Lowers the spans, or one line's, by `taken ÷ worth`.
    pub fn lower_spans(&mut self, key: Option<&str>, taken: Money, worth: Money) {
        if !taken.is_positive() {
            return;
        }
        let items = self.items.iter_mut().filter(|item| key.is_none() || item.line_key.as_deref() == key);
        for span in items.filter_map(|item| item.span.as_mut()) {
            span.amount = if taken >= worth { Money::ZERO } else { span.amount.share((worth - taken).0, worth.0) };
        }
    }

    /// Gives `returned` (with tax) back to the spans, or one line's, in proportion to what each has lost.
    pub fn raise_spans(&mut self, key: Option<&str>, returned: Money) {
        let lost = |item: &Item| item.span.map_or(Money::ZERO, |span| item.amount - span.credited - span.amount);
        let all_lost = self.with_tax(self.charges(key).map(lost).sum());
        if !all_lost.is_positive() {
            return;
        }
        for item in self.items.iter_mut().filter(|item| key.is_none() || item.line_key.as_deref() == key) {
            let regained = lost(item).share(returned.min(all_lost).0, all_lost.0);
            if let Some(span) = &mut item.span {
                span.amount += regained;
            }
        }
    }

    /// Ends on `day` the spans that are worth nothing, so that a return to service is charged.
    pub fn end_worthless_spans(&mut self, key: Option<&str>, day: Date) {
        for item in self.items.iter_mut().filter(|item| key.is_none() || item.line_key.as_deref() == key) {
            if let Some(span) = item.span.as_mut().filter(|span| span.amount.is_zero()) {
                span.end = span.end.min(day).max(item.days.start);
            }
        }
    }

    /// The tax inside `amount`. It is counted on the running sum, so that the parts never add up to more than the whole.
    pub fn tax_within(&self, amount: Money) -> Money {
        let rate = i64::from(self.charge_rate().0);
        let inside = |gross: Money| gross.share(rate, Percent::WHOLE + rate);
        let earlier: Money = self.adjustments.iter().filter(|doc| doc.stands()).map(|doc| doc.from_worth).sum();
        inside(earlier + amount) - inside(earlier)
    }
}
