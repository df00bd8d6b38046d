//! A thread for each webhook endpoint that has something to send, so that a slow one holds up no other.

use std::{
    collections::HashMap,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    thread::{self, JoinHandle},
};

use parking_lot::Mutex;

use crate::{
    app::App,
    error::Result,
    service::{contain, webhooks},
    webhooks::Courier,
};

pub struct Couriers {
    courier: Courier,
    threads: Mutex<HashMap<i64, JoinHandle<()>>>,
    stopping: Arc<AtomicBool>,
}

impl Couriers {
    pub fn new(app: &App) -> Self {
        let courier = Courier::new(app.settings.allow_private_webhooks);
        Self { courier, threads: Mutex::default(), stopping: Arc::default() }
    }

    /// Does not wait for the threads that it starts.
    pub fn dispatch(&self, app: &App) -> Result<()> {
        let mut threads = self.threads.lock();
        threads.retain(|_, thread| !thread.is_finished());
        for endpoint in app.store.read(webhooks::ready_endpoints)? {
            if threads.contains_key(&endpoint) {
                continue;
            }
            let (app, courier, stopping) = (app.clone(), self.courier.clone(), self.stopping.clone());
            let serve = move || {
                let rounds = contain(|| {
                    while webhooks::serve_endpoint(&app, &courier, endpoint)? && !stopping.load(Ordering::Relaxed) {}
                    Ok(())
                });
                if let Err(error) = rounds {
                    tracing::error!(endpoint, %error, "webhooks could not be sent, and will be tried again");
                }
            };
            threads.insert(endpoint, thread::Builder::new().name("webhooks".to_owned()).spawn(serve)?);
        }
        Ok(())
    }
}

impl Drop for Couriers {
    fn drop(&mut self) {
        self.stopping.store(true, Ordering::Relaxed);
        for (_, thread) in self.threads.get_mut().drain() {
            let _ = thread.join();
        }
    }
}
