//! The reports: what is asked, and the rows that answer it. The API, the pages and the CSV files all show these rows.

pub mod approvals;
pub mod behind;
pub mod collections;
pub mod month_end;
pub mod projection;
pub mod retention;
mod scope;
pub mod sheet;
pub mod subscriptions;

pub use scope::{Book, Scope};
use serde::{Serialize, Serializer};
use utoipa::{
    PartialSchema, ToSchema,
    openapi::{RefOr, Schema},
};

use crate::{
    money::{Currency, Money},
    words::words,
};

words! {
    Report { Subscriptions, ProjectionSummary, ProjectionDetail, Retention, Collections, Overdue, Approvals, MonthEnd }
}

impl Report {
    /// As in an address: `month-end`.
    pub fn slug(self) -> String {
        self.as_str().replace('_', "-")
    }

    pub fn from_slug(slug: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|report| report.slug() == slug)
    }

    pub fn looks_ahead(self) -> bool {
        matches!(self, Self::ProjectionSummary | Self::ProjectionDetail)
    }

    /// The names of its parameters.
    pub fn filters(self) -> &'static [&'static str] {
        match self {
            Self::Subscriptions | Self::Retention | Self::Collections => &["currency", "from", "to", "offer"],
            Self::ProjectionSummary | Self::ProjectionDetail => {
                &["currency", "from", "to", "offer", "product", "customer"]
            }
            Self::Overdue => &["currency", "offer"],
            Self::Approvals => &["currency", "from", "to", "offer", "on"],
            Self::MonthEnd => &["currency", "from", "to"],
        }
    }
}

/// Money that knows how to write itself.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Amount {
    pub currency: Currency,
    pub money: Money,
}

impl Amount {
    pub fn show(self) -> String {
        self.currency.show(self.money)
    }
}

impl Serialize for Amount {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.currency.plain(self.money))
    }
}

impl PartialSchema for Amount {
    fn schema() -> RefOr<Schema> {
        String::schema()
    }
}

impl ToSchema for Amount {}
