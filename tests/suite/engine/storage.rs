use serde_json::{Value, json};
use tenure::{
    actor::Role,
    calendar::Month,
    error::Error,
    ids::{ChainId, EntryId, InvoiceId, RequestId},
    lifecycle::{Call, CardDetails, ChargeResult, Command, Effects, News, Outcome, Target},
    money::Money,
    refusal::{Refusal, RefusalCode},
    service::{self, Decision, Safeguards, Task},
    store::{
        chains::{self, Page},
        counters::{self, Counter},
        figures::{self, Measure},
        history, sums,
    },
};

use super::{Shop, by_invoice, fields};

/// Carries tasks out on one chain, and holds what is then loaded against what the rules gave.
struct Witness<'a> {
    shop: &'a Shop,
    effects: Effects,
    entry: EntryId,
}

const CHAIN: ChainId = ChainId(1);

impl Witness<'_> {
    fn run(&mut self, task: Task) {
        let shop = self.shop;
        let outcome =
            shop.app.store.write(|db| service::execute(&shop.app, db, std::slice::from_ref(&task), None)?.remove(0));
        let Outcome { mut chain, effects, entry, .. } = outcome.unwrap_or_else(|error| panic!("{task:?}: {error}"));
        let whole = shop.read(|db| chains::load_whole(db, &[CHAIN])).remove(0);
        assert!(chain.invoices.iter().all(|invoice| whole.invoices.contains(invoice)), "{task:?}");
        assert!(chain.orders.iter().all(|order| whole.orders.contains(order)), "{task:?}");
        assert!(chain.requests.iter().all(|request| whole.requests.contains(request)), "{task:?}");
        chain.shed_the_past();
        assert_eq!(shop.read(|db| chains::load(db, &[CHAIN])), [chain], "{task:?}");

        self.effects.events.extend(effects.events);
        self.effects.emails.extend(effects.emails);
        self.effects.postings.extend(effects.postings);
        self.entry = entry;
        for call in effects.calls {
            self.answer(&call);
        }
    }

    fn answer(&mut self, call: &Call) {
        if let Call::Charge { attempt, .. } = *call {
            let expires_on = "2031-01-01".parse().unwrap();
            let card = Some(CardDetails { brand: "visa".to_owned(), last4: "4242".to_owned(), expires_on });
            let news =
                News::Charged { attempt, result: ChargeResult::Succeeded, reference: Some("pi".to_owned()), card };
            self.run(Task::Hear { chain: CHAIN, news });
        }
    }

    fn on(&mut self, role: Role, target: Target, action: &str, given: Value) {
        let command = Command { target, action: action.parse().unwrap(), fields: fields(given) };
        self.run(Task::Act { actor: self.shop.actor(role), chain: CHAIN, command });
    }

    fn act(&mut self, action: &str, given: Value) {
        self.on(Role::Agent, Target::Entry(self.entry), action, given);
    }

    fn advance_to(&mut self, day: &str) {
        self.shop.skip_to(day);
        self.run(Task::Advance(CHAIN));
    }
}

#[test]
fn what_is_loaded_equals_what_was_saved() {
    let (shop, awkward) = (Shop::new(), "Zoë's \"50%\" ? \\ 💸");
    shop.admin.put("/approval-rules/refunds", json!({"name": "Refunds", "on": "refund", "steps": []})).ok();
    let mut it = Witness { shop: &shop, effects: Effects::default(), entry: EntryId(1) };
    it.run(shop.creation(json!({
        "customer": "taxed", "offer": "team", "activate": false, "campaign": "half", "name": awkward, "po_number": "7",
        "invoice_format": "summary", "shipping_address": "1 Quay\nCork", "access_points": ["a", "b", "c"],
    })));
    it.act("add_line", json!({"product": "support", "attributes": {"tier": awkward}, "end_date": "2028-01-01"}));
    it.act("update_line", json!({"line": "seat", "schedule": [{"start": "2027-02-01", "amount": "1.00"}]}));
    it.act("update_line", json!({"line": "support", "schedule": [{"start": "2027-02-01", "amount": "2.00"}]}));
    it.act("delete_line", json!({"line": "seat"}));
    it.act("edit", json!({"access_points": ["c", "a"]}));
    it.act("submit", json!({}));
    it.on(Role::Admin, Target::Request(RequestId(1)), "approve", json!({"comment": awkward}));
    it.advance_to("2027-01-10");
    it.act("add_charge", json!({"amount": "3.00", "description": awkward, "when": "next_invoice"}));
    it.act("amend_line", json!({"line": "basic", "quantity": 2, "activate": true, "effective": "2027-02-10"}));
    it.act("change_billing_day", json!({"billing_day": 20}));
    it.on(Role::Agent, Target::Invoice(InvoiceId(1)), "reissue", json!({}));
    it.advance_to("2027-04-25");
    it.on(Role::Agent, Target::Invoice(InvoiceId(2)), "refund", json!({"amount": "4.00", "note": awkward}));
    it.advance_to("2027-04-26");
    it.on(Role::Admin, Target::Request(RequestId(2)), "approve", json!({}));
    it.act("change_payment_method", json!({"payment_method": {"kind": "transfer", "net_days": 9}}));
    it.act("pause", json!({"resume_on": "2027-09-01", "reason": "seasonal"}));
    it.act("cancel", json!({"when": "2027-05-02", "credit": "prorated", "note": awkward}));
    it.advance_to("2027-06-01");

    let events = shop.read(|db| history::events(db, CHAIN, Page::ALL));
    assert_eq!(events.into_iter().map(|it| it.event).collect::<Vec<_>>(), it.effects.events);
    let emails = shop.read(|db| history::emails(db, CHAIN, Page::ALL));
    assert_eq!(emails.into_iter().map(|it| it.1).collect::<Vec<_>>(), it.effects.emails);
    let postings = shop.read(|db| history::postings(db, &[CHAIN]));
    assert_eq!(postings.into_iter().map(|it| it.1).collect::<Vec<_>>(), it.effects.postings);
    shop.assert_sound();
}

#[test]
fn in_a_batch_each_task_sees_those_before_it_and_a_refusal_leaves_the_rest_alone() {
    let (shop, awkward) = (Shop::new(), "Zoë's \"50%\" ? \\ 💸");
    shop.admin.put("/vouchers/gift", json!({"offer": "basic"})).ok();
    let number = shop.subscribe(json!({}));
    let tasks = [
        shop.task(&number, "grant_credit", json!({"amount": "5.00"})),
        shop.creation(json!({"voucher": "gift", "name": awkward})),
        shop.creation(json!({"name": awkward})),
        shop.creation(json!({"voucher": "gift"})),
        shop.task(&number, "resume", json!({})),
        shop.task(&number, "revoke_credit", json!({"amount": "2.00"})),
    ];
    let outcomes = shop.write(|db| service::execute(&shop.app, db, &tasks, None));
    let code = |outcome: &Result<_, Error>| match outcome {
        Ok(_) => "done".to_owned(),
        Err(Error::Refused(refusal)) => refusal.code.to_string(),
        Err(error) => error.to_string(),
    };
    assert_eq!(
        outcomes.iter().map(code).collect::<Vec<_>>(),
        ["done", "done", "done", "invalid", "not_allowed", "done"]
    );
    assert_eq!(shop.show(&number)["credit_balance"], "3.00");
    assert_eq!(shop.column("/subscriptions", "name"), json!([awkward, awkward, null]));
    shop.assert_sound();
}

#[test]
fn a_guard_sees_the_outcome_and_can_keep_it_from_being_saved() {
    let shop = Shop::new();
    let number = shop.subscribe(json!({}));
    let (before, upgrade) = (shop.show(&number), shop.task(&number, "change_offer", json!({"offer": "premium"})));
    let perform = |agreed: Money| {
        let guard = |decision: &Decision| match decision.outcome.issued().map(|it| it.total()).sum::<Money>() {
            total if total == agreed => Ok(()),
            _ => Err(Refusal::stale("The sum has changed.")),
        };
        service::perform(&shop.app, &upgrade, Safeguards { guard: Some(&guard), once: None })
    };
    assert!(matches!(perform(Money(2999)), Err(Error::Refused(Refusal { code: RefusalCode::Stale, .. }))));
    assert_eq!(shop.show(&number), before);
    assert_eq!(perform(Money(3000)).unwrap().entry, EntryId(2));
    assert_eq!(shop.invoices(&number, "status"), json!(["paid", "paid"]));
}

#[test]
fn a_dry_run_waits_for_no_writer() {
    let shop = Shop::new();
    let number = shop.subscribe(json!({}));
    let chain = shop.chain(&number);
    let foretold = shop.write(|db| {
        chains::lock(db, &[chain])?;
        Ok(shop.act(&number, "change_offer?dry_run=true", json!({"offer": "premium"})).ok())
    });
    assert_eq!(foretold["invoices"][0]["status"], "paid");
}

#[test]
fn invoice_numbers_can_be_set_anew_but_never_so_that_one_repeats() {
    let shop = Shop::new();
    let set =
        |prefix: &str, next| shop.app.store.write(|db| counters::set_numbering(db, Counter::Invoice, prefix, next));
    let issue = || shop.invoices(&shop.subscribe(by_invoice()), "number")[0].clone();
    assert_eq!(issue(), "INV-000001");
    set("2027-", 500).unwrap();
    assert_eq!(issue(), "2027-000500");
    for (prefix, next) in [("2027-", 500), ("inv-", 1), ("CN-", 9), ("A1", 1), ("A/", 1), ("A", 0), ("A", i64::MAX)] {
        assert!(matches!(set(prefix, next), Err(Error::Refused(_))), "{prefix} {next}");
    }
    set("INV-", 2).unwrap();
    assert_eq!(issue(), "INV-000002");
    shop.assert_sound();
}

#[test]
fn a_chains_months_tell_new_expansion_contraction_churn_and_reactivation() {
    let shop = Shop::new();
    let mut number = shop.subscribe(json!({}));
    for (day, action, given) in [
        ("2027-02-10", "change_offer", json!({"offer": "premium"})),
        ("2027-03-10", "change_offer", json!({"offer": "team"})),
        ("2027-04-05", "suspend", json!({})),
        ("2027-04-25", "reactivate", json!({})),
        ("2027-05-10", "cancel", json!({"when": "now"})),
        ("2027-07-10", "reactivate", json!({})),
    ] {
        shop.move_to(day);
        number = shop.act(&number, action, given).ok()["subscription"]["number"].as_str().unwrap().to_owned();
    }
    let ever = (Month::FIRST, "2027-12".parse().unwrap());
    let months = shop.read(|db| figures::sums(db, ("EUR".parse().unwrap(), None), Measure::Movement, ever));
    let told: Vec<_> = months.iter().map(|it| format!("{} {} {}", it.month, it.detail, it.tally.amount.0)).collect();
    let expected = [
        "2027-01 new 3000",
        "2027-02 expansion 3000",
        "2027-03 contraction -2000",
        "2027-05 churn -4000",
        "2027-07 reactivation 4000",
    ];
    assert_eq!(told, expected);
    let totals = shop.read(sums::totals);
    let totals: Vec<_> = totals.iter().map(|it| (it.status.as_str(), it.subscriptions, it.mrr.0)).collect();
    assert_eq!(totals, [("active", 1, 4000), ("replaced", 2, 0)]);
    let then = shop.read(|db| history::states_as_of(db, CHAIN, "2027-04-24".parse().unwrap()));
    assert_eq!(
        then.iter().map(|(_, state)| state.status.as_str()).collect::<Vec<_>>(),
        ["replaced", "replaced", "suspended"]
    );
}
