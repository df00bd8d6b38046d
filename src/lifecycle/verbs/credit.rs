//! Money that belongs to no line: granted credit, and one-off charges.

use crate::{
    billing::PostingKind,
    catalog::ApprovalOn,
    lifecycle::{
        EventKind, UnbilledCharge,
        approval::Ask,
        history::Happening,
        input::{Input, Required},
        money::Movement,
        work::{Slot, Work},
    },
    limits,
    money::Money,
    refusal::{Refusal, Ruling},
};

impl Work<'_> {
    pub fn grant_credit(&mut self, slot: Slot, input: Input) -> Ruling {
        let amount = input.sum("amount", self.chain.currency).required("amount")?;
        if self[slot].balance + amount > Money(limits::AMOUNT) {
            let limit = self.chain.currency.show(Money(limits::AMOUNT));
            return Err(Refusal::invalid("amount", format!("The balance would be too large: the limit is {limit}.")));
        }
        self.asks.push(Ask::sum(ApprovalOn::GrantCredit, &self[slot], amount));
        self.post(slot, None, Movement::of(PostingKind::Granted, amount).balance(amount));
        self.record(slot, Happening::of(EventKind::CreditGranted).amount(amount).note(input.text("note")?));
        Ok(())
    }

    pub fn revoke_credit(&mut self, slot: Slot, input: Input) -> Ruling {
        let amount = input.sum("amount", self.chain.currency).required("amount")?;
        if amount > self[slot].balance {
            let left = self.chain.currency.show(self[slot].balance);
            return Err(Refusal::invalid("amount", format!("Only {left} of credit is left.")));
        }
        self.post(slot, None, Movement::of(PostingKind::Revoked, amount).balance(-amount));
        self.record(slot, Happening::of(EventKind::CreditRevoked).amount(amount).note(input.text("note")?));
        Ok(())
    }

    pub fn add_charge(&mut self, slot: Slot, input: Input) -> Ruling {
        let amount = input.sum("amount", self.chain.currency).required("amount")?;
        let description = input.text("description").required("description")?;
        let happening = Happening::of(EventKind::ChargeAdded).amount(amount).note(Some(description.clone()));
        let charge = UnbilledCharge { date: self.day(), amount, description };
        if !input.is("when", "next_invoice")? {
            self.bill_one_off(slot, charge);
        } else if self[slot].unbilled_charges.len() < limits::UNBILLED_CHARGES {
            self[slot].unbilled_charges.push(charge);
        } else {
            let limit = limits::UNBILLED_CHARGES;
            return Err(Refusal::invalid(
                "when",
                format!("Too many charges wait for the next invoice: the limit is {limit}."),
            ));
        }
        self.record(slot, happening);
        Ok(())
    }
}
