//! Every route is declared with who may use it, and its gate enforces that before the handler runs.

use actix_web::{
    FromRequest, Handler, Responder, Route, Scope,
    guard::{self, Guard},
    http::Method,
    web,
};

use super::Failure;
use crate::{
    actor::Role,
    refusal::{Refusal, Ruling},
    store::installation::Installation,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// Needs no session and no key.
    Public,
    /// This role or a higher one.
    Role(Role),
    /// The same in a sandbox; a live installation has no such address.
    Sandbox(Role),
}

impl From<Role> for Access {
    fn from(role: Role) -> Self {
        Self::Role(role)
    }
}

impl Access {
    pub fn check(self, role: Role, installation: &Installation) -> Ruling {
        match self {
            Self::Sandbox(_) if !installation.is_sandbox() => {
                Err(Refusal::not_found("Only a sandbox has this address."))
            }
            Self::Role(least) | Self::Sandbox(least) if role < least => {
                Err(Refusal::forbidden(format!("This needs the {least} role; yours is {role}.")))
            }
            _ => Ok(()),
        }
    }
}

pub struct Endpoint {
    pub method: Method,
    pub path: &'static str,
    pub access: Access,
    route: Route,
}

/// Paths are tried in the order in which they were first added: put `/things/new` before `/things/{code}`.
#[derive(Default)]
pub struct Routes {
    pub endpoints: Vec<Endpoint>,
    /// The API modules' parts of the OpenAPI document.
    pub documents: Vec<fn() -> utoipa::openapi::OpenApi>,
}

macro_rules! verbs {
    ($($verb:ident = $method:ident),+) => {$(
        pub fn $verb<F, Args>(&mut self, path: &'static str, access: impl Into<Access>, handler: F)
        where
            F: Handler<Args>,
            Args: FromRequest + 'static,
            F::Output: Responder + 'static,
        {
            let route = Route::new().to(handler);
            self.endpoints.push(Endpoint { method: Method::$method, path, access: access.into(), route });
        }
    )+};
}

impl Routes {
    verbs!(get = GET, post = POST, put = PUT, delete = DELETE);

    pub fn document<D: utoipa::OpenApi>(&mut self) {
        self.documents.push(D::openapi);
    }

    /// Adds the routes to `scope`, each behind `gate`. What matches none is behind it too, so that a stranger cannot
    /// tell which addresses exist.
    pub fn mount(self, mut scope: Scope, gate: fn(Route, Access) -> Route) -> Scope {
        let mut paths: Vec<(&str, Vec<Endpoint>)> = Vec::new();
        for endpoint in self.endpoints {
            match paths.iter_mut().find(|(path, _)| *path == endpoint.path) {
                Some((_, endpoints)) => endpoints.push(endpoint),
                None => paths.push((endpoint.path, vec![endpoint])),
            }
        }
        for (path, endpoints) in paths {
            let allowed = endpoints.iter().map(|endpoint| endpoint.method.as_str()).collect::<Vec<_>>().join(", ");
            let mut resource =
                web::resource(path).default_service(gate(fail(Failure::wrong_method(allowed)), Role::Viewer.into()));
            for Endpoint { method, access, route, .. } in endpoints {
                let route = if method == Method::GET { route.guard(reads()) } else { route.method(method) };
                resource = resource.route(gate(route, access));
            }
            scope = scope.service(resource);
        }
        scope.default_service(gate(fail(Failure::no_such_address()), Role::Viewer.into()))
    }
}

/// GET, or HEAD, which actix answers with the same headers and no body.
pub fn reads() -> impl Guard {
    guard::Any(guard::Get()).or(guard::Head())
}

fn fail(failure: Failure) -> Route {
    Route::new().to(move || std::future::ready(Err::<&str, _>(failure.clone())))
}
