use serde::{Deserialize, Serialize};

use super::{AttachedCampaign, Attributes, Origin, Terms};
use crate::{
    calendar::Date,
    ids::{EntryId, OrderId, OrderNumber, UserId},
    money::Money,
    words::words,
};

words! {
    OrderType { New, Amendment, OfferChange, Transfer, PaymentMethodChange, CampaignEnd, Renewal }
}

words! {
    OrderState { Open, Submitted, Scheduled, Applied, Canceled, Failed }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Order {
    pub id: OrderId,
    pub number: Option<OrderNumber>,
    /// While it is open or scheduled, it follows replacements.
    pub entry: EntryId,
    pub kind: OrderType,
    pub state: OrderState,
    pub created_on: Date,
    /// `None` for the clock.
    pub created_by: Option<UserId>,
    /// Everyone who changed it, none of whom may approve it.
    pub editors: Vec<UserId>,
    pub effective: Option<Date>,
    pub prorate: bool,
    /// The offer that the entry had when the order was written.
    pub offer: String,
    pub changes: Changes,
    pub failure: Option<String>,
}

impl Order {
    /// Open or submitted.
    pub fn is_open(&self) -> bool {
        matches!(self.state, OrderState::Open | OrderState::Submitted)
    }

    pub fn is_scheduled(&self) -> bool {
        self.state == OrderState::Scheduled
    }
}

/// Only what the order changes. Stored as JSON, so its fields are a released format.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Changes {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub amended: Vec<LineChange>,
    /// While an order is open these are its entry's draft lines instead.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub added: Vec<Terms>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub campaign: Option<AttachedCampaign>,
    /// The offer to change to, whose lines are `added`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub offer: Option<String>,
    /// The new entry's origin, where it does not follow from the tiers.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub origin: Option<Origin>,
}

impl Changes {
    pub fn to_line(&self, key: &str) -> Option<&LineChange> {
        self.amended.iter().find(|change| change.key == key)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct LineChange {
    pub key: String,
    pub quantity: Option<i64>,
    pub unit_price: Option<Money>,
    /// Merged into the line's. An empty value takes that attribute away.
    pub attributes: Attributes,
    pub remove: bool,
    /// The terms that it replaced, once it is applied.
    pub before: Option<Terms>,
}

impl LineChange {
    pub fn applied_to(&self, terms: &Terms) -> Terms {
        let mut after = terms.clone();
        after.quantity = self.quantity.unwrap_or(terms.quantity);
        after.unit_price = self.unit_price.unwrap_or(terms.unit_price);
        after.attributes.extend(self.attributes.clone());
        after.attributes.retain(|_, value| !value.is_empty());
        if (after.quantity, after.unit_price) != (terms.quantity, terms.unit_price) {
            after.schedule.clear();
        }
        after
    }
}
