//! When each invoice action is permitted.

use super::{need, refuse};
use crate::{
    billing::{Invoice, InvoiceKind, InvoiceStatus, Payment, PaymentStatus},
    lifecycle::{Action, Cards, Chain, Context},
    refusal::Ruling,
};

pub fn conditions(chain: &Chain, ctx: Context, invoice: &Invoice, action: Action) -> Ruling {
    need(invoice.status != InvoiceStatus::Reissued, "It was reissued. Act on the invoice that replaced it.")?;
    match action {
        Action::Pay => can_try_a_card(chain, ctx, invoice),
        Action::RecordPayment => is_settleable(invoice),
        Action::WriteOff => {
            is_settleable(invoice)?;
            need(!invoice.has_payment(PaymentStatus::Authorized), "A card payment of it will be captured tomorrow.")
        }
        Action::Void => {
            is_settleable(invoice)?;
            need(invoice.paid.is_zero(), "Money has been received for it. Write off the rest instead.")?;
            need(!invoice.holds_a_credit(), "It has a credit among its items. Write it off instead.")?;
            need(invoice.credited().is_zero(), "Some of its charges have been credited. Write it off instead.")
        }
        Action::Refund => has_money_left(invoice),
        Action::RefundTax => {
            need(invoice.tax.is_positive(), "It carries no tax.")?;
            let by_money = invoice.status == InvoiceStatus::Paid && invoice.credit_applied.is_zero();
            need(by_money, "It was not paid by money alone.")?;
            need(!invoice.holds_a_credit(), "It has a credit among its items.")?;
            let untouched = invoice.refunded().is_zero() && invoice.credited().is_zero();
            need(untouched, "Some of it has already been refunded or credited.")?;
            need(invoice.money_left() >= invoice.total(), "Its payment has not been captured, or was taken back.")
        }
        Action::Chargeback => {
            let captured =
                |payment: &Payment| payment.status == PaymentStatus::Captured && payment.left().is_positive();
            need(invoice.payments.iter().any(captured), "No captured card payment is left on it.")
        }
        Action::ReversePayment => {
            need(invoice.has_payment(PaymentStatus::Recorded), "No payment was recorded on it.")?;
            need(matches!(invoice.status, InvoiceStatus::Open | InvoiceStatus::Paid), "It is void or written off.")?;
            need(invoice.refunded().is_zero(), "Some of its money has been refunded.")?;
            is_not_in_flight(invoice)
        }
        Action::Reissue => {
            is_a_document(invoice)?;
            need(
                matches!(invoice.status, InvoiceStatus::Open | InvoiceStatus::Paid),
                "It is not an open or paid invoice.",
            )?;
            need(!invoice.payments.iter().any(Payment::is_unfinished), "A card payment of it is not finished.")?;
            need(invoice.adjustments.is_empty(), "A refund or another document refers to its number.")?;
            let named =
                chain.requests.iter().any(|request| request.is_waiting() && request.invoice == Some(invoice.id));
            need(!named, "A request about it waits for approval.")
        }
        Action::Resend => is_a_document(invoice),
        _ => refuse("This is not an action on an invoice."),
    }
}

fn is_a_document(invoice: &Invoice) -> Ruling {
    need(invoice.kind == InvoiceKind::Issued, "Another system issued it.")
}

fn is_not_in_flight(invoice: &Invoice) -> Ruling {
    need(!invoice.has_payment_in_flight(), "A card payment of it waits for the gateway's answer.")
}

fn is_settleable(invoice: &Invoice) -> Ruling {
    need(invoice.is_open(), "It is not open: nothing is due.")?;
    is_not_in_flight(invoice)
}

fn has_money_left(invoice: &Invoice) -> Ruling {
    match invoice.money_left().is_positive() {
        true => Ok(()),
        false if invoice.has_payment(PaymentStatus::Authorized) => refuse("Its payment will be captured tomorrow."),
        false => refuse("No captured or recorded money is left on it."),
    }
}

fn can_try_a_card(chain: &Chain, ctx: Context, invoice: &Invoice) -> Ruling {
    is_settleable(invoice)?;
    let holder = chain.holder(invoice.entry);
    need(holder.card_token().is_some(), "The subscription does not pay by card.")?;
    let Cards::On { minimum } = ctx.cards else { return refuse("No card gateway is set up.") };
    let together = chain.open_invoices(holder).filter(|other| other.id == invoice.id || other.waits_for_another());
    let enough = together.map(Invoice::due).sum::<crate::money::Money>() >= minimum(chain.currency);
    need(enough, "It is under the gateway's minimum, and will be collected with the next invoice.")
}
