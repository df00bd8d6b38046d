//! What Stripe reports by itself, and whether cards are on.

mod checkouts;
mod reports;

pub use checkouts::{begin_checkout, finish_checkout, take_checkout};
pub use reports::{JOBS, receive};

use crate::{
    app::App,
    error::Result,
    gateway::stripe::Stripe,
    ids::UserId,
    refusal::Refusal,
    store::{
        self, Db, audit,
        installation::{self, Installation},
    },
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Setup {
    Sandbox,
    Stripe {
        is_test_mode: bool,
    },
    /// Stripe has been in use, and this server was started without its key. Payments wait, so that the slip puts
    /// nobody in grace.
    KeyMissing,
    Off,
}

/// A sandbox never reaches Stripe, even with a key.
pub fn client<'a>(app: &'a App, installation: &Installation) -> Option<&'a Stripe> {
    app.stripe.as_deref().filter(|_| !installation.is_sandbox())
}

pub fn setup(app: &App, db: &mut Db, installation: &Installation) -> Result<Setup> {
    Ok(match client(app, installation) {
        Some(stripe) => Setup::Stripe { is_test_mode: stripe.is_test_mode() },
        None if installation.is_sandbox() => Setup::Sandbox,
        None if store::stripe::is_in_use(db)? => Setup::KeyMissing,
        None => Setup::Off,
    })
}

/// For a business that has left Stripe. A start with a key turns cards on again.
pub fn turn_off(app: &App, db: &mut Db, by: UserId) -> Result<()> {
    let installation = installation::load(db)?;
    if setup(app, db, &installation)? != Setup::KeyMissing {
        return Err(Refusal::not_allowed("Cards can be turned off only on a server that has no Stripe key.").into());
    }
    store::stripe::stop_using(db)?;
    audit::record(db, Some(by), "cards.turned_off", "stripe", "")
}
