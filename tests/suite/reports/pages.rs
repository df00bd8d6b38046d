use serde_json::json;
use tenure::{actor::Role, reports::Report};

use super::Shop;
use crate::support::{Portal, TestApp};

fn number(text: &str) -> i64 {
    text.replace('−', "-").replace(|letter: char| !letter.is_ascii_digit() && letter != '-', "").parse().unwrap()
}

/// How many are counted behind a figure, and the sum of their money.
fn behind(portal: &mut Portal, address: &str) -> (i64, i64) {
    let page = portal.get(address);
    assert_eq!(page.status, 200, "{address}");
    let sum: i64 = page.texts("td.amount").iter().map(|amount| number(amount)).sum();
    let rest = page.attrs("a[rel=next]", "href").first().map_or((0, 0), |next| behind(portal, next));
    let repeats: i64 = page.texts("tbody th small").iter().map(|times| number(times) - 1).sum();
    (page.texts("tbody tr").len() as i64 + repeats + rest.0, sum + rest.1)
}

/// Follows each key figure, and the last of each kind in the tables.
pub fn every_figure_leads_to_what_makes_it_up(shop: &Shop) {
    let mut portal = shop.app.portal_as(&shop.app.add_user("manager", Role::Viewer, &[]));
    for report in Report::ALL.iter().filter(|report| !report.looks_ahead() && **report != Report::Overdue) {
        let page = portal.get(&format!("/insights/{}", report.slug()));
        assert!(page.has(".chart svg[role=img]"), "{report}");
        let links = |selector| page.attrs(selector, "href").into_iter().zip(page.texts(selector));
        let mut figures: Vec<_> = links("td a").collect();
        figures.reverse();
        let kind = |(address, text): &(String, String)| {
            (address.split_once("figure=").unwrap().1.to_owned(), text.contains('€'))
        };
        figures.sort_by_key(kind);
        figures.dedup_by_key(|figure| kind(figure));
        assert!(figures.len() >= 3, "{report}");
        for (address, text) in figures.into_iter().chain(links(".kpi a")) {
            let (rows, sum) = behind(&mut portal, &address);
            match text.as_str() {
                text if text.ends_with('%') => assert!(rows > 0, "{address}"),
                text => assert_eq!(if text.contains('€') { sum } else { rows }, number(text), "{address}"),
            }
        }
    }
}

#[test]
fn an_agent_downloads_each_report_and_a_viewer_only_reads_it() {
    let shop = Shop::new();
    shop.subscribe(json!({}));
    let (mut agent, mut viewer) = (shop.app.portal(Role::Agent), shop.app.portal(Role::Viewer));
    for (report, query, expected) in [
        (
            "subscriptions",
            "from=2027-01",
            "ended,statuses.active\r\n2027-01,EUR,0.00,30.00,0.00,0.00,0.00,0.00,30.00,1,0,0,1\r\n",
        ),
        ("projection-summary", "to=2027-02", "month,product,currency,amount\r\n2027-02,basic,EUR,30.00\r\n"),
        (
            "projection-detail",
            "to=2027-02",
            "\r\n2027-02-01,S-100001,acme,'=Acme <b>,EUR,basic 30.00,30.00,0.00,30.00\r\n",
        ),
        ("retention", "", "\r\n2027-01,2027-01,0,EUR,1,1,30.00\r\n"),
        ("collections", "", "\r\n2027-01,EUR,0.00,"),
        ("overdue", "", "\r\n91,,EUR,0,0.00\r\n"),
        ("approvals", "", "\r\n2027-01,0,"),
        ("month-end", "", "\r\n2027-01,EUR,false,receivables,,collected,-30.00\r\n"),
    ] {
        let (page, file) = (format!("/insights/{report}?{query}"), format!("/insights/{report}/csv?{query}"));
        let answer = agent.send("GET", &file, &[], b"");
        assert!(answer.body.contains(expected), "{report}: {}", answer.body);
        assert!(agent.get(&page).has("#report-csv"));
        let read = viewer.get(&page);
        assert!(read.has("#report table") && !read.has("#report-csv"), "{report}");
        assert_eq!(viewer.get(&file).status, 403);
    }
    let log = shop.app.portal(Role::Admin).get("/settings/audit").text("table");
    assert!(log.contains("currency=EUR&from=2027-01&to=2027-01"), "{log}");
}

#[test]
fn bad_filters_are_refused_by_name_and_stay_in_the_form() {
    let shop = Shop::new();
    let mut portal = shop.app.portal(Role::Viewer);
    for (address, field) in [
        ("subscriptions?from=2027-13", "from"),
        ("subscriptions?from=2027-02&to=2027-01", "to"),
        ("retention?from=1970-01", "from"),
        ("projection-summary?from=2190-01", "to"),
        ("projection-detail?customer=no%00body", "customer"),
        ("projection-summary?product=none", "product"),
        ("collections?offer=none", "offer"),
        ("approvals?on=whim", "on"),
        ("month-end?currency=XYZ", "currency"),
    ] {
        let answer = shop.api.get(&format!("/reports/{address}"));
        assert!(answer.code() == "invalid" && answer.json()["fields"].to_string().contains(field), "{}", answer.body);
        let page = portal.get(&format!("/insights/{address}"));
        assert!(page.status == 422 && page.has(&format!("[name={field}][aria-invalid]")), "{address}");
    }
    for query in
        ["figure=none", "figure=status&detail=%00", "figure=mrr&after=x", "figure=cash", "figure=overdue&detail=9"]
    {
        assert_eq!(portal.get(&format!("/insights/subscriptions/behind?{query}")).status, 422, "{query}");
    }
    for address in ["subscriptions?to=1970-01", "retention?from=2199-12", "projection-summary?to=2020-01"] {
        assert_eq!(portal.get(&format!("/insights/{address}")).status, 200, "{address}");
        shop.report(address);
    }
}

#[test]
fn currencies_are_kept_apart() {
    let shop = Shop::new();
    let prices = json!([{"product": "basic", "unit_price": "4000"}]);
    shop.api.put("/offers/yen", json!({"name": "Yen", "currency": "JPY", "interval": "month", "prices": prices})).ok();
    for offer in ["basic", "yen", "yen"] {
        shop.subscribe(json!({"offer": offer}));
    }
    assert_eq!(shop.api.get("/reports/subscriptions").code(), "invalid");
    assert_eq!(shop.report("subscriptions?currency=EUR&from=2027-01")[0]["closing_mrr"], "30.00");
    assert_eq!(shop.report("month-end?currency=JPY&from=2027-01")[0]["invoiced"], "8000");
    let mut portal = shop.app.portal(Role::Viewer);
    assert_eq!(portal.get("/insights").texts(".kpi-value")[0], "¥8,000");
    assert_eq!(portal.get("/insights/subscriptions?offer=basic").texts(".kpi-value")[0], "€30.00");
}

#[test]
fn an_empty_installation_has_nothing_to_report() {
    let app = TestApp::sandbox();
    assert_eq!(app.portal(Role::Viewer).get("/insights").text(".empty h2"), "Nothing to report yet");
}
