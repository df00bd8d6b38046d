//! Which orders a list or an export is about. Its ids are their numbers.

use super::{
    Criteria, Selection, Sort,
    condition::Condition,
    keyset::Key,
    selection::{FEW, Table},
};
use crate::{
    error::Result,
    lifecycle::{OrderState, OrderType},
    store::{
        Db,
        rows::Clause,
        search::{self, Numbered, Term, Texts},
    },
};

pub const FILTERS: &[&str] = &["q", "state", "type", "customer", "made_from", "made_to"];

pub static SORTS: [Sort; 2] =
    [Sort::by("number", "o.number", Key::Id).descending(), Sort::by("made", "o.created_on", Key::Date).descending()];

static TABLE: Table = Table { name: "orders", alias: "o", id: "o.number", part: "o.state" };

const CUSTOMER: &str =
    "(SELECT s.customer_id FROM subscriptions s WHERE s.chain_id = o.chain_id AND s.id = o.entry_id)";

pub fn select(db: &mut Db, criteria: Criteria) -> Result<Selection> {
    let states: Vec<OrderState> = criteria.words("state")?;
    let conditions = [
        criteria.term()?.map(|term| matching(db, &term)).transpose()?,
        criteria.customer(db)?.map(|customer| of(&[customer], &Numbered::default())),
        Condition::equals("o.kind", criteria.word::<OrderType>("type")?),
        Condition::between(&SORTS[1], criteria.days("made")?),
    ];
    let wanted: Vec<&str> = OrderState::ALL.iter().filter(|it| states.contains(it)).map(|it| it.as_str()).collect();
    let parts = (wanted.clone(), Some(wanted).filter(|wanted| !wanted.is_empty()));
    Selection::new(db, &TABLE, parts, conditions.into_iter().flatten().collect())
}

/// By its own number, its chain's, or its customer.
fn matching(db: &mut Db, term: &Term) -> Result<Condition> {
    let (numbered, customers) = (search::numbered(db, term)?, Texts::Customers.matching(db, term, FEW + 1)?);
    if customers.len() <= FEW {
        return Ok(of(&customers, &numbered));
    }
    let tests = by_number(&numbered).into_iter().chain([Texts::Customers.holds(db, term, CUSTOMER)]);
    Ok(Condition::Other { test: Clause::joined(tests, "OR"), source: None })
}

fn by_number(numbered: &Numbered) -> [Clause; 2] {
    [Clause::among("o.number", &numbered.orders), Clause::among("o.chain_id", &numbered.chains)]
}

fn of(customers: &[i64], numbered: &Numbered) -> Condition {
    let theirs = Clause::new(
        "SELECT o.number AS id FROM subscriptions s CROSS JOIN orders o \
         WHERE o.chain_id = s.chain_id AND o.entry_id = s.id AND",
    );
    let theirs = theirs.then(Clause::among("s.customer_id", customers));
    let sources = by_number(numbered).map(|test| TABLE.ids_where(test)).into_iter().chain([theirs]);
    let tests = by_number(numbered).into_iter().chain([Clause::among(CUSTOMER, customers)]);
    Condition::Other { test: Clause::joined(tests, "OR"), source: Some(Clause::joined(sources, "UNION ALL")) }
}
