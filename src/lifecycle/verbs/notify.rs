//! Emails that staff ask for.

use crate::{
    lifecycle::{
        EmailKind, EventKind,
        history::Happening,
        input::Input,
        work::{Slot, Work},
    },
    refusal::{Refusal, Ruling},
};

impl Work<'_> {
    pub fn email_summary(&mut self, slot: Slot, input: Input) -> Ruling {
        let to = self.read_recipient(slot, input)?;
        self.record(slot, EventKind::SummaryEmailed);
        self.send(slot, EmailKind::Summary, Some(to), None, None);
        Ok(())
    }

    pub fn resend(&mut self, at: usize, input: Input) -> Ruling {
        let holder = self.holder(at);
        let to = self.read_recipient(holder, input)?;
        self.record_on(at, Happening::of(EventKind::InvoiceResent));
        self.send(holder, EmailKind::Invoice, Some(to), Some(self.chain.invoices[at].id), None);
        Ok(())
    }

    fn read_recipient(&self, slot: Slot, input: Input) -> Ruling<String> {
        let to = input.text("to")?.or_else(|| self.ctx.customer(self[slot].customer).email.clone());
        to.ok_or_else(|| Refusal::invalid("to", "The customer has no email address. Give one to send it to."))
    }
}
