//! How a business wants its staff to work.

use crate::{
    money::{Currency, Percent, Threshold},
    words::words,
};

#[derive(Clone, Debug, PartialEq)]
pub struct UserStatus {
    pub code: String,
    pub name: String,
    /// The words of the statuses that it fits.
    pub statuses: Vec<String>,
    /// The codes of the labels that may follow it.
    pub next: Vec<String>,
    /// The words of the actions that it refuses.
    pub blocks: Vec<String>,
    pub retired: bool,
}

words! {
    ApprovalOn {
        New, Amendment, ChangeOffer, Transfer, Cancel, Close, GrantCredit, Refund,
        Void, RecordPayment, ReversePayment, WriteOff, Chargeback,
    }
}

impl ApprovalOn {
    /// What it is asked for, as people call it.
    pub fn title(self) -> &'static str {
        match self {
            Self::New => "New subscription",
            Self::Amendment => "Amendment",
            Self::ChangeOffer => "Change of offer",
            Self::Transfer => "Transfer",
            Self::Cancel => "Cancellation",
            Self::Close => "Closure",
            Self::GrantCredit => "Credit",
            Self::Refund => "Refund",
            Self::Void => "Voided invoice",
            Self::RecordPayment => "Recorded payment",
            Self::ReversePayment => "Reversed payment",
            Self::WriteOff => "Write-off",
            Self::Chargeback => "Chargeback",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct ApprovalRule {
    pub code: String,
    pub name: String,
    pub on: ApprovalOn,
    /// Empty for any offer.
    pub offers: Vec<String>,
    pub currency: Option<Currency>,
    pub min_amount: Option<Threshold>,
    pub min_discount_percent: Option<Percent>,
    /// The groups that approve, in order. With none, any one approver does.
    pub steps: Vec<String>,
    pub retired: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Reason {
    pub code: String,
    pub name: String,
    pub retired: bool,
}

/// How many days ahead each reminder goes out. `None` is off.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Reminders {
    pub trial_ending: Option<i64>,
    pub renewal_due: Option<i64>,
    pub card_expiring: Option<i64>,
}
