//! Every kind of email: when it is sent, and what it says unless an admin rewords it.

use std::{fmt, str::FromStr};

use super::Wording;
use crate::{
    lifecycle::{EmailKind, EventKind},
    refusal::Refusal,
    wording::email_name,
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Topic {
    Customer(EmailKind),
    ApprovalWaiting,
    ApprovalDecided,
}

/// What is switched off: a kind after one type of event, or (`None`) after every one.
#[derive(Clone, Debug, Default)]
pub struct Switches(pub Vec<(Topic, Option<EventKind>)>);

impl Switches {
    pub fn is_on(&self, topic: Topic) -> bool {
        !self.0.contains(&(topic, None))
    }

    /// Another event may come between an email and its reason, as when the balance pays part of a new invoice. That
    /// counts as the usual one.
    pub fn allow(&self, topic: Topic, cause: EventKind) -> bool {
        let cause = if topic.causes().contains(&cause) { cause } else { topic.causes()[0] };
        self.is_on(topic) && !self.0.contains(&(topic, Some(cause)))
    }

    pub fn off_after(&self, topic: Topic) -> Vec<EventKind> {
        self.0.iter().filter(|(off, _)| *off == topic).filter_map(|(_, cause)| *cause).collect()
    }
}

impl Topic {
    pub fn all() -> impl Iterator<Item = Self> {
        EmailKind::ALL.iter().copied().map(Self::Customer).chain([Self::ApprovalWaiting, Self::ApprovalDecided])
    }

    pub fn as_str(self) -> &'static str {
        match self {
            Self::Customer(kind) => kind.as_str(),
            Self::ApprovalWaiting => "approval_waiting",
            Self::ApprovalDecided => "approval_decided",
        }
    }

    pub fn name(self) -> String {
        match self {
            Self::Customer(kind) => email_name(kind),
            _ => crate::words::label(self.as_str()),
        }
    }

    pub fn when(self) -> &'static str {
        use EmailKind::*;
        match self {
            Self::ApprovalWaiting => "A request waits for an approver",
            Self::ApprovalDecided => "A request ends, to the person who made it",
            Self::Customer(Receipt) => "A payment settles an invoice",
            Self::Customer(OrderConfirmation) => "A first invoice waits for a transfer",
            Self::Customer(Invoice) => "Any other invoice is left to be paid offline, or is sent again",
            Self::Customer(PaymentDeclined) => "A card fails for a first invoice",
            Self::Customer(Authenticate) => "A card needs 3-D Secure",
            Self::Customer(Grace) => "An invoice becomes overdue",
            Self::Customer(Hold) => "Service stops for an overdue invoice",
            Self::Customer(Cancel) => "A cancel is asked for, or a subscription or line is ended",
            Self::Customer(Reinstated) => "A subscription or line is brought back",
            Self::Customer(Refund) => "Money is refunded",
            Self::Customer(Chargeback) => "A payment is charged back",
            Self::Customer(Update) => "A line is removed, with notice",
            Self::Customer(Summary) => "Staff email a subscription's details",
            Self::Customer(TrialEnding) => "A trial is about to end, if that reminder is set",
            Self::Customer(RenewalDue) => "A renewal is near, if that reminder is set",
            Self::Customer(CardExpiring) => "A card is about to expire, if that reminder is set",
        }
    }

    /// The events that it can follow, the usual one first.
    pub fn causes(self) -> &'static [EventKind] {
        use {EmailKind::*, EventKind as E};
        match self {
            Self::ApprovalWaiting => &[E::ApprovalRequested, E::StepApproved],
            Self::ApprovalDecided => &[E::RequestApproved, E::RequestRejected, E::RequestFailed, E::RequestCanceled],
            Self::Customer(Receipt) => &[E::PaymentCaptured, E::PaymentAuthorized, E::PaymentRecorded],
            Self::Customer(OrderConfirmation) => &[E::InvoiceIssued, E::PaymentMethodChanged],
            Self::Customer(Invoice) => &[E::InvoiceIssued, E::InvoiceResent, E::PaymentMethodChanged],
            Self::Customer(PaymentDeclined) => &[E::PaymentFailed],
            Self::Customer(Authenticate) => &[E::PaymentRequiresAction],
            Self::Customer(Grace) => &[E::GraceBegan],
            Self::Customer(Hold) => &[E::HoldBegan],
            Self::Customer(Cancel) => {
                &[E::CancelScheduled, E::Canceled, E::Deactivated, E::Closed, E::LineDeactivated, E::LineFinished]
            }
            Self::Customer(Reinstated) => &[E::Reactivated, E::CancelDropped, E::LineReinstated],
            Self::Customer(Refund) => &[E::Refunded, E::TaxRefunded],
            Self::Customer(Chargeback) => &[E::ChargedBack],
            Self::Customer(Update) => &[E::LineRemoved],
            Self::Customer(Summary) => &[E::SummaryEmailed],
            Self::Customer(TrialEnding | RenewalDue | CardExpiring) => &[E::ReminderSent],
        }
    }

    pub fn placeholders(self) -> Vec<&'static str> {
        use EmailKind::*;
        let own: &[&str] = match self {
            Self::ApprovalWaiting => return vec!["company", "request", "requester"],
            Self::ApprovalDecided => return vec!["company", "request", "requester", "outcome"],
            Self::Customer(Receipt | Refund | Chargeback) => &["invoice", "amount"],
            Self::Customer(OrderConfirmation | Invoice | PaymentDeclined | Authenticate | Grace | Hold) => {
                &["invoice", "amount", "due_date"]
            }
            Self::Customer(Cancel | Reinstated | Update) => &["what_happened"],
            Self::Customer(Summary) => &[],
            Self::Customer(TrialEnding | RenewalDue) => &["date"],
            Self::Customer(CardExpiring) => &["date", "card"],
        };
        [&["company", "customer", "subscription", "offer"], own].concat()
    }

    pub fn built_in_wording(self) -> Wording {
        let (subject, body) = match self {
            Self::ApprovalWaiting => ("To approve: {request}", "{requester} asks for your approval.\n\n{request}"),
            Self::ApprovalDecided => ("Request {outcome}: {request}", "Your request was {outcome}.\n\n{request}"),
            Self::Customer(kind) => to_a_customer(kind),
        };
        let greeting = if matches!(self, Self::Customer(_)) { "Hello {customer},\n\n" } else { "" };
        Wording { subject: subject.to_owned(), body: format!("{greeting}{body}") }
    }
}

fn to_a_customer(kind: EmailKind) -> (&'static str, &'static str) {
    use EmailKind::*;
    match kind {
        Receipt => {
            ("Receipt for invoice {invoice}", "Thank you. We received {amount}, which settles invoice {invoice}.")
        }
        OrderConfirmation => (
            "Your order for {offer}",
            "Thank you for your order. {offer} starts as soon as your payment of {amount} arrives. \
             Please pay by {due_date}.",
        ),
        Invoice => ("Your invoice {invoice}", "Here is invoice {invoice} for {offer}."),
        PaymentDeclined => (
            "Your card was declined",
            "We could not charge {amount} to your card, so {offer} has not started. It starts once invoice {invoice} \
             is paid.",
        ),
        Authenticate => (
            "Please confirm your payment of {amount}",
            "Your bank asks you to confirm the payment of {amount} for invoice {invoice}. Until you do, it is unpaid.",
        ),
        Grace => (
            "Invoice {invoice} is overdue",
            "We have not received {amount} for invoice {invoice}, which was due on {due_date}. {offer} goes on for \
             now. Please pay soon, so that it is not interrupted.",
        ),
        Hold => (
            "{offer} is on hold",
            "Invoice {invoice} is still unpaid, so {offer} is on hold. It returns once all that is overdue is paid.",
        ),
        Cancel => ("Cancellation for {offer}", "{what_happened}\n\nThank you for having been with us."),
        Reinstated => ("Welcome back to {offer}", "{what_happened}"),
        Refund => (
            "Your refund of {amount}",
            "We are refunding {amount} for invoice {invoice}. It can take some days to arrive.",
        ),
        Chargeback => (
            "Your payment for invoice {invoice} was charged back",
            "Your bank has taken back {amount} that was paid for invoice {invoice}. If you did not intend this, please \
             get in touch.",
        ),
        Update => ("A change to {offer}", "{what_happened}"),
        Summary => ("Your subscription {subscription}", "Here are the details of your subscription to {offer}."),
        TrialEnding => ("Your trial of {offer} ends on {date}", "Your trial of {offer} ends on {date}."),
        RenewalDue => ("{offer} renews on {date}", "Your subscription to {offer} renews on {date}."),
        CardExpiring => (
            "Your card expires soon",
            "The card that pays for {offer} ({card}) works until {date}. Please give us a new one before then.",
        ),
    }
}

impl fmt::Display for Topic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl FromStr for Topic {
    type Err = Refusal;

    fn from_str(word: &str) -> Result<Self, Refusal> {
        Self::all()
            .find(|topic| topic.as_str() == word)
            .ok_or_else(|| Refusal::not_found("There is no such kind of email."))
    }
}
