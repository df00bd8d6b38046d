//! Plays every file in tests/scenarios through the API. Its README has the language.
//!
//! `TENURE_SCENARIO=upgrade cargo test scenarios` plays those with that in their title or their file's name.

mod compare;
mod player;
mod script;

use std::{
    collections::HashMap,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::Mutex,
    thread,
};

use player::Player;
use script::Scenario;
use tenure::{actor::Role, settings::Settings, store::installation::Mode, verify};

use crate::support::{TestApp, TestDatabase};

const USERS: &[(&str, Role, &[&str])] = &[
    ("admin", Role::Admin, &[]),
    ("agent", Role::Agent, &[]),
    ("viewer", Role::Viewer, &[]),
    ("sales", Role::Approver, &["sales"]),
    ("sales2", Role::Approver, &["sales"]),
    ("finance", Role::Approver, &["finance"]),
];

/// Adds the scenarios' users and catalog, and gives each user's API key by their name.
pub fn furnish(app: &TestApp) -> HashMap<&'static str, String> {
    let key = |&(name, role, groups): &(&'static str, Role, &[&str])| {
        (name, app.api_as(&app.add_user(name, role, groups)).key)
    };
    let keys = USERS.iter().map(key).collect();
    let mut player = Player::new(app, &keys);
    for (_, step) in script::steps("catalog") {
        player.play(&step).unwrap();
    }
    keys
}

/// A database with the users and the catalog, which each scenario gets a copy of.
struct Template {
    database: TestDatabase,
    keys: HashMap<&'static str, String>,
}

impl Template {
    fn new() -> Self {
        let app = TestApp::sandbox();
        Self { keys: furnish(&app), database: app.stop() }
    }

    fn play(&self, scenario: &Scenario) -> Result<(), String> {
        let app = TestApp::on(self.database.copy(), Mode::Sandbox, Settings::default());
        let mut player = Player::new(&app, &self.keys);
        for (line, step) in &scenario.steps {
            let played = catch_unwind(AssertUnwindSafe(|| player.play(step).map_err(|failure| failure.to_string())));
            let played = played.unwrap_or_else(|_| Err("a panic".to_owned()));
            played.map_err(|why| format!("{}:{line}: {step}\n      {why}", scenario.file))?;
        }
        match app.read(verify::faults).first() {
            Some(fault) => Err(format!("{}: verify found {fault}", scenario.file)),
            None => Ok(()),
        }
    }
}

#[test]
fn every_scenario_passes() {
    let wanted = std::env::var("TENURE_SCENARIO").unwrap_or_default().to_lowercase();
    let mut scenarios = script::all();
    scenarios.retain(|scenario| scenario.title.to_lowercase().contains(&wanted) || scenario.file.contains(&wanted));
    assert!(!scenarios.is_empty(), "no scenario matches");

    let (template, waiting, failures) = (Template::new(), Mutex::new(scenarios.iter()), Mutex::new(Vec::new()));
    let next = || waiting.lock().unwrap().next();
    thread::scope(|scope| {
        for _ in 0..=thread::available_parallelism().map_or(1, usize::from).min(8) {
            scope.spawn(|| {
                while let Some(scenario) = next() {
                    if let Err(why) = template.play(scenario) {
                        failures.lock().unwrap().push(format!("{}\n    {why}", scenario.title));
                    }
                }
            });
        }
    });
    let failures = failures.into_inner().unwrap();
    assert!(failures.is_empty(), "{} of {} fail:\n{}", failures.len(), scenarios.len(), failures.join("\n"));
}

#[test]
fn a_scenario_that_is_not_true_fails() {
    let template = Template::new();
    for (step, complaint) in [
        (r#"expect totals=["30.01"]"#, "totals: wanted"),
        (r#"expect invoice.1.payments=[{status="failed"}]"#, "invoice.1.payments.1.status: wanted"),
        ("expect entitled=1", "entitled: wanted"),
        (r#"expect colour="""#, "no such field"),
        (r#"expect can=["resume"]"#, "but actions are"),
        (r#"expect cannot=["void"]"#, "no such action here"),
        ("refused not_allowed pause", "but it was accepted"),
        ("refused invalid resume", "wanted invalid"),
        ("resume", "answered 409"),
    ] {
        let steps = vec![(1, "subscribe".to_owned()), (2, step.to_owned())];
        let why = template.play(&Scenario { file: String::new(), title: String::new(), steps }).unwrap_err();
        assert!(why.contains(complaint), "{step}: {why}");
    }
}
