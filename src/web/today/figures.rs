//! The key figures, for one currency at a time.

use std::{cmp::Reverse, collections::BTreeMap};

use askama::{Template, filters::HtmlSafe};
use chrono::Months;

use crate::{
    calendar::{self, Date},
    error::Result,
    lifecycle::{Family, Status},
    money::{Currency, Money, grouped},
    store::{
        Db,
        sums::{self, Total},
        today::months::{self, Month},
    },
    web::approvals,
    wording,
};

const TREND_MONTHS: u32 = 12;

#[derive(Template)]
#[template(path = "today/figures.html")]
pub struct Figures {
    currency: Currency,
    /// Each with its MRR, the one with the most subscriptions first.
    currencies: Vec<(Currency, String)>,
    totals: Vec<Total>,
    month: Month,
    /// The chains that were paying when the month began.
    paying: i64,
    /// The MRR at each month's end, or today.
    trend: Vec<(Date, Money)>,
}

impl HtmlSafe for Figures {}

impl Figures {
    pub fn load(db: &mut Db, today: Date, asked: &str) -> Result<Option<Self>> {
        let mut totals = sums::totals(db)?;
        let mut books: Vec<&[Total]> = totals.chunk_by(|a, b| a.currency == b.currency).collect();
        books.sort_by_key(|book| Reverse(book.iter().map(|total| total.subscriptions).sum::<i64>()));
        let with_mrr = |book: &&[Total]| (book[0].currency, book[0].currency.show(book.iter().map(|it| it.mrr).sum()));
        let currencies: Vec<_> = books.iter().map(with_mrr).collect();
        let chosen = currencies.iter().find(|(currency, _)| currency.code().eq_ignore_ascii_case(asked));
        let Some(&(currency, _)) = chosen.or(currencies.first()) else { return Ok(None) };
        totals.retain(|total| total.currency == currency);
        let (months, present) = (months::months(db, currency, today)?, calendar::Month::of(today).first_day());
        Ok(Some(Self {
            currency,
            currencies,
            month: months.get(&present).copied().unwrap_or_default(),
            paying: months.range(..present).map(|(_, month)| month.gained - month.churned).sum(),
            trend: trend(&months, present),
            totals,
        }))
    }

    fn mrr(&self) -> Money {
        self.totals.iter().map(|total| total.mrr).sum()
    }

    fn mrr_change(&self) -> String {
        let (change, opening) = (self.month.mrr_change, self.mrr() - self.month.mrr_change);
        let share = percent(change.abs().0, opening.0).map(|share| format!(" ({share})")).unwrap_or_default();
        wording::gain(self.currency, change) + &share
    }

    fn count(&self, is_counted: impl Fn(Status) -> bool) -> String {
        let counted = self.totals.iter().filter(|total| is_counted(total.status));
        grouped(&counted.map(|total| total.subscriptions).sum::<i64>().to_string())
    }

    fn in_family(&self, family: Family) -> String {
        self.count(|status| status.family() == family)
    }

    fn in_status(&self, wanted: Status) -> String {
        self.count(|status| status == wanted)
    }

    fn in_service_change(&self) -> String {
        let change = self.month.in_service_change;
        format!("{}{}", if change < 0 { "−" } else { "+" }, grouped(&change.abs().to_string()))
    }

    fn churn(&self) -> String {
        percent(self.month.churned, self.paying).unwrap_or_else(|| "–".to_owned())
    }

    fn churn_note(&self) -> String {
        format!("{} of {} that paid", grouped(&self.month.churned.to_string()), grouped(&self.paying.to_string()))
    }

    /// In a box of 220 by 54, from a floor of nothing, so that a small change looks small.
    fn points(&self) -> Vec<String> {
        let highest = self.trend.iter().map(|(_, mrr)| mrr.0).max().unwrap_or(0).max(1) as f64;
        let point = |(position, (_, mrr)): (usize, &(Date, Money))| {
            format!("{} {:.1}", position as u32 * 220 / (TREND_MONTHS - 1), 52.0 - 48.0 * mrr.0 as f64 / highest)
        };
        self.trend.iter().enumerate().map(point).collect()
    }

    fn trend_ends(&self) -> [String; 2] {
        [self.trend.first(), self.trend.last()]
            .map(|end| end.map(|(month, _)| month.format("%b %Y").to_string()).unwrap_or_default())
    }

    fn first_mrr(&self) -> String {
        self.currency.show(self.trend.first().map_or(Money::ZERO, |(_, mrr)| *mrr))
    }
}

fn trend(months: &BTreeMap<Date, Month>, present: Date) -> Vec<(Date, Money)> {
    let closing = |month: Date| (month, months.range(..=month).map(|(_, month)| month.mrr_change).sum());
    (0..TREND_MONTHS).rev().map(|back| closing(present - Months::new(back))).collect()
}

fn percent(part: i64, whole: i64) -> Option<String> {
    (whole > 0).then(|| format!("{:.1}%", 100.0 * part as f64 / whole as f64))
}

fn tone(change: i64) -> &'static str {
    approvals::tone(Money(change))
}
