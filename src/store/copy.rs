//! Every row of one database into another, of either engine.

use chrono::NaiveDateTime;
use diesel::connection::SimpleConnection;

use super::{
    Db, installation,
    rows::{self, Record, Row, Shape, Sql, Stored, Value},
    tables::{self, Table},
};
use crate::{
    calendar::Date,
    error::{Error, Result},
    refusal::Refusal,
};

const ROWS_AT_ONCE: usize = 2_000;
const BYTES_AT_ONCE: usize = 8 << 20;

/// Is told how many rows have been copied, and of how many.
pub type Progress<'a> = &'a dyn Fn(u64, u64);

/// `from` is one snapshot, and `to` a transaction on a database that has never been used. Gives the number of rows.
pub fn everything(from: &mut Db, to: &mut Db, progress: Progress) -> Result<u64> {
    installation::lock(to)?;
    let mut is_used = installation::load(to)?.mode.is_some();
    for table in ["users", "customers", "products", "offers"] {
        is_used |= Sql::new(format!("SELECT 1 AS one FROM {table}")).exists(to)?;
    }
    if is_used {
        return Err(Refusal::not_allowed("The database to copy into is in use. Name a new, empty one.").into());
    }
    let (sources, targets) = (tables::all(from)?, tables::all(to)?);
    // A PostgreSQL schema may be shared with other programs, but an SQLite file is Tenure's alone.
    let (ours, theirs) = if from.is_postgres() { (&targets, &sources) } else { (&sources, &targets) };
    if let Some(lone) = ours.iter().find(|table| theirs.iter().all(|other| other.name != table.name)) {
        return Err(Error::Internal(format!("the table {} is in only one of the two databases", lone.name)));
    }
    let sources: Vec<&Table> = sources.iter().filter(|table| ours.iter().any(|it| it.name == table.name)).collect();
    let counts = sources.iter().map(|table| tables::count(from, &table.name)).collect::<Result<Vec<_>>>()?;
    let (mut done, total) = (0, counts.iter().sum::<i64>() as u64);
    // Migrations put some first rows in.
    for table in sources.iter().rev() {
        to.batch_execute(&format!("DELETE FROM {}", table.name))?;
    }
    for (table, count) in sources.into_iter().zip(counts) {
        copy_table(from, to, table, &mut |rows| {
            done += rows as u64;
            progress(done, total);
        })?;
        if tables::count(to, &table.name)? != count {
            return Err(Error::Internal(format!("the copy of {} does not have its {count} rows", table.name)));
        }
        if to.is_postgres() {
            ready_for_use(to, table)?;
        }
    }
    Ok(total)
}

fn copy_table(from: &mut Db, to: &mut Db, table: &Table, copied: &mut dyn FnMut(usize)) -> Result<()> {
    // A shape lives as long as the program, and a program makes one copy.
    let names: Vec<&str> = table.columns.iter().map(|(name, _)| &*name.clone().leak()).collect();
    let select = format!("SELECT {} FROM {}", names.join(", "), table.name);
    let shape: &Shape = Box::leak(Box::new(Shape { table: table.name.clone().leak(), columns: names.leak(), keys: 0 }));
    let (is_postgres, mut batch, mut bytes) = (from.is_postgres(), Vec::new(), 0);
    let mut flush = |batch: &mut Vec<Record>| rows::insert(to, batch).map(|()| copied(std::mem::take(batch).len()));
    let mut take = |row: &Row| {
        let values = table.columns.iter().map(|(name, kind)| value(row, name, kind, is_postgres));
        let values = values.collect::<Result<Vec<_>>>()?;
        bytes +=
            values.iter().map(|value| if let Value::Text(Some(text)) = value { text.len() } else { 8 }).sum::<usize>();
        batch.push(Record { shape, values });
        if batch.len() < ROWS_AT_ONCE && bytes < BYTES_AT_ONCE {
            return Ok(());
        }
        bytes = 0;
        flush(&mut batch)
    };
    if is_postgres {
        // Without a cursor, libpq would hold the whole table. An upload's pieces are large.
        let (cursor, size) =
            (format!("copy_of_{}", table.name), if table.has_column("data") { 10 } else { ROWS_AT_ONCE });
        from.batch_execute(&format!("DECLARE {cursor} NO SCROLL CURSOR FOR {select}"))?;
        while Sql::new(format!("FETCH {size} FROM {cursor}")).load(from, &mut take)?.len() == size {}
        from.batch_execute(&format!("CLOSE {cursor}"))?;
    } else {
        Sql::new(select).each(from, &mut take)?;
    }
    flush(&mut batch)
}

fn value(row: &Row, name: &str, kind: &str, is_postgres: bool) -> Result<Value> {
    Ok(match kind {
        "integer" if is_postgres => row.named::<Option<i32>>(name)?.to_value(),
        "integer" | "bigint" => row.named::<Option<i64>>(name)?.to_value(),
        "boolean" => row.named::<Option<bool>>(name)?.to_value(),
        "text" => row.named::<Option<String>>(name)?.to_value(),
        "date" => row.named::<Option<Date>>(name)?.to_value(),
        "timestamp" | "timestamp without time zone" => row.named::<Option<NaiveDateTime>>(name)?.to_value(),
        _ => return Err(Error::Internal(format!("cannot copy the column {name}, which is of the type {kind}"))),
    })
}

/// Has PostgreSQL number new rows after the copied ones, and plan for what the table now holds.
fn ready_for_use(db: &mut Db, table: &Table) -> Result<()> {
    let numbered = Sql::new("SELECT attname::text AS name FROM pg_attribute WHERE attrelid = to_regclass(?)");
    let numbered =
        numbered.bind(&table.name).push("AND attidentity <> ''").load(db, |row| row.named::<String>("name"))?;
    let name = &table.name;
    for column in numbered {
        let sequence = format!("pg_get_serial_sequence('{name}', '{column}')");
        db.batch_execute(&format!("SELECT setval({sequence}, COALESCE(MAX({column}), 0) + 1, FALSE) FROM {name}"))?;
    }
    Ok(db.batch_execute(&format!("ANALYZE {name}"))?)
}

/// SQLite's own consistent copy, into a file that is empty. It cannot run in a transaction.
pub fn into_file(db: &mut Db, path: &str) -> Result<()> {
    Sql::new("VACUUM INTO ?").bind(&path.to_owned()).execute(db)?;
    Ok(())
}

/// Moves all of an SQLite database out of its log and into its one file, and checks that file's pages.
pub fn settle_file(db: &mut Db) -> Result<()> {
    db.batch_execute("PRAGMA wal_checkpoint(TRUNCATE)")?;
    match Sql::new("PRAGMA quick_check(1)").optional(db, |row| row.named::<String>("quick_check"))? {
        Some(verdict) if verdict == "ok" => Ok(()),
        verdict => Err(Error::Internal(format!("the file is damaged: {}", verdict.unwrap_or_default()))),
    }
}
