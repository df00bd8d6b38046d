//! A gateway that moves no money, and answers for each card as it has been told to.

use super::{Gateway, Request};
use crate::{
    billing::Decline,
    error::Result,
    lifecycle::{Call, Cards, ChargeResult, News},
    words::words,
};

words! {
    CardOutcome { Succeeded, Declined, Fraud, RequiresAction, CaptureFails }
}

pub struct Sandbox<F> {
    /// Looks a card up by its token.
    pub outcome_of: F,
}

impl<F: Fn(&str) -> Result<CardOutcome> + Send + Sync> Gateway for Sandbox<F> {
    fn cards(&self) -> Cards {
        Cards::ANY_AMOUNT
    }

    fn send(&self, request: &Request) -> Result<Option<News>> {
        Ok(match request.instruction.call {
            Call::Charge { attempt, ref token, capture_later, .. } => {
                let result = match (self.outcome_of)(token)? {
                    CardOutcome::Succeeded => ChargeResult::Succeeded,
                    CardOutcome::CaptureFails if capture_later => ChargeResult::Succeeded,
                    CardOutcome::Declined | CardOutcome::CaptureFails => ChargeResult::Failed(Decline::Declined),
                    CardOutcome::Fraud => ChargeResult::Failed(Decline::Fraud),
                    CardOutcome::RequiresAction => ChargeResult::RequiresAction,
                };
                Some(News::Charged { attempt, result, reference: None, card: None })
            }
            Call::Capture { attempt, ref token, .. } => {
                Some(News::Captured { attempt, succeeded: (self.outcome_of)(token)? != CardOutcome::CaptureFails })
            }
            Call::Refund { adjustment, .. } => Some(News::Refunded { adjustment, succeeded: true }),
            Call::Abandon { .. } => None,
        })
    }
}
