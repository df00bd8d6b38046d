//! What holds for every request: headers, errors, limits and assets.

use diesel::connection::SimpleConnection;
use tenure::{actor::Role, http::MAX_BODY};

use crate::support::{Api, TestApp};

#[test]
fn every_answer_has_the_security_headers() {
    let app = TestApp::live();
    let mut portal = app.portal(Role::Viewer);
    for path in ["/healthz", "/login", "/profile", "/settings", "/nothing", "/api/v1/nothing"] {
        let page = portal.get(path);
        let policy = page.header("content-security-policy");
        assert!(policy.starts_with("default-src 'none'") && !policy.contains("unsafe"), "{path}");
        assert_eq!(
            [page.header("x-content-type-options"), page.header("cache-control")],
            ["nosniff", "no-store"],
            "{path}"
        );
    }
}

#[test]
fn head_is_answered_like_get() {
    let app = TestApp::live();
    assert_eq!(["/healthz", "/login"].map(|path| app.stranger().send("HEAD", path, &[], b"").status), [200, 200]);
}

#[test]
fn api_errors_are_problem_documents_and_a_missing_key_comes_first() {
    let app = TestApp::live();
    let answer = Api::new(&app.url, "").get("/nothing");
    assert_eq!((answer.status, answer.header("www-authenticate")), (401, "Bearer"));
    let api = app.api(Role::Viewer);
    let answer = api.get("/nothing");
    assert_eq!((answer.code().as_str(), answer.header("content-type")), ("not_found", "application/problem+json"));
    assert_eq!(answer.json()["request_id"], answer.header("x-request-id"));
    let answer = api.send("DELETE", "/openapi.json", &[], "");
    assert_eq!((answer.status, answer.header("allow")), (405, "GET"));
}

#[test]
fn a_fault_shows_its_request_id_and_a_way_back_but_not_its_cause() {
    let app = TestApp::live();
    let mut portal = app.portal(Role::Admin);
    // The first fails in the handler, the second before any route is reached.
    for (table, status) in [("api_keys", 500), ("sessions", 503)] {
        app.write(|db| Ok(db.batch_execute(&format!("ALTER TABLE {table} RENAME TO lost_{table}"))?));
        let page = portal.get("/settings/keys");
        assert_eq!((page.status, page.text("#request-id").as_str()), (status, page.header("x-request-id")));
        assert!(page.has("main a[href='/']") && !page.body.contains(table));
    }
}

#[test]
fn a_body_past_the_limit_is_refused() {
    let app = TestApp::live();
    let page = app.stranger().post_body("/login", "application/x-www-form-urlencoded", &vec![b'a'; MAX_BODY + 1]);
    assert_eq!((page.status, page.text("#error-detail").as_str()), (413, "A request's body can be 1 MiB at most."));
}

#[test]
fn nul_reaches_neither_database() {
    let app = TestApp::live();
    assert_eq!(app.stranger().sign_in("a\0@example.com", "\0").status, 422);
    let mut portal = app.portal(Role::Admin);
    assert_eq!([portal.get("/settings/audit?action=%00").status, portal.get("/password/%00").status], [200, 404]);
}

#[test]
fn assets_come_from_the_binary_and_are_cached_by_version() {
    let app = TestApp::live();
    let mut portal = app.stranger();
    let page = portal.get("/login");
    let assets = [page.attrs("link", "href"), page.attrs("script", "src")].concat();
    assert_eq!(assets.len(), 4);
    for asset in assets {
        assert!(portal.get(&asset).header("cache-control").contains("immutable"), "{asset}");
    }
    let styles = portal.get("/static/older/tenure.css");
    assert!(styles.body.find("--canvas:").unwrap() < styles.body.find("prefers-reduced-motion").unwrap());
    assert_eq!(styles.header("cache-control"), "no-store");
}
