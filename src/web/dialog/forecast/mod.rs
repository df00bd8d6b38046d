//! "What will happen": the difference between a chain and what a dry run of the rules makes of it.

mod calculation;
mod changes;
mod facts;
mod label;
mod warnings;

use askama::Template;
pub use calculation::Calculation;
pub use facts::Mailing;

use self::{changes::Transition, facts::Fact};
use crate::{
    auth::tokens,
    billing::Invoice,
    lifecycle::{self, Action, Chain, Context, Entry, Event, Outcome, Phase},
    money::Money,
    refusal::{Refusal, Ruling},
    wording::Change,
};

/// How many coming invoices are compared, to find the first that changes.
const HORIZON: usize = 13;

#[derive(Template)]
#[template(path = "dialog/forecast.html")]
pub struct Forecast {
    transitions: Vec<Transition>,
    needs_approval: bool,
    changes: Vec<Change>,
    calculations: Vec<Calculation>,
    facts: Vec<Fact>,
    warnings: Vec<String>,
    /// What the confirm button says.
    pub button: String,
    /// What to say once it is done.
    pub deed: String,
    /// How many events the chain had.
    revision: i32,
}

/// Before and after.
struct Comparison<'a> {
    ctx: Context<'a>,
    /// Brought up to today; `None` for a new chain.
    before: Option<&'a Chain>,
    outcome: &'a Outcome,
}

impl Forecast {
    /// `outcome` is as if its payments succeeded.
    pub fn of(
        action: Option<Action>,
        stored: Option<&Chain>,
        outcome: &Outcome,
        ctx: Context,
        mailing: &Mailing,
    ) -> Self {
        let up_to_date =
            |chain: &Chain| lifecycle::assume_payments_succeed(lifecycle::advance(chain.clone(), ctx), ctx).chain;
        let before = stored.filter(|_| outcome.copy.is_none()).map(up_to_date);
        let outcome = outcome.copy.as_deref().unwrap_or(outcome);
        let now = Comparison { ctx, before: before.as_ref(), outcome };
        let request = outcome.request.and_then(|id| outcome.chain.request(id));
        let waiting = request.filter(|request| request.is_waiting());
        let foreseen = waiting.map(|request| lifecycle::foresee(&outcome.chain, ctx, request.id));
        let approved = foreseen.as_ref().and_then(|foreseen| foreseen.as_ref().ok());
        let at_last = Comparison { outcome: approved.unwrap_or(outcome), ..now };
        let failure = foreseen.as_ref().and_then(|it| it.as_ref().err()).map(|refusal| &refusal.detail);
        let failure = failure.or(request.and_then(|request| request.failure.as_ref()));
        let coming = at_last.coming_invoices();
        Self {
            transitions: changes::transitions(&now, approved),
            needs_approval: waiting.is_some(),
            changes: changes::between(&at_last),
            calculations: calculation::all(&at_last, &coming),
            facts: facts::all(&at_last, &coming, mailing, waiting),
            warnings: failure
                .map(|why| format!("Approved today, it would fail. {why}"))
                .into_iter()
                .chain(warnings::all(&at_last))
                .collect(),
            button: label::button(action, &at_last, waiting.is_some()),
            deed: label::deed(&now),
            revision: stored.map_or(0, |chain| chain.counters.event),
        }
    }

    /// Stands for the chain as it was, and all that is shown here.
    pub fn seal(&self) -> String {
        format!("{}-{}", self.revision, tokens::digest(&format!("{self}{}", self.button)))
    }

    pub fn check_seen(&self, seen: &str) -> Ruling {
        let why = match seen.split_once('-') {
            _ if seen == self.seal() => return Ok(()),
            None => "Nothing is saved yet.",
            Some((revision, _)) if revision != self.revision.to_string() => {
                "Nothing is saved: the subscription changed after you saw the preview."
            }
            Some(_) => "Nothing is saved: this is not what the last preview showed.",
        };
        Err(Refusal::stale(format!("{why} Check what will happen, then confirm.")))
    }
}

/// The next invoices without the action, and with it.
struct Coming {
    before: Vec<Invoice>,
    after: Vec<Invoice>,
    /// `after` counts on an order that is still open.
    is_proposed: bool,
}

impl Comparison<'_> {
    fn chain(&self) -> &Chain {
        &self.outcome.chain
    }

    fn entry(&self) -> &Entry {
        self.outcome.entry()
    }

    /// The same entry, or the one that it replaces.
    fn entry_before(&self) -> Option<&Entry> {
        let leads_to_it =
            |old: &&Entry| old.replaced_by.is_none() && self.chain().successor(old.id).id == self.entry().id;
        self.before?.entry(self.entry().id).or(self.before?.entries.iter().find(leads_to_it))
    }

    /// The action's own, without those of the due work before it.
    fn events(&self) -> &[Event] {
        let (all, own) = (&self.outcome.effects.events, self.chain().counters.event - self.outcome.events_after);
        &all[all.len().saturating_sub(own.max(0) as usize)..]
    }

    fn money(&self, amount: Money) -> String {
        self.chain().currency.show(amount)
    }

    fn coming_invoices(&self) -> Coming {
        let is_proposed = self.chain().open_order(self.entry().id).is_some();
        let ahead = |chain: &Chain, entry: &Entry, with_order: bool| match with_order {
            true => lifecycle::upcoming(chain, self.ctx, entry.id, HORIZON),
            false => lifecycle::project(chain, self.ctx, None, HORIZON),
        };
        let before = self.before.zip(self.entry_before());
        let stays_a_draft = self.entry().phase == Phase::Draft;
        Coming {
            before: before.map(|(chain, entry)| ahead(chain, entry, stays_a_draft)).unwrap_or_default(),
            after: ahead(self.chain(), self.entry(), is_proposed),
            is_proposed,
        }
    }
}
