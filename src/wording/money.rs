use super::count;
use crate::{
    billing::{Invoice, Item, ItemKind},
    calendar::Days,
    money::{Currency, Money, Percent, grouped},
};

/// With its sign: "+€180.00".
pub fn gain(currency: Currency, amount: Money) -> String {
    format!("{}{}", if amount.is_positive() { "+" } else { "" }, currency.show(amount))
}

/// What the item is, and what it is for: ("Credit", "for unused Team seat").
pub fn item_name(item: &Item) -> (&'static str, String) {
    match item.kind {
        ItemKind::Credit => ("Credit", format!("for unused {}", item.description)),
        _ => ("Charge", format!("for {}", item.description)),
    }
}

/// How the amount came about: "20 × €36.00 less 10% × 42 ÷ 92 days".
pub fn arithmetic(currency: Currency, item: &Item) -> String {
    let price = currency.show(item.unit_price);
    let mut sum = match item.kind {
        ItemKind::OneOff => return "One-off amount".to_owned(),
        ItemKind::Fixed => return "Fixed amount".to_owned(),
        ItemKind::Credit => price,
        ItemKind::Charge => format!("{} × {price}", grouped(&item.quantity.to_string())),
    };
    if item.discount != Percent::ZERO {
        sum += &format!(" less {}%", item.discount);
    }
    if item.days != item.period {
        sum += &format!(" × {} ÷ {}", item.days.count(), count(item.period.count(), "day"));
    }
    sum
}

/// What an invoice is for, in a few words: the days that it bills, or its one-off charges.
pub fn invoice_subject(invoice: &Invoice) -> String {
    let (one_off, dated): (Vec<&Item>, Vec<&Item>) =
        invoice.items.iter().partition(|item| item.kind == ItemKind::OneOff);
    let days = dated.iter().map(|item| item.days).reduce(|a, b| Days::new(a.start.min(b.start), a.end.max(b.end)));
    let others = match one_off[..] {
        [] => None,
        [only] => Some(only.description.clone()),
        _ => Some(count(one_off.len() as i64, "one-off charge")),
    };
    days.map(|days| days.to_string()).into_iter().chain(others).collect::<Vec<_>>().join(", and ")
}
