//! Carries a proposal out: once, and only as it was previewed.

use std::cell::RefCell;

use super::{
    Behind, Proposal, Reply,
    forecast::{Forecast, Mailing},
};
use crate::{
    auth::tokens,
    billing::{Invoice, InvoiceStatus, PaymentStatus},
    error::Result,
    lifecycle::{self, Action, Chain, Command, RequestState, Target},
    money::Currency,
    refusal::{Refusal, Ruling},
    service::{self, Decision, Once, Receipt, Safeguards, Task},
    store::{
        Db,
        chains::{self, Page},
    },
    web::{Form, Visit, subscription},
};

const MOST_INVOICES_TOLD: i64 = 3;

pub fn carry_out(visit: &Visit, proposal: &Proposal, typed: &Form) -> Result<Reply> {
    if !typed.has("nonce") {
        return Err(Refusal::stale("Nothing is saved yet. Check what will happen, then confirm.").into());
    }
    let (seen, deed) = (typed.get("seen"), RefCell::new(String::new()));
    let mailing = visit.app.store.read(|db| Mailing::load(db, visit))?;
    let guard = |decision: &Decision| -> Ruling {
        let outcome = lifecycle::assume_payments_succeed(decision.outcome.clone(), decision.ctx);
        let forecast = Forecast::of(proposal.action, decision.before, &outcome, decision.ctx, &mailing);
        forecast.check_seen(seen)?;
        deed.replace(forecast.deed);
        Ok(())
    };
    // Each showing of the form has a nonce of its own, so this key repeats only when one form is sent twice.
    let key = format!("portal-{}", tokens::digest(&format!("{} {seen}", typed.get("nonce"))));
    let once = Some(Once { key, fingerprint: proposal.frame.address.clone() });
    let receipt = service::perform(&visit.app, &proposal.task, Safeguards { guard: Some(&guard), once })?;
    let deed = if receipt.repeated { "That is done, and was done only once.".to_owned() } else { deed.take() };
    visit.app.store.read(|db| report(db, proposal, &receipt, deed))
}

fn report(db: &mut Db, proposal: &Proposal, receipt: &Receipt, deed: String) -> Result<Reply> {
    let mut chain = chains::load(db, &[receipt.chain])?.remove(0);
    let issued = chains::invoices(db, receipt.chain, Page::oldest(Some(receipt.invoices_after.0), MOST_INVOICES_TOLD))?;
    let (mut sentences, mut went_well) = (vec![deed], !issued.iter().any(card_did_not_pay));
    if let Task::Act { command: Command { target: Target::Invoice(id), action: Action::Pay, .. }, .. } = proposal.task {
        // The deed was worded before the card had answered.
        chains::load_also(db, &mut chain, chains::Named::Invoice(id))?;
        went_well &= !chain.invoice(id).is_some_and(card_did_not_pay);
        sentences = Vec::from_iter(chain.invoice(id).map(|invoice| invoice_news(chain.currency, invoice)));
    }
    sentences.extend(issued.iter().map(|invoice| invoice_news(chain.currency, invoice)));
    if let Some(id) = receipt.request {
        chains::load_also(db, &mut chain, chains::Named::Request(id))?;
        sentences.extend(request_news(&chain, receipt));
        went_well &= chain.request(id).is_none_or(|request| request.failure.is_none());
    }
    let address = match &proposal.frame.behind {
        Behind::Invoice(_) => proposal.frame.behind.address(),
        _ => subscription::address(chain.successor(receipt.entry)),
    };
    Ok(Reply::Done { address, message: sentences.join(" "), went_well })
}

fn card_did_not_pay(invoice: &Invoice) -> bool {
    invoice.is_open() && invoice.last_attempt_on.is_some()
}

fn invoice_news(currency: Currency, invoice: &Invoice) -> String {
    let (number, total) = (invoice.number.as_deref().unwrap_or_default(), currency.show(invoice.total().abs()));
    let state = match (invoice.status, invoice.payments.last().map(|payment| payment.status)) {
        (InvoiceStatus::CreditNote, _) => return format!("Credit note {number} put {total} on the balance."),
        (InvoiceStatus::Open, Some(PaymentStatus::Failed)) => "is unpaid: the card was declined".to_owned(),
        (InvoiceStatus::Open, Some(PaymentStatus::RequiresAction)) => "waits for the customer’s 3-D Secure".to_owned(),
        (InvoiceStatus::Open, Some(PaymentStatus::Pending)) => "waits for the gateway’s answer".to_owned(),
        (status, _) => format!("is {}", status.label().to_lowercase()),
    };
    format!("Invoice {number} for {total} {state}.")
}

fn request_news(chain: &Chain, receipt: &Receipt) -> Option<String> {
    let request = chain.request(receipt.request?)?;
    match request.state {
        RequestState::Waiting => Some(format!("Nothing changes until {} is approved.", request.number?)),
        _ => request.failure.clone(),
    }
}
