//! Ways to end what is due on an invoice, and to correct one.

use super::fields::card_token;
use crate::{
    billing::{Adjustment, AdjustmentKind, Invoice, InvoiceKind, InvoiceStatus, Payment, PaymentStatus, PostingKind},
    calendar::show,
    catalog::ApprovalOn,
    lifecycle::{
        EventKind, Phase,
        approval::Ask,
        history::Happening,
        input::Input,
        money::Movement,
        work::{Slot, Work},
    },
    money::Money,
    refusal::{Refusal, Ruling},
};

impl Work<'_> {
    pub fn ask_about(&mut self, at: usize, on: ApprovalOn, amount: Money) {
        self.asks.push(Ask::sum(on, &self[self.slot(self.chain.invoices[at].entry)], amount));
        let offer = self[self.current()].offer.clone();
        self.asks.iter_mut().for_each(|ask| ask.offers.push(offer.clone()));
    }

    pub fn pay(&mut self, at: usize, input: Input) -> Ruling {
        // After a change of owner, the card on file is never used again.
        let holder = &self[self.holder(at)];
        let own = holder.card_token().filter(|_| holder.phase != Phase::Replaced).map(str::to_owned);
        let token = match (input.text("token")?, own) {
            (None, Some(own)) => own,
            (given, _) => card_token(given)?,
        };
        self.try_card(at, token);
        Ok(())
    }

    pub fn record_payment(&mut self, at: usize, input: Input) -> Ruling {
        let (due, currency, day) = (self.chain.invoices[at].due(), self.chain.currency, self.day());
        let (amount, date) = (input.sum("amount", currency)?.unwrap_or(due), input.date("date")?.unwrap_or(day));
        if amount > due {
            return Err(Refusal::invalid("amount", format!("Only {} is due.", currency.show(due))));
        }
        if date > day {
            return Err(Refusal::invalid("date", format!("{} is still to come.", show(date))));
        }
        self.ask_about(at, ApprovalOn::RecordPayment, amount);
        let payment =
            Payment { date, reference: input.text("reference")?, ..self.new_payment(amount, PaymentStatus::Recorded) };
        self.chain.invoices[at].payments.push(payment);
        self.receive(at, amount, EventKind::PaymentRecorded);
        Ok(())
    }

    /// Undoes the latest recorded payment. An invoice past its due date is overdue from today, so that mending a slip
    /// does not cut service off at once.
    pub fn reverse_payment(&mut self, at: usize, input: Input) -> Ruling {
        let day = self.day();
        let invoice = &mut self.chain.invoices[at];
        if !invoice.is_open() {
            invoice.overdue_from = (invoice.due_date < day).then_some(day);
        }
        let latest = invoice.payments.iter_mut().rfind(|payment| payment.status == PaymentStatus::Recorded);
        let payment = latest.expect("the permission table found a recorded payment");
        payment.status = PaymentStatus::Reversed;
        let amount = payment.amount;
        self.ask_about(at, ApprovalOn::ReversePayment, amount);
        self.unreceive(at, amount);
        self.record_on(at, Happening::of(EventKind::PaymentReversed).amount(amount).note(input.text("note")?));
        Ok(())
    }

    pub fn void(&mut self, at: usize, input: Input) -> Ruling {
        self.ask_about(at, ApprovalOn::Void, self.chain.invoices[at].total());
        self.void_invoice(at, Money::ZERO, input.text("note")?);
        Ok(())
    }

    /// Voids the open invoices of an entry that never gave service. What was credited of their charges lapses.
    pub fn void_what_was_never_served(&mut self, slot: Slot) {
        let open = self.open_invoices(slot);
        let unmatched_credit = |invoice: &Invoice| {
            let own_credits = invoice.items.iter().filter(|item| item.is_credit());
            invoice.with_tax(invoice.credited())
                + own_credits.map(|item| item.amount + item.tax_rate.of(item.amount)).sum()
        };
        let lapsing: Money = open.iter().map(|&at| unmatched_credit(&self.chain.invoices[at])).sum();
        for &at in &open {
            self.void_invoice(at, if open.last() == Some(&at) { lapsing } else { Money::ZERO }, None);
        }
    }

    fn void_invoice(&mut self, at: usize, lapsing: Money, note: Option<String>) {
        let invoice = &mut self.chain.invoices[at];
        let (taxes, total, is_taxed_here) = (invoice.taxes(), invoice.total(), invoice.kind == InvoiceKind::Issued);
        let received = invoice.paid + std::mem::take(&mut invoice.credit_applied);
        let standing = invoice.adjustments.iter().filter(|doc| doc.stands());
        let (gone, tax_gone) =
            standing.fold((Money::ZERO, Money::ZERO), |(sum, tax), doc| (sum + doc.from_worth, tax + doc.tax));
        let charge_rate = invoice.charge_rate();
        invoice.lower_spans(None, total, total);
        self.close_invoice(at, InvoiceStatus::Void);
        for rate in taxes {
            let gross = rate.net + rate.tax;
            let tax = if rate.rate == charge_rate { rate.tax - tax_gone } else { rate.tax };
            let tax = if is_taxed_here { -tax } else { Money::ZERO };
            self.post_on(at, Movement::of(PostingKind::Voided, gross).receivable(-gross).tax(tax, rate.rate));
        }
        let returned = (received - gone).max(Money::ZERO);
        self.post_on(at, Movement::of(PostingKind::VoidReturned, received).receivable(received).balance(returned));
        let lapsing = lapsing.clamp(Money::ZERO, self[self.purse(at)].balance);
        self.post_on(at, Movement::of(PostingKind::CreditLapsed, lapsing).balance(-lapsing));
        self.record_on(at, Happening::of(EventKind::InvoiceVoided).amount(total).note(note));
    }

    /// What is written off was never paid, so it earns no credit later.
    pub fn write_off(&mut self, at: usize, input: Input) -> Ruling {
        let (invoice, note) = (&self.chain.invoices[at], input.text("note")?);
        let (amount, worth) = (invoice.due(), invoice.worth());
        let tax = invoice.tax_within(amount);
        self.ask_about(at, ApprovalOn::WriteOff, amount);
        let document = self.new_adjustment(AdjustmentKind::WriteOff, amount, note.clone());
        let invoice = &mut self.chain.invoices[at];
        invoice.lower_spans(None, amount, worth);
        invoice.adjustments.push(Adjustment { tax, from_worth: amount.min(worth), ..document });
        self.close_invoice(at, InvoiceStatus::WrittenOff);
        self.post_on(at, Movement::of(PostingKind::WrittenOff, amount).receivable(-amount));
        self.record_on(at, Happening::of(EventKind::InvoiceWrittenOff).amount(amount).note(note));
        Ok(())
    }

    /// The new invoice takes over the payments, the billed days and the debt. The old one keeps only its items.
    pub fn reissue(&mut self, at: usize) -> Ruling {
        let holder = self.holder(at);
        let Invoice { id, date, seller, .. } = self.blank_invoice(holder);
        let buyer = self.buyer(holder);
        let old = &mut self.chain.invoices[at];
        let (old_id, due) = (old.id, old.due());
        let new = Invoice {
            id,
            number: None,
            date,
            seller,
            buyer,
            renews_from: None,
            reissue_of: Some(old_id),
            ..old.clone()
        };
        (old.status, old.reissued_as) = (InvoiceStatus::Reissued, Some(id));
        (old.paid, old.credit_applied) = (Money::ZERO, Money::ZERO);
        // It leaves play, so nothing could clear this if its period were credited and billed again.
        old.renews_from = None;
        old.payments.clear();
        old.items.iter_mut().for_each(|item| item.span = None);
        self.chain.invoices.push(new);
        let new = self.chain.invoices.len() - 1;
        if self[holder].awaited_invoice == Some(old_id) {
            self[holder].awaited_invoice = Some(id);
        }
        self.post_on(at, Movement::of(PostingKind::Moved, due).receivable(-due));
        self.post_on(new, Movement::of(PostingKind::Moved, due).receivable(due));
        self.record_on(new, Happening::of(EventKind::InvoiceReissued).amount(self.chain.invoices[new].total()));
        Ok(())
    }
}
