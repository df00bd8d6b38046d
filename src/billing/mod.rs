//! Invoices and their arithmetic. It knows nothing of statuses or actions.

mod invoice;
mod item;
mod ledger;
mod payment;
mod periods;
mod worth;

pub use invoice::{Buyer, Invoice, InvoiceFormat, InvoiceKind, InvoiceStatus, TaxLine};
pub use item::{Item, ItemKind, Span, charge_for};
pub use ledger::{Posting, PostingKind};
pub use payment::{Adjustment, AdjustmentKind, AdjustmentState, Decline, Payment, PaymentStatus, Portion};
pub use periods::{Periods, monthly};
