//! The tables as the database itself lists them, for work that must miss none.

use super::{Db, rows::Sql};
use crate::error::{Error, Result};

pub struct Table {
    pub name: String,
    /// Each with its type as it was declared, in lower case.
    pub columns: Vec<(String, String)>,
    pub links: Vec<Link>,
}

/// A foreign key, by its first column.
pub struct Link {
    pub column: String,
    pub parent: String,
    pub parent_column: String,
}

impl Table {
    pub fn has_column(&self, name: &str) -> bool {
        self.columns.iter().any(|(column, _)| column == name)
    }
}

const SQLITE_COLUMNS: &str = "SELECT t.name AS owner, c.name AS name, lower(c.type) AS kind \
    FROM pragma_table_list t, pragma_table_info(t.name) c \
    WHERE t.schema = 'main' AND t.type = 'table' AND substr(t.name, 1, 7) <> 'sqlite_' ORDER BY t.name, c.cid";
const POSTGRES_COLUMNS: &str = "SELECT t.relname::text AS owner, c.attname::text AS name, \
    format_type(c.atttypid, NULL) AS kind FROM pg_class t JOIN pg_attribute c ON c.attrelid = t.oid \
    WHERE t.relnamespace = (SELECT oid FROM pg_namespace WHERE nspname = current_schema()) AND t.relkind = 'r' \
    AND c.attnum > 0 AND NOT c.attisdropped AND c.attgenerated = '' ORDER BY t.relname, c.attnum";
const SQLITE_LINKS: &str = "SELECT \"from\" AS name, \"table\" AS parent, \"to\" AS parent_column \
    FROM pragma_foreign_key_list(?) WHERE seq = 0";
const POSTGRES_LINKS: &str = "SELECT c.attname::text AS name, t.relname::text AS parent, \
    p.attname::text AS parent_column FROM pg_constraint k JOIN pg_class t ON t.oid = k.confrelid \
    JOIN pg_attribute c ON c.attrelid = k.conrelid AND c.attnum = k.conkey[1] \
    JOIN pg_attribute p ON p.attrelid = k.confrelid AND p.attnum = k.confkey[1] \
    WHERE k.contype = 'f' AND k.conrelid = to_regclass(quote_ident(?))";
const MIGRATIONS: &str = "__diesel_schema_migrations";

/// Parents before their children. SQLite's search indexes are left out: triggers keep them.
pub fn all(db: &mut Db) -> Result<Vec<Table>> {
    let (columns, links) =
        if db.is_postgres() { (POSTGRES_COLUMNS, POSTGRES_LINKS) } else { (SQLITE_COLUMNS, SQLITE_LINKS) };
    let columns: Vec<(String, String, String)> =
        Sql::new(columns).load(db, |row| Ok((row.named("owner")?, row.named("name")?, row.named("kind")?)))?;
    let mut left = Vec::new();
    for own in columns.chunk_by(|one, other| one.0 == other.0).filter(|own| own[0].0 != MIGRATIONS) {
        let name = own[0].0.clone();
        let links = Sql::new(links).bind(&name).load(db, |row| {
            let (column, parent) = (row.named("name")?, row.named("parent")?);
            Ok(Link { column, parent, parent_column: row.named("parent_column")? })
        })?;
        let columns = own.iter().map(|(_, name, kind)| (name.clone(), kind.clone())).collect();
        left.push(Table { name, columns, links });
    }
    let mut ordered: Vec<Table> = Vec::new();
    while !left.is_empty() {
        let is_placed = |name: &String| ordered.iter().any(|table| table.name == *name);
        let is_ready =
            |table: &Table| table.links.iter().all(|link| link.parent == table.name || is_placed(&link.parent));
        let next = left
            .iter()
            .position(is_ready)
            .ok_or_else(|| Error::internal("the tables refer to one another in a ring"))?;
        ordered.push(left.remove(next));
    }
    Ok(ordered)
}

pub fn count(db: &mut Db, table: &str) -> Result<i64> {
    Ok(Sql::new(format!("SELECT COUNT(*) AS count FROM \"{table}\""))
        .optional(db, |row| row.named("count"))?
        .unwrap_or(0))
}
