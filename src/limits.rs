//! A bound on everything that the rules take in. Together they keep every sum far inside 64 bits.
//! `docs/limits.md` lists them for users.

/// In minor units: a price, a line's price times its quantity, or any amount typed in.
pub const AMOUNT: i64 = 10_000_000_000_000;
pub const QUANTITY: i64 = 1_000_000_000;
/// Draft or live at one time.
pub const LINES: usize = 100;
/// With those that have ended.
pub const LINES_EVER: usize = 500;
pub const ENTRIES: usize = 1_000;
pub const ATTRIBUTES: usize = 50;
pub const FIXED_AMOUNTS: usize = 240;
pub const ACCESS_POINTS: usize = 1_000;
pub const SCHEDULED_ORDERS: usize = 100;
pub const WAITING_REQUESTS: usize = 50;
pub const UNBILLED_CHARGES: usize = 100;

pub const FIRST_YEAR: i32 = 1970;
pub const LAST_YEAR: i32 = 2199;
/// A trial, payment terms, and each of a policy's spans of days.
pub const DAYS: i64 = 3_650;
pub const INTERVAL_YEARS: i64 = 10;
pub const TERM_YEARS: i64 = 100;
/// How far back a start may lie.
pub const PAST_PERIODS: usize = 400;
/// How far ahead `renew_once` may bill.
pub const PREPAID_PERIODS: usize = 60;

/// In characters.
pub const CODE: usize = 100;
pub const NAME: usize = 250;
pub const NOTE: usize = 4_000;

/// A report's period, and how far ahead a projection looks.
pub const REPORT_MONTHS: i64 = 120;

// The catalog
/// In one offer.
pub const PRICES: usize = 500;
pub const RETRIES: usize = 30;
/// Above or below zero.
pub const TIER: i64 = 1_000_000;
/// In one set.
pub const SEASONS: usize = 500;
pub const APPROVAL_STEPS: usize = 10;
/// The offers that a rule names, or the user statuses that may follow one.
pub const CHOICES: usize = 500;
pub const REMINDER_DAYS: i64 = 365;

// Approvals
/// On one request.
pub const COMMENTS: usize = 200;
/// Given by one person, in force or to come.
pub const DELEGATIONS: usize = 50;
pub const DELEGATED_DAYS: i64 = 366;
