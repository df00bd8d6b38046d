//! Stripe's minor units, which are not always those of ISO 4217, and its least charges.

use crate::money::{Currency, Money};

/// The digits that Stripe counts a currency in.
fn digits(currency: Currency) -> u32 {
    match currency.code() {
        "ISK" | "UGX" => 2,
        "MGA" => 0,
        _ => currency.digits(),
    }
}

/// `None` for an amount that Stripe cannot express. It is never rounded.
pub fn to_stripe(amount: Money, currency: Currency) -> Option<i64> {
    let (scaled, divisor) = (amount.0.checked_mul(10_i64.pow(digits(currency)))?, 10_i64.pow(currency.digits()));
    (scaled % divisor == 0).then_some(scaled / divisor)
}

pub fn from_stripe(amount: i64, currency: Currency) -> Money {
    Money(amount).share(10_i64.pow(currency.digits()), 10_i64.pow(digits(currency)))
}

/// For any other currency, and where the account settles in another, Stripe's own refusal decides.
pub fn minimum(currency: Currency) -> Money {
    Money(match currency.code() {
        "GBP" => 30,
        "AUD" | "BRL" | "CAD" | "CHF" | "EUR" | "INR" | "JPY" | "KRW" | "NZD" | "SGD" | "USD" | "ZAR" => 50,
        "AED" | "MYR" | "PLN" | "RON" => 200,
        "DKK" => 250,
        "NOK" | "SEK" => 300,
        "HKD" => 400,
        "MXN" | "THB" => 1_000,
        "CZK" => 1_500,
        "HUF" => 17_500,
        _ => 1,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn amounts_are_in_the_units_that_stripe_counts() {
        for (code, typed, sent) in [
            ("EUR", "10.99", Some(1099)),
            ("JPY", "500", Some(500)),
            ("ISK", "5", Some(500)),
            ("UGX", "5", Some(500)),
            ("HUF", "10.45", Some(1045)),
            ("KWD", "5.120", Some(5120)),
            ("MGA", "500.00", Some(500)),
            ("MGA", "500.20", None),
        ] {
            let currency: Currency = code.parse().unwrap();
            let amount = currency.parse(typed).unwrap();
            assert_eq!(to_stripe(amount, currency), sent, "{code}");
            assert!(sent.is_none_or(|sent| from_stripe(sent, currency) == amount), "{code}");
        }
    }
}
