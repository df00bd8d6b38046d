//! Random values for an action's parameters, mostly of a kind that could be accepted.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};
use tenure::{
    calendar::{Date, add_days},
    lifecycle::{
        Action, Entry, Fields,
        action::{Kind, Parameter, Thing},
    },
};

use super::shop::{CAMPAIGNS, CUSTOMERS, OFFERS, PRODUCTS, one_of};

pub const CARDS: [&str; 2] = ["tok", "other"];

pub struct Chooser<'a> {
    pub rng: &'a mut ChaCha8Rng,
    pub today: Date,
    pub entry: Option<&'a Entry>,
    /// How likely a parameter that is not required is to be given.
    pub eagerness: f64,
}

/// Endings are rarer, so that a subscription lives long enough for things to happen to it.
pub fn weight(action: Action) -> u32 {
    use Action::*;
    match action {
        Close | Chargeback | Preview | Validate | Email | Duplicate | Resend | Edit | SetUserStatus | FinishLine => 1,
        Cancel | Suspend | CloseLine | Reprice | RegenerateSchedule | CancelLine | DeleteLine | Reissue => 2,
        Activate | Approve | Resume | Reactivate | RecordPayment => 24,
        AmendLine | ChangeOffer | Renew | RenewOnce | ExtendTrial | Pay | ReinstateLine | Submit => 8,
        _ => 4,
    }
}

impl Chooser<'_> {
    pub fn fields(&mut self, parameters: &[Parameter]) -> Fields {
        let mut fields = Fields::new();
        for parameter in parameters {
            let eagerness = match parameter.name {
                "user_status" | "quantity" | "activate" => 0.7,
                "end_date" | "terminate" | "from_credit" | "voucher" | "remove" | "order" | "date" => {
                    self.eagerness / 2.0
                }
                _ => self.eagerness,
            };
            if parameter.required || self.rng.random_bool(eagerness) {
                fields.insert(parameter.name.into(), self.value(parameter));
            }
        }
        if parameters.iter().any(|parameter| parameter.name == "activate")
            && fields.get("activate") != Some(&json!(true))
        {
            fields.retain(|name, _| name != "effective" && name != "prorate");
        }
        fields
    }

    pub fn payment_method(&mut self) -> Value {
        match self.rng.random_range(0..6) {
            0 => json!({"kind": "transfer"}),
            1 => json!({"kind": "invoice", "net_days": one_of(self.rng, &[0, 10, 60])}),
            _ => json!({"kind": "card", "token": one_of(self.rng, &CARDS)}),
        }
    }

    fn value(&mut self, parameter: &Parameter) -> Value {
        match (parameter.name, parameter.kind) {
            ("payment_method", _) => self.payment_method(),
            ("token", _) => json!(one_of(self.rng, &CARDS)),
            ("billing_day", _) => json!(one_of(self.rng, &[1, 15, 29, 31])),
            ("trial_days", _) => json!(one_of(self.rng, &[0, 5, 40])),
            ("start_date", _) => json!(add_days(self.today, self.rng.random_range(-70..40))),
            ("date", _) => json!(add_days(self.today, -self.rng.random_range(0..20))),
            ("user_status", _) => json!(one_of(self.rng, &["disputed", ""])),
            ("end_date", _) if self.rng.random_bool(0.1) => json!(""),
            (_, Kind::Text | Kind::Note) => json!("text"),
            (_, Kind::Email) => json!("someone@example.com"),
            (_, Kind::Flag) => json!(self.rng.random_bool(0.75)),
            (_, Kind::Count) => json!(one_of(self.rng, &[1, 2, 3, 7, 250])),
            (_, Kind::Money) => json!(one_of(self.rng, &["0.01", "0.00", "3.33", "10.00", "25.00", "199.99"])),
            (_, Kind::Choice(words)) => json!(one_of(self.rng, words)),
            (_, Kind::DateOr(words)) if self.rng.random_bool(0.6) => json!(one_of(self.rng, words)),
            (_, Kind::Date | Kind::DateOr(_)) => json!(self.date()),
            (_, Kind::Code(thing)) => json!(self.code(thing)),
            (_, Kind::Attributes) => json!({"region": one_of(self.rng, &["eu", "us"])}),
            (_, Kind::Codes) => json!(one_of(self.rng, &[vec!["sim-1"], vec!["sim-1", "sim-2"], vec![]])),
            (_, Kind::Object(parameters)) => json!(self.fields(parameters)),
            (_, Kind::List(parameters)) => {
                (0..self.rng.random_range(1..3)).map(|_| json!(self.fields(parameters))).collect()
            }
        }
    }

    /// Often a day on which something else happens too, since that is where the order of things matters.
    fn date(&mut self) -> Date {
        let of_entry = |entry: &Entry| {
            let cancel = entry.cancel.as_ref().map(|cancel| cancel.on);
            vec![entry.billed_until, entry.end_date, entry.trial_end, entry.start_date, entry.resume_on, cancel]
        };
        let landmarks = self.entry.map(of_entry).unwrap_or_default().into_iter().flatten();
        let mut days: Vec<Date> = landmarks.filter(|&day| day >= self.today).collect();
        days.extend([-2..12, 0..70, 20..400].map(|range| add_days(self.today, self.rng.random_range(range))));
        add_days(one_of(self.rng, &days), one_of(self.rng, &[0, 0, 0, 0, -1, 1]))
    }

    fn code(&mut self, thing: Thing) -> &'static str {
        match thing {
            Thing::Customer => one_of(self.rng, &CUSTOMERS),
            Thing::Offer => one_of(self.rng, &OFFERS),
            Thing::Product | Thing::Line => one_of(self.rng, &PRODUCTS),
            Thing::Campaign => one_of(self.rng, &CAMPAIGNS),
            Thing::Voucher => "gift",
            Thing::Reason => "switched",
            Thing::UserStatus => "disputed",
            Thing::Order => "O-0",
        }
    }
}
