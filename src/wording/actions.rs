use crate::lifecycle::Action;

/// What its button says.
pub fn action_name(action: Action) -> &'static str {
    words(action).0
}

/// What it is for, in a sentence or two.
pub fn action_purpose(action: Action) -> &'static str {
    words(action).1
}

/// It ends or throws away something, and so is set apart in red.
pub fn is_destructive(action: Action) -> bool {
    use Action::*;
    matches!(
        action,
        Reject
            | Discard
            | Cancel
            | Close
            | CancelLine
            | DeleteLine
            | CloseLine
            | DeactivateLine
            | FinishLine
            | RemoveLine
            | ReversePayment
            | Void
            | WriteOff
            | Chargeback
    )
}

#[rustfmt::skip]
fn words(action: Action) -> (&'static str, &'static str) {
    use Action::*;
    match action {
        Edit => ("Edit details", "The name, what invoices say and the access points can always change. The terms can only in a draft."),
        AddLine => ("Add line", "Adds a product that the offer prices."),
        ApplyCampaign => ("Apply campaign", "Gives a discount: at once in a draft, and otherwise from the next period."),
        Reprice => ("Reprice", "Gives every line the offer’s present price."),
        RegenerateSchedule => ("Regenerate schedule", "Drops every line’s fixed amounts, so that each period costs its quantity times its price."),
        Preview => ("Preview invoices", "The next invoices, as if any open order were applied today and all were paid."),
        Validate => ("Check for problems", "What would stop this from being submitted or activated."),
        Submit => ("Submit for approval", "Sends the order to the approvers. Nobody can change it while it waits."),
        Activate => ("Activate", "Applies the open order."),
        Approve => ("Approve", "Approves this step. The last approval applies the order."),
        Reject => ("Reject", "Sends the order back to be changed."),
        Withdraw => ("Withdraw request", "Takes the order back from the approvers, so that it can be changed."),
        Discard => ("Discard amendment", "Throws away the open amendment. The terms in force stay."),
        ChangeOffer => ("Change offer", "Credits the unused days and charges the new offer, on one invoice."),
        ChangePaymentMethod => ("Change payment method", "A new card is tried at once for any open invoice."),
        Transfer => ("Change owner", "Moves the subscription and its paid time to another customer. The credit balance stays behind."),
        SetRenewal => ("Set renewal", "With manual renewal it expires when its billed time runs out."),
        Renew => ("Renew term", "Drafts the next term, with the same lines and prices."),
        RenewOnce => ("Renew once", "Bills one more period now. Renewal stays manual."),
        ExtendTrial => ("Extend trial", "Moves the trial’s end, and with it the first billed day."),
        ChangeBillingDay => ("Change billing day", "After the time already billed, one part period leads up to the new day."),
        SetEndDate => ("Set end date", "Lengthens or shortens the term. Billed days that change are charged or credited."),
        Pause => ("Pause", "Stops service and billing at the customer’s wish."),
        Resume => ("Resume", "Ends the pause, or drops one that is scheduled."),
        Suspend => ("Suspend", "Stops service and billing now, until staff reactivate it."),
        Reactivate => ("Reactivate", "Brings it back into service, or drops a scheduled cancel."),
        Cancel => ("Cancel subscription", "Ends it at the customer’s wish."),
        Close => ("Close subscription", "Ends it now and for good. It cannot be reactivated."),
        AddCharge => ("Add one-off charge", "Bills an amount once, with tax."),
        GrantCredit => ("Add credit", "Adds to the credit balance, which pays open and future invoices."),
        RevokeCredit => ("Take back credit", "Lowers the credit balance."),
        Unschedule => ("Unschedule", "Cancels a change that is still to come."),
        SetUserStatus => ("Set user status", "Your team’s own label. It may block some actions."),
        Email => ("Email summary", "Sends the lines, prices, term and next invoices."),
        Duplicate => ("Duplicate", "Drafts a separate subscription with the same customer, offer, lines and prices."),
        UpdateLine => ("Edit line", "Changes a line that is still a draft."),
        RepriceLine => ("Reprice line", "Gives the line the offer’s present price."),
        RegenerateLineSchedule => ("Drop fixed amounts", "Each period of this line will cost its quantity times its price."),
        CancelLine => ("Cancel line", "Leaves the draft line on record, as canceled."),
        DeleteLine => ("Delete line", "Takes the draft line away without a trace."),
        AmendLine => ("Amend", "Changes a live line’s quantity, price or attributes, or removes it."),
        CloseLine => ("Close line", "Ends the line now and for good. Closing the last line closes the subscription."),
        DeactivateLine => ("Deactivate line", "Stops the line now. It can be reinstated later."),
        FinishLine => ("Finish line", "Ends the line now as fulfilled. It never returns."),
        RemoveLine => ("Remove line", "Takes the line off now, without an amendment."),
        ReinstateLine => ("Reinstate line", "Brings a deactivated line back into service."),
        Pay => ("Charge card", "Tries the card for what is due, now."),
        RecordPayment => ("Record payment", "Books money that came in offline."),
        ReversePayment => ("Reverse payment", "Undoes the last recorded payment, and reopens the invoice."),
        Void => ("Void invoice", "Nothing will be owed. Any credit balance that it used returns."),
        WriteOff => ("Write off", "Gives up what is still due, with a numbered document."),
        Refund => ("Refund", "Returns money that was paid for this invoice."),
        RefundTax => ("Refund tax", "Returns only the tax."),
        Chargeback => ("Record chargeback", "The bank took the card payment back. This ends the subscription."),
        Reissue => ("Reissue", "Replaces the invoice by one with the buyer’s present details. No money moves."),
        Resend => ("Send again", "Emails the invoice again."),
    }
}
