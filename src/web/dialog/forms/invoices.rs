//! The controls of the actions on an invoice.

use super::{Scene, parts};
use crate::{
    billing::Invoice,
    lifecycle::Action,
    web::dialog::{
        controls::{Choice, Input, Radios},
        sheet::Sheet,
    },
};

pub fn control(sheet: &mut Sheet, scene: &Scene, invoice: &Invoice, name: &str) {
    let (currency, today) = (scene.chain.currency, scene.ctx.today);
    match name {
        "token" => sheet.input(
            parts::card_token(name, "Another card’s token", scene.is_sandbox).placeholder("The stored card"),
            "",
        ),
        "amount" if scene.action == Action::RecordPayment => {
            let hint = format!("{} is due.", currency.show(invoice.due()));
            sheet.input(parts::amount(currency).hint(hint), currency.plain(invoice.due()));
        }
        "amount" => sheet.input(parts::amount(currency).hint("With tax. If empty, the most that can be refunded."), ""),
        "date" => sheet.input(Input::new("date", name, "Received on").attr("max", today), today),
        "reference" => sheet.input(Input::text(name, "Reference").hint("Such as the one on the bank statement."), ""),
        "line" => refunded_line(sheet, scene, invoice),
        "from_credit" => refund_source(sheet, scene, invoice),
        "terminate" if !scene.chain.current().phase.has_ended() => {
            let input = Input::new("checkbox", name, "Also end the subscription");
            sheet.input(input.hint("If a line is chosen, only that line ends."), "");
        }
        _ => {}
    }
}

fn refunded_line(sheet: &mut Sheet, scene: &Scene, invoice: &Invoice) {
    let mut options = vec![(String::new(), "The whole invoice".to_owned())];
    for item in invoice.items.iter().filter(|item| !item.is_credit()) {
        let Some(key) = item.line_key.as_ref().filter(|key| options.iter().all(|(known, _)| known != *key)) else {
            continue;
        };
        options.push((
            key.clone(),
            format!("{} · {}", item.description, scene.chain.currency.show(invoice.line_worth(key))),
        ));
    }
    sheet.input(Input::select("line", "For", options), "");
}

/// Once its charges are credited, the invoice is worth nothing and the money is on the balance.
fn refund_source(sheet: &mut Sheet, scene: &Scene, invoice: &Invoice) {
    let (balance, worth) = (scene.chain.purse(invoice.entry).balance, invoice.worth());
    let show = |amount| scene.chain.currency.show(amount);
    if balance.is_positive() {
        let choices = [
            Choice::new("false", "This invoice").detail(format!("It is still worth {}.", show(worth))),
            Choice::new("true", "The credit balance").detail(format!("Pays out of its {}.", show(balance))),
        ];
        sheet.radios(Radios::cards("from_credit", "Take it from", choices), worth.is_zero());
    }
}
