//! Hands waiting emails to the mail server.

use std::time::{Duration, Instant};

use chrono::TimeDelta;

use super::{letter, server};
use crate::{
    app::App,
    error::Result,
    mail::{Connection, Letter, Rejection, Server},
    refusal::Refusal,
    service::contain,
    store::{
        Db, clock, installation,
        mail::{
            outbox::{self, Queued},
            server::{Outage, outage, set_outage},
        },
    },
    wall_clock,
};

const BATCH: i64 = 100;
/// No email is begun later in a round than this, so the round ends within its lease.
const ROUND: Duration = Duration::from_secs(5);
const LEASE: TimeDelta = TimeDelta::seconds(60);
/// The waits double from a minute, so this is about three days.
const MOST_ATTEMPTS: i32 = 13;

/// One round, on one connection. Says whether more may be waiting.
pub fn send_due(app: &App) -> Result<bool> {
    let Some(server) = app.store.read(|db| server_with_work(app, db))? else { return Ok(false) };
    // A server that is down is no email's fault, so it uses up none of their tries.
    let mut connection = match server.connect() {
        Ok(connection) => connection,
        Err(problem) => return app.store.write(|db| note_outage(db, problem)).map(|()| false),
    };
    let batch = app.store.write(|db| outbox::lease(db, BATCH, wall_clock::now() + LEASE))?;
    let (began, mut sent, mut rejected) = (Instant::now(), Vec::new(), None);
    let mut rest = batch.iter();
    while rejected.is_none()
        && began.elapsed() < ROUND
        && let Some(queued) = rest.next()
    {
        match send(app, server, &mut connection, queued) {
            Ok(()) => sent.push(queued.id),
            Err(rejection) => rejected = Some((queued, rejection)),
        }
    }
    app.store.write(|db| {
        set_outage(db, None)?;
        outbox::record(db, &sent, None, None)?;
        if let Some((queued, rejection)) = &rejected {
            let tries_again = !rejection.is_final && queued.attempts + 1 < MOST_ATTEMPTS;
            let retry_at = tries_again.then(|| wall_clock::now() + TimeDelta::minutes(1 << queued.attempts));
            outbox::record(db, &[queued.id], Some(&rejection.problem), retry_at)?;
        }
        // Back to the head of the queue.
        let earliest = batch.iter().map(|queued| queued.created_at).min().unwrap_or_default();
        outbox::put_off(db, &rest.map(|queued| queued.id).collect::<Vec<_>>(), earliest)
    })?;
    Ok(!batch.is_empty())
}

fn server_with_work<'a>(app: &'a App, db: &mut Db) -> Result<Option<&'a Server>> {
    let Ok(server) = server(app, &installation::load(db)?) else { return Ok(None) };
    let is_resting = outage(db)?.is_some_and(|outage| wall_clock::now() < outage.retry_at);
    Ok((!is_resting && outbox::any_due(db)? && !clock::load(db)?.stopped).then_some(server))
}

/// The wait grows with the outage, from two seconds to five minutes.
fn note_outage(db: &mut Db, problem: String) -> Result<()> {
    tracing::warn!("{problem}");
    let now = wall_clock::now();
    let since = outage(db)?.map_or(now, |outage| outage.since);
    let retry_at = now + ((now - since) / 2).clamp(TimeDelta::seconds(2), TimeDelta::minutes(5));
    set_outage(db, Some(&Outage { problem, since, retry_at }))
}

fn send(app: &App, server: &Server, connection: &mut Connection, queued: &Queued) -> Result<(), Rejection> {
    let id = format!("{}.{}.tenure", queued.id, queued.created_at.and_utc().timestamp_micros());
    let write = || letter(app, &queued.mail)?.message(&server.from, &queued.mail.to, &id);
    let message = contain(write).map_err(|error| {
        tracing::error!(email = queued.id, %error, "an email could not be written");
        Rejection { problem: "It could not be written. The server's log says why.".to_owned(), is_final: false }
    })?;
    connection.send(&message)
}

/// Past the outbox: for a test, or for a link that must not be stored. A failure is a refusal that says why.
pub fn send_now(app: &App, to: &str, letter: &Letter) -> Result<()> {
    let server = server(app, &app.store.read(installation::load)?)?;
    let message = letter.message(&server.from, to, &format!("{:032x}.tenure", rand::random::<u128>()))?;
    let mut connection = server.connect().map_err(Refusal::not_allowed)?;
    Ok(connection.send(&message).map_err(|rejection| Refusal::not_allowed(rejection.problem))?)
}
