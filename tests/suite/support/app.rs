//! The server under test. It runs no clock and no workers in the background.

use std::{
    net::TcpListener,
    sync::{LazyLock, mpsc},
    thread::{self, JoinHandle},
};

use actix_web::{dev::ServerHandle, rt::System};
use tenure::{
    actor::Role,
    app::App,
    auth::{
        accounts,
        keys::{self, NewKey},
        passwords::{self, PasswordHash},
    },
    error::Result,
    server::Server,
    settings::Settings,
    store::{
        Db, Store,
        installation::{self, Mode},
        users::{self, Profile, User},
    },
};

use super::{Api, Portal, TestDatabase};

/// Every test user's.
pub const PASSWORD: &str = "quiet harbour lamp";
static HASH: LazyLock<PasswordHash> = LazyLock::new(|| passwords::choose(PASSWORD, "").unwrap());

pub struct TestApp {
    pub app: App,
    /// `http://127.0.0.1:PORT`
    pub url: String,
    server: Option<(ServerHandle, JoinHandle<()>)>,
    pub database: TestDatabase,
}

impl TestApp {
    /// Its date is 1 January 2027.
    pub fn sandbox() -> Self {
        Self::with(Mode::Sandbox, Settings::default())
    }

    pub fn live() -> Self {
        Self::with(Mode::Live, Settings::default())
    }

    pub fn with(mode: Mode, settings: Settings) -> Self {
        Self::on(TestDatabase::create(), mode, settings)
    }

    /// On a database that may already hold something.
    pub fn on(database: TestDatabase, mode: Mode, mut settings: Settings) -> Self {
        let _ = tracing_subscriber::fmt().with_max_level(tracing::Level::ERROR).with_test_writer().try_init();
        let store = Store::open(&database.location).unwrap();
        store.write(|db| begin(db, mode)).unwrap();
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        settings.public_url.get_or_insert(url.parse().unwrap());
        let app = App::new(store, settings).unwrap();
        let server = Server::new(app.clone(), listener).unwrap().embedded();
        let (started, handle) = mpsc::channel();
        let thread = thread::spawn(move || {
            System::new().block_on(async {
                let running = server.start().unwrap();
                started.send(running.handle()).unwrap();
                running.await.unwrap();
            });
        });
        Self { app, url, server: Some((handle.recv().unwrap(), thread)), database }
    }

    /// Closes every connection, and keeps the database.
    pub fn stop(mut self) -> TestDatabase {
        std::mem::replace(&mut self.database, TestDatabase::sqlite())
    }

    #[track_caller]
    pub fn read<T>(&self, work: impl FnOnce(&mut Db) -> Result<T>) -> T {
        self.app.store.read(work).unwrap()
    }

    #[track_caller]
    pub fn write<T>(&self, work: impl FnOnce(&mut Db) -> Result<T>) -> T {
        self.app.store.write(work).unwrap()
    }

    /// Their email is `NAME@example.com`.
    pub fn add_user(&self, name: &str, role: Role, groups: &[&str]) -> User {
        let groups = groups.iter().map(ToString::to_string).collect();
        let profile = Profile { email: format!("{name}@example.com"), name: name.to_owned(), role, groups };
        self.write(|db| accounts::add(db, None, &profile, Some(&HASH)))
    }

    /// The user who is named after the role, added when first asked for.
    pub fn user(&self, role: Role) -> User {
        let known = self.read(|db| users::by_email(db, &format!("{role}@example.com")));
        known.unwrap_or_else(|| self.add_user(role.as_str(), role, &[]))
    }

    pub fn api(&self, role: Role) -> Api {
        self.api_as(&self.user(role))
    }

    pub fn api_as(&self, user: &User) -> Api {
        let new = NewKey { name: "Test".to_owned(), read_only: false, expires_in_days: None };
        Api::new(&self.url, &self.write(|db| keys::add(db, None, user, &new)))
    }

    pub fn portal(&self, role: Role) -> Portal {
        self.portal_as(&self.user(role))
    }

    pub fn portal_as(&self, user: &User) -> Portal {
        let mut portal = self.stranger();
        let page = portal.sign_in(&user.email, PASSWORD);
        assert_ne!(page.path, "/login", "{} could not sign in", user.email);
        portal
    }

    /// A browser in which nobody has signed in.
    pub fn stranger(&self) -> Portal {
        Portal::new(&self.url)
    }
}

fn begin(db: &mut Db, mode: Mode) -> Result<()> {
    let is_new = installation::load(db)?.mode.is_none();
    installation::fix_mode(db, mode)?;
    if is_new && mode == Mode::Sandbox {
        installation::set_sandbox_date(db, "2027-01-01".parse().unwrap())?;
    }
    Ok(())
}

impl Drop for TestApp {
    fn drop(&mut self) {
        if let Some((handle, thread)) = self.server.take() {
            // The order to stop is sent at once; the future only waits for it.
            drop(handle.stop(false));
            let _ = thread.join();
        }
    }
}
