//! `tenure demo`

use indicatif::{ProgressBar, ProgressStyle};

use super::{
    Database,
    serve::{self, ServerOptions},
};
use crate::{
    app::App,
    demo::{self, Contents},
    error::{Error, Result},
    refusal::Refusal,
    store::{Store, installation::Mode},
};

const OWN_FILE: &str = "tenure-demo.db";

#[derive(clap::Args)]
pub struct Demo {
    /// How many subscriptions a new demo database gets; never fewer than the 43 that show every status
    #[arg(long, default_value_t = demo::USUAL_SUBSCRIPTIONS as u32, value_name = "N", value_parser = clap::value_parser!(u32).range(0..=10_000_000))]
    subscriptions: u32,
    #[command(flatten)]
    options: ServerOptions,
}

impl Demo {
    pub fn run(self, database: &Database) -> Result<()> {
        let (store, contents) = open(database)?;
        let (app, listener) = self.options.prepare(store, Mode::Sandbox)?;
        if contents == Contents::Nothing {
            fill(&app, self.subscriptions as usize)?;
        } else {
            println!("Using the demo in {} as you left it. Delete it to start afresh.", app.store.location());
        }
        println!("\nOpen http://{} and sign in with the password {}\n", listener.local_addr()?, demo::PASSWORD);
        for person in demo::STAFF.iter().take(5) {
            println!("    {:<22} {}", person.email, [&[person.role.as_str()], person.groups].concat().join(", "));
        }
        println!();
        serve::until_stopped(app, listener)
    }
}

/// `DATABASE_URL` usually names a real database, so the demo takes only one that is given on its own command line.
fn open(database: &Database) -> Result<(Store, Contents)> {
    let is_on_command_line = std::env::args().any(|word| word == "--database" || word.starts_with("--database="));
    let given = database.given.as_deref().filter(|_| is_on_command_line);
    let store = Store::open(given.unwrap_or(OWN_FILE))?;
    let refusal = match store.read(demo::contents)? {
        Contents::SomeoneElses => {
            "This database is in use, and the demo never touches one that is. Leave --database out."
        }
        Contents::HalfADemo if given.is_some() => {
            "The demo was stopped while it filled this database. Name an empty one."
        }
        Contents::HalfADemo => {
            drop(store);
            std::fs::remove_file(OWN_FILE)?;
            // SQLite removes these itself when it closes cleanly.
            ["-wal", "-shm"].iter().for_each(|suffix| drop(std::fs::remove_file(format!("{OWN_FILE}{suffix}"))));
            return Ok((Store::open(OWN_FILE)?, Contents::Nothing));
        }
        contents => return Ok((store, contents)),
    };
    Err(Refusal::not_allowed(refusal).into())
}

fn fill(app: &App, subscriptions: usize) -> Result<()> {
    println!("Filling {} with two years of history…", app.store.location());
    let style = ProgressStyle::with_template("{wide_bar} {percent}% · {eta} left").map_err(Error::internal)?;
    let bar = ProgressBar::no_length().with_style(style);
    let filled = demo::fill_showing(app, subscriptions, &|done, all| {
        bar.set_length(all);
        bar.set_position(done);
    });
    bar.finish_and_clear();
    filled
}
