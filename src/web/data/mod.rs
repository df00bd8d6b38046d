//! Import and export.

mod choices;
mod exports;
mod import;
mod imports;

use super::{Visit, redirect};
use crate::{actor::Role, http::Routes};

pub fn routes(routes: &mut Routes) {
    routes.get("/data", Role::Agent, |visit: Visit| async move {
        redirect(if visit.is_admin() { "/data/imports" } else { "/data/exports" })
    });
    exports::routes(routes);
    imports::routes(routes);
    import::routes(routes);
}
