//! A dry run on each subscription, kept as the rows that the run will later act on.

use super::{
    ROWS_AT_ONCE,
    commands::{self, Effect},
    go_on,
};
use crate::{
    actor::{Actor, Role},
    app::App,
    error::{Error, Result},
    lifecycle::{self, Chain, Fields},
    money::Money,
    refusal::{Refusal, RefusalCode, Ruling},
    service::World,
    store::{
        Db,
        bulk::{self, BulkAction, BulkResult, BulkRow, BulkState, Progress, Run, Selection},
        catalog, chains, installation,
        lists::{
            Criteria, Window, subscription_rows,
            subscriptions::{self, SORTS},
        },
        parse,
        users::{self, User},
    },
    wall_clock,
};

pub const MOST_TICKED: usize = 500;

#[derive(Default)]
pub struct Batch {
    rows: Vec<BulkRow>,
    /// `None` after the last.
    next: Option<String>,
    /// A refusal that names one of the action's own fields.
    bad_field: Option<Refusal>,
}

/// Previews the first batch at once, and leaves any more to a job. Gives the run's id.
pub fn preview(app: &App, user: &User, action: BulkAction, fields: Fields, selection: Selection) -> Result<i64> {
    if user.role < Role::Agent {
        return Err(Refusal::forbidden("A bulk action needs the agent role.").into());
    }
    let (mut run, batch) = app.store.read(|db| {
        commands::check(&*catalog::load(db)?, action, &fields)?;
        let run = Run {
            id: 0,
            action,
            fields,
            progress: Progress { expected: count(db, &selection)?, ..Progress::default() },
            selection,
            created_by: user.id,
            creator_name: user.name.clone(),
            creator_email: user.email.clone(),
            created_at: wall_clock::now(),
            previewed_on: installation::today(db)?,
            state: BulkState::Previewing,
            has_requests: false,
        };
        next_batch(app, db, &run).map(|batch| (run, batch))
    })?;
    if batch.rows.is_empty() {
        return Err(Refusal::unfit("No subscription is selected.").into());
    }
    if let Some(refusal) =
        batch.bad_field.clone().filter(|_| batch.rows.iter().all(|row| row.result == BulkResult::Refused))
    {
        return Err(refusal.into());
    }
    app.store.write(|db| {
        run.id = bulk::add(db, &run)?;
        keep(db, &mut run, batch)?;
        go_on(app, db, &mut run).map(|()| run.id)
    })
}

fn count(db: &mut Db, selection: &Selection) -> Result<Option<i64>> {
    match selection {
        Selection::Ticked(numbers) if numbers.len() > MOST_TICKED => {
            Err(Refusal::invalid("subscriptions", format!("Name {MOST_TICKED} at most, or use filters.")).into())
        }
        Selection::Ticked(numbers) => Ok(Some(numbers.len() as i64)),
        Selection::Matching(filters) => subscriptions::select(db, Criteria(filters))?.selection.total(db),
    }
}

pub fn next_batch(app: &App, db: &mut Db, run: &Run) -> Result<Batch> {
    let (numbers, next) = next_numbers(db, run)?;
    let listed = subscription_rows::rows(db, &numbers)?;
    let chains = chains::load(db, &listed.iter().map(|row| row.chain).collect::<Vec<_>>())?;
    let world = World::load(app, db, &chains.iter().collect::<Vec<_>>())?;
    let user = users::get(db, run.created_by)?;
    let actor = users::actor(db, &user, world.today)?;
    let mut batch = Batch { next, ..Batch::default() };
    for listed in listed {
        let chain = chains.iter().find(|chain| chain.id == Some(listed.chain));
        let mut row = BulkRow {
            number: listed.number,
            chain: listed.chain,
            entry: listed.entry,
            customer: listed.customer_name,
            currency: listed.currency,
            result: BulkResult::Refused,
            detail: None,
            amount: Money::ZERO,
            mrr_change: Money::ZERO,
            mrr_when_asked: Money::ZERO,
            request_number: None,
            request: None,
        };
        let chain = chain.ok_or_else(|| Error::internal("a subscription has no chain"))?;
        if let Err(refusal) = foresee(&world, &actor, run, chain, &mut row) {
            row.detail = Some(refusal.detail.clone());
            let is_own_field = refusal.field.as_ref().is_some_and(|field| run.fields.contains_key(field));
            batch.bad_field =
                batch.bad_field.or(Some(refusal).filter(|it| it.code == RefusalCode::Invalid && is_own_field));
        }
        batch.rows.push(row);
    }
    Ok(batch)
}

fn next_numbers(db: &mut Db, run: &Run) -> Result<(Vec<i64>, Option<String>)> {
    match &run.selection {
        Selection::Ticked(ticked) => {
            let numbers: std::collections::BTreeSet<i64> = ticked.iter().map(|number| number.0).collect();
            Ok((numbers.into_iter().collect(), None))
        }
        Selection::Matching(filters) => {
            let window = Window::after(run.progress.cursor.as_deref().map(parse).transpose()?, ROWS_AT_ONCE);
            let slice = subscriptions::select(db, Criteria(filters))?.selection.slice(db, SORTS[0].usual(), &window)?;
            Ok((slice.ids, slice.next.map(|cursor| cursor.to_string())))
        }
    }
}

fn foresee(world: &World, actor: &Actor, run: &Run, chain: &Chain, row: &mut BulkRow) -> Ruling {
    let (ctx, command) = (world.ctx(chain), commands::command(&world.catalog, run, chain, row.entry)?);
    let effect_of = |command| Effect::of(chain, &lifecycle::act(chain.clone(), ctx, actor, command)?, ctx);
    let (effect, undelayed) = (effect_of(&command)?, commands::without_delay(&command));
    let on_its_day = undelayed.as_ref().and_then(|command| effect_of(command).ok());
    row.result = if effect.waits { BulkResult::WillWait } else { BulkResult::WillChange };
    (row.amount, row.mrr_change) = (effect.amount, on_its_day.unwrap_or(effect).mrr_change);
    Ok(())
}

pub fn keep(db: &mut Db, run: &mut Run, batch: Batch) -> Result<()> {
    batch.rows.iter().for_each(|row| run.progress.preview.count(row));
    if batch.next.is_none() {
        run.state = BulkState::Previewed;
    }
    run.progress.cursor = batch.next;
    bulk::add_rows(db, run.id, &batch.rows)
}
