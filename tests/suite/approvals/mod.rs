mod delegation;
mod effects;
mod queue;

use serde_json::{Value, json};
use tenure::actor::Role;

use crate::{
    catalog::{shop, subscribe},
    support::{Api, Page, Portal, TestApp},
};

/// A shop with an agent, and `sam`, who approves for sales.
struct Office {
    app: TestApp,
    admin: Api,
    agent: Api,
    sam: Portal,
}

impl Office {
    fn open() -> Self {
        let (app, admin) = shop();
        let (agent, sam) = (app.api(Role::Agent), app.portal_as(&app.add_user("sam", Role::Approver, &["sales"])));
        Self { app, admin, agent, sam }
    }

    fn rule(&self, on: &str, steps: &[&str]) {
        self.admin.put(&format!("/approval-rules/{on}"), json!({"name": "House rule", "on": on, "steps": steps})).ok();
    }

    fn subscribe(&self) -> String {
        subscribe(&self.agent, json!({}))
    }

    /// As the agent. Gives the address of the request, if that made one.
    #[track_caller]
    fn act(&self, number: &str, action: &str, fields: Value) -> String {
        let answer = self.agent.post(&format!("/subscriptions/{number}/actions/{action}"), fields).ok();
        format!("/approvals/{}", answer["approval"]["id"].as_str().unwrap_or_default())
    }

    fn field(&self, number: &str, name: &str) -> Value {
        self.admin.get(&format!("/subscriptions/{number}")).ok()[name].clone()
    }
}

#[track_caller]
fn decide(portal: &mut Portal, page: &Page, decision: &str, comment: &str) -> Page {
    portal.submit(page, "form.request", &[("decision", decision), ("comment", comment)])
}

/// The requests that the page lists.
fn listed(page: &Page) -> Vec<String> {
    let addresses = page.attrs(".queue-item a", "href");
    addresses.iter().map(|address| address.trim_start_matches("/approvals/")[..6].to_owned()).collect()
}
