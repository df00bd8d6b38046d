//! The portal's cookies. All are encrypted with a key that the servers share through the database.

use actix_session::SessionMiddleware;
use actix_web::{
    HttpRequest, HttpResponse,
    cookie::{Cookie, CookieJar, Key, SameSite, time::Duration},
};

use crate::{
    app::App,
    auth::sessions::DatabaseSessions,
    error::{Error, Result},
    store::installation,
};

pub struct Cookies {
    key: Key,
    secure: bool,
}

impl Cookies {
    pub fn load(app: &App) -> Result<Self> {
        let fresh = hex::encode(Key::generate().master());
        let stored = app.store.write(|db| installation::cookie_key(db, &fresh))?;
        let key = Key::try_from(&hex::decode(stored).map_err(Error::internal)?[..]).map_err(Error::internal)?;
        Ok(Self { key, secure: app.settings.is_https() })
    }

    pub fn sessions(&self, app: &App) -> SessionMiddleware<DatabaseSessions> {
        SessionMiddleware::builder(DatabaseSessions(app.clone()), self.key.clone())
            .cookie_name(self.name("session"))
            .cookie_secure(self.secure)
            .cookie_http_only(true)
            .cookie_same_site(SameSite::Lax)
            .build()
    }

    pub fn get(&self, request: &HttpRequest, name: &str) -> Option<String> {
        let sealed = request.cookie(&self.name(name))?;
        Some(CookieJar::new().private(&self.key).decrypt(sealed)?.value().to_owned())
    }

    /// With no lifetime it lasts until the browser closes; with a lifetime of zero it is removed.
    pub fn set(&self, response: &mut HttpResponse, name: &str, value: &str, lifetime: Option<Duration>) -> Result<()> {
        let mut cookie = Cookie::build(self.name(name), value.to_owned())
            .path("/")
            .http_only(true)
            .same_site(SameSite::Lax)
            .secure(self.secure)
            .finish();
        cookie.set_max_age(lifetime);
        let mut jar = CookieJar::new();
        jar.private_mut(&self.key).add(cookie);
        jar.delta().try_for_each(|sealed| response.add_cookie(sealed)).map_err(Error::internal)
    }

    fn name(&self, name: &str) -> String {
        format!("{}tenure_{name}", if self.secure { "__Host-" } else { "" })
    }
}
