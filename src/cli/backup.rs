//! `tenure backup`, `restore`, `resume` and `copy`

use std::path::PathBuf;

use super::{Database, progress};
use crate::{
    app::App,
    error::Result,
    refusal::Refusal,
    service::{
        backup,
        restore::{self, NextNumbers},
    },
    settings::Settings,
    store::{self, copy::Progress},
    wording::count,
};

const MOST_SHOWN: i64 = 100;

fn with_bar<T>(work: impl FnOnce(Progress) -> Result<T>) -> Result<T> {
    let bar = progress::bar("Copying");
    let outcome = work(&|done, total| progress::show(&bar, done, total));
    bar.finish_and_clear();
    outcome
}

#[derive(clap::Args)]
pub struct Backup {
    /// A new file
    file: PathBuf,
}

impl Backup {
    pub fn run(self, database: &Database) -> Result<()> {
        let store = database.open_existing()?;
        with_bar(|progress| backup::back_up(&store, &self.file, progress))?;
        println!("Backed up to {}.", self.file.display());
        Ok(())
    }
}

#[derive(clap::Args)]
pub struct Restore {
    /// A file that `tenure backup` made
    file: PathBuf,
}

impl Restore {
    pub fn run(self, database: &Database) -> Result<()> {
        with_bar(|progress| backup::put_back(&self.file, database.name(), progress))?;
        println!(
            "Restored, with the clock and jobs stopped. Next: `tenure resume`, or /settings/restore in the portal."
        );
        Ok(())
    }
}

#[derive(clap::Args)]
pub struct Resume {
    /// One more than the last invoice number issued since the backup. Without it, payments are only matched
    #[arg(long, value_name = "NUMBER")]
    next_invoice: Option<i64>,
    /// Likewise for credit notes
    #[arg(long, value_name = "NUMBER", requires = "next_invoice")]
    next_credit_note: Option<i64>,
    /// Likewise for refunds, write-offs and chargebacks
    #[arg(long, value_name = "NUMBER", requires = "next_invoice")]
    next_adjustment: Option<i64>,
    /// Go on with no gateway to ask, as no card was charged after the backup
    #[arg(long)]
    without_gateway: bool,
    #[command(flatten)]
    settings: Settings,
}

impl Resume {
    pub fn run(self, database: &Database) -> Result<()> {
        let Self { next_invoice, next_credit_note, next_adjustment, without_gateway, settings } = self;
        let app = App::new(database.open_existing()?, settings)?;
        let found = restore::match_payments(&app, None, without_gateway)?;
        println!("The gateway has {} that the backup did not.", count(found as i64, "payment"));
        for later in app.store.read(|db| store::restore::waiting(db, "", MOST_SHOWN))? {
            let whose =
                later.subscription.map_or("a subscription that the backup lacks".to_owned(), |it| it.to_string());
            println!("{}: {} {} for {whose}", later.reference, later.currency.plain(later.amount), later.currency);
        }
        let Some(next_invoice) = next_invoice else {
            let least = app.store.read(restore::least_next_invoice)?;
            let detail = format!("Not resumed yet: give --next-invoice, which is {least} at least.");
            return Err(Refusal::unfit(detail).into());
        };
        app.store
            .write(|db| restore::resume(db, None, NextNumbers { next_invoice, next_credit_note, next_adjustment }))?;
        println!("Resumed. No card is charged again for these payments.");
        Ok(())
    }
}

#[derive(clap::Args)]
pub struct CopyTo {
    /// An empty PostgreSQL database
    #[arg(value_name = "URL")]
    target: String,
}

impl CopyTo {
    pub fn run(self, database: &Database) -> Result<()> {
        let store = database.open_existing()?;
        let rows = with_bar(|progress| backup::move_to_postgres(&store, &self.target, progress))?;
        println!("Copied {}. Serve the new database: the old one's clock is stopped.", count(rows as i64, "row"));
        Ok(())
    }
}
