//! Codes from an app, and recovery codes.

use tenure::{actor::Role, wall_clock};
use totp_rs::{Builder, Secret};

use crate::support::{PASSWORD, Page, Portal, TestApp};

struct Phone {
    secret: String,
    /// Fixed, so that a test does not depend on when the step changes.
    now: u64,
}

impl Phone {
    fn code(&self, seconds_ahead: u64) -> String {
        let totp = Builder::new().with_secret(Secret::try_from_base32(&self.secret).unwrap()).build().unwrap();
        totp.generate(self.now + seconds_ahead).to_string()
    }
}

fn turn_on(portal: &mut Portal) -> (Phone, Vec<String>) {
    let page = portal.get("/profile/two-factor");
    let phone =
        Phone { secret: page.text("#secret").replace(' ', ""), now: wall_clock::now().and_utc().timestamp() as u64 };
    let refused = portal.submit(&page, "form.form", &[("code", "12"), ("current", PASSWORD)]);
    assert!(refused.has("[name=code][aria-invalid]") && refused.has("svg.qr"));
    let page = portal.submit(&refused, "form.form", &[("code", &phone.code(0)), ("current", PASSWORD)]);
    (phone, page.texts(".recovery-codes code"))
}

fn sign_in_with(app: &TestApp, code: &str) -> Page {
    let mut portal = app.stranger();
    let page = portal.sign_in("agent@example.com", PASSWORD);
    assert!(portal.clone().get("/profile").path.starts_with("/login"), "the password alone let them in");
    portal.submit(&page, "form", &[("code", code)])
}

#[test]
fn each_code_signs_in_once() {
    let app = TestApp::live();
    let (mut portal, mut elsewhere) = (app.portal(Role::Agent), app.portal(Role::Agent));
    let (phone, recovery) = turn_on(&mut portal);
    assert!(elsewhere.get("/profile").path.starts_with("/login"));
    assert_eq!(sign_in_with(&app, &phone.code(0)).status, 422);
    for code in [phone.code(30), recovery[3].to_lowercase()] {
        assert_eq!(sign_in_with(&app, &code).path, "/");
        assert_eq!(sign_in_with(&app, &code).status, 422);
    }
    let page = portal.get("/profile/two-factor");
    assert_eq!(page.text("form.form p b"), "9");
    let renewed = portal.submit(&page, "form.form", &[("current", PASSWORD)]).texts(".recovery-codes code");
    assert_eq!(sign_in_with(&app, &recovery[0]).status, 422);
    assert_eq!(sign_in_with(&app, &renewed[0]).path, "/");
}

#[test]
fn guessing_codes_is_throttled_however_often_the_password_is_given() {
    let app = TestApp::live();
    let (_, recovery) = turn_on(&mut app.portal(Role::Agent));
    assert!((0..10).all(|_| sign_in_with(&app, "nonsense").status == 422));
    assert_eq!(sign_in_with(&app, &recovery[0]).status, 429);
}

#[test]
fn turning_it_off_needs_the_password() {
    let app = TestApp::live();
    let mut portal = app.portal(Role::Agent);
    turn_on(&mut portal);
    assert_eq!(portal.post("/profile/two-factor/off", &[("current", "wrong")]).status, 422);
    assert_eq!(portal.post("/profile/two-factor/off", &[("current", PASSWORD)]).text(".badge"), "Off");
    assert_eq!(app.stranger().sign_in("agent@example.com", PASSWORD).path, "/");
}

#[test]
fn an_admin_requires_it_and_resets_it_for_a_lost_phone() {
    let app = TestApp::live();
    let (mut admin, mut agent) = (app.portal(Role::Admin), app.portal(Role::Agent));
    let page = admin.get("/settings/general");
    assert_eq!(admin.submit(&page, "form.form", &[("requires_two_factor", "true")]).path, "/profile/two-factor");
    assert_eq!(agent.get("/profile").path, "/profile/two-factor");
    turn_on(&mut agent);
    assert_eq!(agent.get("/profile").path, "/profile");
    assert!(agent.post("/profile/two-factor/off", &[("current", PASSWORD)]).text("[role=alert]").contains("required"));

    turn_on(&mut admin);
    let page = admin.get(&format!("/settings/users/{}", app.user(Role::Agent).id.0));
    admin.submit(&page, "[action$=reset-two-factor]", &[]);
    assert!(agent.get("/profile").path.starts_with("/login"));
    assert_eq!(agent.sign_in("agent@example.com", PASSWORD).path, "/profile/two-factor");
}
