//! Every movement of money, as an append-only row. A month's figures are sums of these, so they never change.

use crate::{
    calendar::Date,
    ids::{EntryId, InvoiceId},
    money::{Money, Percent},
    words::words,
};

words! {
    PostingKind {
        /// One for each tax rate on an invoice.
        Invoiced,
        /// One for each tax rate on a credit note.
        Credited,
        /// A debt brought in by an import.
        OpeningDebt,
        Collected,
        /// A recorded payment undone, or an authorization that could not be captured.
        PaymentReversed,
        BalanceApplied,
        /// One for each tax rate on the invoice.
        Voided,
        /// What had been paid towards a voided invoice, returned to the balance.
        VoidReturned,
        /// Credit for days that a void has since cancelled, taken off the balance.
        CreditLapsed,
        WrittenOff,
        Refunded,
        RefundFailed,
        ChargedBack,
        DisputeWon,
        Granted,
        Revoked,
        /// A balance that moves to another entry, or a debt to a reissued invoice. These cancel out in pairs.
        Moved,
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Posting {
    pub kind: PostingKind,
    pub date: Date,
    /// Whose balance `balance` changes.
    pub entry: EntryId,
    pub invoice: Option<InvoiceId>,
    /// The size of the movement, with tax. Only `Invoiced`, `Credited` and `Voided` can be negative, for one rate.
    pub amount: Money,
    /// The change in tax charged, at `tax_rate`.
    pub tax: Money,
    pub tax_rate: Percent,
    /// The change in what is due on `invoice`.
    pub receivable: Money,
    /// The change in the credit balance.
    pub balance: Money,
}
