use std::collections::BTreeMap;

use chrono::NaiveDate;
use serde::Serialize;
use utoipa::ToSchema;

use super::{Scene, subscription::TermsView};
use crate::lifecycle::{Entry, LineChange, Order, OrderState, OrderType};

#[derive(Serialize, ToSchema)]
#[schema(as = Order)]
pub struct OrderView {
    number: Option<String>,
    subscription: Option<String>,
    r#type: OrderType,
    state: OrderState,
    created_on: NaiveDate,
    effective: Option<NaiveDate>,
    prorate: bool,
    changes: ChangesView,
    /// Why a scheduled order could not be applied.
    failure: Option<String>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = OrderChanges)]
struct ChangesView {
    amended: Vec<LineChangeView>,
    added: Vec<TermsView>,
    campaign: Option<String>,
    /// The offer to change to.
    offer: Option<String>,
}

/// What is null stays as it is.
#[derive(Serialize, ToSchema)]
#[schema(as = LineChange)]
struct LineChangeView {
    line: String,
    quantity: Option<i64>,
    unit_price: Option<String>,
    attributes: BTreeMap<String, String>,
    remove: bool,
    /// The terms that it replaced, once it is applied.
    before: Option<TermsView>,
}

impl Scene<'_> {
    pub fn order(&self, order: &Order) -> OrderView {
        let changes = &order.changes;
        // The lines that an open order adds are still its entry's draft lines.
        let drafts = self.chain.entry(order.entry).filter(|_| order.is_open()).into_iter().flat_map(Entry::draft_lines);
        OrderView {
            number: order.number.map(|number| number.to_string()),
            subscription: self.number(order.entry),
            r#type: order.kind,
            state: order.state,
            created_on: order.created_on,
            effective: order.effective,
            prorate: order.prorate,
            changes: ChangesView {
                amended: changes.amended.iter().map(|change| self.line_change(change)).collect(),
                added: changes.added.iter().chain(drafts.map(|line| &line.terms)).map(|it| self.terms(it)).collect(),
                campaign: changes.campaign.as_ref().map(|campaign| campaign.code.clone()),
                offer: changes.offer.clone(),
            },
            failure: order.failure.clone(),
        }
    }

    fn line_change(&self, change: &LineChange) -> LineChangeView {
        LineChangeView {
            line: change.key.clone(),
            quantity: change.quantity,
            unit_price: change.unit_price.map(|price| self.money(price)),
            attributes: change.attributes.clone(),
            remove: change.remove,
            before: change.before.as_ref().map(|terms| self.terms(terms)),
        }
    }
}
