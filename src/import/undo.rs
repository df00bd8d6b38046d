//! Takes an import away again, as if it had never been made.

use crate::{
    app::App,
    error::Result,
    ids::{ChainId, UserId},
    refusal::Refusal,
    store::{
        Db, audit, chains,
        imports::{self, Import, State, made},
        tables,
    },
    wall_clock,
    wording::count,
};

const AT_ONCE: i64 = 200;

/// Why it cannot be undone, if it cannot.
pub fn obstacle(db: &mut Db, import: &Import) -> Result<Option<String>> {
    let is_abandoned = import.leased_until.is_some_and(|until| until < wall_clock::now());
    Ok(match import.state {
        State::Checking | State::Checked => Some("Nothing has been imported yet.".to_owned()),
        State::Undone => Some("It has been undone.".to_owned()),
        State::Importing | State::Undoing if !is_abandoned => Some("It is still running.".to_owned()),
        _ => made::first_changed(db, import.id)?
            .map(|number| format!("It can no longer be undone: {number} has been billed or changed since.")),
    })
}

/// Leaves the work to be taken up.
pub fn begin(app: &App, id: i64, by: Option<UserId>) -> Result<Import> {
    // On a reader, as these look at every subscription of the import.
    let (seen, total) = app.store.read(|db| {
        let import = imports::get(db, id)?;
        obstacle(db, &import)?.map_or(Ok(()), |why| Err(Refusal::not_allowed(why)))?;
        Ok((import.turn, made::count_chains(db, id)?))
    })?;
    app.store.write(|db| {
        let mut import = imports::lock(db, id)?;
        if import.turn != seen {
            return Err(Refusal::stale("Someone else has just acted on this import.").into());
        }
        (import.state, import.problem, import.done, import.total) = (State::Undoing, None, 0, total);
        imports::hand_over(db, &mut import)?;
        audit::record(db, by, "import.undone", &format!("Import {id}"), &count(total, "subscription"))?;
        Ok(import)
    })
}

/// A subscription that changes while this runs is left, with its customer.
pub fn run(app: &App, import: &mut Import, progress: &dyn Fn(&Import)) -> Result<()> {
    let (tables, mut after) = (app.store.read(tables::all)?, Some(ChainId(0)));
    while let Some(last) = after {
        after = app.store.write(|db| {
            let ids = made::chains_after(db, import.id, last, AT_ONCE)?;
            import.done = import.total.min(import.done + ids.len() as i64);
            imports::save(db, import)?;
            chains::lock(db, &ids)?;
            made::remove_chains(db, &tables, &ids).map(|()| ids.last().copied())
        })?;
        progress(import);
    }
    while app
        .store
        .write(|db| imports::save(db, import).and_then(|()| made::remove_some_customers(db, import.id, AT_ONCE)))?
    {}
    app.store.write(|db| {
        let left = made::count_chains(db, import.id)?;
        import.problem = (left > 0).then(|| format!("{} changed meanwhile, and stayed.", count(left, "subscription")));
        import.state = State::Undone;
        imports::save(db, import)
    })
}
