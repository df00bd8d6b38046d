//! Limits guessing. Tries are counted by where they come from, never by the account alone, so that a stranger's
//! guesses cannot lock its owner out. The counts are in the database, and hold across servers.

use std::net::{IpAddr, Ipv6Addr};

use chrono::TimeDelta;

use super::tokens;
use crate::{
    error::Result,
    ids::UserId,
    store::{Db, installation, sign_in_attempts as attempts},
    wall_clock,
};

pub const WINDOW_MINUTES: i64 = 15;
const TRIES_AT_ONE_ACCOUNT: i64 = 10;
const TRIES_FROM_ONE_ADDRESS: i64 = 100;

/// The counters that one try draws on.
pub struct Throttle {
    account: String,
    address: Option<String>,
}

impl Throttle {
    pub fn by_address(email: &str, address: IpAddr) -> Self {
        // One IPv6 subscriber has a whole /64.
        let network = match address.to_canonical() {
            IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() & (u128::MAX << 64)).to_string(),
            IpAddr::V4(address) => address.to_string(),
        };
        let account = tokens::digest(&format!("address {network} {email}"));
        Self { account, address: Some(tokens::digest(&format!("address {network}"))) }
    }

    /// A browser in which this user has signed in before, which strangers at the same address cannot hold up.
    pub fn by_browser(browser: &str) -> Self {
        Self { account: tokens::digest(&format!("browser {browser}")), address: None }
    }

    /// For a proof asked of someone who has already given the password, or holds a session.
    pub fn by_user(user: UserId, proof: &str) -> Self {
        Self { account: tokens::digest(&format!("user {} {proof}", user.0)), address: None }
    }

    /// Counts a try before it is made, so that tries sent at once cannot outrun the limit. False if none is left.
    pub fn admit(&self, db: &mut Db) -> Result<bool> {
        installation::lock(db)?;
        let now = wall_clock::now();
        attempts::forget_before(db, now - TimeDelta::minutes(WINDOW_MINUTES))?;
        let address = self.address.iter().map(|address| (address, TRIES_FROM_ONE_ADDRESS));
        let counters: Vec<_> = address.chain([(&self.account, TRIES_AT_ONE_ACCOUNT)]).collect();
        for (subject, limit) in &counters {
            if attempts::count(db, subject)? >= *limit {
                return Ok(false);
            }
        }
        counters.iter().try_for_each(|(subject, _)| attempts::insert(db, subject, now))?;
        Ok(true)
    }

    /// The try succeeded. The address gets back that one try, and keeps its failures at other accounts.
    pub fn forgive(&self, db: &mut Db) -> Result<()> {
        attempts::forget_all(db, &self.account)?;
        self.address.iter().try_for_each(|address| attempts::forget_latest(db, address))
    }
}
