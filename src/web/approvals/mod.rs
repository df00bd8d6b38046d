//! The approver's queue.

mod decide;
mod delegations;
mod effect;
mod item;
mod queue;
mod review;
mod several;
mod terms;

pub use item::{Item, tone};

use crate::{actor::Role, http::Routes};

pub fn routes(routes: &mut Routes) {
    routes.get("/approvals", Role::Viewer, queue::first);
    routes.get("/approvals/delegations", Role::Viewer, delegations::show);
    routes.post("/approvals/delegations", Role::Approver, delegations::add);
    routes.post("/approvals/delegations/{id}/end", Role::Approver, delegations::end);
    routes.get("/approvals/several", Role::Approver, several::show);
    routes.post("/approvals/several", Role::Approver, several::approve);
    routes.get("/approvals/{id}", Role::Viewer, queue::one);
    routes.post("/approvals/{id}", Role::Agent, decide::post);
}
