//! Every action, and the parameters that each takes. Unknown-field checks, forms, OpenAPI and the docs all read this.

use crate::words::words;

words! {
    Action {
        // On a subscription
        Edit, AddLine, ApplyCampaign, Reprice, RegenerateSchedule, Preview, Validate, Submit, Activate, Approve,
        Reject, Withdraw, Discard, ChangeOffer, ChangePaymentMethod, Transfer, SetRenewal, Renew, RenewOnce,
        ExtendTrial, ChangeBillingDay, SetEndDate, Pause, Resume, Suspend, Reactivate, Cancel, Close, AddCharge,
        GrantCredit, RevokeCredit, Unschedule, SetUserStatus, Email, Duplicate,
        // On a line
        UpdateLine, RepriceLine, RegenerateLineSchedule, CancelLine, DeleteLine, AmendLine, CloseLine,
        DeactivateLine, FinishLine, RemoveLine, ReinstateLine,
        // On an invoice
        Pay, RecordPayment, ReversePayment, Void, WriteOff, Refund, RefundTax, Chargeback, Reissue, Resend,
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    Subscription,
    Line,
    Invoice,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parameter {
    pub name: &'static str,
    pub kind: Kind,
    pub required: bool,
}

/// What a parameter holds, in JSON.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Text,
    /// Text that may have line breaks.
    Note,
    Email,
    Flag,
    Count,
    /// A decimal string in the subscription's currency.
    Money,
    Date,
    /// One of these words; the first is the default.
    Choice(&'static [&'static str]),
    /// A date, or one of these words; the first is the default.
    DateOr(&'static [&'static str]),
    /// The code, key or number of one of these.
    Code(Thing),
    /// An object of strings.
    Attributes,
    /// A list of strings.
    Codes,
    Object(&'static [Parameter]),
    List(&'static [Parameter]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Thing {
    Customer,
    Offer,
    Product,
    Campaign,
    Voucher,
    Reason,
    UserStatus,
    Line,
    Order,
}

const fn may(name: &'static str, kind: Kind) -> Parameter {
    Parameter { name, kind, required: false }
}

const fn must(name: &'static str, kind: Kind) -> Parameter {
    Parameter { name, kind, required: true }
}

pub const PAYMENT_METHOD: &[Parameter] = &[
    must("kind", Kind::Choice(&["card", "transfer", "invoice"])),
    may("token", Kind::Text),
    may("net_days", Kind::Count),
];
pub const NEW_LINE: &[Parameter] = &[PRODUCT, QUANTITY, UNIT_PRICE, ATTRIBUTES, END_DATE];
pub const FIXED_AMOUNT: &[Parameter] = &[must("start", Kind::Date), must("amount", Kind::Money)];

const PRODUCT: Parameter = must("product", Kind::Code(Thing::Product));
const QUANTITY: Parameter = may("quantity", Kind::Count);
const UNIT_PRICE: Parameter = may("unit_price", Kind::Money);
const ATTRIBUTES: Parameter = may("attributes", Kind::Attributes);
const END_DATE: Parameter = may("end_date", Kind::Date);
const LINE: Parameter = must("line", Kind::Code(Thing::Line));
const LINES: Parameter = may("lines", Kind::List(NEW_LINE));
const CAMPAIGN: Parameter = may("campaign", Kind::Code(Thing::Campaign));
const CUSTOMER: Parameter = must("customer", Kind::Code(Thing::Customer));
const METHOD: Parameter = may("payment_method", Kind::Object(PAYMENT_METHOD));
const ACTIVATE: Parameter = may("activate", Kind::Flag);
const EFFECTIVE: Parameter = may("effective", Kind::DateOr(&["now", "period_end"]));
const PRORATE: Parameter = may("prorate", Kind::Flag);
const COMMENT: Parameter = may("comment", Kind::Note);
const NOTE: Parameter = may("note", Kind::Note);
const REASON: Parameter = may("reason", Kind::Code(Thing::Reason));
const AMOUNT: Parameter = must("amount", Kind::Money);
const TO: Parameter = may("to", Kind::Email);
const AT_PERIOD_END: Parameter = may("when", Kind::DateOr(&["period_end", "now"]));
const NO_CREDIT: Parameter = may("credit", Kind::Choice(&["none", "prorated", "full"]));
const PRORATED_CREDIT: Parameter = may("credit", Kind::Choice(&["prorated", "none", "full"]));
const BILLING_DATE: Parameter = may("billing_date", Kind::Choice(&["keep", "today"]));
const RENEWAL: Kind = Kind::Choice(&["automatic", "manual"]);
const ORIGINS: Kind =
    Kind::Choice(&["purchase", "admin", "migration", "subscription_system", "third_party", "voucher"]);

/// What `edit` changes only in a draft.
pub const DRAFT_ONLY: &[Parameter] = &[
    may("start_date", Kind::Date),
    END_DATE,
    may("billing_day", Kind::Count),
    may("trial_days", Kind::Count),
    may("renewal", RENEWAL),
    METHOD,
    may("tax_control", Kind::Choice(&["standard", "exempt"])),
];
const DETAILS: &[Parameter] = &[
    may("name", Kind::Text),
    may("invoice_format", Kind::Choice(&["detailed", "summary"])),
    may("shipping_address", Kind::Note),
    may("po_number", Kind::Text),
    may("access_points", Kind::Codes),
];

/// The fields of a new subscription.
pub fn creation_parameters() -> Vec<Parameter> {
    let choices = [CUSTOMER, may("offer", Kind::Code(Thing::Offer)), may("voucher", Kind::Code(Thing::Voucher))];
    [&choices, &[LINES, CAMPAIGN][..], DRAFT_ONLY, DETAILS, &[may("created_from", ORIGINS), ACTIVATE]].concat()
}

impl Action {
    pub fn scope(self) -> Scope {
        match self {
            _ if self >= Self::Pay => Scope::Invoice,
            _ if self >= Self::UpdateLine => Scope::Line,
            _ => Scope::Subscription,
        }
    }

    pub fn within(scope: Scope) -> impl Iterator<Item = Self> {
        Self::ALL.iter().copied().filter(move |action| action.scope() == scope)
    }

    /// It only answers a question, so its outcome is never saved.
    pub fn only_reads(self) -> bool {
        matches!(self, Self::Preview | Self::Validate)
    }

    /// Besides these, every action takes `version`.
    pub fn parameters(self) -> Vec<Parameter> {
        use Action::*;
        let then_activate = [ACTIVATE, EFFECTIVE, PRORATE, COMMENT];
        match self {
            Edit => [DETAILS, DRAFT_ONLY].concat(),
            AddLine => [NEW_LINE, &then_activate].concat(),
            ApplyCampaign => [&[must("campaign", Kind::Code(Thing::Campaign))][..], &then_activate].concat(),
            AmendLine => {
                [&[LINE, QUANTITY, UNIT_PRICE, ATTRIBUTES, may("remove", Kind::Flag)][..], &then_activate].concat()
            }
            UpdateLine => {
                vec![LINE, QUANTITY, UNIT_PRICE, ATTRIBUTES, END_DATE, may("schedule", Kind::List(FIXED_AMOUNT))]
            }
            Reprice | RegenerateSchedule | Preview | Validate | Discard | Renew | RenewOnce => vec![],
            Duplicate => {
                vec![may("created_from", Kind::Choice(&["purchase", "admin", "subscription_system", "third_party"]))]
            }
            Submit | Activate => vec![EFFECTIVE, PRORATE, COMMENT],
            Approve | Withdraw => vec![COMMENT],
            Reject => vec![must("comment", Kind::Note)],
            ChangeOffer => vec![
                must("offer", Kind::Code(Thing::Offer)),
                may("when", Kind::DateOr(&["now", "period_end"])),
                LINES,
                CAMPAIGN,
                may("validation", Kind::Flag),
                NOTE,
            ],
            ChangePaymentMethod => vec![must("payment_method", Kind::Object(PAYMENT_METHOD)), NOTE],
            Transfer => vec![CUSTOMER, METHOD, NOTE],
            SetRenewal => vec![must("renewal", RENEWAL)],
            ExtendTrial => vec![must("until", Kind::Date), NOTE],
            ChangeBillingDay => vec![must("billing_day", Kind::Count), NOTE],
            SetEndDate => vec![END_DATE, NOTE],
            Pause => vec![AT_PERIOD_END, may("resume_on", Kind::Date), PRORATED_CREDIT, REASON, NOTE],
            Suspend | Close => vec![PRORATED_CREDIT, REASON, NOTE],
            Cancel => vec![AT_PERIOD_END, NO_CREDIT, REASON, NOTE],
            Resume | Reactivate => vec![BILLING_DATE],
            AddCharge => {
                vec![AMOUNT, must("description", Kind::Text), may("when", Kind::Choice(&["now", "next_invoice"]))]
            }
            GrantCredit | RevokeCredit => vec![AMOUNT, NOTE],
            Unschedule => vec![may("order", Kind::Code(Thing::Order))],
            SetUserStatus => vec![may("user_status", Kind::Code(Thing::UserStatus))],
            Email | Resend => vec![TO],
            RepriceLine | RegenerateLineSchedule | CancelLine | DeleteLine => vec![LINE],
            CloseLine => vec![LINE, PRORATED_CREDIT, NOTE],
            DeactivateLine | FinishLine => vec![LINE, NO_CREDIT, NOTE],
            RemoveLine => vec![LINE, NO_CREDIT, may("notify", Kind::Flag), NOTE],
            ReinstateLine => vec![LINE, BILLING_DATE],
            Pay => vec![may("token", Kind::Text)],
            RecordPayment => vec![may("amount", Kind::Money), may("date", Kind::Date), may("reference", Kind::Text)],
            ReversePayment | Void | WriteOff | RefundTax | Chargeback => vec![NOTE],
            Refund => vec![
                may("amount", Kind::Money),
                may("line", Kind::Code(Thing::Line)),
                may("from_credit", Kind::Flag),
                may("terminate", Kind::Flag),
                NOTE,
            ],
            Reissue => vec![],
        }
    }
}
