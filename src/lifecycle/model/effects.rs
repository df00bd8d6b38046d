//! What a decision leaves behind besides the chain itself. It is saved in the same transaction.

use serde::{Deserialize, Serialize};

use super::{LineStatus, Standing};
use crate::{
    billing::Posting,
    calendar::Date,
    ids::{AdjustmentId, CustomerId, EntryId, InvoiceId, OrderId, PaymentId, RequestId, UserId},
    lifecycle::{Fields, Status},
    money::Money,
    words::words,
};

/// Each list is in order, and numbered on from the chain's counters: its last member has the counter's value.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Effects {
    pub events: Vec<Event>,
    pub emails: Vec<Email>,
    pub postings: Vec<Posting>,
    pub calls: Vec<Call>,
    /// The code of a voucher that is now used up.
    pub voucher: Option<String>,
}

words! {
    EventKind {
        // Drafts and orders
        Created, Edited, LineAdded, LineUpdated, LineAmended, LineCanceled, LineDeleted, Repriced,
        ScheduleRegenerated, CampaignApplied, Activated, AmendmentApplied, AmendmentDiscarded,
        OrderScheduled, OrderUnscheduled, OrderFailed,
        // Approvals
        ApprovalRequested, StepApproved, RequestApproved, RequestRejected, RequestWithdrawn, RequestCanceled,
        RequestFailed,
        // Service
        Started, ServiceBegan, TrialEnded, TrialExtended, SeasonStarted, SeasonEnded, PauseScheduled, PauseDropped,
        Paused, Resumed, Suspended, Reactivated, CancelScheduled, CancelDropped, Canceled, Deactivated, Closed,
        Expired, TermRenewed, EndDateSet, RenewalSet, RenewedOnce, RenewalDrafted, BillingDayChanged,
        LineClosed, LineDeactivated, LineFinished, LineRemoved, LineExpired, LineReinstated,
        UserStatusSet, UserStatusCleared, EntitlementChanged,
        // The chain
        Replaced, OfferChanged, PaymentMethodChanged, CardUpdated, Transferred, CampaignEnded, Imported,
        // Money
        InvoiceIssued, CreditNoteIssued, InvoiceVoided, InvoiceWrittenOff, InvoiceReissued, InvoiceResent,
        BalanceApplied, ChargeAdded, CreditGranted, CreditRevoked,
        PaymentAttempted, PaymentAuthorized, PaymentCaptured, PaymentFailed, PaymentRequiresAction, PaymentRecorded,
        PaymentReversed, CaptureFailed, UnexpectedPayment, Refunded, TaxRefunded, RefundFailed, ChargedBack, DisputeWon,
        GraceBegan, HoldBegan, StandingRestored,
        // Messages
        SummaryEmailed, ReminderSent,
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Event {
    pub kind: EventKind,
    pub date: Date,
    pub entry: EntryId,
    /// `None` for the clock and the gateway.
    pub actor: Option<UserId>,
    pub order: Option<OrderId>,
    pub invoice: Option<InvoiceId>,
    pub request: Option<RequestId>,
    pub amount: Option<Money>,
    /// The code of a reason.
    pub reason: Option<String>,
    /// A person's note or comment. It may hold personal data.
    pub note: Option<String>,
    /// `{"field": {"before": …, "after": …}}`, written as the API writes values. A line's fields are `lines.KEY.field`.
    pub changes: Fields,
    /// `None` for an entry that has only now been made.
    pub status_before: Option<Status>,
    pub status_after: Status,
    /// The entry after the event, if any of this differs from before or the entry is new: a dated state row.
    pub snapshot: Option<Snapshot>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Snapshot {
    pub status: Status,
    pub standing: Standing,
    pub entitled: bool,
    pub mrr: Money,
    pub lines: Vec<LineSnapshot>,
}

/// Stored as JSON, so its fields are a released format.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LineSnapshot {
    pub key: String,
    pub product: String,
    pub status: LineStatus,
    pub quantity: i64,
    pub unit_price: Money,
}

words! {
    EmailKind {
        Receipt, OrderConfirmation, Invoice, PaymentDeclined, Authenticate, Grace, Hold, Cancel, Reinstated,
        Refund, Chargeback, Update, Summary, TrialEnding, RenewalDue, CardExpiring,
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Email {
    pub kind: EmailKind,
    /// The event that it tells of, and that event's number in the chain. A kind can be switched off for each event.
    pub cause: EventKind,
    pub event: i32,
    pub date: Date,
    pub entry: EntryId,
    pub customer: CustomerId,
    pub to: String,
    pub invoice: Option<InvoiceId>,
    pub adjustment: Option<AdjustmentId>,
}

/// Something to ask of the card gateway after the commit. The answer comes back as `News`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "call", rename_all = "snake_case")]
pub enum Call {
    Charge {
        invoice: InvoiceId,
        attempt: PaymentId,
        token: String,
        amount: Money,
        capture_later: bool,
    },
    Capture {
        invoice: InvoiceId,
        attempt: PaymentId,
        token: String,
        amount: Money,
    },
    /// A payment that waited for 3-D Secure is no longer wanted. It needs no answer.
    Abandon {
        invoice: InvoiceId,
        attempt: PaymentId,
    },
    Refund {
        invoice: InvoiceId,
        attempt: PaymentId,
        adjustment: AdjustmentId,
        amount: Money,
    },
}
