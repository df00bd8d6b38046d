//! Money that came in for an invoice, and what later took it back or ended the debt.

use crate::{
    calendar::Date,
    ids::{AdjustmentId, PaymentId},
    money::Money,
    words::words,
};

words! {
    PaymentStatus { Pending, RequiresAction, Failed, Authorized, Captured, Recorded, ChargedBack, Reversed }
}

words! {
    /// Why a card attempt failed.
    Decline {
        Declined,
        Fraud,
        CaptureFailed,
        Superseded,
        /// The gateway's minimum turned out to be higher than was thought.
        TooSmall,
        /// It never reached the gateway, and is too old to be sent now.
        NeverMade,
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Payment {
    pub id: PaymentId,
    /// The first payment of the same charge to the card. It differs from `id` only for an invoice under the gateway's
    /// minimum, which is collected together with another.
    pub attempt: PaymentId,
    pub date: Date,
    pub amount: Money,
    pub status: PaymentStatus,
    /// `None` for money received offline.
    pub token: Option<String>,
    /// Authorize now, and capture the next day.
    pub capture_later: bool,
    /// The gateway has been asked and has not answered, which holds the chain's day.
    pub in_flight: bool,
    pub decline: Option<Decline>,
    /// The gateway's id for it, or what staff typed for a transfer.
    pub reference: Option<String>,
    pub refunded: Money,
}

impl Payment {
    /// What could still be given back.
    pub fn left(&self) -> Money {
        match self.status {
            PaymentStatus::Captured | PaymentStatus::Recorded => self.amount - self.refunded,
            _ => Money::ZERO,
        }
    }

    pub fn is_unfinished(&self) -> bool {
        matches!(self.status, PaymentStatus::Pending | PaymentStatus::RequiresAction | PaymentStatus::Authorized)
    }
}

words! {
    AdjustmentKind { Refund, TaxRefund, RefundReversal, WriteOff, Chargeback }
}

words! {
    AdjustmentState {
        /// A refund that the gateway has not finished.
        Pending,
        Done,
        /// A refund that failed, or a dispute that was won.
        Undone,
    }
}

/// A numbered document that belongs to an invoice, and is not one of the invoices.
#[derive(Clone, Debug, PartialEq)]
pub struct Adjustment {
    pub id: AdjustmentId,
    /// Given by the store.
    pub number: Option<String>,
    pub kind: AdjustmentKind,
    pub state: AdjustmentState,
    pub date: Date,
    /// With tax.
    pub amount: Money,
    pub tax: Money,
    /// How much of `amount` lowered the invoice's worth.
    pub from_worth: Money,
    /// How much of `amount` came off the credit balance.
    pub from_balance: Money,
    pub line_key: Option<String>,
    pub note: Option<String>,
    /// The payments that the money came out of.
    pub portions: Vec<Portion>,
}

impl Adjustment {
    pub fn is_refund(&self) -> bool {
        matches!(self.kind, AdjustmentKind::Refund | AdjustmentKind::TaxRefund)
    }

    pub fn stands(&self) -> bool {
        self.state != AdjustmentState::Undone
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Portion {
    pub payment: PaymentId,
    pub amount: Money,
}
