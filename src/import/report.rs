//! What a run found. It is stored with an import, so these fields are a released format.

use std::{collections::BTreeMap, io::Write};

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Field, Format};
use crate::{
    calendar::{Date, Unit},
    lifecycle::Status,
    money::{Currency, Money},
    spreadsheet::Sheet,
    store::imports::kept::{RowOutcome, Verdict},
};

/// More plans or statuses than these are a sign of the wrong column.
const MOST_NAMES: usize = 200;
const LONGEST_NAME: usize = 250;
const CAUSE_COLUMN: &str = "import_problem";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = ImportFile)]
pub struct Reading {
    pub format: Format,
    /// Its encoding and separator, or its sheet.
    pub description: String,
    pub columns: Vec<Column>,
    pub rows: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = ImportColumn)]
pub struct Column {
    pub name: String,
    /// Null if it is not read.
    pub field: Option<Field>,
    /// Its first value.
    pub sample: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Report {
    pub reading: Option<Reading>,
    /// The installation's date when it ran.
    pub run_on: Option<Date>,
    pub cut_over: Option<Date>,
    /// These three count rows.
    pub created: u64,
    pub already_there: u64,
    pub refused: u64,
    pub new_customers: u64,
    pub cards_without_token: u64,
    /// The subscriptions created.
    pub by_status: BTreeMap<Status, u64>,
    /// By currency.
    pub totals: BTreeMap<String, Totals>,
    pub plans: BTreeMap<String, PlanSeen>,
    /// Each of the file's, with what it was read as.
    pub statuses: BTreeMap<String, Option<Status>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Totals {
    pub mrr: Money,
    /// With tax.
    pub next_30_days: Money,
    pub debts: Money,
    pub balances: Money,
}

impl Totals {
    pub fn all(self) -> [Money; 4] {
        [self.mrr, self.next_30_days, self.debts, self.balances]
    }
}

/// One of the file's plans: the offer that it matched, or else what one for it would be.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct PlanSeen {
    pub rows: u64,
    pub offer: Option<String>,
    pub name: Option<String>,
    pub currency: Option<String>,
    pub interval: Option<(Unit, i64)>,
    pub unit_price: Option<String>,
}

impl Report {
    pub fn subscriptions(&self) -> u64 {
        self.by_status.values().sum()
    }

    pub fn currencies(&self) -> impl Iterator<Item = (Currency, Totals)> {
        self.totals.iter().filter_map(|(code, totals)| Some((code.parse().ok()?, *totals)))
    }

    pub(super) fn count(&mut self, verdict: Verdict) {
        *match verdict {
            Verdict::Created => &mut self.created,
            Verdict::AlreadyThere => &mut self.already_there,
            Verdict::Refused => &mut self.refused,
        } += 1;
    }

    pub(super) fn add(&mut self, currency: Currency, more: Totals) {
        let totals = self.totals.entry(currency.to_string()).or_default();
        let sums = [&mut totals.mrr, &mut totals.next_30_days, &mut totals.debts, &mut totals.balances];
        sums.into_iter().zip(more.all()).for_each(|(sum, more)| sum.0 = sum.0.saturating_add(more.0));
    }

    pub(super) fn see_plan(&mut self, name: &str) -> Option<&mut PlanSeen> {
        let seen = noted(&mut self.plans, name)?;
        seen.rows += 1;
        Some(seen)
    }

    pub(super) fn see_status(&mut self, name: &str, status: Option<Status>) {
        noted(&mut self.statuses, name).into_iter().for_each(|seen| *seen = status);
    }
}

fn noted<'a, T: Default>(names: &'a mut BTreeMap<String, T>, name: &str) -> Option<&'a mut T> {
    if !names.contains_key(name)
        && names.len() < MOST_NAMES
        && name.len() <= LONGEST_NAME
        && !name.contains(char::is_control)
    {
        names.insert(name.to_owned(), T::default());
    }
    names.get_mut(name)
}

/// Refused rows under the file's own header, each with its cause, to mend and import again.
pub struct RefusedRows<W: Write> {
    sheet: Sheet<W>,
    width: usize,
}

impl<W: Write> RefusedRows<W> {
    pub fn new(out: W, reading: &Reading, with_header: bool) -> std::io::Result<Self> {
        let mut header: Vec<&str> = reading.columns.iter().map(|column| column.name.as_str()).collect();
        header.pop_if(|last| *last == CAUSE_COLUMN);
        let width = header.len();
        header.push(CAUSE_COLUMN);
        Ok(Self { sheet: if with_header { Sheet::new(out, &header)? } else { Sheet::continuing(out) }, width })
    }

    pub fn add(&mut self, outcome: &RowOutcome) -> std::io::Result<()> {
        let Some(mut cells) = outcome.cells.clone() else { return Ok(()) };
        let column = outcome.column.as_ref().map(|column| format!(", column {column}")).unwrap_or_default();
        let mut cause = format!("Line {}{column}: {}", outcome.line, outcome.detail);
        let beyond = cells.split_off(self.width.min(cells.len()));
        if outcome.column.is_none() && beyond.iter().any(|cell| !cell.is_empty()) {
            cause += &format!(" Its last cells: {}", beyond.join(" | "));
        }
        cells.resize(self.width, String::new());
        self.sheet.row(cells.into_iter().chain([cause]))
    }

    pub fn finish(self) -> std::io::Result<W> {
        self.sheet.finish()
    }
}
