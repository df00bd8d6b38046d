//! The command line: a file for each command.

mod demo;
mod key;
mod logs;
mod run_due;
pub mod serve;
mod user;
mod verify;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::{error::Result, store::Store};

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
        Store::open(self.given.as_deref().unwrap_or("tenure.db"))
    }
}

#[derive(Subcommand)]
enum Command {
    /// Serve the portal and the API, and run the clock
    Serve(Box<serve::Serve>),
    /// Fill a database of its own with a believable business, and serve it as a sandbox
    Demo(Box<demo::Demo>),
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
