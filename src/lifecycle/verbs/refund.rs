//! Giving money back, and never the same money twice.

use super::Ending;
use crate::{
    billing::{Adjustment, AdjustmentKind, AdjustmentState, Invoice, PaymentStatus, Portion, PostingKind},
    catalog::ApprovalOn,
    ids::{AdjustmentId, LineId},
    lifecycle::{
        Call, EmailKind, EventKind, LineState, approval::Ask, history::Happening, input::Input, money::Movement,
        work::Work,
    },
    money::Money,
    refusal::{Refusal, Ruling},
    text::excerpt,
};

impl Work<'_> {
    pub fn new_adjustment(&mut self, kind: AdjustmentKind, amount: Money, note: Option<String>) -> Adjustment {
        self.chain.counters.adjustment += 1;
        Adjustment {
            id: AdjustmentId(self.chain.counters.adjustment),
            number: None,
            kind,
            state: AdjustmentState::Done,
            date: self.day(),
            amount,
            tax: Money::ZERO,
            from_worth: Money::ZERO,
            from_balance: Money::ZERO,
            line_key: None,
            note,
            portions: Vec::new(),
        }
    }

    pub fn refund(&mut self, at: usize, input: Input) -> Ruling {
        let (invoice, currency) = (&self.chain.invoices[at], self.chain.currency);
        let (key, from_credit, terminate) =
            (input.text("line")?, input.is_set("from_credit")?, input.is_set("terminate")?);
        let line = key.as_deref().map(|key| charged_line(invoice, key, from_credit)).transpose()?;
        let (worth, cap) = match &key {
            _ if from_credit => (self[self.purse(at)].balance, "the credit balance"),
            Some(key) => (invoice.line_worth(key), "what that line is still worth"),
            None => (invoice.worth(), "what the invoice is still worth"),
        };
        let (most, cap) =
            if invoice.money_left() < worth { (invoice.money_left(), "the money left") } else { (worth, cap) };
        let amount = input.sum("amount", currency)?.unwrap_or(most);
        if amount > most || amount.is_zero() {
            return Err(Refusal::invalid("amount", format!("At most {} can be refunded: {cap}.", currency.show(most))));
        }
        let tax = invoice.tax_within(amount);
        let mut document = self.new_adjustment(AdjustmentKind::Refund, amount, input.text("note")?);
        if from_credit {
            document.from_balance = amount;
        } else {
            (document.tax, document.from_worth, document.line_key) = (tax, amount, key.clone());
            self.chain.invoices[at].lower_spans(key.as_deref(), amount, worth);
        }
        self.pay_back(at, document, EventKind::Refunded);
        if terminate {
            let day = self.day();
            self.chain.invoices[at].end_worthless_spans(key.as_deref(), day);
            self.terminate_for_refund(line, amount == most);
        }
        Ok(())
    }

    pub fn refund_tax(&mut self, at: usize, input: Input) -> Ruling {
        let tax = self.chain.invoices[at].tax;
        let document = self.new_adjustment(AdjustmentKind::TaxRefund, tax, input.text("note")?);
        self.pay_back(at, Adjustment { tax, ..document }, EventKind::TaxRefunded);
        Ok(())
    }

    /// Takes the refund out of the latest payments first. What came by card goes back through the gateway.
    fn pay_back(&mut self, at: usize, mut document: Adjustment, event: EventKind) {
        let Adjustment { id, amount, tax, from_balance, .. } = document;
        self.ask_about(at, ApprovalOn::Refund, amount);
        let invoice = &mut self.chain.invoices[at];
        let (rate, mut owing) = (invoice.charge_rate(), amount);
        for payment in invoice.payments.iter_mut().rev() {
            let amount = owing.min(payment.left());
            if !amount.is_positive() {
                continue;
            }
            owing -= amount;
            payment.refunded += amount;
            document.portions.push(Portion { payment: payment.id, amount });
            if payment.status == PaymentStatus::Captured {
                document.state = AdjustmentState::Pending;
                self.effects.calls.push(Call::Refund {
                    invoice: invoice.id,
                    attempt: payment.attempt,
                    adjustment: id,
                    amount,
                });
            }
        }
        let happening = Happening::of(event).amount(amount).note(document.note.clone());
        invoice.adjustments.push(document);
        self.post_on(at, Movement::of(PostingKind::Refunded, amount).balance(-from_balance).tax(-tax, rate));
        self.record_on(at, happening);
        self.email_about(at, EmailKind::Refund, Some(id));
    }

    fn terminate_for_refund(&mut self, line: Option<LineId>, is_full: bool) {
        let slot = self.current();
        if self[slot].phase.has_ended() {
            return;
        }
        if let Some(id) = line {
            let Some(line) = self[slot].lines.iter().position(|line| line.id == id && line.is_live()) else { return };
            self.ask_if_last_line(slot, line, ApprovalOn::Cancel);
            self.take_line_out(slot, line, LineState::Deactivated, "refund", None);
        } else {
            self.asks.push(Ask::loss(ApprovalOn::Cancel, &self[slot]));
            self.end(slot, Ending { keeps_lines: is_full, ..Ending::new(self.phase_after_cancel(slot), "refund") });
        }
        if line.is_some() || !is_full {
            self.email(slot, EmailKind::Cancel);
        }
    }

    /// A refund that fails is reversed by a new document. Whatever it ended stays ended.
    pub fn refund_answered(&mut self, id: AdjustmentId, succeeded: bool) {
        let is_it = |doc: &Adjustment| doc.id == id && doc.is_refund() && doc.stands();
        let mut invoices = self.chain.invoices.iter().enumerate();
        let found = invoices.find_map(|(at, invoice)| Some((at, invoice.adjustments.iter().position(is_it)?)));
        let Some((at, position)) = found else { return };
        let refund = &mut self.chain.invoices[at].adjustments[position];
        refund.state = if succeeded { AdjustmentState::Done } else { AdjustmentState::Undone };
        if succeeded {
            return;
        }
        let refund = refund.clone();
        let reversal = self.new_adjustment(AdjustmentKind::RefundReversal, refund.amount, None);
        let invoice = &mut self.chain.invoices[at];
        for portion in &refund.portions {
            let payment = invoice.payments.iter_mut().find(|payment| payment.id == portion.payment);
            payment.into_iter().for_each(|payment| payment.refunded -= portion.amount);
        }
        invoice.adjustments.push(Adjustment { tax: refund.tax, line_key: refund.line_key.clone(), ..reversal });
        self.restore_worth(at, &refund, PostingKind::RefundFailed);
        self.record_on(at, Happening::of(EventKind::RefundFailed).amount(refund.amount));
    }

    /// Gives back what an undone document took from the spans and the balance.
    pub fn restore_worth(&mut self, at: usize, undone: &Adjustment, kind: PostingKind) {
        let invoice = &mut self.chain.invoices[at];
        let mut to_balance = undone.from_balance;
        if invoice.status == crate::billing::InvoiceStatus::Void {
            to_balance += undone.from_worth;
        } else {
            invoice.raise_spans(undone.line_key.as_deref(), undone.from_worth);
        }
        let rate = invoice.charge_rate();
        self.post_on(at, Movement::of(kind, undone.amount).balance(to_balance).tax(undone.tax, rate));
    }
}

fn charged_line(invoice: &Invoice, key: &str, from_credit: bool) -> Ruling<LineId> {
    if from_credit {
        return Err(Refusal::invalid("line", "A refund from the balance belongs to no line."));
    }
    let charge = invoice.items.iter().rfind(|item| !item.is_credit() && item.line_key.as_deref() == Some(key));
    let unknown = || Refusal::invalid("line", format!("The invoice charges no line “{}”.", excerpt(key)));
    charge.and_then(|item| item.line).ok_or_else(unknown)
}
