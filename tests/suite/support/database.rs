//! An empty database that is removed afterwards: SQLite, or PostgreSQL when TENURE_TEST_POSTGRES is a server's URL.

use diesel::{Connection, PgConnection, connection::SimpleConnection};
use tempfile::TempDir;

pub struct TestDatabase {
    /// What `--database` takes.
    pub location: String,
    /// For any other file that the test needs.
    pub folder: TempDir,
    /// The server, and the name of the database on it.
    postgres: Option<(String, String)>,
}

impl TestDatabase {
    pub fn create() -> Self {
        match std::env::var("TENURE_TEST_POSTGRES") {
            Ok(server) if !server.is_empty() => Self::postgres(server, "template1"),
            _ => Self::sqlite(),
        }
    }

    pub fn sqlite() -> Self {
        let folder = TempDir::new().unwrap();
        Self { location: folder.path().join("tenure.db").display().to_string(), folder, postgres: None }
    }

    /// Nothing may have this one open.
    pub fn copy(&self) -> Self {
        if let Some((server, name)) = &self.postgres {
            return Self::postgres(server.clone(), name);
        }
        let copy = Self::sqlite();
        for file in std::fs::read_dir(self.folder.path()).unwrap().map(Result::unwrap) {
            std::fs::copy(file.path(), copy.folder.path().join(file.file_name())).unwrap();
        }
        copy
    }

    fn postgres(server: String, template: &str) -> Self {
        let name = format!("tenure_test_{:016x}", rand::random::<u64>());
        PgConnection::establish(&server)
            .unwrap()
            .batch_execute(&format!("CREATE DATABASE {name} TEMPLATE {template}"))
            .unwrap();
        let mut url = url::Url::parse(&server).unwrap();
        url.set_path(&name);
        Self { location: url.into(), folder: TempDir::new().unwrap(), postgres: Some((server, name)) }
    }
}

impl Drop for TestDatabase {
    fn drop(&mut self) {
        if let Some((server, name)) = &self.postgres
            && let Ok(mut connection) = PgConnection::establish(server)
            && let Err(error) = connection.batch_execute(&format!("DROP DATABASE {name} WITH (FORCE)"))
        {
            eprintln!("could not drop {name}: {error}");
        }
    }
}
