//! The currency, the period and the filters of a report, read from an address.

use std::{cmp::Reverse, collections::BTreeMap, str::FromStr, sync::Arc};

use super::{Amount, Report};
use crate::{
    calendar::{Date, Month},
    catalog::{self, ApprovalOn, Catalog},
    error::Result,
    ids::CustomerId,
    limits,
    money::{Currency, Money},
    refusal::{Refusal, Ruling},
    store::{self, Db, customers, installation, sums},
    text::excerpt,
};

/// What there is to report on.
#[derive(Clone)]
pub struct Book {
    pub today: Date,
    pub catalog: Arc<Catalog>,
    /// Those of the offers; the one with the most subscriptions is first.
    pub currencies: Vec<Currency>,
}

impl Book {
    pub fn load(db: &mut Db) -> Result<Self> {
        let (catalog, totals) = (store::catalog::load(db)?, sums::totals(db)?);
        let subscriptions = |currency: Currency| -> i64 {
            totals.iter().filter(|total| total.currency == currency).map(|total| total.subscriptions).sum()
        };
        let mut currencies: Vec<_> = catalog.offers.values().map(|offer| offer.currency).collect();
        currencies.sort_by_cached_key(|&currency| (Reverse(subscriptions(currency)), currency.code()));
        currencies.dedup();
        Ok(Self { today: installation::today(db)?, catalog, currencies })
    }
}

#[derive(Clone)]
pub struct Scope {
    pub book: Book,
    pub currency: Currency,
    /// Whether `currency` was named, or follows from the offer, and is not only the book's first.
    pub names_currency: bool,
    pub from: Month,
    pub to: Month,
    pub offer: Option<String>,
    pub product: Option<String>,
    pub customer: Option<CustomerId>,
    pub on: Option<ApprovalOn>,
}

impl Scope {
    pub fn read<'a>(db: &mut Db, book: Book, report: Report, given: &dyn Fn(&str) -> Option<&'a str>) -> Result<Self> {
        let get = |name: &str| given(name).filter(|_| report.filters().contains(&name));
        let currency: Option<Currency> = parsed("currency", get("currency"))?;
        let none_yet = || Refusal::invalid("currency", "Give a currency: there is no offer to take one from.");
        let (from, to) = (parsed("from", get("from"))?, parsed("to", get("to"))?);
        let (from, to) = period(report, Month::of(book.today), from, to)?;
        let customer = match get("customer") {
            Some(code) => Some(customers::by_code(db, code)?.ok_or_else(|| unknown("customer", code))?.id),
            None => None,
        };
        let on = |word: &str| word.to_ascii_lowercase().parse().map_err(|_| no_such("on", "kind of request", word));
        let offer = known("offer", &book.catalog.offers, get("offer"))?;
        if let Some((offer, currency)) = offer.zip(currency).filter(|(offer, currency)| offer.currency != *currency) {
            let detail = format!("{} is priced in {}, not in {currency}.", offer.name, offer.currency);
            return Err(Refusal::invalid("offer", detail).into());
        }
        let currency = currency.or(offer.map(|offer| offer.currency));
        Ok(Self {
            currency: currency.or(book.currencies.first().copied()).ok_or_else(none_yet)?,
            names_currency: currency.is_some(),
            from,
            to,
            offer: offer.map(|offer| offer.code.clone()),
            product: known("product", &book.catalog.products, get("product"))?.map(|product| product.code.clone()),
            customer,
            on: get("on").map(on).transpose()?,
            book,
        })
    }

    pub fn present(&self) -> Month {
        Month::of(self.book.today)
    }

    /// The months of the period that have begun.
    pub fn past_months(&self) -> impl Iterator<Item = Month> + Clone + use<> {
        self.from.through(self.to.min(self.present()))
    }

    pub fn amount(&self, money: Money) -> Amount {
        Amount { currency: self.currency, money }
    }

    pub(super) fn part(&self) -> (Currency, Option<&String>) {
        (self.currency, self.offer.as_ref())
    }
}

fn period(report: Report, present: Month, from: Option<Month>, to: Option<Month>) -> Ruling<(Month, Month)> {
    let (from, to) = if report.looks_ahead() {
        let from = from.unwrap_or(present.min(to.unwrap_or(present)));
        (from, to.unwrap_or(from.plus(12)))
    } else {
        let to = to.unwrap_or(present.max(from.unwrap_or(present)));
        (from.unwrap_or(to.plus(if report == Report::MonthEnd { -5 } else { -11 }).max(Month::FIRST)), to)
    };
    let most = limits::REPORT_MONTHS;
    match () {
        () if to < from => Err(Refusal::invalid("to", "The last month cannot be before the first.")),
        () if to.since(from) >= most => Err(Refusal::invalid("from", format!("A period is {most} months at most."))),
        () if report.looks_ahead() && to.since(present) > most => {
            let last = present.plus(most).show();
            Err(Refusal::invalid("to", format!("A projection looks {most} months ahead at most: to {last}.")))
        }
        () => Ok((from, to)),
    }
}

pub(super) fn parsed<T: FromStr<Err = String>>(name: &str, text: Option<&str>) -> Ruling<Option<T>> {
    text.map(|text| text.parse().map_err(|why: String| Refusal::invalid(name, why))).transpose()
}

fn known<'a, T>(name: &str, things: &'a BTreeMap<String, T>, code: Option<&str>) -> Ruling<Option<&'a T>> {
    code.map(|code| catalog::find(things, code).ok_or_else(|| unknown(name, code))).transpose()
}

fn unknown(name: &str, code: &str) -> Refusal {
    no_such(name, name, code)
}

pub(super) fn no_such(field: &str, thing: &str, code: &str) -> Refusal {
    Refusal::invalid(field, format!("There is no {thing} “{}”.", excerpt(code)))
}
