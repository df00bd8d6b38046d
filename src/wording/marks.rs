//! A status as a badge, and every lesser state as a plain mark.

use std::fmt;

use crate::{
    billing::{Invoice, InvoiceStatus, PaymentStatus},
    calendar::Date,
    lifecycle::{Family, LineStatus, OrderState, RequestState, Status},
};

pub fn status_name(status: Status) -> String {
    match status {
        Status::NonRenewing => "Non-renewing".to_owned(),
        _ => status.label(),
    }
}

/// Which colour and glyph it has: the value of `data-family`, and the name of the icon.
pub fn family(status: Status) -> &'static str {
    family_glyph(status.family())
}

pub fn family_glyph(family: Family) -> &'static str {
    match family {
        Family::NotStarted => "not-started",
        Family::InService => "in-service",
        _ => family.as_str(),
    }
}

fn icon(f: &mut fmt::Formatter<'_>, name: &str) -> fmt::Result {
    write!(f, r##"<svg class="icon" aria-hidden="true"><use href="#i-{name}"/></svg>"##)
}

/// Shows as HTML.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Badge(pub Status);

impl fmt::Display for Badge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, r#"<span class="badge" data-family="{}">"#, family(self.0))?;
        icon(f, family(self.0))?;
        write!(f, "{}</span>", status_name(self.0))
    }
}

impl askama::filters::HtmlSafe for Badge {}

/// Shows as HTML. Its text is always one of our own words.
#[derive(Clone, Debug, PartialEq)]
pub struct Mark {
    look: Look,
    text: String,
}

/// A class and an icon.
type Look = (&'static str, &'static str);
const GOOD: Look = (" is-good", "check");
const BAD: Look = (" is-bad", "close");
const LATE: Look = (" is-late", "trouble");
const WAITING: Look = ("", "clock");
const WRITING: Look = ("", "edit");
const OVER: Look = ("", "ended");

impl Mark {
    pub fn good(text: String) -> Self {
        Self { look: GOOD, text }
    }

    pub fn bad(text: String) -> Self {
        Self { look: BAD, text }
    }

    pub fn waiting(text: String) -> Self {
        Self { look: WAITING, text }
    }

    pub fn over(text: String) -> Self {
        Self { look: OVER, text }
    }

    pub fn line(status: LineStatus) -> Self {
        let look = match status {
            LineStatus::Active => GOOD,
            LineStatus::Draft | LineStatus::UnderAmendment => WRITING,
            LineStatus::AwaitingReinstate => WAITING,
            LineStatus::Suspended => ("", "resting"),
            _ => OVER,
        };
        Self { look, text: status.label() }
    }

    pub fn invoice(invoice: &Invoice, today: Date) -> Self {
        Self::invoice_status(invoice.status, invoice.is_overdue(today))
    }

    pub fn invoice_status(status: InvoiceStatus, is_overdue: bool) -> Self {
        let look = match status {
            InvoiceStatus::Open if is_overdue => return Self { look: LATE, text: "Overdue".to_owned() },
            InvoiceStatus::Open => WAITING,
            InvoiceStatus::Paid => GOOD,
            InvoiceStatus::CreditNote => ("", "cycle"),
            InvoiceStatus::Void | InvoiceStatus::WrittenOff | InvoiceStatus::Reissued => OVER,
        };
        Self { look, text: status.label() }
    }

    pub fn payment(status: PaymentStatus) -> Self {
        let look = match status {
            PaymentStatus::RequiresAction => return Self { look: LATE, text: "Needs 3-D Secure".to_owned() },
            PaymentStatus::Pending => WAITING,
            PaymentStatus::Authorized | PaymentStatus::Captured | PaymentStatus::Recorded => GOOD,
            PaymentStatus::Failed | PaymentStatus::ChargedBack => BAD,
            PaymentStatus::Reversed => OVER,
        };
        Self { look, text: status.label() }
    }

    pub fn order(state: OrderState) -> Self {
        let look = match state {
            OrderState::Open => WRITING,
            OrderState::Submitted => WAITING,
            OrderState::Scheduled => ("", "calendar"),
            OrderState::Applied => GOOD,
            OrderState::Canceled => OVER,
            OrderState::Failed => BAD,
        };
        Self { look, text: state.label() }
    }

    pub fn request(state: RequestState) -> Self {
        let look = match state {
            RequestState::Waiting => WAITING,
            RequestState::Approved => GOOD,
            RequestState::Rejected | RequestState::Failed => BAD,
            RequestState::Withdrawn | RequestState::Canceled => OVER,
        };
        Self { look, text: state.label() }
    }

    /// Whether it gives access today.
    pub fn access(is_on: bool) -> Self {
        let (look, text) = if is_on { (GOOD, "On") } else { (OVER, "Off") };
        Self { look, text: text.to_owned() }
    }

    pub fn text(&self) -> &str {
        &self.text
    }
}

impl fmt::Display for Mark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, r#"<span class="mark{}">"#, self.look.0)?;
        icon(f, self.look.1)?;
        write!(f, "{}</span>", self.text)
    }
}

impl askama::filters::HtmlSafe for Mark {}
