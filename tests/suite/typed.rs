use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed},
};
use tenure::{
    limits,
    money::{Currency, Money, Percent, Threshold},
    web::typed,
};

fn currency(code: &str) -> Currency {
    code.parse().unwrap()
}

#[test]
fn amounts_are_read_as_people_write_them() {
    for (text, code, minor) in [
        ("30", "EUR", 3000),
        (" 30,5 ", "EUR", 3050),
        ("1,200.50", "EUR", 120_050),
        ("1.200,50", "EUR", 120_050),
        ("1 200,50 €", "EUR", 120_050),
        ("€1,200.00", "EUR", 120_000),
        ("eur 1.200.000", "EUR", 120_000_000),
        ("€.50", "EUR", 50),
        ("CHF 1’200.50", "CHF", 120_050),
        ("$5", "CAD", 500),
        ("US$ 5", "USD", 500),
        ("₹12,34,567.00", "INR", 123_456_700),
        ("¥1,400", "JPY", 1400),
        ("1400.00", "JPY", 1400),
        ("9.995", "KWD", 9995),
        ("0,995", "KWD", 995),
    ] {
        assert_eq!(typed::amount(text, currency(code)), Ok(Money(minor)), "{text} in {code}");
    }
}

#[test]
fn an_ambiguous_amount_is_asked_about() {
    for (text, code) in [("1,200", "EUR"), ("1.200", "EUR"), ("€12,345", "EUR"), ("1,200", "KWD"), ("1.200", "JPY")] {
        let question = typed::amount(text, currency(code)).unwrap_err();
        assert!(question.starts_with("Does “"), "{text} in {code}: {question}");
    }
    assert!(typed::threshold("1.200", None).unwrap_err().contains("mean 1200"));
    assert_eq!(typed::threshold("1.200,00", None), Ok(Threshold(12_000_000)));
}

#[test]
fn what_is_not_an_amount_is_refused_with_the_cause() {
    for (text, cause) in [
        ("", "Give a number"),
        ("$30", "in EUR: remove “$”"),
        ("30k", "remove “k”"),
        ("-30", "negative"),
        ("€ −30", "negative"),
        ("1e3", "not a number"),
        ("1,20,0", "not a number"),
        ("12 50", "not a number"),
        ("1.2.3,4", "not a number"),
        ("0.005", "too many decimals"),
        ("99999999999999999999999", "too large"),
    ] {
        let message = typed::amount(text, currency("EUR")).unwrap_err();
        assert!(message.contains(cause), "{text}: {message}");
    }
}

#[test]
fn other_values_are_read_as_people_write_them() {
    assert_eq!(typed::percent(" 7,125 % "), Ok(Percent(71_250)));
    assert!(typed::percent("101").is_err());
    assert_eq!((typed::count(" 1,200 "), typed::count("-2")), (Ok(1200), Ok(-2)));
    assert!(typed::count("1.5").is_err() && typed::count("1.500").is_err() && typed::count("").is_err());
    for text in ["2027-02-01", " 1 Feb 2027", "1 february 2027", "1.2.2027", "Feb 1, 2027"] {
        assert_eq!(typed::date(text).unwrap().to_string(), "2027-02-01", "{text}");
    }
    assert!(typed::date("1/2/2027").is_err() && typed::date("1.2.27").is_err());
    assert_eq!(typed::code("\u{feff} Basic\u{a0}"), "Basic");
    assert_eq!(typed::list("a, b;\r\n c ,,"), ["a", "b", "c"]);
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Config::default() })]

    #[test]
    fn whatever_tenure_writes_reads_back(
        size in 0..=limits::AMOUNT,
        shift in 0_u32..13,
        code in prop::sample::select(&["EUR", "USD", "JPY", "KWD", "CHF", "INR", "DKK", "CLF"][..]),
    ) {
        let (currency, amount) = (currency(code), Money(size / 10_i64.pow(shift)));
        prop_assert_eq!(typed::amount(&currency.plain(amount), currency), Ok(amount));
        prop_assert_eq!(typed::amount(&currency.show(amount), currency), Ok(amount));
    }

    #[test]
    fn each_countrys_marks_give_the_same_amount(
        size in 0..=limits::AMOUNT,
        shift in 0_u32..13,
        (thousands, point) in prop::sample::select(&[(".", ","), (" ", ","), ("\u{202f}", ","), ("'", "."), ("", ",")][..]),
    ) {
        let amount = Money(size / 10_i64.pow(shift));
        let whole = tenure::money::grouped(&(amount.0 / 100).to_string()).replace(',', thousands);
        prop_assert_eq!(typed::amount(&format!(" {whole}{point}{:02} € ", amount.0 % 100), currency("EUR")), Ok(amount));
    }

    #[test]
    fn no_text_panics_or_gains_a_digit(text in "[0-9.,' €$%a\u{a0}−-]{0,14}|.{0,30}") {
        let _ = (typed::percent(&text), typed::count(&text), typed::date(&text), typed::threshold(&text, None));
        if let Ok(amount) = typed::amount(&text, currency("EUR")) {
            let digits: String = text.chars().filter(char::is_ascii_digit).collect();
            let read = amount.0.to_string();
            prop_assert_eq!(digits.trim_matches('0'), read.trim_matches('0'));
        }
    }
}
