//! One thing to do to one chain.

use super::{Named, World};
use crate::{
    actor::Actor,
    error::{Error, Result},
    ids::ChainId,
    lifecycle::{self, Chain, Command, Fields, News, Outcome, Target},
    refusal::Refusal,
};

#[derive(Clone, Debug)]
pub enum Task {
    Create {
        actor: Actor,
        fields: Fields,
    },
    Act {
        actor: Actor,
        chain: ChainId,
        command: Command,
    },
    /// The clock's due work.
    Advance(ChainId),
    Hear {
        chain: ChainId,
        news: News,
    },
}

impl Task {
    pub fn chain(&self) -> Option<ChainId> {
        match self {
            Self::Create { .. } => None,
            Self::Act { chain, .. } | Self::Advance(chain) | Self::Hear { chain, .. } => Some(*chain),
        }
    }

    pub fn actor(&self) -> Option<&Actor> {
        match self {
            Self::Create { actor, .. } | Self::Act { actor, .. } => Some(actor),
            Self::Advance(_) | Self::Hear { .. } => None,
        }
    }

    /// It only answers a question, so its outcome is never saved.
    pub fn only_reads(&self) -> bool {
        matches!(self, Self::Act { command, .. } if command.action.only_reads())
    }

    pub(super) fn fields(&self) -> Option<&Fields> {
        match self {
            Self::Create { fields, .. } | Self::Act { command: Command { fields, .. }, .. } => Some(fields),
            Self::Advance(_) | Self::Hear { .. } => None,
        }
    }

    /// What it needs that may be out of play in `chain`.
    pub(super) fn names(&self, chain: &Chain) -> Option<Named> {
        match *self {
            Self::Act { command: Command { target: Target::Invoice(id), .. }, .. } => Some(Named::Invoice(id)),
            Self::Act { command: Command { target: Target::Request(id), .. }, .. } => Some(Named::Request(id)),
            Self::Hear { ref news, .. } => match *news {
                News::Charged { attempt, .. } | News::Captured { attempt, .. } => {
                    let mut payments = chain.invoices.iter().flat_map(|invoice| &invoice.payments);
                    let is_awaited = payments.any(|payment| payment.attempt == attempt && payment.in_flight);
                    (!is_awaited).then_some(Named::Attempt(attempt))
                }
                News::Disputed { attempt, .. } | News::DisputeWon { attempt } => Some(Named::Attempt(attempt)),
                News::Refunded { adjustment, .. } => Some(Named::Adjustment(adjustment)),
                News::PaidByCustomer { invoice, .. } | News::AuthorizedByCustomer { invoice, .. } => {
                    Some(Named::Invoice(invoice))
                }
                News::CardEntered { .. } => None,
            },
            _ => None,
        }
    }

    /// `chain` is `None` only for a new subscription.
    pub(super) fn decide(&self, chain: Option<&Chain>, world: &World) -> Result<Outcome> {
        // What the gateway has done is recorded whatever the state of the clock.
        if let Some(halt) = world.halt.filter(|_| !self.only_reads() && !matches!(self, Self::Hear { .. })) {
            return Err(Refusal::not_allowed(halt.to_string()).into());
        }
        Ok(match (self, chain) {
            (Self::Create { actor, fields }, _) => lifecycle::create(world.ctx_for_new(fields), actor, fields)?,
            (Self::Act { actor, command, .. }, Some(chain)) => {
                lifecycle::act(chain.clone(), world.ctx(chain), actor, command)?
            }
            (Self::Hear { news, .. }, Some(chain)) => lifecycle::hear(chain.clone(), world.ctx(chain), news),
            (Self::Advance(_), Some(chain)) => {
                let outcome = lifecycle::advance(chain.clone(), world.ctx(chain));
                // The clock would take it again at once, for ever.
                if outcome.chain.due_on.is_some_and(|day| day <= world.today) && outcome.chain == *chain {
                    return Err(Error::internal("its due work made no progress"));
                }
                outcome
            }
            (_, None) => return Err(Error::internal("the chain was not loaded")),
        })
    }
}
