use std::collections::BTreeMap;

use chrono::NaiveDate;
use serde::Serialize;
use utoipa::ToSchema;

use super::Scene;
use crate::{
    billing::InvoiceFormat,
    lifecycle::{
        self, Action, Entry, Line, LineStatus, Origin, PaymentKind, PaymentMethod, Renewal, Standing, Status, Subject,
        TaxControl, Terms,
    },
};

#[derive(Serialize, ToSchema)]
#[schema(as = Subscription)]
pub struct SubscriptionView {
    /// Null only for a subscription that a dry run made.
    number: Option<String>,
    /// Send it with an action to have that refused if the subscription has changed since.
    version: i64,
    status: Status,
    user_status: Option<String>,
    entitled: bool,
    standing: Standing,
    customer: String,
    offer: String,
    currency: String,
    created_from: Origin,
    replaced_by: Option<String>,
    /// Its id in the system that it was imported from.
    external_id: Option<String>,
    name: Option<String>,
    invoice_format: Option<InvoiceFormat>,
    shipping_address: Option<String>,
    po_number: Option<String>,
    start_date: Option<NaiveDate>,
    trial_end: Option<NaiveDate>,
    end_date: Option<NaiveDate>,
    billing_day: Option<u32>,
    billed_until: Option<NaiveDate>,
    next_billing_date: Option<NaiveDate>,
    cancel_on: Option<NaiveDate>,
    pause_on: Option<NaiveDate>,
    resume_on: Option<NaiveDate>,
    ended_on: Option<NaiveDate>,
    end_reason: Option<String>,
    renewal: Renewal,
    tax_control: TaxControl,
    payment_method: Option<PaymentMethodView>,
    campaign: Option<String>,
    mrr: String,
    credit_balance: String,
    access_points: Vec<AccessPointView>,
    /// The terms in force, and not those of an open amendment.
    lines: Vec<LineView>,
    /// What this user may do now.
    actions: Vec<Action>,
    blocked: Vec<Blocked>,
}

/// A card's token is never shown.
#[derive(Serialize, ToSchema)]
#[schema(as = PaymentMethod)]
struct PaymentMethodView {
    kind: PaymentKind,
    #[serde(skip_serializing_if = "Option::is_none")]
    net_days: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    brand: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    last4: Option<String>,
    /// The first day on which the card no longer works.
    #[serde(skip_serializing_if = "Option::is_none")]
    expires_on: Option<NaiveDate>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = AccessPoint)]
struct AccessPointView {
    code: String,
    start: Option<NaiveDate>,
    end: Option<NaiveDate>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = Line)]
struct LineView {
    key: String,
    status: LineStatus,
    #[serde(flatten)]
    terms: TermsView,
    actions: Vec<Action>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = LineTerms)]
pub(super) struct TermsView {
    product: String,
    quantity: i64,
    unit_price: String,
    attributes: BTreeMap<String, String>,
    end_date: Option<NaiveDate>,
    schedule: Vec<FixedAmountView>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = FixedAmount)]
struct FixedAmountView {
    start: NaiveDate,
    amount: String,
}

#[derive(Serialize, ToSchema)]
struct Blocked {
    action: Action,
    reason: String,
}

#[derive(Serialize, ToSchema)]
#[schema(as = ChainEntry)]
pub struct ChainEntryView {
    number: Option<String>,
    /// The order that made it.
    order: Option<String>,
    offer: String,
    products: Vec<ProductName>,
    valid_from: Option<NaiveDate>,
    valid_to: Option<NaiveDate>,
    status: Status,
    created_from: Origin,
    end_reason: Option<String>,
    payment_method: Option<PaymentMethodView>,
    customer: String,
}

#[derive(PartialEq, Serialize, ToSchema)]
struct ProductName {
    code: String,
    name: String,
}

impl Scene<'_> {
    pub fn subscription(&self, entry: &Entry) -> SubscriptionView {
        let (mut actions, mut blocked) = (Vec::new(), Vec::new());
        for (action, ruling) in lifecycle::choices(self.chain, self.ctx, self.actor, Subject::Entry(entry.id)) {
            match ruling {
                Ok(()) => actions.push(action),
                Err(refusal) => blocked.push(Blocked { action, reason: refusal.detail }),
            }
        }
        let points = entry.access_points.iter();
        SubscriptionView {
            number: self.number(entry.id),
            version: entry.version,
            status: entry.status,
            user_status: entry.user_status.clone(),
            entitled: entry.entitled,
            standing: entry.standing,
            customer: self.ctx.customer(entry.customer).code.clone(),
            offer: entry.offer.clone(),
            currency: self.chain.currency.to_string(),
            created_from: entry.created_from,
            replaced_by: entry.replaced_by.and_then(|next| self.number(next)),
            external_id: entry.details.external_id.clone(),
            name: entry.details.name.clone(),
            invoice_format: entry.details.invoice_format,
            shipping_address: entry.details.shipping_address.clone(),
            po_number: entry.details.po_number.clone(),
            start_date: entry.start_date,
            trial_end: entry.trial_end,
            end_date: entry.end_date,
            billing_day: entry.billing_day,
            billed_until: entry.billed_until,
            next_billing_date: lifecycle::next_billing_date(self.chain, self.ctx.catalog, entry),
            cancel_on: entry.cancel.as_ref().map(|cancel| cancel.on),
            pause_on: entry.pause.as_ref().map(|pause| pause.on),
            resume_on: entry.resume_on,
            ended_on: entry.ended_on,
            end_reason: entry.end_reason.clone(),
            renewal: entry.renewal,
            tax_control: entry.tax_control,
            payment_method: entry.payment_method.as_ref().map(payment_method),
            campaign: entry.campaign.as_ref().map(|campaign| campaign.code.clone()),
            mrr: self.money(entry.mrr),
            credit_balance: self.money(entry.balance),
            access_points: points
                .map(|it| AccessPointView { code: it.code.clone(), start: it.start, end: it.end })
                .collect(),
            lines: entry.lines.iter().map(|line| self.line(entry, line)).collect(),
            actions,
            blocked,
        }
    }

    fn line(&self, entry: &Entry, line: &Line) -> LineView {
        LineView {
            key: line.key.clone(),
            status: LineStatus::of(self.chain, entry, line),
            terms: self.terms(&line.terms),
            actions: self.actions(Subject::Line(entry.id, line.id)),
        }
    }

    pub(super) fn terms(&self, terms: &Terms) -> TermsView {
        let schedule = terms.schedule.iter();
        TermsView {
            product: terms.product.clone(),
            quantity: terms.quantity,
            unit_price: self.money(terms.unit_price),
            attributes: terms.attributes.clone(),
            end_date: terms.end_date,
            schedule: schedule.map(|it| FixedAmountView { start: it.start, amount: self.money(it.amount) }).collect(),
        }
    }

    /// The chain must hold the order that made `entry`.
    pub fn chain_entry(&self, entry: &Entry) -> ChainEntryView {
        let mut products = Vec::new();
        let stands = |line: &&Line| line.is_live() || line.is_draft() || line.ended_with_entry;
        for code in entry.lines.iter().filter(stands).map(|line| &line.terms.product) {
            let product = ProductName { code: code.clone(), name: self.ctx.catalog.product_name(code).to_owned() };
            if !products.contains(&product) {
                products.push(product);
            }
        }
        ChainEntryView {
            number: self.number(entry.id),
            order: self.chain.order(entry.order).and_then(|order| order.number).map(|number| number.to_string()),
            offer: entry.offer.clone(),
            products,
            valid_from: entry.valid_from(),
            valid_to: entry.valid_to(),
            status: entry.status,
            created_from: entry.created_from,
            end_reason: entry.end_reason.clone(),
            payment_method: entry.payment_method.as_ref().map(payment_method),
            customer: self.ctx.customer(entry.customer).code.clone(),
        }
    }
}

fn payment_method(method: &PaymentMethod) -> PaymentMethodView {
    let (card, net_days) = match method {
        PaymentMethod::Card { details, .. } => (details.as_ref(), None),
        offline => (None, Some(offline.net_days())),
    };
    PaymentMethodView {
        kind: method.kind(),
        net_days,
        brand: card.map(|card| card.brand.clone()),
        last4: card.map(|card| card.last4.clone()),
        expires_on: card.map(|card| card.expires_on),
    }
}
