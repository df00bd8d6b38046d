//! What each action does. The permission table has already let it through.

mod amend;
mod change_offer;
mod create;
mod credit;
mod dates;
mod dispute;
mod edit;
mod end;
mod end_line;
mod fields;
mod lines;
mod notify;
mod orders;
mod pause;
mod refund;
mod renew;
mod replace;
mod settle;
mod start;

pub use create::Makings;
pub use end::Ending;
pub use fields::{card_token, check_size};

use super::{
    Action, LineState,
    input::Input,
    work::{Slot, Work},
};
use crate::{ids::RequestId, refusal::Ruling};

/// What an action is on, by position in the chain's lists.
#[derive(Clone, Copy)]
pub struct Aim {
    pub slot: Slot,
    /// Only for a line action.
    pub line: usize,
    pub invoice: Option<usize>,
    pub request: Option<RequestId>,
}

impl Work<'_> {
    /// Gives the entry to answer with.
    pub fn run(&mut self, aim: Aim, action: Action, input: Input) -> Ruling<Slot> {
        let Aim { slot, line, .. } = aim;
        let invoice = || aim.invoice.expect("an invoice action has its invoice");
        match action {
            Action::Renew => return Ok(self.renew(slot)),
            Action::Edit => self.edit(slot, input),
            Action::AddLine => self.add_line(slot, input),
            Action::ApplyCampaign => self.apply_campaign(slot, input),
            Action::Reprice => self.reprice(slot, None),
            Action::RepriceLine => self.reprice(slot, Some(line)),
            Action::RegenerateSchedule => self.regenerate_schedule(slot, None),
            Action::RegenerateLineSchedule => self.regenerate_schedule(slot, Some(line)),
            Action::UpdateLine => self.update_line(slot, line, input),
            Action::CancelLine => self.drop_draft_line(slot, line, true),
            Action::DeleteLine => self.drop_draft_line(slot, line, false),
            Action::AmendLine => self.amend_line(slot, line, input),
            Action::Submit => self.submit(slot, input),
            Action::Activate => self.activate(slot, input),
            Action::Discard => self.discard(slot),
            Action::Unschedule => self.unschedule(slot, input),
            Action::ChangeOffer => self.change_offer(slot, input),
            Action::ChangePaymentMethod => self.change_payment_method(slot, input),
            Action::Transfer => self.transfer(slot, input),
            Action::SetRenewal => self.set_renewal(slot, input),
            Action::RenewOnce => self.renew_once(slot),
            Action::ExtendTrial => self.extend_trial(slot, input),
            Action::ChangeBillingDay => self.change_billing_day(slot, input),
            Action::SetEndDate => self.set_end_date(slot, input),
            Action::Pause => self.pause(slot, input),
            Action::Resume => self.resume(slot, input),
            Action::Suspend => self.suspend(slot, input),
            Action::Reactivate => self.reactivate(slot, input),
            Action::Cancel => self.cancel(slot, input),
            Action::Close => self.close(slot, input),
            Action::CloseLine => self.stop_line(slot, line, LineState::Closed, input),
            Action::DeactivateLine => self.stop_line(slot, line, LineState::Deactivated, input),
            Action::FinishLine => self.stop_line(slot, line, LineState::Finished, input),
            Action::RemoveLine => self.stop_line(slot, line, LineState::Removed, input),
            Action::ReinstateLine => self.reinstate_line(slot, line, input),
            Action::AddCharge => self.add_charge(slot, input),
            Action::GrantCredit => self.grant_credit(slot, input),
            Action::RevokeCredit => self.revoke_credit(slot, input),
            Action::SetUserStatus => self.set_user_status(slot, input),
            Action::Email => self.email_summary(slot, input),
            Action::Pay => self.pay(invoice(), input),
            Action::RecordPayment => self.record_payment(invoice(), input),
            Action::ReversePayment => self.reverse_payment(invoice(), input),
            Action::Void => self.void(invoice(), input),
            Action::WriteOff => self.write_off(invoice(), input),
            Action::Refund => self.refund(invoice(), input),
            Action::RefundTax => self.refund_tax(invoice(), input),
            Action::Chargeback => self.chargeback(invoice(), input),
            Action::Reissue => self.reissue(invoice()),
            Action::Resend => self.resend(invoice(), input),
            // `decide` answers these: they change nothing here, or need to know who asks.
            Action::Preview | Action::Validate | Action::Duplicate => Ok(()),
            Action::Approve | Action::Reject | Action::Withdraw => Ok(()),
        }?;
        Ok(slot)
    }
}
