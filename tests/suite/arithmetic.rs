//! Money and dates, on seeded random values.

use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed},
};
use tenure::{
    calendar::{Anchor, Date, Interval, Unit, add_days, parse_date},
    limits,
    money::{Currency, Money, Percent},
};

fn currency(code: &str) -> Currency {
    code.parse().unwrap()
}

fn any_day() -> impl Strategy<Value = Date> {
    (0..80_000_i64).prop_map(|days| add_days(Date::from_ymd_opt(1970, 1, 1).unwrap(), days))
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

    #[test]
    fn an_amount_reads_back_as_it_was_written(units in 0..=limits::AMOUNT, code in prop::sample::select(&["EUR", "JPY", "KWD", "CLF"][..])) {
        prop_assert_eq!(currency(code).parse(&currency(code).plain(Money(units))), Ok(Money(units)));
    }

    #[test]
    fn any_text_is_an_amount_within_the_limit_or_an_error(text in "[-+0-9.,eE ٣€]{0,30}") {
        prop_assert!(currency("EUR").parse(&text).map_or(true, |amount| (0..=limits::AMOUNT).contains(&amount.0)));
        prop_assert!(text.parse::<Percent>().map_or(true, |percent| (0..=1_000_000).contains(&percent.0)));
    }

    #[test]
    fn a_share_is_the_nearest_unit_with_halves_away_from_zero(units in 0..=limits::AMOUNT, part in 0..400_i64, whole in 1..400_i64) {
        let share = Money(units).share(part, whole);
        let twice_the_error = 2 * (share.0 * whole - units * part);
        prop_assert!(-whole < twice_the_error && twice_the_error <= whole);
        prop_assert_eq!(Money(-units).share(part, whole), -share);
    }

    #[test]
    fn periods_hold_their_day_and_meet_with_no_gap(
        first in any_day(), day in any_day(), billing_day in prop::option::of(1..=31_u32),
        unit in prop::sample::select(Unit::ALL), count in 1..10_i64,
    ) {
        let (anchor, interval) = (Anchor::starting(first, billing_day), Interval { unit, count });
        let period = anchor.period(interval, day);
        prop_assert!(period.contains(day));
        prop_assert_eq!(anchor.period(interval, period.end).start, period.end);
        prop_assert_eq!(anchor.period(interval, period.last()), period);
    }

    #[test]
    fn a_date_reads_back_and_other_text_is_in_range_or_an_error(day in any_day(), text in "[-+0-9 ]{0,14}") {
        prop_assert_eq!(parse_date(&day.to_string()), Ok(day));
        let range = Date::from_ymd_opt(1970, 1, 1)..Date::from_ymd_opt(2200, 1, 1);
        prop_assert!(parse_date(&text).map_or(true, |date| range.contains(&Some(date))));
    }
}

#[test]
fn amounts_are_shown_with_their_sign_groups_and_digits() {
    assert_eq!(currency("EUR").show(Money(142_800)), "€1,428.00");
    assert_eq!(currency("JPY").show(Money(-1_234_567)), "−¥1,234,567");
    assert_eq!(currency("KWD").show(Money(5)), "KWD\u{a0}0.005");
    assert_eq!(
        ["20", "7.7", "0", "100"].map(|text| text.parse::<Percent>().unwrap().to_string()),
        ["20", "7.7", "0", "100"]
    );
}
