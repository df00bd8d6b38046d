//! Whole minor units, exact percentages, and the one way to round.

use std::{
    fmt,
    iter::Sum,
    ops::{Add, AddAssign, Neg, Sub, SubAssign},
    str::FromStr,
};

use serde::{Deserialize, Serialize};

use crate::{limits, text::excerpt};

/// Minor units of the currency that its subscription is in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Money(pub i64);

impl Money {
    pub const ZERO: Self = Self(0);

    /// `self × numerator ÷ denominator`, rounded half away from zero.
    pub fn share(self, numerator: i64, denominator: i64) -> Self {
        Self::rounded(i128::from(self.0) * i128::from(numerator), i128::from(denominator))
    }

    /// Rounds half away from zero. `denominator` is positive.
    pub fn rounded(numerator: i128, denominator: i128) -> Self {
        let whole = (2 * numerator.abs() + denominator) / (2 * denominator) * numerator.signum();
        Self(i64::try_from(whole).expect("the limits keep sums inside 64 bits"))
    }

    pub fn times(self, quantity: i64) -> Self {
        self.share(quantity, 1)
    }

    pub fn abs(self) -> Self {
        Self(self.0.abs())
    }

    pub fn is_zero(self) -> bool {
        self.0 == 0
    }

    pub fn is_positive(self) -> bool {
        self.0 > 0
    }

    pub fn is_negative(self) -> bool {
        self.0 < 0
    }
}

impl Add for Money {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Money {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl Neg for Money {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl AddAssign for Money {
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

impl SubAssign for Money {
    fn sub_assign(&mut self, other: Self) {
        self.0 -= other.0;
    }
}

impl Sum for Money {
    fn sum<I: Iterator<Item = Self>>(amounts: I) -> Self {
        amounts.fold(Self::ZERO, Add::add)
    }
}

/// An ISO 4217 currency that has a minor unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Currency(iso_currency::Currency);

impl Currency {
    pub fn code(self) -> &'static str {
        self.0.code()
    }

    pub fn digits(self) -> u32 {
        self.0.exponent().map_or(0, u32::from)
    }

    /// Reads a plain decimal that is not negative: `30`, `30.5`, `30.50`.
    pub fn parse(self, text: &str) -> Result<Money, String> {
        let largest = || format!("{} {}", self.plain(Money(limits::AMOUNT)), self.code());
        read_decimal(text, self.digits(), limits::AMOUNT, largest).map(Money)
    }

    /// As the API writes it: `1428.00`.
    pub fn plain(self, amount: Money) -> String {
        write_decimal(amount.0, self.digits())
    }

    /// As people read it: `€1,428.00`, `−CHF 5.00`.
    pub fn show(self, amount: Money) -> String {
        let plain = self.plain(amount.abs());
        let (whole, fraction) = plain.split_at(plain.find('.').unwrap_or(plain.len()));
        let sign = if amount.is_negative() { "−" } else { "" };
        // Many currencies share a sign, so only these are shown by theirs.
        match self.code() {
            "EUR" | "USD" | "GBP" | "JPY" | "INR" => format!("{sign}{}{}{fraction}", self.0.symbol(), grouped(whole)),
            code => format!("{sign}{code}\u{a0}{}{fraction}", grouped(whole)),
        }
    }
}

impl FromStr for Currency {
    type Err = String;

    fn from_str(code: &str) -> Result<Self, String> {
        iso_currency::Currency::from_code(&code.trim().to_ascii_uppercase())
            .filter(|currency| currency.exponent().is_some())
            .map(Self)
            .ok_or_else(|| format!("“{}” is not an ISO 4217 currency code, such as EUR.", excerpt(code)))
    }
}

impl fmt::Display for Currency {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.code())
    }
}

/// Millionths of the whole, so a percentage with up to four decimals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Percent(pub i32);

impl Percent {
    pub const ZERO: Self = Self(0);
    pub const WHOLE: i64 = 1_000_000;

    pub fn of(self, amount: Money) -> Money {
        amount.share(self.0.into(), Self::WHOLE)
    }

    /// What is left after this is taken off, in millionths.
    pub fn remainder(self) -> i64 {
        Self::WHOLE - i64::from(self.0)
    }
}

impl FromStr for Percent {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        read_decimal(text, 4, Self::WHOLE, || "100".to_owned()).map(|millionths| Self(millionths as i32))
    }
}

impl fmt::Display for Percent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(write_decimal(self.0.into(), 4).trim_end_matches('0').trim_end_matches('.'))
    }
}

/// An amount in whatever currency it is held against, in ten-thousandths of the major unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Threshold(pub i64);

impl Threshold {
    pub fn is_reached_by(self, amount: Money, currency: Currency) -> bool {
        i128::from(amount.0) * 10_000 >= i128::from(self.0) * 10_i128.pow(currency.digits())
    }

    /// With the currency's digits, or two, and more only where they are not zero.
    pub fn plain(self, currency: Option<Currency>) -> String {
        let mut digits = currency.map_or(2, Currency::digits);
        while self.0 % 10_i64.pow(4 - digits) != 0 {
            digits += 1;
        }
        write_decimal(self.0 / 10_i64.pow(4 - digits), digits)
    }
}

impl FromStr for Threshold {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        read_decimal(text, 4, limits::AMOUNT * 10_000, || limits::AMOUNT.to_string()).map(Self)
    }
}

/// Puts a comma between each three digits.
pub fn grouped(digits: &str) -> String {
    let mut text = String::with_capacity(digits.len() + digits.len() / 3);
    for (position, digit) in digits.chars().enumerate() {
        if position > 0 && (digits.len() - position).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

fn read_decimal(text: &str, digits: u32, limit: i64, largest: impl Fn() -> String) -> Result<i64, String> {
    let text = text.trim();
    if text.starts_with('-') {
        return Err("This cannot be negative.".to_owned());
    }
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    if whole.is_empty() || text.ends_with('.') || !whole.bytes().chain(fraction.bytes()).all(|b| b.is_ascii_digit()) {
        return Err(format!("“{}” is not a decimal number, such as {}.", excerpt(text), write_decimal(1250, digits)));
    }
    let Some(padding) = (digits as usize).checked_sub(fraction.len()) else {
        return Err(format!("“{}” has too many decimals: the limit is {digits}.", excerpt(text)));
    };
    let mut all_digits = whole.bytes().chain(fraction.bytes()).chain(std::iter::repeat_n(b'0', padding));
    all_digits
        .try_fold(0_i64, |sum, digit| sum.checked_mul(10)?.checked_add((digit - b'0').into()))
        .filter(|&units| units <= limit)
        .ok_or_else(|| format!("This is too large: the limit is {}.", largest()))
}

fn write_decimal(units: i64, digits: u32) -> String {
    if digits == 0 {
        return units.to_string();
    }
    let (sign, size, one) = (if units < 0 { "-" } else { "" }, units.unsigned_abs(), 10_u64.pow(digits));
    format!("{sign}{}.{:0width$}", size / one, size % one, width = digits as usize)
}
