use std::process::Command;

use diesel::connection::SimpleConnection;
use serde_json::json;
use tenure::verify;

use super::Shop;

/// The second of its three chains has been renewed twice, refunded in part, upgraded and given a balance.
fn shop_with_a_past() -> Shop {
    let shop = Shop::new();
    let [_, number, _] = [(); 3].map(|()| shop.subscribe(json!({"customer": "taxed"})));
    shop.move_to("2027-03-10");
    shop.agent.post("/invoices/INV-000002/actions/refund", json!({"amount": "6.00"})).ok();
    shop.act(&number, "change_offer", json!({"offer": "premium"})).ok();
    shop.act("S-100004", "grant_credit", json!({"amount": "5.00"})).ok();
    shop
}

/// Each is done to the second chain, and must be named in these words.
const DAMAGE: &[(&str, &str)] = &[
    ("UPDATE invoices SET subtotal = subtotal + 1", "its subtotal is 30.01, but 30.00 by its items"),
    ("UPDATE invoices SET tax = tax - 1", "its tax is 5.99"),
    ("UPDATE invoices SET status = 'open'", "it is open, with 0.00 unpaid"),
    ("UPDATE invoices SET paid = paid - 1, credit_applied = 1", "the credit applied is 0.01"),
    ("UPDATE invoices SET in_play = FALSE", "in play"),
    ("UPDATE invoices SET number = 'X' || number", "was never given out"),
    ("UPDATE invoice_items SET quantity = 2", "but 60.00 by its price and days"),
    (
        "UPDATE invoice_items SET span_amount = amount + 1 WHERE kind = 'charge' AND",
        "could be credited than was charged",
    ),
    ("UPDATE invoice_items SET span_credited = 0 WHERE kind = 'charge' AND", "by the credits on later invoices"),
    ("UPDATE invoice_items SET start_date = '2027-01-31' WHERE invoice_id = 2 AND", "billed twice for 2027-01-31"),
    ("DELETE FROM invoice_items WHERE invoice_id = 2 AND", "in service on 2027-02-01, which is not billed"),
    ("UPDATE payments SET amount = amount * 2", "the sum of its payments is 72.00"),
    ("UPDATE payments SET refunded = 0", "by its refunds"),
    ("UPDATE adjustment_portions SET amount = 9900", "more went back"),
    ("UPDATE adjustments SET from_worth = 9900", "more was credited and refunded than was charged"),
    ("UPDATE subscription_billing SET balance = 700", "its balance is 7.00, but 5.00"),
    ("UPDATE postings SET receivable = receivable + 1", "what is due is 0.00"),
    ("UPDATE subscription_terms SET phase = 'running'", "it is in service, and so is S-100002"),
    ("UPDATE subscription_terms SET phase = 'lost'", "cannot be read"),
    ("UPDATE subscriptions SET status = 'paused'", "it is listed as paused, but is active"),
    ("UPDATE lines SET quantity = 3", "its MRR is 60.00, but 180.00"),
    ("UPDATE subscription_states SET entitled = FALSE", "what its history ends with"),
    ("DELETE FROM events WHERE kind = 'refunded' AND", "events, but made"),
    ("UPDATE chain_figures SET amount = amount + 1", "its chain's part in the reports"),
];

const DAMAGE_TO_THE_WHOLE: &[(&str, &str)] = &[
    ("UPDATE counters SET next_value = next_value + 1 WHERE name = 'invoice'", "INV-000011 is missing"),
    ("UPDATE counters SET next_value = next_value + 1 WHERE name = 'adjustment'", "ADJ-000002 is missing"),
    ("UPDATE subscription_totals SET mrr = mrr + 1 WHERE status = 'active'", "subscription_totals for EUR active"),
    ("DELETE FROM monthly_figures WHERE detail = 'new'", "monthly_figures for EUR 2027-01 new"),
    ("UPDATE monthly_figures SET tally = 2 WHERE detail = 'replaced'", "monthly_figures for EUR 2027-03 replaced"),
    ("UPDATE monthly_postings SET receivable = 1 WHERE kind = 'invoiced'", "monthly_postings for EUR receivable"),
];

fn faults_after(shop: &Shop, damage: &str) -> Vec<String> {
    let found = shop.app.store.rehearse(|db| {
        db.batch_execute(damage)?;
        verify::faults(db)
    });
    found.unwrap_or_else(|error| panic!("{damage}: {error}")).iter().map(ToString::to_string).collect()
}

#[test]
fn damage_is_found_and_laid_at_the_right_subscription() {
    let shop = shop_with_a_past();
    shop.assert_sound();
    for (damage, words) in DAMAGE {
        let faults = faults_after(
            &shop,
            &format!("{damage} {} chain_id = 2", if damage.ends_with("AND") { "" } else { "WHERE" }),
        );
        let is_named = |fault: &String| ["S-100002", "S-100004"].contains(&&fault[..8]) && fault.contains(words);
        assert!(faults.iter().any(is_named), "{damage}: {faults:#?}");
        assert!(faults.iter().all(|fault| !["S-100001", "S-100003"].contains(&&fault[..8])), "{damage}: {faults:#?}");
    }
    for (damage, words) in DAMAGE_TO_THE_WHOLE {
        let faults = faults_after(&shop, damage);
        assert!(faults.len() == 1 && faults[0].contains(words), "{damage}: {faults:#?}");
    }
}

#[test]
fn a_chain_that_the_clock_has_lost_is_found() {
    let shop = shop_with_a_past();
    shop.run_sql("UPDATE chains SET due_on = NULL WHERE id = 3");
    shop.move_to("2027-04-01");
    let faults: Vec<_> = shop.read(verify::faults).iter().map(ToString::to_string).collect();
    assert_eq!(faults, ["S-100003: basic was in service on 2027-04-01, which is not billed"]);
}

#[test]
fn run_due_and_verify_say_what_they_did_and_fail_when_something_is_wrong() {
    let shop = shop_with_a_past();
    let tenure = |command: &str| {
        let done = Command::new(env!("CARGO_BIN_EXE_tenure"))
            .args([command, "--database", &shop.database.location])
            .output()
            .unwrap();
        (done.status.success(), String::from_utf8([done.stdout, done.stderr].concat()).unwrap())
    };
    shop.skip_to("2027-04-01");
    assert_eq!(tenure("run-due"), (true, "Subscriptions brought up to date: 3\n".to_owned()));
    assert_eq!(tenure("verify"), (true, "subscriptions: 4, invoices: 13, faults: 0\n".to_owned()));

    shop.run_sql("UPDATE subscription_terms SET phase = 'lost' WHERE chain_id = 3");
    shop.skip_to("2027-05-01");
    for command in ["run-due", "verify"] {
        let (succeeded, said) = tenure(command);
        assert!(!succeeded && said.contains("S-100003: "), "{command}: {said}");
    }
}
