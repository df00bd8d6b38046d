//! Controls that several forms have.

use super::{FIND_CUSTOMER, details::text};
use crate::{
    catalog::Customer,
    lifecycle::{Action, Cards, Context},
    money::Currency,
    web::dialog::{
        controls::{Choice, Control, Input, Radios},
        sheet::Sheet,
    },
    wording,
};

pub fn amount(currency: Currency) -> Input {
    Input::number("amount", format!("Amount in {currency}"))
}

/// `name` is `note` or `comment`.
pub fn note(sheet: &mut Sheet, name: &str) {
    let input = Input::new("textarea", name, crate::words::label(name)).attr("rows", 2);
    sheet.input(input.hint("Shown in the history, never to the customer."), "");
}

pub fn reason(sheet: &mut Sheet, ctx: Context, action: Action) {
    let reasons: Vec<_> = ctx.catalog.reasons.values().filter(|reason| !reason.retired).collect();
    let likeliest = if matches!(action, Action::Pause | Action::Cancel) { "customer_request" } else { "other" };
    let default = reasons.iter().find(|reason| reason.code == likeliest).or(reasons.first());
    let options = reasons.iter().map(|reason| (reason.code.clone(), reason.name.clone()));
    sheet.input(Input::select("reason", "Reason", options), text(default.map(|reason| &reason.code)));
}

pub fn campaign(sheet: &mut Sheet, ctx: Context, is_optional: bool) {
    let campaigns = ctx.catalog.campaigns.values().filter(|campaign| !campaign.retired).map(|campaign| {
        let length = campaign.periods.map_or("good".to_owned(), |periods| wording::count(periods, "period"));
        (campaign.code.clone(), format!("{}: {}% off for {length}", campaign.name, campaign.percent_off))
    });
    let none = is_optional.then(|| (String::new(), "None".to_owned()));
    let options: Vec<_> = none.into_iter().chain(campaigns).collect();
    match options.first().map(|(code, _)| code.clone()) {
        None => sheet.controls.push(Control::Lead("There are no campaigns yet.", "Open the catalog", "/catalog")),
        Some(_) if is_optional && options.len() == 1 => {}
        Some(first) => sheet.input(Input::select("campaign", "Campaign", options), first),
    }
}

/// A search, and a choice among those whom it found.
pub fn customer(sheet: &mut Sheet, label: &'static str, found: &[Customer]) {
    let search = Input::new("search", FIND_CUSTOMER, "Find a customer").placeholder("Name, code or email");
    // htmx leaves it in place, caret and all, when the matches change.
    sheet.input(search.attr("hx-preserve", "true"), "");
    let choice = |customer: &Customer| {
        let email = customer.email.as_ref().map(|email| format!(" · {email}"));
        Choice::new(&customer.code, &customer.name).detail(format!("{}{}", customer.code, text(email)))
    };
    let only = found.first().filter(|_| found.len() == 1).map(|customer| &customer.code);
    sheet.radios(Radios::cards("customer", label, found.iter().map(choice)), text(only));
    if found.is_empty() {
        sheet.controls.push(Control::Lead("No customer matches.", "Add a customer", "/customers/new"));
    }
}

/// `neither` names a choice that sets no method.
pub fn payment_method(sheet: &mut Sheet, ctx: Context, is_sandbox: bool, neither: Option<&str>, is_default: bool) {
    let has_cards = !matches!(ctx.cards, Cards::Off);
    let kinds = [
        has_cards.then(|| Choice::new("card", "Card").opens("1")),
        Some(Choice::new("transfer", "Transfer").opens("2")),
        Some(Choice::new("invoice", "Invoice").opens("2")),
        neither.map(|label| Choice::new("", label)),
    ];
    let (mut card, mut offline) = (Sheet::default(), Sheet::default());
    card.input(card_token("payment_method.token", "Card token", is_sandbox), if is_sandbox { "tok_test" } else { "" });
    let days = Input::number("payment_method.net_days", "Days to pay");
    offline.input(
        days.hint(
            "If empty, 14 for a transfer and 30 for an invoice. With a transfer, service waits for the first payment.",
        ),
        "",
    );
    let radios = Radios::segments("payment_method.kind", "Payment method", kinds.into_iter().flatten());
    let radios = if has_cards { radios } else { radios.hint("Cards are off, as no gateway is set up.") };
    let default = match () {
        () if is_default => "",
        () if is_sandbox => "card",
        () => "invoice",
    };
    sheet.reveal(radios, default, [card, offline]);
}

pub fn card_token(name: &str, label: &str, is_sandbox: bool) -> Input {
    Input::text(name, label).hint(match is_sandbox {
        true => "In the sandbox any word is a card, and pays unless it was set to fail.",
        false => "The gateway’s token for the card. Never type a card number.",
    })
}
