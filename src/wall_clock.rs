//! The one place that reads the system's clock. For the business's date, which a sandbox sets, use
//! `store::installation::today`.

use chrono::{NaiveDateTime, SubsecRound, Utc};

/// The time in UTC, to the microsecond, which is what both databases keep.
#[expect(clippy::disallowed_methods)]
pub fn now() -> NaiveDateTime {
    Utc::now().naive_utc().trunc_subsecs(6)
}
