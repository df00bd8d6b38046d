use std::{
    collections::BTreeSet,
    thread,
    time::{Duration, Instant},
};

use serde_json::{Value, json};
use tenure::{
    actor::Role,
    jobs,
    lifecycle::EventKind,
    service::webhooks,
    settings::Settings,
    store::{installation::Mode, rows::Sql},
    wall_clock,
    webhooks::{Courier, MOST_ATTEMPTS},
};

use super::{
    Shop,
    peers::{self, Peer, Post},
};

fn shop() -> Shop {
    Shop::with(Mode::Sandbox, Settings { allow_private_webhooks: true, ..Settings::default() })
}

impl Shop {
    fn endpoint(&self, events: Value) -> Peer<Post> {
        let receiver = peers::receiver();
        self.admin
            .post("/webhooks", json!({"url": format!("http://127.0.0.1:{}/in", receiver.port), "events": events}))
            .ok();
        receiver
    }

    fn deliver(&self) {
        for id in self.app.read(webhooks::ready_endpoints) {
            while webhooks::serve_endpoint(&self.app.app, &Courier::new(true), id).unwrap() {}
        }
    }

    fn skip_the_wait(&self) {
        let sql = Sql::new("UPDATE webhook_deliveries SET next_try_at = ? WHERE state = 'waiting'");
        self.app.write(|db| sql.bind(&wall_clock::now()).execute(db));
    }
}

#[test]
fn an_endpoint_gets_what_the_feed_has_from_the_time_it_was_added() {
    let shop = shop();
    let number = shop.subscribe(json!({}));
    let before = shop.list("/events").len();
    let (all, some) = (shop.endpoint(json!([])), shop.endpoint(json!(["amendment_applied"])));
    shop.act(&number, "amend_line", json!({"line": "basic", "quantity": 2, "activate": true}));
    shop.act(&number, "change_payment_method", json!({"payment_method": {"kind": "transfer"}}));
    shop.deliver();
    let feed = shop.list("/events");
    assert_eq!(all.take().into_iter().map(|post| post.body).collect::<Vec<_>>(), feed[before..]);
    assert_eq!(shop.list(&format!("/events?after={}", feed[before - 1]["id"])), feed[before..]);
    assert!(feed.iter().zip(1..).all(|(event, n)| event["data"]["sequence"] == n && event["data"]["chain"] == *number));
    assert!(feed[0]["data"]["before"].is_null() && feed.iter().any(|event| event["type"] == "entitlement_changed"));

    let [Post { body, .. }] = &some.take()[..] else { panic!("not one post") };
    let side = |name: &str| {
        json!([body["data"][name]["status"], body["data"][name]["lines"][0]["quantity"], body["data"][name]["mrr"]])
    };
    assert_eq!(
        (side("before"), side("after")),
        (json!(["under_amendment", 1, "30.00"]), json!(["active", 2, "60.00"]))
    );
    assert_eq!((&body["data"]["customer"], &body["data"]["order"]), (&json!("acme"), &json!("O-100002")));
}

#[test]
fn retries_wait_have_a_cap_follow_no_redirect_and_can_be_replayed() {
    let shop = shop();
    let (receiver, elsewhere) = (shop.endpoint(json!(["created"])), peers::receiver());
    receiver.answers(&format!("307 Moved\r\nlocation: http://127.0.0.1:{}/", elsewhere.port));
    shop.subscribe(json!({}));
    shop.deliver();
    assert!(shop.list("/webhooks/1/deliveries")[0]["next_try_at"].is_string());
    for _ in 0..MOST_ATTEMPTS + 2 {
        shop.skip_the_wait();
        shop.deliver();
    }
    let posts = receiver.take();
    assert_eq!((posts.len(), elsewhere.take().len()), (MOST_ATTEMPTS, 0));
    assert!(shop.column("/webhooks/1/deliveries?state=failed", "problem")[0].contains("Redirects are not followed"));
    assert_eq!(shop.app.read(webhooks::health)[0].failed, 1);

    receiver.answers("200 OK");
    let mut portal = shop.app.portal(Role::Admin);
    assert!(portal.get("/").has("a[href='/settings/webhooks/1']"));
    let page = portal.get("/settings/webhooks/1");
    portal.submit(&page, "#replay-failed", &[]);
    shop.deliver();
    assert!(!portal.get("/").has("a[href='/settings/webhooks/1']"));
    let delivery = portal.get(&page.attr("#deliveries a", "href"));
    assert!(delivery.text(".facts").contains("Delivered") && delivery.text("#body").contains("\"created\""));
    portal.submit(&delivery, "#replay", &[]);
    shop.deliver();
    let ids: Vec<_> = receiver.take().iter().map(|post| post.header("webhook-id").to_owned()).collect();
    assert_eq!(ids, [posts[0].header("webhook-id"); 2]);
}

#[test]
fn an_endpoint_that_is_gone_is_disabled_and_catches_up_when_enabled() {
    let shop = shop();
    let receiver = shop.endpoint(json!(["created"]));
    receiver.answers("410 Gone");
    for _ in 0..2 {
        shop.subscribe(json!({}));
        shop.deliver();
    }
    assert_eq!((receiver.take().len(), &shop.admin.get("/webhooks/1").ok()["enabled"]), (1, &json!(false)));
    receiver.answers("200 OK");
    let mut portal = shop.app.portal(Role::Admin);
    let form = portal.get("/settings/webhooks/1/edit");
    let page = portal.submit(&form, "#endpoint", &[("enabled", "true")]);
    shop.skip_the_wait();
    shop.deliver();
    assert_eq!(shop.column("/webhooks/1/deliveries", "state"), ["delivered"; 2]);
    portal.submit(&page, "#delete", &[]);
    assert_eq!(shop.admin.get("/webhooks/1").code(), "not_found");
}

#[test]
fn after_a_rotation_both_secrets_sign_for_a_day() {
    let shop = shop();
    let receiver = shop.endpoint(json!(["created"]));
    let secret = shop.admin.post("/webhooks/1/rotate-secret", json!({})).ok()["secret"].as_str().unwrap().to_owned();
    let signatures = || {
        shop.subscribe(json!({}));
        shop.deliver();
        receiver.take()[0].header("webhook-signature").split(' ').count()
    };
    assert_eq!(signatures(), 2);
    shop.app.write(|db| Sql::new("UPDATE webhook_endpoints SET old_secret_until = created_at").execute(db));
    assert_eq!(signatures(), 1);
    let mut portal = shop.app.portal(Role::Admin);
    assert_eq!(portal.get("/settings/webhooks/1").text("#secret"), secret);
    assert!(
        shop.list("/webhooks")[0]["secret"].is_null() && !portal.get("/settings/audit").text("main").contains(&secret)
    );
}

#[test]
fn a_slow_endpoint_holds_up_no_other() {
    let shop = shop();
    let (slow, quick) = (shop.endpoint(json!(["created"])), shop.endpoint(json!(["created"])));
    let _workers = jobs::start(&shop.app.app).unwrap();
    let _hanging = slow.answer.lock();
    for _ in 0..2 {
        shop.subscribe(json!({}));
        let began = Instant::now();
        while quick.take().is_empty() {
            assert!(began.elapsed() < Duration::from_secs(60), "nothing came");
            thread::sleep(Duration::from_millis(20));
        }
    }
    assert!(shop.list("/webhooks/1/deliveries").iter().all(|delivery| delivery["attempts"] == 0));
}

#[test]
fn a_private_address_is_refused_when_saved_and_again_when_dialled() {
    let (receiver, strict) = (peers::receiver(), Shop::new());
    let url = format!("http://127.0.0.1:{}/in", receiver.port);
    let mut portal = strict.app.portal(Role::Admin);
    let form = portal.get("/settings/webhooks/new");
    let refused = portal.submit(&form, "#endpoint", &[("url", &url)]);
    assert!(refused.text(".field-error").contains("--allow-private-webhooks"));
    assert_eq!(refused.attr("[name=url]", "value"), url);
    assert!(Courier::new(false).post(&url, &[], "evt_1", "{}").problem.unwrap().contains("private address"));
    assert!(receiver.take().is_empty());
}

#[test]
fn a_reader_that_follows_the_feed_skips_nothing_while_others_write() {
    let shop = Shop::new();
    let (mut seen, writers) = (Vec::new(), [(); 4].map(|()| shop.app.api(Role::Agent)));
    let mut catch_up = || {
        let after = seen.last().map_or(json!(0), |event: &Value| event["id"].clone());
        seen.extend(shop.list(&format!("/events?after={after}&limit=500")));
    };
    thread::scope(|scope| {
        let body = json!({"customer": "acme", "offer": "basic"});
        let threads = writers.map(|api| {
            let body = body.clone();
            scope.spawn(move || (0..10).for_each(|_| drop(api.post("/subscriptions", body.clone()).ok())))
        });
        while !threads.iter().all(|thread| thread.is_finished()) {
            catch_up();
        }
    });
    catch_up();
    assert_eq!((seen.len(), &seen), (40, &shop.list("/events")));
}

#[test]
fn the_manual_lists_every_type_of_event() {
    let (_, tables) = include_str!("../../../docs/webhooks.md").split_once("## Types of event").unwrap();
    let listed: BTreeSet<_> = tables.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next()).collect();
    assert_eq!(listed, EventKind::ALL.iter().map(|kind| kind.as_str()).collect());
}
