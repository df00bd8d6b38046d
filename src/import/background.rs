//! Works on an upload in a thread of its own. Each batch is saved with its place in the file, so any server can take
//! the work up after a restart.

use std::{io::Write, thread};

use chrono::TimeDelta;
use tempfile::NamedTempFile;

use super::{Book, Report, Run, tokens::Tokens, undo, uploads};
use crate::{
    app::App,
    error::{Error, Result},
    refusal::{Refusal, RefusalCode},
    service::contain,
    store::{
        Db,
        imports::{
            self, Import, State,
            kept::{self, FileRole},
        },
    },
    wall_clock,
};

const MOST_TRIES: i32 = 10;
/// How long an upload's file and rows are kept.
pub const KEPT_DAYS: i64 = 30;

pub fn wake(app: &App, id: i64) {
    let app = app.clone();
    let work = move || {
        if let Err(error) = work(&app, id) {
            tracing::error!(import = id, %error, "an import was interrupted, and will be taken up again");
        }
    };
    if let Err(error) = thread::Builder::new().name("import".to_owned()).spawn(work) {
        tracing::error!(import = id, %error, "an import could not be started yet");
    }
}

/// Takes up work that was left, and deletes uploads that are old.
pub fn tend(app: &App) -> Result<bool> {
    let long_ago = wall_clock::now() - TimeDelta::days(KEPT_DAYS);
    let (waiting, old) = app.store.read(|db| Ok((imports::waiting(db)?, imports::keeping_since(db, long_ago)?)))?;
    waiting.into_iter().for_each(|id| wake(app, id));
    old.map_or(Ok(false), |id| uploads::forget(app, id).map(|()| true))
}

fn work(app: &App, id: i64) -> Result<()> {
    let Some(mut import) = app.store.write(|db| imports::take(db, id))? else { return Ok(()) };
    let worked = contain(|| match import.state {
        _ if import.tries > MOST_TRIES => Err(Refusal::unfit("It was interrupted too many times.").into()),
        State::Undoing => undo::run(app, &mut import, &|_| {}),
        _ => go_through(app, &mut import),
    });
    let problem = match worked {
        Ok(()) | Err(Error::Refused(Refusal { code: RefusalCode::Stale, .. })) => return Ok(()),
        Err(Error::Refused(refusal)) => refusal.detail,
        Err(error @ Error::Unavailable(_)) => return Err(error),
        Err(error) => {
            tracing::error!(import = id, %error, "an import failed");
            "Something went wrong. The server's log says what.".to_owned()
        }
    };
    app.store.write(|db| fail(db, &import, problem))
}

/// Ends it as it was last saved, since what is in memory may be ahead of a batch that was rolled back.
pub fn fail(db: &mut Db, import: &Import, problem: String) -> Result<()> {
    let saved = imports::lock(db, import.id)?;
    if saved.turn != import.turn {
        return Ok(());
    }
    let state = if saved.state == State::Checking { State::Checked } else { State::Stopped };
    imports::save(db, &Import { state, problem: Some(problem), ..saved })
}

fn fetch(app: &App, id: i64, role: FileRole) -> Result<Option<NamedTempFile>> {
    let (mut file, mut position) = (NamedTempFile::new()?, 0);
    while let Some(bytes) = app.store.read(|db| kept::piece(db, id, role, position))? {
        file.write_all(&bytes)?;
        position += 1;
    }
    Ok((position > 0).then_some(file))
}

fn go_through(app: &App, import: &mut Import) -> Result<()> {
    let (id, is_real) = (import.id, import.state == State::Importing);
    let interrupted = || Refusal::unfit("The command was interrupted. Import the file again for the rest.");
    let file = fetch(app, id, FileRole::Subscriptions)?.ok_or_else(interrupted)?;
    // A dry run remembers the customers that it would create, so it cannot be taken up half-way.
    let earlier =
        (is_real && import.total > 0).then(|| Ok::<_, Error>((import.done, import.parsed_report()?))).transpose()?;
    let mut options = import.parsed_options()?;
    match &earlier {
        Some((_, report)) => (options.today, options.cut_over) = (options.today.or(report.run_on), report.cut_over),
        None => {
            (import.report, import.done, import.total) = (None, 0, 0);
            while app.store.write(|db| imports::save(db, import).and_then(|()| kept::remove_some_rows(db, id)))? {}
        }
    }
    let book = Book::open(file.path(), &options, &mut |rows| {
        import.done = if earlier.is_some() { import.done } else { rows as i64 };
        app.store.write(|db| imports::save(db, import))
    })?;
    if earlier.is_none() {
        let report = Report { reading: Some(book.reading.clone()), ..Report::default() };
        (import.report, import.done) = (Some(serde_json::to_string(&report)?), 0);
        app.store.write(|db| imports::save(db, import))?;
    }
    let tokens = fetch(app, id, FileRole::Tokens)?.map(|file| Tokens::open(file.path())).transpose()?;
    let mut run = app.store.read(|db| Run::new(db, book, tokens, options))?;
    if let Some((done, report)) = earlier {
        (run.done, run.report) = (done as usize, report);
    }
    if is_real {
        run.save_as(id, import.user);
    }
    import.total = run.rows() as i64;
    let mut keep = |db: &mut Db, outcomes: &[kept::RowOutcome], report: &Report, done: usize| {
        (import.report, import.done) = (Some(serde_json::to_string(report)?), done as i64);
        imports::save(db, import)?;
        kept::add_rows(db, id, outcomes)
    };
    while run.next_batch(app, Some(&mut keep))?.is_some() {}
    import.state = if is_real { State::Imported } else { State::Checked };
    app.store.write(|db| {
        imports::save(db, import)?;
        FileRole::ALL.iter().filter(|_| is_real).try_for_each(|&role| kept::remove_file(db, id, role))
    })
}
