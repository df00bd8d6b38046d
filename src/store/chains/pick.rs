//! Which rows of a chain's tables to load, and how their children are gathered.

use std::collections::BTreeMap;

use crate::{
    error::Result,
    ids::ChainId,
    store::{
        Db,
        rows::{Row, Sql},
    },
};

/// By chain, and by id within it.
pub type Loaded<T> = BTreeMap<(ChainId, i32), T>;

/// Part of one of a chain's lists, by id within the chain.
#[derive(Clone, Copy, Debug)]
pub struct Page {
    beyond: i32,
    newest_first: bool,
    limit: i64,
}

impl Page {
    pub const ALL: Self = Self { beyond: 0, newest_first: false, limit: i64::MAX };

    pub fn oldest(after: Option<i32>, limit: i64) -> Self {
        Self { beyond: after.unwrap_or(0), newest_first: false, limit }
    }

    pub fn newest(before: Option<i32>, limit: i64) -> Self {
        Self { beyond: before.unwrap_or(i32::MAX), newest_first: true, limit }
    }

    /// Ends a query whose conditions have begun.
    pub(in crate::store) fn end(self, sql: Sql, column: &str) -> Sql {
        let (beyond, direction) = if self.newest_first { ("<", "DESC") } else { (">", "ASC") };
        let rest = format!("AND {column} {beyond} ? ORDER BY {column} {direction} LIMIT ?");
        sql.push(&rest).bind(&self.beyond).bind(&self.limit)
    }

    pub(super) fn arrange<T>(self, loaded: Loaded<T>) -> Vec<T> {
        if self.newest_first { loaded.into_values().rev().collect() } else { loaded.into_values().collect() }
    }
}

#[derive(Clone, Copy)]
pub enum Pick<'a> {
    InPlay(&'a [ChainId]),
    All(&'a [ChainId]),
    /// Both ends included.
    Between(ChainId, i32, i32),
    Page(ChainId, Page),
}

/// A table whose rows are keyed (chain_id, id).
pub struct Parent {
    /// What follows FROM, with the table named `p`.
    pub from: &'static str,
    /// The column by which its children name it.
    pub link: &'static str,
    /// The condition for a row to be on a page.
    pub listed: &'static str,
    /// The index of the rows in play, for a table that keeps growing.
    pub in_play_index: Option<&'static str>,
}

impl Pick<'_> {
    pub fn parents<T>(self, db: &mut Db, parent: &Parent, read: fn(&Row) -> Result<T>) -> Result<Loaded<T>> {
        let sql = self.condition(Sql::new("SELECT * FROM").push(&self.source(db, parent)).push("WHERE"), parent);
        let keyed = sql.load(db, |row| Ok(((row.named("chain_id")?, row.named("id")?), read(row)?)))?;
        Ok(keyed.into_iter().collect())
    }

    /// Hands each row of `table` to its parent, in order of the column `order`.
    pub fn children<T>(
        self,
        db: &mut Db,
        parent: &Parent,
        loaded: &mut Loaded<T>,
        (table, order): (&str, &str),
        attach: fn(&mut T, &Row) -> Result<()>,
    ) -> Result<()> {
        let (Some(first), Some(last)) = (loaded.keys().next(), loaded.keys().next_back()) else { return Ok(()) };
        let (from, link) = (self.source(db, parent), parent.link);
        let sql = match self {
            // CROSS JOIN makes SQLite start from the few parents.
            Self::InPlay(_) => {
                let joined =
                    format!("FROM {from} CROSS JOIN {table} c WHERE c.chain_id = p.chain_id AND c.{link} = p.id");
                self.condition(Sql::new("SELECT c.*").push(&joined).push("AND"), parent)
            }
            Self::All(ids) => {
                Sql::new(format!("SELECT * FROM {table} c WHERE")).among("c.chain_id", ids.iter().map(|id| id.0))
            }
            Self::Between(chain, ..) | Self::Page(chain, _) => {
                let text = format!("SELECT * FROM {table} c WHERE c.chain_id = ? AND c.{link} BETWEEN ? AND ?");
                Sql::new(text).bind(&chain).bind(&first.1).bind(&last.1)
            }
        };
        sql.push(&format!("ORDER BY c.{order}")).each(db, &mut |row| {
            let owner = loaded.get_mut(&(row.named("chain_id")?, row.named(link)?));
            owner.map_or(Ok(()), |owner| attach(owner, row))
        })
    }

    /// Left to itself, SQLite would read a chain's whole past through the primary key.
    fn source(self, db: &Db, parent: &Parent) -> String {
        match (self, parent.in_play_index) {
            (Self::InPlay(_), Some(index)) if !db.is_postgres() => format!("{} INDEXED BY {index}", parent.from),
            _ => parent.from.to_owned(),
        }
    }

    fn condition(self, sql: Sql, parent: &Parent) -> Sql {
        match self {
            Self::InPlay(ids) => sql.among("p.chain_id", ids.iter().map(|id| id.0)).push("AND p.in_play"),
            Self::All(ids) => sql.among("p.chain_id", ids.iter().map(|id| id.0)),
            Self::Between(chain, first, last) => {
                sql.push("p.chain_id = ? AND p.id BETWEEN ? AND ?").bind(&chain).bind(&first).bind(&last)
            }
            Self::Page(chain, page) => {
                page.end(sql.push("p.chain_id = ? AND").bind(&chain).push(parent.listed), "p.id")
            }
        }
    }
}
