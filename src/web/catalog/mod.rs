//! The catalog's pages: a list and a form for each kind. Everyone reads them, and admins change them.

mod first_steps;
mod form;
mod kind;
mod list;
mod offers;
mod products;
mod settings;
mod workflow;

pub use first_steps::FirstSteps;
use kind::Kind;

use super::{Page, redirect};
use crate::{actor::Role, http::Routes};

const KINDS: [&Kind; 8] = [
    &offers::OFFERS,
    &products::PRODUCTS,
    &products::CAMPAIGNS,
    &products::VOUCHERS,
    &offers::SEASON_SETS,
    &workflow::REASONS,
    &workflow::USER_STATUSES,
    &workflow::APPROVAL_RULES,
];

pub fn routes(routes: &mut Routes) {
    routes.get("/catalog", Role::Viewer, home);
    routes.get("/catalog/{kind}", Role::Viewer, list::show);
    // Not `/catalog/{kind}/new`: a campaign may well have that code.
    routes.get("/catalog/new/{kind}", Role::Admin, form::blank);
    routes.post("/catalog/new/{kind}", Role::Admin, form::create);
    routes.get("/catalog/{kind}/{code}", Role::Viewer, form::show);
    routes.post("/catalog/{kind}/{code}", Role::Admin, form::update);
    settings::routes(routes);
}

async fn home() -> Page {
    Ok(redirect("/catalog/offers"))
}
