use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{calendar::Date, ids::LineId, money::Money, words::words};

pub type Attributes = BTreeMap<String, String>;

#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    pub id: LineId,
    pub key: String,
    pub state: LineState,
    pub terms: Terms,
    /// It was draft or live at the moment that the subscription ended.
    pub ended_with_entry: bool,
}

impl Line {
    pub fn is_live(&self) -> bool {
        self.state == LineState::Live
    }

    pub fn is_draft(&self) -> bool {
        self.state == LineState::Draft
    }

    /// Whether reactivating its deactivated subscription brings it back.
    pub fn returns_with_entry(&self) -> bool {
        self.is_live() || (self.state == LineState::Deactivated && self.ended_with_entry)
    }

    pub fn runs_past(&self, day: Date) -> bool {
        self.terms.end_date.is_none_or(|end| end > day)
    }
}

/// What a line sells, and for how much. Scheduled orders store this as JSON, so its fields are a released format.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Terms {
    pub product: String,
    pub quantity: i64,
    pub unit_price: Money,
    #[serde(default)]
    pub attributes: Attributes,
    pub end_date: Option<Date>,
    /// A ramp, in order of start.
    #[serde(default)]
    pub schedule: Vec<FixedAmount>,
}

impl Terms {
    pub fn new(product: &str, quantity: i64, unit_price: Money) -> Self {
        let product = product.to_owned();
        Self { product, quantity, unit_price, attributes: Attributes::new(), end_date: None, schedule: Vec::new() }
    }

    pub fn period_price(&self) -> Money {
        self.unit_price.times(self.quantity)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct FixedAmount {
    pub start: Date,
    pub amount: Money,
}

words! {
    /// What is stored. `LineStatus` is what is shown.
    LineState { Draft, Live, Canceled, Closed, Deactivated, Finished, Removed, Expired }
}

words! {
    LineStatus {
        Draft, Active, UnderAmendment, Suspended, AwaitingReinstate,
        Canceled, Closed, Deactivated, Finished, Removed, Expired,
    }
}

impl LineStatus {
    pub fn is_live(self) -> bool {
        matches!(self, Self::Active | Self::UnderAmendment | Self::Suspended | Self::AwaitingReinstate)
    }
}
