//! The command line: a file for each command.

mod backup;
mod demo;
mod export;
mod import;
mod key;
mod logs;
mod progress;
mod run_due;
pub mod serve;
mod user;
mod verify;

use std::{path::Path, process::ExitCode};

use clap::{Parser, Subcommand};

use crate::{
    error::Result,
    refusal::Refusal,
    store::{Location, Store},
};

/// A self-hosted back office for subscriptions
#[derive(Parser)]
#[command(name = "tenure", version)]
struct Cli {
    #[command(flatten)]
    database: Database,
    #[command(flatten)]
    logs: logs::Logs,
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Args)]
pub struct Database {
    /// An SQLite file or a postgres:// URL; created and migrated when first used [default: tenure.db]
    #[arg(long = "database", env = "DATABASE_URL", global = true, hide_env_values = true, value_name = "FILE|URL")]
    pub given: Option<String>,
}

impl Database {
    pub fn open(&self) -> Result<Store> {
        Store::open(self.name())
    }

    /// For a command that would otherwise work on an empty database made from a mistyped name.
    pub fn open_existing(&self) -> Result<Store> {
        match Location::parse(self.name())? {
            Location::Sqlite(path) if !Path::new(&path).exists() => {
                Err(Refusal::not_found(format!("There is no database {path}. Name it with --database.")).into())
            }
            _ => self.open(),
        }
    }

    pub fn name(&self) -> &str {
        self.given.as_deref().unwrap_or("tenure.db")
    }
}

#[derive(Subcommand)]
enum Command {
    /// Serve the portal and the API, and run the clock
    Serve(Box<serve::Serve>),
    /// Fill a database of its own with a believable business, and serve it as a sandbox
    Demo(Box<demo::Demo>),
    /// Bring subscriptions in from a spreadsheet or another system
    Import(Box<import::Import>),
    /// Write subscriptions, customers, invoices, payments or events as CSV
    Export(export::Export),
    /// Make a consistent copy in one file, while the server runs
    Backup(backup::Backup),
    /// Put a backup into a new database, with its clock stopped
    Restore(backup::Restore),
    /// After a restore: match the gateway's later payments, set the next invoice number, and start the clock
    Resume(Box<backup::Resume>),
    /// Move a whole installation from SQLite to PostgreSQL
    Copy(backup::CopyTo),
    /// Add users, and let them back in
    #[command(subcommand)]
    User(user::UserCommand),
    /// Make API keys
    #[command(subcommand)]
    Key(key::KeyCommand),
    /// Do the work that is due, once: renewals, retries and scheduled changes
    RunDue(Box<run_due::RunDue>),
    /// Check every invariant, and name each subscription at fault
    Verify,
}

pub fn main() -> ExitCode {
    let Cli { database, logs, command } = Cli::parse();
    logs.start();
    let outcome = match command {
        Command::Serve(command) => command.run(&database),
        Command::Demo(command) => command.run(&database),
        Command::Import(command) => command.run(&database),
        Command::Export(command) => command.run(&database),
        Command::Backup(command) => command.run(&database),
        Command::Restore(command) => command.run(&database),
        Command::Resume(command) => command.run(&database),
        Command::Copy(command) => command.run(&database),
        Command::User(command) => command.run(&database),
        Command::Key(command) => command.run(&database),
        Command::RunDue(command) => command.run(&database),
        Command::Verify => verify::run(&database),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
