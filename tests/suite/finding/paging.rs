//! Every filter and order against a plain sort in memory, on more rows than are ever sorted in the database.

use std::collections::BTreeSet;

use rand::{RngExt, SeedableRng, seq::IndexedRandom};
use rand_chacha::ChaCha8Rng;
use serde_json::json;
use tenure::{
    actor::Role,
    calendar::{Date, add_days},
    lifecycle::{Family, Status},
    service::{self, Task},
    store::{
        lists::{
            Criteria, Cursor, Order, Window,
            subscription_rows::{self, SubscriptionRow},
            subscriptions::{self, SORTS},
        },
        search::fold,
        users,
    },
    web::Form,
};

use super::Shop;

const ROWS: i64 = 2_700;

type Test = fn(&SubscriptionRow) -> bool;

fn day(text: &str) -> Option<Date> {
    text.parse().ok()
}

/// Some leave over 2,000 rows, and some few.
const FILTERS: &[(&str, Test)] = &[
    ("", |_| true),
    ("status=draft", |row| row.status == Status::Draft),
    ("status=active", |row| row.status == Status::Active),
    ("family=not_started", |row| row.status.family() == Family::NotStarted),
    ("offer=basic", |row| row.offer == "basic"),
    ("customer=acme", |row| row.customer_code == "acme"),
    ("customer=c3", |row| row.customer_code == "c3"),
    ("product=seat", |_| true),
    ("q=acme", |row| row.customer_code == "acme"),
    ("q=po-", |row| row.number.0 % 10 != 1),
    ("currency=USD", |row| row.offer == "term"),
    ("start_from=2027-01-03", |row| row.start_date >= day("2027-01-03")),
    ("start_to=2027-01-18", |row| row.start_date <= day("2027-01-18")),
];

fn fill(shop: &Shop, random: &mut ChaCha8Rng) -> Vec<SubscriptionRow> {
    for (position, name) in ["Zoë", "ébène", "Acorn", "zoe", "Émile"].into_iter().enumerate() {
        shop.customer(&format!("c{position}"), name);
    }
    let (user, today) = (shop.app.user(Role::Admin), day("2027-01-01").unwrap());
    let actor = shop.app.read(|db| users::actor(db, &user, today));
    let mut task = |position: i64| {
        let customer =
            if random.random_bool(0.85) { "acme".to_owned() } else { format!("c{}", random.random_range(0..5)) };
        let fields = json!({
            "customer": customer,
            "offer": if random.random_bool(0.85) { "basic" } else { ["pro", "term"].choose(random).unwrap() },
            "start_date": add_days(today, random.random_range(0..20)),
            "payment_method": { "kind": "invoice" },
            "po_number": if position % 10 == 0 { "none" } else { "PO-1" },
            "activate": random.random_bool(0.2),
        });
        Task::Create { actor: actor.clone(), fields: fields.as_object().unwrap().clone() }
    };
    for batch in (0..ROWS).map(&mut task).collect::<Vec<_>>().chunks(900) {
        for outcome in shop.app.write(|db| service::execute(&shop.app.app, db, batch, None)) {
            outcome.unwrap();
        }
    }
    shop.app.read(|db| subscription_rows::rows(db, &(100_001..100_001 + ROWS).collect::<Vec<_>>()))
}

fn key(row: &SubscriptionRow, order: Order) -> String {
    let date = |day: Option<Date>, none: &str| day.map_or(none.to_owned(), |day| day.to_string());
    match order.sort.name {
        "number" => String::new(),
        "customer" => format!("{}\0{}", fold(&row.customer_name), row.customer_code),
        "status" => row.status.to_string(),
        "offer" => row.offer.clone(),
        "mrr" => format!("{:020}", row.mrr.0),
        "next" => date(row.next.on, "last"),
        "start" => date(row.start_date, ""),
        "end" => date(row.end_date, "last"),
        "ended" => date(row.ended_on, ""),
        "changed" => row.changed_at.format("%F %T%.6f").to_string(),
        other => panic!("no order is known for {other}"),
    }
}

#[test]
fn pages_join_up_both_ways_in_every_order_under_any_filters() {
    let (shop, mut random) = (Shop::open(), ChaCha8Rng::seed_from_u64(7));
    let all = fill(&shop, &mut random);
    for round in 0..160 {
        let order = Order { sort: &SORTS[round % SORTS.len()], descending: random.random() };
        let (first, second) = (FILTERS[round / SORTS.len() % FILTERS.len()], *FILTERS.choose(&mut random).unwrap());
        let second = Some(second).filter(|it| random.random() && it.0.split('=').next() != first.0.split('=').next());
        let (query, second) = (format!("{}&{}", first.0, second.map_or("", |it| it.0)), second.unwrap_or(FILTERS[0]));
        let mut expected: Vec<_> = all.iter().filter(|row| first.1(row) && second.1(row)).collect();
        expected.sort_by_cached_key(|row| (key(row, order), row.number));
        let mut expected: Vec<i64> = expected.iter().map(|row| row.number.0).collect();
        if order.descending {
            expected.reverse();
        }
        let rows = random.random_range(expected.len() / 4..=expected.len() / 2) + 1;
        shop.app.read(|db| {
            let selection = subscriptions::select(db, Criteria(&Form::parse(query.as_bytes()).fields))?.selection;
            let (mut pages, mut from) = (Vec::<Vec<i64>>::new(), None);
            while pages.is_empty() || from.is_some() {
                let slice = selection.slice(db, order, &Window::after(from, rows))?;
                if let Some(cursor) = slice.previous {
                    let before = selection.slice(db, order, &Window { from: Some(cursor), backwards: true, rows })?;
                    assert!(Some(&before.ids) == pages.last(), "backwards: {query} by {order}");
                }
                from = slice.next.map(|cursor| cursor.to_string().parse::<Cursor>().unwrap());
                pages.push(slice.ids);
            }
            assert!(pages.concat() == expected, "{query} by {order}");
            Ok(())
        });
    }
    let file = shop.app.portal(Role::Agent).get("/subscriptions.csv?sort=next");
    let exported: Vec<&str> = file.body.lines().skip(1).map(|line| &line[..8]).collect();
    assert_eq!((exported.len(), exported.iter().collect::<BTreeSet<_>>().len()), (all.len(), all.len()));
}

#[test]
fn no_cursor_breaks_a_list() {
    use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD};
    let (shop, mut random) = (Shop::open(), ChaCha8Rng::seed_from_u64(8));
    shop.subscribe(json!({}));
    let ids = ["", "0", "-1", "100001", "9223372036854775807", "9223372036854775808", "x"];
    let keys = [
        "",
        "\0",
        "'?;--",
        "é",
        "-5",
        "active",
        "2027-02-30",
        "+99999-01-01",
        "-0044-03-15",
        "2027-01-01",
        "2027-01-01T23:59:60",
    ];
    let mut seen = BTreeSet::new();
    for _ in 0..200 {
        let key = BASE64_URL_SAFE_NO_PAD.encode(keys.choose(&mut random).unwrap());
        let (id, sort) = (ids.choose(&mut random).unwrap(), SORTS.choose(&mut random).unwrap().name);
        seen.insert(shop.api.get(&format!("/subscriptions?sort={sort}&after={id}.{key}")).status);
    }
    assert_eq!(seen, BTreeSet::from([200, 422]));
}
