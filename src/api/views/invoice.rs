use chrono::NaiveDate;
use serde::Serialize;
use utoipa::ToSchema;

use super::Scene;
use crate::{
    billing::{
        Adjustment, AdjustmentKind, AdjustmentState, Decline, Invoice, InvoiceKind, InvoiceStatus, Item, ItemKind,
        Payment, PaymentStatus,
    },
    lifecycle::{Action, Subject},
};

#[derive(Serialize, ToSchema)]
#[schema(as = Invoice)]
pub struct InvoiceView {
    /// Null only in a dry run.
    number: Option<String>,
    kind: InvoiceKind,
    subscription: Option<String>,
    customer: String,
    currency: String,
    date: NaiveDate,
    due_date: NaiveDate,
    status: InvoiceStatus,
    /// Credits first, then by line.
    items: Vec<ItemView>,
    subtotal: String,
    tax: String,
    total: String,
    credit_applied: String,
    paid: String,
    refunded: String,
    due: String,
    payments: Vec<PaymentView>,
    /// Refunds, write-offs and chargebacks.
    adjustments: Vec<AdjustmentView>,
    /// What this user may do now.
    actions: Vec<Action>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = InvoiceItem)]
struct ItemView {
    /// Null for a one-off charge.
    line: Option<String>,
    start: NaiveDate,
    /// The first day not covered.
    end: NaiveDate,
    /// Before tax, and negative for a credit.
    amount: String,
    kind: ItemKind,
    product: Option<String>,
    description: String,
    quantity: i64,
    tax_rate: String,
}

#[derive(Serialize, ToSchema)]
#[schema(as = Payment)]
struct PaymentView {
    date: NaiveDate,
    amount: String,
    status: PaymentStatus,
    decline: Option<Decline>,
    reference: Option<String>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = Adjustment)]
struct AdjustmentView {
    number: Option<String>,
    kind: AdjustmentKind,
    state: AdjustmentState,
    date: NaiveDate,
    /// With tax.
    amount: String,
    tax: String,
    line: Option<String>,
    note: Option<String>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = UpcomingInvoice)]
pub struct UpcomingView {
    date: NaiveDate,
    items: Vec<ItemView>,
    subtotal: String,
    tax: String,
    total: String,
}

impl Scene<'_> {
    /// The chain must hold `invoice`.
    pub fn invoice(&self, invoice: &Invoice) -> InvoiceView {
        InvoiceView {
            number: invoice.number.clone(),
            kind: invoice.kind,
            subscription: self.number(invoice.entry),
            customer: self.ctx.customer(invoice.customer).code.clone(),
            currency: self.chain.currency.to_string(),
            date: invoice.date,
            due_date: invoice.due_date,
            status: invoice.status,
            items: invoice.items.iter().map(|item| self.item(item)).collect(),
            subtotal: self.money(invoice.subtotal),
            tax: self.money(invoice.tax),
            total: self.money(invoice.total()),
            credit_applied: self.money(invoice.credit_applied),
            paid: self.money(invoice.paid),
            refunded: self.money(invoice.refunded()),
            due: self.money(invoice.due()),
            payments: invoice.payments.iter().map(|payment| self.payment(payment)).collect(),
            adjustments: invoice.adjustments.iter().map(|adjustment| self.adjustment(adjustment)).collect(),
            actions: self.actions(Subject::Invoice(invoice.id)),
        }
    }

    pub fn upcoming(&self, invoice: &Invoice) -> UpcomingView {
        UpcomingView {
            date: invoice.date,
            items: invoice.items.iter().map(|item| self.item(item)).collect(),
            subtotal: self.money(invoice.subtotal),
            tax: self.money(invoice.tax),
            total: self.money(invoice.total()),
        }
    }

    fn item(&self, item: &Item) -> ItemView {
        ItemView {
            line: item.line_key.clone(),
            start: item.days.start,
            end: item.days.end,
            amount: self.money(item.amount),
            kind: item.kind,
            product: item.product.clone(),
            description: item.description.clone(),
            quantity: item.quantity,
            tax_rate: item.tax_rate.to_string(),
        }
    }

    fn payment(&self, payment: &Payment) -> PaymentView {
        let Payment { date, amount, status, decline, .. } = *payment;
        PaymentView { date, amount: self.money(amount), status, decline, reference: payment.reference.clone() }
    }

    fn adjustment(&self, adjustment: &Adjustment) -> AdjustmentView {
        AdjustmentView {
            number: adjustment.number.clone(),
            kind: adjustment.kind,
            state: adjustment.state,
            date: adjustment.date,
            amount: self.money(adjustment.amount),
            tax: self.money(adjustment.tax),
            line: adjustment.line_key.clone(),
            note: adjustment.note.clone(),
        }
    }
}
