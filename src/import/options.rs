//! What the user says about a file, where Tenure's own guess will not do.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{calendar::Date, words::words};

words! {
    DateOrder { Dmy, Mdy }
}

words! {
    DecimalMark { Point, Comma }
}

/// Stored with an import, so its fields are a released format.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
#[schema(as = ImportOptions)]
pub struct Options {
    /// The day that the file describes; today by default.
    #[schema(value_type = Option<String>, format = Date)]
    pub today: Option<Date>,
    /// Periods that start before this day are the old system's to bill; today by default.
    #[schema(value_type = Option<String>, format = Date)]
    pub cut_over: Option<Date>,
    /// A field for each of the file's columns, or `ignore`.
    pub columns: BTreeMap<String, String>,
    /// An offer's code for each of the file's plans.
    pub plans: BTreeMap<String, String>,
    /// A status for each of the file's.
    pub statuses: BTreeMap<String, String>,
    pub date_order: Option<DateOrder>,
    pub decimal_mark: Option<DecimalMark>,
    /// Such as `windows-1250`.
    pub encoding: Option<String>,
    /// The name of a workbook's sheet.
    pub sheet: Option<String>,
    /// A percentage, for new customers whose row gives none.
    pub tax_rate: Option<String>,
}
