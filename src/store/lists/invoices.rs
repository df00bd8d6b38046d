//! Which invoices and credit notes a list or an export is about. Its ids are their serials.

use super::{
    Criteria, Order, Selection, Sort,
    condition::Condition,
    keyset::Key,
    selection::{FEW, Table},
};
use crate::{
    billing::InvoiceStatus,
    calendar::Date,
    error::Result,
    refusal::{Refusal, Ruling},
    store::{
        Db, installation,
        rows::Clause,
        search::{self, Term, Texts},
    },
};

pub const FILTERS: &[&str] = &["q", "status", "customer", "date_from", "date_to"];

pub static SORTS: [Sort; 4] = [
    Sort::by("number", "i.serial", Key::Id).descending(),
    Sort::by("date", "i.date", Key::Date).descending(),
    Sort::by("total", "(i.subtotal + i.tax)", Key::Number).descending(),
    Sort::by("due", "COALESCE(i.overdue_from, i.due_date)", Key::Date).within_parts(),
];
static DATE: &Sort = &SORTS[1];
/// Only open invoices are in its index.
static DUE: &Sort = &SORTS[3];

static TABLE: Table = Table { name: "invoices", alias: "i", id: "i.serial", part: "i.status" };

fn has_status(criteria: Criteria, word: &str) -> bool {
    criteria.get("status").is_some_and(|status| status.eq_ignore_ascii_case(word))
}

pub fn is_of_open_ones(criteria: Criteria) -> bool {
    has_status(criteria, "open") || has_status(criteria, "overdue")
}

/// Overdue ones come longest overdue first, unless another order is asked for.
pub fn order(criteria: Criteria) -> Ruling<Order> {
    match criteria.order(&SORTS)? {
        _ if has_status(criteria, "overdue") && criteria.get("sort").is_none() => Ok(DUE.usual()),
        order if order.sort == DUE && !is_of_open_ones(criteria) => {
            Err(Refusal::invalid("sort", "Only open or overdue invoices can be sorted by when they are due."))
        }
        order => Ok(order),
    }
}

pub fn select(db: &mut Db, criteria: Criteria) -> Result<Selection> {
    let is_overdue = has_status(criteria, "overdue");
    let statuses: Vec<InvoiceStatus> = if is_overdue { vec![InvoiceStatus::Open] } else { criteria.words("status")? };
    let mut conditions = vec![
        criteria.term()?.map(|term| matching(db, &term)).transpose()?,
        Condition::equals("i.customer_id", criteria.customer(db)?),
        Condition::between(DATE, criteria.days("date")?),
    ];
    if is_overdue {
        let today = installation::today(db)?;
        let test = Clause::new("(i.overdue_from IS NOT NULL OR i.due_date < ?) AND NOT i.is_deferred").bind(&today);
        conditions.extend([
            Condition::between(DUE, Some((Date::default(), today))),
            Some(Condition::Other { test, source: None }),
        ]);
    }
    let wanted: Vec<&str> =
        InvoiceStatus::ALL.iter().filter(|it| statuses.contains(it)).map(|it| it.as_str()).collect();
    let parts = (wanted.clone(), Some(wanted).filter(|wanted| !wanted.is_empty()));
    Selection::new(db, &TABLE, parts, conditions.into_iter().flatten().collect())
}

/// By its own number, its chain's, or its customer.
fn matching(db: &mut Db, term: &Term) -> Result<Condition> {
    let (numbered, customers) = (search::numbered(db, term)?, Texts::Customers.matching(db, term, FEW + 1)?);
    let by_number = [("i.serial", &numbered.invoices[..]), ("i.chain_id", &numbered.chains[..])];
    if customers.len() > FEW {
        let tests = by_number.map(|(column, ids)| Clause::among(column, ids));
        let tests = tests.into_iter().chain([Texts::Customers.holds(db, term, "i.customer_id")]);
        return Ok(Condition::Other { test: Clause::joined(tests, "OR"), source: None });
    }
    Ok(Condition::any_of(db, &TABLE, &[by_number[0], by_number[1], ("i.customer_id", &customers)]))
}
