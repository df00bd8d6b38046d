//! Lock, load, decide and save, for a batch of tasks; and the same with nothing locked or saved.

use std::collections::{HashMap, HashSet};

use super::{Change, Task, World, contain, save};
use crate::{
    app::App,
    error::{Error, Result},
    lifecycle::{self, Chain, Context, Outcome},
    refusal::Ruling,
    store::{Db, chains},
};

/// What is about to be saved.
pub struct Decision<'a> {
    /// `None` for a new subscription.
    pub before: Option<&'a Chain>,
    pub outcome: &'a Outcome,
    pub ctx: Context<'a>,
}

/// A caller's last word on each decision, while the chain is locked. It may be asked more than once.
pub type Guard<'a> = Option<&'a dyn Fn(&Decision) -> Ruling>;

/// Carries out `tasks` in the caller's transaction, and gives each one's outcome, with its numbers filled in. A task
/// that is refused or fails changes nothing, and leaves the others alone.
///
/// Call it once in a transaction, and last: it ends holding the counters, for which every other save waits.
pub fn execute(app: &App, db: &mut Db, tasks: &[Task], guard: Guard) -> Result<Vec<Result<Outcome>>> {
    chains::lock(db, &tasks.iter().filter_map(Task::chain).collect::<Vec<_>>())?;
    let mut outcomes = Vec::with_capacity(tasks.len());
    let mut rest = tasks;
    while !rest.is_empty() {
        // A second task for a chain must see what the first has done.
        let mut seen = HashSet::new();
        let distinct = rest.iter().take_while(|task| task.chain().is_none_or(|chain| seen.insert(chain))).count();
        isolate(app, db, &rest[..distinct], guard, &mut outcomes)?;
        rest = &rest[distinct..];
    }
    Ok(outcomes)
}

/// Halves a batch that fails until the task at fault stands alone.
fn isolate(app: &App, db: &mut Db, tasks: &[Task], guard: Guard, out: &mut Vec<Result<Outcome>>) -> Result<()> {
    match db.savepoint(|db| contain(|| decide_and_save(app, db, tasks, guard))) {
        Ok(outcomes) => out.extend(outcomes),
        Err(error @ Error::Unavailable(_)) => return Err(error),
        Err(error) if tasks.len() == 1 => out.push(Err(error)),
        Err(_) => {
            let (first, second) = tasks.split_at(tasks.len() / 2);
            isolate(app, db, first, guard, out)?;
            isolate(app, db, second, guard, out)?;
        }
    }
    Ok(())
}

fn decide_and_save(app: &App, db: &mut Db, tasks: &[Task], guard: Guard) -> Result<Vec<Result<Outcome>>> {
    let (loaded, world) = load(app, db, tasks)?;
    let mut changes = Vec::with_capacity(tasks.len());
    // `None` stands for the next of `changes`.
    let mut unsaved = Vec::with_capacity(tasks.len());
    for (task, before) in tasks.iter().zip(loaded) {
        let decided = task.decide(before.as_ref(), &world).and_then(|outcome| {
            let decision = Decision { before: before.as_ref(), outcome: &outcome, ctx: world.ctx(&outcome.chain) };
            guard.map_or(Ok(()), |guard| guard(&decision))?;
            Ok(outcome)
        });
        match decided {
            Ok(outcome) if !task.only_reads() => {
                changes.push(Change { before, outcome });
                unsaved.push(None);
            }
            other => unsaved.push(Some(other)),
        }
    }
    save(app, db, &mut changes)?;
    let mut saved = changes.into_iter().map(|change| Ok(change.outcome));
    Ok(unsaved.into_iter().filter_map(|outcome| outcome.or_else(|| saved.next())).collect())
}

/// Each task's chain, and their world.
fn load(app: &App, db: &mut Db, tasks: &[Task]) -> Result<(Vec<Option<Chain>>, World)> {
    let ids: Vec<_> = tasks.iter().filter_map(Task::chain).collect();
    let mut by_id: HashMap<_, _> = chains::load(db, &ids)?.into_iter().map(|chain| (chain.id, chain)).collect();
    let mut loaded: Vec<_> = tasks.iter().map(|task| by_id.remove(&task.chain())).collect();
    for (task, chain) in tasks.iter().zip(&mut loaded) {
        if let Some(chain) = chain
            && let Some(named) = task.names(chain)
        {
            chains::load_also(db, chain, named)?;
        }
    }
    let commands: Vec<_> = tasks.iter().filter_map(Task::fields).collect();
    let world = World::load_with(app, db, &loaded.iter().flatten().collect::<Vec<_>>(), &commands)?;
    Ok((loaded, world))
}

/// What a task would do if its payments succeeded. What is new in it has no number.
pub struct Rehearsal {
    /// `None` for a new subscription.
    pub before: Option<Chain>,
    pub outcome: Outcome,
    pub world: World,
}

impl Rehearsal {
    pub fn ctx(&self) -> Context<'_> {
        self.world.ctx(&self.outcome.chain)
    }
}

/// A dry run. It only reads, so it waits for no writer.
pub fn rehearse(app: &App, db: &mut Db, task: &Task) -> Result<Rehearsal> {
    let (mut loaded, world) = load(app, db, std::slice::from_ref(task))?;
    let before = loaded.pop().flatten();
    let outcome = contain(|| {
        let outcome = task.decide(before.as_ref(), &world)?;
        let ctx = world.ctx(&outcome.chain);
        Ok(lifecycle::assume_payments_succeed(outcome, ctx))
    })?;
    Ok(Rehearsal { before, outcome, world })
}
