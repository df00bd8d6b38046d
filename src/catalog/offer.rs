//! Products, the offers that price them, and what lowers or shapes those prices.

use crate::{
    calendar::{Date, Days, Interval, add_days, show},
    money::{Currency, Money, Percent},
    words::words,
};

#[derive(Clone, Debug, PartialEq)]
pub struct Product {
    pub code: String,
    pub name: String,
    pub required_attributes: Vec<String>,
    pub discontinued: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Offer {
    pub code: String,
    pub name: String,
    pub currency: Currency,
    pub interval: Interval,
    pub prices: Vec<Price>,
    pub policy: Policy,
    pub retired: bool,
}

impl Offer {
    pub fn price(&self, product: &str) -> Option<Money> {
        self.prices.iter().find(|price| price.product == product).map(|price| price.unit_price)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Price {
    pub product: String,
    pub unit_price: Money,
    /// Whether a new subscription has this line unless told otherwise.
    pub default: bool,
}

words! {
    Capture { Immediate, Batch }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Policy {
    pub reactivation: bool,
    pub grace_days: i64,
    /// `None` holds for ever.
    pub hold_days: Option<i64>,
    /// Each at least 1.
    pub retry_days: Vec<i64>,
    pub payment_window_days: i64,
    pub capture: Capture,
    pub trial_days: i64,
    /// `None` is open-ended; else at least 1.
    pub term_periods: Option<i64>,
    pub term_renews: bool,
    pub season_set: Option<String>,
    pub tier: i64,
}

impl Default for Policy {
    fn default() -> Self {
        Self {
            reactivation: true,
            grace_days: 7,
            hold_days: Some(30),
            retry_days: vec![1, 3, 7],
            payment_window_days: 14,
            capture: Capture::Immediate,
            trial_days: 0,
            term_periods: None,
            term_renews: false,
            season_set: None,
            tier: 0,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Campaign {
    pub code: String,
    pub name: String,
    pub percent_off: Percent,
    /// `None` is for ever; else at least 1.
    pub periods: Option<i64>,
    pub retention: bool,
    pub retired: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Voucher {
    pub code: String,
    pub offer: String,
    pub campaign: Option<String>,
    pub used: bool,
    pub retired: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct SeasonSet {
    pub code: String,
    pub name: String,
    /// In order, none empty and none overlapping.
    pub seasons: Vec<Days>,
    pub retired: bool,
}

impl SeasonSet {
    /// How long before the last season ends that people are warned.
    pub const NOTICE_DAYS: i64 = 60;

    /// Why it needs more seasons, if it does, in words that follow its name and a colon.
    pub fn warning(&self, today: Date) -> Option<String> {
        let state = match self.seasons.last() {
            _ if self.retired => return None,
            None => "it has no seasons".to_owned(),
            Some(last) if last.end <= today => format!("its last season ended on {}", show(last.last())),
            Some(last) if last.end <= add_days(today, Self::NOTICE_DAYS) => {
                format!("its last season ends on {}", show(last.last()))
            }
            Some(_) => return None,
        };
        Some(format!("{state}. Without another, its subscriptions are neither served nor billed."))
    }
}
