//! Which gateway an installation gets, and what it says when it has none.

use serde_json::json;
use tenure::{actor::Role, app::App, service::clock, settings::Settings, store::installation::Mode};

use super::{Shop, stock};
use crate::support::{
    TestApp,
    stripe::{FakeStripe, KEY, WEBHOOK_SECRET, send_event},
};

fn by_card() -> serde_json::Value {
    json!({"customer": "acme", "offer": "basic", "payment_method": {"kind": "card", "token": "any"}, "activate": true})
}

#[test]
fn a_live_installation_with_no_key_takes_no_card_and_says_why() {
    let app = TestApp::live();
    let api = app.api(Role::Admin);
    stock(&api, json!({}));
    assert!(api.post("/subscriptions", by_card()).json()["detail"].as_str().unwrap().contains("Cards are off"));
    api.post("/subscriptions", json!({"customer": "acme", "offer": "basic"})).ok();
    assert_eq!(api.post("/subscriptions/S-100001/card-link", json!({})).code(), "not_allowed");
    assert!(app.portal(Role::Admin).get("/settings/cards").text("#state").contains("no Stripe key"));
}

#[test]
fn a_sandbox_never_calls_stripe_even_with_a_key() {
    let stripe = FakeStripe::start();
    let app = TestApp::with(Mode::Sandbox, stripe.settings());
    let api = app.api(Role::Admin);
    stock(&api, json!({}));
    assert_eq!(api.post("/subscriptions", by_card()).ok()["subscription"]["status"], "active");
    assert_eq!(send_event(&app.url, &json!({}), WEBHOOK_SECRET, 0).code(), "not_found");
    assert!(stripe.state().requests.is_empty());
}

#[test]
fn a_start_without_the_key_loses_no_payment() {
    let shop = Shop::open();
    shop.subscribe(&shop.stripe.card());
    shop.set_date("2027-02-20".parse().unwrap());
    let keyless = App::new(shop.app.app.store.clone(), Settings::default()).unwrap();
    clock::run_due(&keyless).unwrap();
    assert!(shop.troubles()[0].contains("TENURE_STRIPE_KEY"));
    shop.work();
    assert_eq!((shop.stripe.collected().len(), shop.events("grace_began")), (2, 0));
}

#[test]
fn a_business_that_has_left_stripe_turns_cards_off() {
    let app = TestApp::live();
    app.write(tenure::store::stripe::enlist);
    let mut admin = app.portal(Role::Admin);
    let page = admin.get("/settings/cards");
    assert!(page.text("#state").contains("payments are waiting"));
    assert!(admin.submit(&page, "#state form", &[]).text("#state").contains("Cards are off"));
}

#[test]
fn an_admin_checks_the_key_and_is_shown_no_secret() {
    let shop = Shop::open();
    let mut admin = shop.app.portal(Role::Admin);
    let page = admin.get("/settings/cards");
    assert!(page.text("#state").contains("test key"));
    assert!(admin.submit(&page, "#state form", &[]).text(".flash").contains("takes the key"));
    shop.stripe.state().key_is_revoked = true;
    let page = admin.submit(&page, "#state form", &[]);
    assert!(page.text("[role=alert].notice").contains("the key is wrong"));
    assert!(!page.body.contains(KEY) && !page.body.contains(WEBHOOK_SECRET));
}
