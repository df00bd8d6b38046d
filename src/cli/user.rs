//! `tenure user`

use std::io::{self, IsTerminal};

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::Database;
use crate::{
    actor::Role,
    auth::{accounts, passwords, two_factor},
    error::Result,
    refusal::Refusal,
    store::users::Profile,
};

#[derive(clap::Subcommand)]
pub enum UserCommand {
    /// Add a user. Asks for the password, or reads it from standard input
    Add {
        email: String,
        /// Each role may do what those before it may
        #[arg(long, value_parser = roles())]
        role: Role,
        /// A group that approval rules name; may be repeated
        #[arg(long = "group", value_name = "GROUP")]
        groups: Vec<String>,
        /// The name that colleagues see [default: the email, up to its @]
        #[arg(long)]
        name: Option<String>,
        /// Make a user for the API alone, who cannot sign in
        #[arg(long)]
        no_password: bool,
    },
    /// Set a new password for someone who is locked out, and end their sessions
    Reset {
        email: String,
        /// Also turn off their two-factor sign-in, for a lost phone
        #[arg(long)]
        two_factor: bool,
    },
}

fn roles() -> impl TypedValueParser<Value = Role> {
    PossibleValuesParser::new(Role::ALL.iter().map(|role| role.as_str())).try_map(|word| word.parse::<Role>())
}

impl UserCommand {
    pub fn run(self, database: &Database) -> Result<()> {
        let store = database.open()?;
        match self {
            Self::Add { email, role, groups, name, no_password } => {
                let profile = Profile { email, name: name.unwrap_or_default(), role, groups };
                // Nobody should type a password twice only to learn that the address is taken.
                store.rehearse(|db| accounts::add(db, None, &profile, None))?;
                let hash = if no_password { None } else { Some(passwords::choose(&read_password()?, &profile.email)?) };
                let user = store.write(|db| accounts::add(db, None, &profile, hash.as_ref()))?;
                eprintln!("Added {} as {}.", user.email, user.role);
            }
            Self::Reset { email, two_factor: lost_phone } => {
                let user = store.read(|db| accounts::find(db, &email))?;
                let hash = passwords::choose(&read_password()?, &user.email)?;
                store.write(|db| {
                    accounts::set_password(db, None, &user, &hash)?;
                    if lost_phone && user.has_two_factor { two_factor::turn_off(db, None, &user) } else { Ok(()) }
                })?;
                let caveat = if user.disabled {
                    " They are disabled, and cannot sign in until an admin enables them."
                } else {
                    ""
                };
                eprintln!("Set a new password for {}.{caveat}", user.email);
            }
        }
        Ok(())
    }
}

fn read_password() -> Result<String> {
    if !io::stdin().is_terminal() {
        let mut line = String::new();
        io::stdin().read_line(&mut line)?;
        return Ok(line.trim_end_matches(['\r', '\n']).to_owned());
    }
    let password = rpassword::prompt_password("Password: ")?;
    if password != rpassword::prompt_password("Password, again: ")? {
        return Err(Refusal::invalid("password", "The two passwords differ.").into());
    }
    Ok(password)
}
