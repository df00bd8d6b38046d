//! Addresses that keep a report's filters.

use crate::{
    calendar::Month,
    reports::{Report, Scope},
    web::Form,
};

pub fn path(report: Report) -> String {
    format!("/insights/{}", report.slug())
}

#[derive(Clone)]
pub struct Links {
    pub report: Report,
    /// As they were understood, with the defaults filled in.
    pub filters: Form,
}

impl Links {
    pub fn new(report: Report, scope: &Scope, query: &Form) -> Self {
        let mut filters = Form::default();
        for &name in report.filters() {
            let value = match name {
                "currency" => (scope.names_currency || report != Report::Approvals).then(|| scope.currency.to_string()),
                "from" => Some(scope.from.to_string()),
                "to" => Some(scope.to.to_string()),
                "offer" => scope.offer.clone(),
                "product" => scope.product.clone(),
                "on" => scope.on.map(|on| on.to_string()),
                _ => query.optional(name).map(str::to_owned),
            };
            filters.fields.extend(value.map(|value| (name.to_owned(), value)));
        }
        Self { report, filters }
    }

    pub fn with(&self, name: &str, value: impl ToString) -> Self {
        Self { report: self.report, filters: self.filters.with(name, value) }
    }

    pub fn in_month(&self, month: Month) -> Self {
        self.with("from", month).with("to", month)
    }

    pub fn to(&self, report: Report) -> String {
        self.filters.link(&path(report))
    }

    /// The subscriptions behind a figure. `detail` may be empty.
    pub fn behind(&self, figure: &str, detail: &str) -> String {
        self.filters.with("figure", figure).with("detail", detail).link(&format!("{}/behind", path(self.report)))
    }
}
