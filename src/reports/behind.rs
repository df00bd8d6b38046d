//! The way down from any figure to the subscriptions behind it.

use std::str::FromStr;

use super::{
    Amount, Scope, approvals, collections,
    month_end::{self, Account},
    scope::{no_such, parsed},
};
use crate::{
    billing::PostingKind,
    calendar::{Date, Month},
    error::Result,
    lifecycle::RequestState,
    money::Percent,
    refusal::{Refusal, Ruling},
    store::{
        Db,
        figures::Measure,
        reporting::behind::{self, Column, Holder, Page, Part, Place},
    },
};

/// Those that are a level hold at the end of the period's last month; the rest add up over the period.
#[derive(Clone)]
pub enum Figure {
    Mrr,
    Measured(Measure, Option<String>),
    /// By the first day of a band of ages.
    Overdue(Option<i64>),
    Requests(Option<RequestState>),
    Held(Account),
    Posted(Account, PostingKind, Option<Percent>),
}

impl Figure {
    /// From the parameters `figure`, `detail` and `tax_rate`.
    pub fn read<'a>(given: &dyn Fn(&str) -> Option<&'a str>) -> Ruling<Self> {
        let (name, detail) = (given("figure").unwrap_or_default(), given("detail"));
        if let Ok(measure) = name.parse() {
            let is_code = |detail: &str| crate::catalog::code_key(detail).is_some();
            return match detail {
                Some(detail) if !is_code(detail) => Err(no_such("detail", "figure", detail)),
                _ => Ok(Self::Measured(measure, detail.map(str::to_owned))),
            };
        }
        match (name, name.parse::<Account>()) {
            ("mrr", _) => Ok(Self::Mrr),
            ("overdue", _) => Ok(Self::Overdue(word(detail)?)),
            ("requests", _) => Ok(Self::Requests(word(detail)?)),
            (_, Ok(account)) => match word(detail)? {
                Some(kind) => Ok(Self::Posted(account, kind, parsed("tax_rate", given("tax_rate"))?)),
                None if account.carries_over() => Ok(Self::Held(account)),
                None => Err(Refusal::invalid("detail", "Name a line of the month end.")),
            },
            _ => Err(no_such("figure", "figure", name)),
        }
    }

    pub fn is_a_level(&self) -> bool {
        matches!(self, Self::Mrr | Self::Measured(Measure::Status | Measure::Retained, _) | Self::Held(_))
    }
}

fn word<T: FromStr>(detail: Option<&str>) -> Ruling<Option<T>> {
    detail.map(|text| text.parse().map_err(|_| no_such("detail", "figure", text))).transpose()
}

pub struct Share {
    pub part: Part,
    pub holder: Holder,
}

impl Share {
    pub fn amount(&self) -> Amount {
        Amount { currency: self.holder.currency, money: self.part.amount }
    }

    pub fn cursor(&self) -> String {
        let Place { day, id, within } = self.part.place;
        format!("{id}.{within}.{}", day.map(|day| day.to_string()).unwrap_or_default())
    }
}

fn place(cursor: &str) -> Option<Place> {
    let mut pieces = cursor.splitn(3, '.');
    let (id, within) = (pieces.next()?.parse().ok()?, pieces.next()?.parse().ok()?);
    let day: Option<Date> = pieces.next().and_then(|day| crate::calendar::parse_date(day).ok());
    Some(Place { day, id, within })
}

pub fn shares(db: &mut Db, scope: &Scope, figure: &Figure, after: Option<&str>, limit: i64) -> Result<Vec<Share>> {
    let after = after.map(|cursor| place(cursor).ok_or_else(|| no_such("after", "page", cursor))).transpose()?;
    let parts = parts(db, scope, figure, Page { after: after.unwrap_or_default(), limit })?;
    let holders = behind::holders(db, &parts)?;
    Ok(parts.into_iter().filter_map(|part| Some(Share { holder: holders.get(&part.chain)?.clone(), part })).collect())
}

fn parts(db: &mut Db, scope: &Scope, figure: &Figure, page: Page) -> Result<Vec<Part>> {
    let months = (if figure.is_a_level() { Month::FIRST } else { scope.from }, scope.to);
    match *figure {
        Figure::Mrr => behind::figures(db, scope.part(), (Measure::Status, None, true), months, page),
        Figure::Measured(measure, ref detail) => {
            behind::figures(db, scope.part(), (measure, detail.as_ref(), false), months, page)
        }
        Figure::Overdue(band) => {
            let unknown = || Refusal::invalid("detail", "No band of ages starts there.");
            behind::overdue(db, scope.part(), collections::days_of(scope.book.today, band).ok_or_else(unknown)?, page)
        }
        Figure::Requests(state) => behind::requests(db, &approvals::requests(scope), state, page),
        Figure::Held(account) => behind::holdings(db, scope.currency, column(account), scope.to, page),
        Figure::Posted(account, kind, rate) => {
            let mut parts = behind::postings(db, scope.currency, (kind, rate, column(account)), months, page)?;
            if account == Account::Cash {
                parts.iter_mut().for_each(|part| part.amount = part.amount.times(month_end::cash_sign(kind)));
            }
            Ok(parts)
        }
    }
}

fn column(account: Account) -> Column {
    match account {
        Account::Receivables => Column::Receivable,
        Account::CreditBalances => Column::Balance,
        Account::Cash => Column::Amount,
        Account::Sales => Column::Net,
        Account::Tax => Column::Tax,
    }
}
