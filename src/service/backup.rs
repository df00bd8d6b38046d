//! Whole installations: a backup, putting one back, and moving to PostgreSQL.

use std::{fs, path::Path};

use tempfile::TempPath;

use crate::{
    error::{Error, Result},
    refusal::Refusal,
    store::{
        Location, Store, audit,
        copy::{self, Progress},
        restore,
    },
    wall_clock,
};

/// A backup is an SQLite file, whichever engine it is of. Its clock is stopped before it takes its name.
pub fn back_up(store: &Store, file: &Path, progress: Progress) -> Result<()> {
    let (draft, made_at) = (Draft::beside(file)?, wall_clock::now());
    if let Location::Sqlite(_) = store.location() {
        store.outside_transaction(|db| copy::into_file(db, &draft.name()))?;
    }
    let backup = Store::open(&draft.name())?;
    backup.write(|to| {
        if let Location::Postgres(_) = store.location() {
            store.read(|from| copy::everything(from, to, progress))?;
        }
        restore::mark_as_backup(to, made_at)
    })?;
    draft.publish(backup, file)?;
    store.write(|db| audit::record(db, None, "backup.made", &file.display().to_string(), ""))
}

/// Into a new database of either engine. The backup itself is left as it is.
pub fn put_back(file: &Path, database: &str, progress: Progress) -> Result<()> {
    let target = Location::parse(database)?;
    let draft = match &target {
        Location::Sqlite(path) => Draft::beside(Path::new(path))?,
        Location::Postgres(_) => Draft(tempfile::NamedTempFile::new()?.into_temp_path()),
    };
    let unreadable = |error| Refusal::unfit(format!("{} cannot be read: {error}.", file.display()));
    std::io::copy(
        &mut fs::File::open(file).map_err(unreadable)?,
        &mut fs::File::options().write(true).open(&draft.0)?,
    )?;
    let not_one =
        || Error::from(Refusal::unfit(format!("{} is not a whole file from `tenure backup`.", file.display())));
    let backup = Store::open(&draft.name()).map_err(|error| match error.to_string() {
        cause if cause.contains("not a database") || cause.contains("malformed") => not_one(),
        _ => error,
    })?;
    if backup.read(restore::load)?.is_none_or(|restore| restore.resumed_at.is_some()) {
        return Err(not_one());
    }
    match target {
        Location::Sqlite(path) => draft.publish(backup, Path::new(&path)),
        Location::Postgres(url) => {
            Store::open(&url)?.write(|to| backup.read(|from| copy::everything(from, to, progress))).map(drop)
        }
    }
}

/// Holds the old database's writer throughout, and leaves it stopped like a backup: two installations must never bill
/// one book. Gives the number of rows.
pub fn move_to_postgres(store: &Store, url: &str, progress: Progress) -> Result<u64> {
    if !matches!((store.location(), Location::parse(url)?), (Location::Sqlite(_), Location::Postgres(_))) {
        return Err(Refusal::unfit("This copies an SQLite file (--database) into a postgres:// URL.").into());
    }
    let target = Store::open(url)?;
    store.write(|from| {
        let rows = target.write(|to| copy::everything(from, to, progress))?;
        restore::mark_as_backup(from, wall_clock::now())?;
        audit::record(from, None, "installation.copied", &target.location().to_string(), "This database is stopped")?;
        Ok(rows)
    })
}

/// A database that is not whole yet, under a name that nobody would serve.
struct Draft(TempPath);

impl Draft {
    fn beside(file: &Path) -> Result<Self> {
        if let Some(taken) =
            ["", "-wal"].map(|end| format!("{}{end}", file.display())).iter().find(|it| Path::new(it).exists())
        {
            return Err(Refusal::not_allowed(format!("{taken} exists. Move it away, or choose another name.")).into());
        }
        let folder = file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let draft = tempfile::Builder::new().prefix(".tenure-").suffix(".partial").tempfile_in(folder);
        let draft = draft
            .map_err(|error| Refusal::unfit(format!("Cannot write in {}: {}.", folder.display(), error.kind())))?;
        Ok(Self(draft.into_temp_path()))
    }

    fn name(&self) -> String {
        self.0.to_string_lossy().into_owned()
    }

    fn publish(self, store: Store, file: &Path) -> Result<()> {
        store.outside_transaction(copy::settle_file)?;
        drop(store);
        fs::File::open(&self.0)?.sync_all()?;
        self.0
            .persist_noclobber(file)
            .map_err(|error| Error::Internal(format!("cannot write {}: {error}", file.display())))
    }
}
