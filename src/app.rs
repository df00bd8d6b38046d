//! What every handler, command and worker shares.

use std::sync::Arc;

use crate::{
    error::{Error, Result},
    settings::Settings,
    store::{Db, Store},
};

/// Cheap to clone.
#[derive(Clone)]
pub struct App {
    pub store: Store,
    pub settings: Arc<Settings>,
}

impl App {
    pub fn new(store: Store, settings: Settings) -> Result<Self> {
        Ok(Self { store, settings: Arc::new(settings) })
    }

    /// Runs `work` on a thread where it may block.
    pub async fn blocking<T: Send + 'static>(
        &self,
        work: impl FnOnce(&App) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (app, span) = (self.clone(), tracing::Span::current());
        actix_web::web::block(move || span.in_scope(|| work(&app))).await.map_err(Error::internal)?
    }

    /// [`Store::read`], from a handler.
    pub async fn read<T: Send + 'static>(&self, work: impl FnOnce(&mut Db) -> Result<T> + Send + 'static) -> Result<T> {
        self.blocking(|app| app.store.read(work)).await
    }

    /// [`Store::write`], from a handler.
    pub async fn write<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Db) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.blocking(|app| app.store.write(work)).await
    }
}
