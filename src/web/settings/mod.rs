//! Settings, for admins. `templates/settings/tabs.html` lists the sections.

mod audit;
mod cards;
mod email;
mod general;
mod keys;
mod restore;
mod users;
mod webhooks;

use super::redirect;
use crate::{actor::Role, http::Routes};

pub fn routes(routes: &mut Routes) {
    routes.get("/settings", Role::Admin, || async { redirect("/settings/users") });
    audit::routes(routes);
    email::routes(routes);
    cards::routes(routes);
    general::routes(routes);
    keys::routes(routes);
    restore::routes(routes);
    users::routes(routes);
    webhooks::routes(routes);
}
