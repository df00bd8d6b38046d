use crate::lifecycle::EventKind;

/// What a sentence can name, as it should read. Whatever is missing is left out.
#[derive(Clone, Debug, Default)]
pub struct EventFacts {
    pub order: Option<String>,
    pub invoice: Option<String>,
    pub amount: Option<String>,
}

/// What follows the actor's name, or "Tenure": "issued invoice INV-1042 for €30.00".
pub fn event_sentence(kind: EventKind, facts: &EventFacts) -> String {
    let mut sentence = String::new();
    for (position, part) in pattern(kind).split(['[', ']']).enumerate() {
        let named = [("{order}", &facts.order), ("{invoice}", &facts.invoice), ("{amount}", &facts.amount)];
        match named.into_iter().find(|(name, _)| position % 2 == 1 && part.contains(name)) {
            Some((name, Some(value))) => sentence += &part.replace(name, value),
            Some((_, None)) => {}
            None => sentence += part,
        }
    }
    sentence
}

/// A part in brackets stays only if what it names is known.
fn pattern(kind: EventKind) -> &'static str {
    use EventKind::*;
    match kind {
        Created => "drafted the subscription[ with {order}]",
        Edited => "edited the details",
        LineAdded => "added a line[ in {order}]",
        LineUpdated => "edited a draft line",
        LineAmended => "amended a line[ in {order}]",
        LineCanceled => "canceled a draft line",
        LineDeleted => "deleted a draft line",
        Repriced => "took the offer’s present prices",
        ScheduleRegenerated => "dropped the fixed amounts",
        CampaignApplied => "applied a campaign[ in {order}]",
        Activated => "activated the subscription[ with {order}]",
        AmendmentApplied => "applied the amendment[ {order}]",
        AmendmentDiscarded => "discarded the amendment[ {order}]",
        OrderScheduled => "scheduled a change[ with {order}]",
        OrderUnscheduled => "took back the scheduled change[ {order}]",
        OrderFailed => "could not apply the scheduled change[ {order}]",
        ApprovalRequested => "asked for approval[ of {order}][ on {invoice}]",
        StepApproved => "approved a step of the request[ for {order}]",
        RequestApproved => "approved the request[ for {order}]",
        RequestRejected => "rejected the request[ for {order}]",
        RequestWithdrawn => "withdrew the request[ for {order}]",
        RequestCanceled => "canceled the waiting request[ for {order}]",
        RequestFailed => "approved a request that could no longer be carried out",
        Started => "started the subscription",
        ServiceBegan => "began service",
        TrialEnded => "ended the trial",
        TrialExtended => "extended the trial",
        SeasonStarted => "began a season",
        SeasonEnded => "ended a season",
        PauseScheduled => "scheduled a pause",
        PauseDropped => "dropped the scheduled pause",
        Paused => "paused the subscription",
        Resumed => "resumed the subscription",
        Suspended => "suspended the subscription",
        Reactivated => "reactivated the subscription",
        CancelScheduled => "scheduled a cancel",
        CancelDropped => "dropped the scheduled cancel",
        Canceled => "canceled the subscription",
        Deactivated => "deactivated the subscription",
        Closed => "closed the subscription",
        Expired => "let the subscription expire",
        TermRenewed => "renewed the term",
        EndDateSet => "set the end date",
        RenewalSet => "changed how it renews",
        RenewedOnce => "renewed it for one more period",
        RenewalDrafted => "drafted the next term[ with {order}]",
        BillingDayChanged => "changed the billing day",
        LineClosed => "closed a line",
        LineDeactivated => "deactivated a line",
        LineFinished => "finished a line",
        LineRemoved => "removed a line",
        LineExpired => "ended a line on its end date",
        LineReinstated => "reinstated a line",
        UserStatusSet => "set the user status",
        UserStatusCleared => "cleared the user status",
        EntitlementChanged => "changed what the customer has access to",
        Replaced => "replaced the entry by a new one",
        OfferChanged => "changed the offer[ with {order}]",
        PaymentMethodChanged => "changed the payment method[ with {order}]",
        CardUpdated => "stored the card that the customer entered",
        Transferred => "changed the owner[ with {order}]",
        CampaignEnded => "ended the campaign[ with {order}]",
        Imported => "imported the subscription",
        InvoiceIssued => "issued invoice[ {invoice}][ for {amount}]",
        CreditNoteIssued => "issued credit note[ {invoice}][ for {amount}]",
        InvoiceVoided => "voided invoice[ {invoice}]",
        InvoiceWrittenOff => "wrote off[ {amount} of] invoice[ {invoice}]",
        InvoiceReissued => "reissued invoice[ {invoice}]",
        InvoiceResent => "sent invoice[ {invoice}] again",
        BalanceApplied => "used[ {amount} of] the credit balance[ for {invoice}]",
        ChargeAdded => "added a one-off charge[ of {amount}]",
        CreditGranted => "added[ {amount} of] credit",
        CreditRevoked => "took back[ {amount} of] credit",
        PaymentAttempted => "tried the card[ for {amount}][ on {invoice}]",
        PaymentAuthorized => "reserved a card payment[ of {amount}][ for {invoice}]",
        PaymentCaptured => "collected a card payment[ of {amount}][ for {invoice}]",
        PaymentFailed => "could not collect a card payment[ of {amount}][ for {invoice}]",
        PaymentRequiresAction => "asked the customer to confirm a card payment[ of {amount}][ for {invoice}]",
        PaymentRecorded => "recorded a payment[ of {amount}][ for {invoice}]",
        PaymentReversed => "reversed a payment[ of {amount}][ on {invoice}]",
        CaptureFailed => "could not collect a reserved payment[ of {amount}][ for {invoice}]",
        UnexpectedPayment => "put an unexpected payment[ of {amount}][ for {invoice}] on the balance",
        Refunded => "made a refund[ of {amount}][ on {invoice}]",
        TaxRefunded => "refunded[ {amount} of] tax[ on {invoice}]",
        RefundFailed => "could not complete a refund[ of {amount}][ on {invoice}]",
        ChargedBack => "recorded a chargeback[ of {amount}][ on {invoice}]",
        DisputeWon => "won the dispute[ over {amount}][ on {invoice}]",
        GraceBegan => "began the grace days, as an invoice is overdue",
        HoldBegan => "put service on hold, as an invoice is overdue",
        StandingRestored => "restored good standing",
        SummaryEmailed => "emailed a summary",
        ReminderSent => "sent a reminder",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sentence_leaves_out_what_is_not_known() {
        let facts = EventFacts { invoice: Some("INV-7".into()), ..EventFacts::default() };
        assert_eq!(event_sentence(EventKind::PaymentRecorded, &facts), "recorded a payment for INV-7");
    }

    #[test]
    fn no_sentence_keeps_a_placeholder() {
        let all = EventFacts { order: Some("O-1".into()), invoice: Some("INV-7".into()), amount: Some("€1".into()) };
        for &kind in EventKind::ALL {
            for facts in [&all, &EventFacts::default()] {
                assert!(!event_sentence(kind, facts).contains(['{', '}', '[', ']']), "{kind}");
            }
        }
    }
}
