//! Chooses how to read a filtered list so that a page never needs a scan or a large sort.
//!
//! If any one filter leaves only a few rows, those are fetched by its index and sorted. Otherwise every filter is
//! common, so the order's own index is walked, and soon yields a page of rows that pass them all.

use super::{
    Order, Slice, Window,
    condition::{Condition, operand},
    keyset::Key,
    walk::Walk,
};
use crate::{
    error::Result,
    store::{Db, rows::Clause},
};

/// As many rows as can be fetched and sorted in a few milliseconds.
pub(super) const FEW: usize = 2_000;

#[derive(Debug)]
pub(super) struct Table {
    pub name: &'static str,
    pub alias: &'static str,
    /// With the alias.
    pub id: &'static str,
    /// The column that parts the rows into tabs. It has an index that goes on with the id.
    pub part: &'static str,
}

impl Table {
    pub fn ids_where(&self, test: Clause) -> Clause {
        let Self { name, alias, id, .. } = self;
        Clause::new(format!("SELECT {id} AS id FROM {name} {alias} WHERE {id} IS NOT NULL AND")).then(test)
    }
}

/// The rows of a list that pass a filter.
#[derive(Debug)]
pub struct Selection {
    pub(super) table: &'static Table,
    /// Every part that has rows, and those of them that are wanted if not all are. These are our own words.
    pub(super) parts: Vec<&'static str>,
    pub(super) wanted: Option<Vec<&'static str>>,
    pub(super) conditions: Vec<Condition>,
    /// The ids that one of the conditions leaves, if they are few.
    pub(super) few: Option<Vec<i64>>,
}

impl Selection {
    pub(super) fn new(
        db: &mut Db,
        table: &'static Table,
        (parts, wanted): (Vec<&'static str>, Option<Vec<&'static str>>),
        conditions: Vec<Condition>,
    ) -> Result<Self> {
        let mut selection = Self { table, parts, wanted, conditions, few: None };
        let mut sources: Vec<_> = selection.conditions.iter().rev().filter_map(|it| selection.source(db, it)).collect();
        while let (None, Some(source)) = (&selection.few, sources.pop()) {
            selection.few = few_of(db, source)?;
        }
        Ok(selection)
    }

    fn source(&self, db: &Db, condition: &Condition) -> Option<Clause> {
        match condition {
            Condition::Other { source, .. } => source.clone(),
            Condition::Between(sort, ..) if sort.within_parts => Some(
                self.table.ids_where(self.is_among(db, &self.parts, true).push("AND").then(condition.test(db, true))),
            ),
            _ => Some(self.table.ids_where(condition.test(db, true))),
        }
    }

    pub(super) fn is_among(&self, db: &Db, parts: &[&str], leads: bool) -> Clause {
        let column = operand(db, self.table.part, leads);
        Clause::new(match parts {
            [] => "FALSE".to_owned(),
            [only] => format!("{column} = '{only}'"),
            _ => format!("{column} IN ('{}')", parts.join("', '")),
        })
    }

    /// Whether anything but the parts is filtered by.
    pub fn has_conditions(&self) -> bool {
        !self.conditions.is_empty()
    }

    /// How many rows of each part pass the other filters. `None` if that would take long to learn.
    pub fn counts(&self, db: &mut Db) -> Result<Option<Vec<(String, i64)>>> {
        let Some(few) = &self.few else { return Ok(None) };
        let part = if self.table.part.is_empty() { "CAST('' AS TEXT)" } else { self.table.part };
        let tests = self.conditions.iter().map(|condition| condition.test(db, false));
        let query = Clause::new(format!("SELECT {part} AS part, count(*) AS found FROM")).then(self.only(few));
        let query = query.push("WHERE").then(Clause::joined(tests, "AND")).push("GROUP BY 1");
        query.once().load(db, |row| Ok((row.named("part")?, row.named("found")?))).map(Some)
    }

    /// How many rows pass every filter, if that is quick to learn.
    pub fn total(&self, db: &mut Db) -> Result<Option<i64>> {
        let is_wanted =
            |(part, _): &(String, i64)| self.wanted.as_ref().is_none_or(|wanted| wanted.contains(&part.as_str()));
        Ok(self.counts(db)?.map(|counts| counts.into_iter().filter(is_wanted).map(|(_, count)| count).sum()))
    }

    /// The limit stops both planners from looking through it.
    pub(super) fn only(&self, ids: &[i64]) -> Clause {
        let Table { name, alias, id, .. } = self.table;
        let rows = Clause::new(format!("SELECT * FROM {name} {alias} WHERE")).then(Clause::among(id, ids));
        rows.push(&format!("LIMIT {FEW}")).in_brackets().push(alias)
    }

    pub fn slice(&self, db: &mut Db, order: Order, window: &Window) -> Result<Slice> {
        let order = if window.backwards { order.reversed() } else { order };
        let walk = Walk::new(db, self, order, window)?;
        let walks = walk.queries(db);
        if walks.is_empty() {
            return Ok(Slice::default());
        }
        let direction = if order.descending { "DESC" } else { "ASC" };
        let keys =
            if order.sort.key == Key::Id { format!("1 {direction}") } else { format!("2 {direction}, 1 {direction}") };
        let end = format!("ORDER BY {keys} LIMIT {}", window.rows + 1);
        // Both engines merge the walks as far as the page needs. PostgreSQL does only if each is told its order.
        let is_each_ended = db.is_postgres() && walks.len() > 1;
        let is_usual = walks.len() == 1 && !self.has_conditions() && window.rows == Window::PAGE;
        let walks = walks.into_iter().map(|walk| if is_each_ended { walk.push(&end).in_brackets() } else { walk });
        let query = Clause::joined(walks, "UNION ALL").push(&end);
        let query = if is_usual { query.cached() } else { query.once() };
        Ok(Slice::of(query.load(db, |row| order.sort.cursor(row))?, window))
    }
}

/// What `source` selects, if that is little.
pub(super) fn few_of(db: &mut Db, source: Clause) -> Result<Option<Vec<i64>>> {
    let is_many = !source.clone().push(&format!("LIMIT 1 OFFSET {FEW}")).ids(db)?.is_empty();
    if is_many { Ok(None) } else { source.ids(db).map(Some) }
}
