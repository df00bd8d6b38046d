//! Why something was not done, in words that a person can act on.

use crate::words::words;

words! {
    RefusalCode { NotFound, Forbidden, NotAllowed, Stale, Invalid }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{detail}")]
pub struct Refusal {
    pub code: RefusalCode,
    pub detail: String,
    /// The field at fault, as a path such as `lines[1].quantity`.
    pub field: Option<String>,
}

pub type Ruling<T = ()> = Result<T, Refusal>;

impl Refusal {
    fn new(code: RefusalCode, detail: impl Into<String>) -> Self {
        Self { code, detail: detail.into(), field: None }
    }

    pub fn not_found(detail: impl Into<String>) -> Self {
        Self::new(RefusalCode::NotFound, detail)
    }

    pub fn forbidden(detail: impl Into<String>) -> Self {
        Self::new(RefusalCode::Forbidden, detail)
    }

    pub fn not_allowed(detail: impl Into<String>) -> Self {
        Self::new(RefusalCode::NotAllowed, detail)
    }

    pub fn stale(detail: impl Into<String>) -> Self {
        Self::new(RefusalCode::Stale, detail)
    }

    /// Invalid as a whole, with no one field at fault.
    pub fn unfit(detail: impl Into<String>) -> Self {
        Self::new(RefusalCode::Invalid, detail)
    }

    pub fn invalid(field: impl Into<String>, detail: impl Into<String>) -> Self {
        Self { field: Some(field.into()), ..Self::unfit(detail) }
    }

    /// Places the field at fault inside `parent`.
    pub fn within(mut self, parent: &str) -> Self {
        self.field = Some(self.field.map_or_else(|| parent.to_owned(), |field| format!("{parent}.{field}")));
        self
    }
}
