//! `tenure export`

use std::{
    fs,
    io::{self, Write},
    path::PathBuf,
};

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::Database;
use crate::{
    error::{Error, Result},
    export::Kind,
    store::Db,
};

#[derive(clap::Args)]
pub struct Export {
    /// What to write [default: subscriptions, or with --to all of these]
    #[arg(value_parser = PossibleValuesParser::new(Kind::ALL.iter().map(|kind| kind.as_str())).try_map(|word| word.parse::<Kind>()))]
    what: Option<Kind>,
    /// Write files in this folder, all as of one moment, instead of to standard output
    #[arg(long, value_name = "FOLDER")]
    to: Option<PathBuf>,
}

impl Export {
    pub fn run(self, database: &Database) -> Result<()> {
        let store = database.open_existing()?;
        let kinds = match (self.what, &self.to) {
            (None, Some(_)) => Kind::ALL.to_vec(),
            (what, _) => vec![what.unwrap_or(Kind::Subscriptions)],
        };
        store.write(|db| kinds.iter().try_for_each(|kind| kind.record(db, None)))?;
        let Some(folder) = self.to else { return store.read(|db| write(db, kinds[0], &mut io::stdout().lock())) };
        let unwritable = |error: io::Error| Error::Internal(format!("cannot write in {}: {error}", folder.display()));
        fs::create_dir_all(&folder).map_err(unwritable)?;
        store.read(|db| {
            for kind in kinds {
                // A file takes its name only when it is whole.
                let mut file = tempfile::NamedTempFile::new_in(&folder).map_err(unwritable)?;
                write(db, kind, &mut file)?;
                let path = folder.join(format!("{kind}.csv"));
                file.persist(&path).map_err(|error| unwritable(error.error))?;
                println!("{}", path.display());
            }
            Ok(())
        })
    }
}

fn write(db: &mut Db, kind: Kind, out: &mut dyn Write) -> Result<()> {
    let mut after = None;
    loop {
        let (bytes, next) = kind.piece(db, after)?;
        out.write_all(&bytes)?;
        if next.is_none() {
            return Ok(out.flush()?);
        }
        after = next;
    }
}
