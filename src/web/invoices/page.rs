use askama::Template;

use crate::{
    billing::{Adjustment, AdjustmentKind, AdjustmentState, Invoice, Item, ItemKind, Payment},
    calendar::{Date, show},
    catalog::Customer,
    documents::{Issue, Paper, adjustment_title},
    error::Result,
    ids::ChainId,
    lifecycle::{self, Action, Cards, EventKind, Subject},
    money::{Currency, Money},
    service::{self, Named},
    store::{
        Db, company,
        documents::{self, About, Happening},
        mentions,
    },
    web::{Visit, buttons::Buttons},
    wording::{self, Mark},
};

/// What can move money without an order.
const CAUSES: &[EventKind] = {
    use EventKind::*;
    &[
        Started,
        Paused,
        Resumed,
        Suspended,
        Reactivated,
        Canceled,
        Deactivated,
        Closed,
        EndDateSet,
        RenewedOnce,
        LineClosed,
        LineDeactivated,
        LineFinished,
        LineRemoved,
        LineReinstated,
        StandingRestored,
        TrialExtended,
    ]
};

#[derive(Template)]
#[template(path = "invoices/page.html")]
pub struct InvoicePage {
    visit: Visit,
    issue: Issue,
    paper: Paper,
    currency: Currency,
    customer: Customer,
    mark: Mark,
    buttons: Buttons,
    items: Vec<ItemRow>,
    trail: Vec<Happening>,
    next_retry: Option<Date>,
    unprintable: String,
    offers_payment_link: bool,
}

struct ItemRow {
    item: Item,
    /// Words, and where they lead.
    cause: (String, String),
    /// The number of the invoice whose charge it credits.
    credits: Option<String>,
}

impl InvoicePage {
    pub fn load(db: &mut Db, visit: Visit, number: &str) -> Result<Self> {
        let (chain, id, _) = service::documents::address(db, number)?;
        let reading = service::read_named(&visit.app, db, chain, Named::Invoice(id))?;
        let (ctx, issue) = (reading.ctx(), service::documents::issue(db, &reading.chain, id)?);
        let choices = lifecycle::choices(&reading.chain, ctx, &visit.actor, Subject::Invoice(id));
        let (paper, trail) = (issue.paper_of(None), documents::trail(db, chain, About::Invoice(id))?);
        Ok(Self {
            currency: issue.currency,
            customer: ctx.customer(issue.invoice.customer).clone(),
            mark: Mark::invoice(&issue.invoice, ctx.today),
            buttons: Buttons::new(choices, &format!("/invoices/{}", issue.number()), None),
            items: items(db, chain, &issue, &trail)?,
            next_retry: lifecycle::next_retry(&reading.chain, ctx.catalog, &issue.invoice),
            unprintable: service::documents::unprintable(&paper, company::latest(db)?.as_ref()),
            offers_payment_link: visit.is_agent() && issue.invoice.is_open() && matches!(ctx.cards, Cards::On { .. }),
            visit,
            issue,
            paper,
            trail,
        })
    }

    fn invoice(&self) -> &Invoice {
        &self.issue.invoice
    }

    fn leading(&self) -> &'static [Action] {
        if self.issue.by_card { &[Action::Pay, Action::RecordPayment] } else { &[Action::RecordPayment] }
    }

    fn money(&self, amount: &Money) -> String {
        self.currency.show(*amount)
    }

    fn lede(&self) -> String {
        let invoice = self.invoice();
        let (due, total) = (self.money(&invoice.due()), self.money(&invoice.total().abs()));
        let state = match invoice.overdue_day().filter(|_| invoice.is_overdue(self.visit.today)) {
            Some(from) => format!("{due} is overdue since {}", show(from)),
            None if invoice.is_open() && invoice.deferred => format!("{due} is collected with the next invoice"),
            None if invoice.total().is_negative() => format!("{total} went to the credit balance"),
            None => self.paper.headline.clone(),
        };
        let refunded =
            invoice.refunded().is_positive().then(|| format!("{} refunded", self.money(&invoice.refunded())));
        let retry = self.next_retry.map(|day| format!("The card is tried again on {}", show(day)));
        [state].into_iter().chain(refunded).chain(retry).map(|sentence| sentence + ".").collect::<Vec<_>>().join(" ")
    }

    fn method(&self, payment: &Payment) -> String {
        match (&payment.token, payment.decline) {
            (Some(_), Some(decline)) => format!("Card: {}", decline.label().to_lowercase()),
            (Some(_), None) => "Card".to_owned(),
            (None, _) => "Received offline".to_owned(),
        }
    }

    fn describe(&self, document: &Adjustment) -> String {
        let state = match (document.state, document.kind) {
            (AdjustmentState::Done, _) => "",
            (AdjustmentState::Pending, _) => ", pending",
            (AdjustmentState::Undone, AdjustmentKind::Chargeback) => ", dispute won",
            (AdjustmentState::Undone, _) => ", failed",
        };
        format!("{}{state}", adjustment_title(document.kind))
    }
}

fn items(db: &mut Db, chain: ChainId, issue: &Issue, trail: &[Happening]) -> Result<Vec<ItemRow>> {
    let all = &issue.invoice.items;
    let orders = mentions::order_numbers(db, chain, &Vec::from_iter(all.iter().filter_map(|item| item.order)))?;
    let issued =
        trail.iter().find(|event| matches!(event.kind, EventKind::InvoiceIssued | EventKind::CreditNoteIssued));
    let act = issued.map(|event| documents::cause(db, chain, event, CAUSES)).transpose()?.flatten();
    let lifecycle = |words: String| (words, format!("/subscriptions/{}/lifecycle", issue.subscription));
    let row = |item: &Item| {
        let renews = !item.is_credit() && issue.invoice.renews_from == Some(item.days.start);
        let cause = match (item.order.and_then(|id| orders.get(&id)), &act, &issue.reissue_of) {
            (Some(order), ..) => (format!("Order {order}"), format!("/orders/{order}")),
            _ if item.kind == ItemKind::OneOff => lifecycle("Charge added".to_owned()),
            (None, _, Some(first)) => (format!("As on {first}"), format!("/invoices/{first}")),
            (None, Some(act), _) if !renews => lifecycle(act.kind.label()),
            _ => lifecycle(if item.is_credit() { "Change of terms" } else { "Renewal" }.to_owned()),
        };
        ItemRow { item: item.clone(), cause, credits: item.credits.and_then(|id| issue.credits.get(&id)).cloned() }
    };
    Ok(all.iter().map(row).collect())
}

impl ItemRow {
    fn arithmetic(&self, currency: &Currency) -> String {
        wording::arithmetic(*currency, &self.item)
    }
}
