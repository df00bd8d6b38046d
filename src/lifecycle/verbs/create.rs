//! New drafts: from nothing, and as a copy of another subscription.

use super::fields;
use crate::{
    calendar::Interval,
    catalog::Voucher,
    ids::{CustomerId, InvoiceId, LineId, OrderId, UserId},
    lifecycle::{
        Chain, Context, Details, Entry, EventKind, Line, LineState, Next, NextStep, OrderType, Origin, Outcome, Phase,
        Reminded, Renewal, Standing, Status, TaxControl, Terms,
        history::Happening,
        input::{Input, Required},
        work::{Slot, Work},
    },
    money::Money,
    refusal::{Refusal, Ruling},
};

/// What is fixed when an entry is made.
pub struct Makings {
    pub customer: CustomerId,
    pub offer: String,
    pub interval: Interval,
    pub season_set: Option<String>,
    pub origin: Origin,
}

impl Makings {
    /// The old prices go with the old interval, whatever the offer's is now.
    pub fn like(entry: &Entry, origin: Origin) -> Self {
        let (offer, season_set) = (entry.offer.clone(), entry.season_set.clone());
        Self { customer: entry.customer, offer, interval: entry.interval, season_set, origin }
    }
}

impl<'a> Work<'a> {
    pub fn create(ctx: Context<'a>, actor: UserId, input: Input) -> Ruling<(Self, Slot)> {
        let customer = fields::customer(ctx, input)?;
        let voucher = read_voucher(ctx, input)?;
        let offer = match voucher {
            Some(voucher) => {
                fields::offer(ctx, &voucher.offer).map_err(|why| Refusal::invalid("voucher", why.detail))?
            }
            None => fields::offer(ctx, &input.text("offer").required("offer")?)?,
        };
        let origin = match (input.word("created_from")?, voucher) {
            (_, Some(_)) => Origin::Voucher,
            (Some(Origin::Voucher), None) => {
                return Err(Refusal::invalid("created_from", "Give the voucher's code too."));
            }
            (origin, None) => origin.unwrap_or(Origin::Purchase),
        };
        let campaign = voucher.and_then(|voucher| voucher.campaign.clone()).or(input.text("campaign")?);
        let campaign = campaign.map(|code| fields::campaign(ctx, &code)).transpose()?;

        let mut work = Self::new(Chain::new(offer.currency, ctx.today), ctx);
        work.actor = Some(actor);
        work.effects.voucher = voucher.map(|voucher| voucher.code.clone());
        let (code, season_set) = (offer.code.clone(), offer.policy.season_set.clone());
        let makings = Makings { customer: customer.id, offer: code, interval: offer.interval, season_set, origin };
        let slot = work.add_draft(makings, fields::lines(offer, input)?);
        work[slot].campaign = campaign.map(fields::attach);
        work.set_fields(slot, input)?;
        work.record(slot, Happening::of(EventKind::Created).order(work[slot].order));
        Ok((work, slot))
    }

    /// A draft in a new chain.
    pub fn duplicate(&self, slot: Slot, input: Input) -> Ruling<Outcome> {
        let (original, origin) = (&self[slot], input.word("created_from")?.unwrap_or(Origin::Purchase));
        let mut work = Self::new(Chain::new(self.chain.currency, self.day()), self.ctx);
        work.actor = self.actor;
        let lines = original.lines.iter().filter(|line| line.is_live() || line.is_draft() || line.ended_with_entry);
        let copy = work.add_draft(Makings::like(original, origin), lines.map(Line::terms_anew).collect());
        work[copy].start_date = Some(self.day());
        work[copy].payment_method.clone_from(&original.payment_method);
        work.record(copy, Happening::of(EventKind::Created).order(work[copy].order));
        Ok(work.finish(copy, (InvoiceId(0), 0)))
    }

    pub fn add_draft(&mut self, makings: Makings, lines: Vec<Terms>) -> Slot {
        let kind = if makings.origin == Origin::SubscriptionExtension { OrderType::Renewal } else { OrderType::New };
        let slot = self.add_entry(self.blank_entry(makings));
        self[slot].order = self.add_order(slot, kind);
        for terms in lines {
            self.push_line(slot, terms, LineState::Draft);
        }
        slot
    }

    /// Gives the line the first free key: `seat`, then `seat-2`.
    pub fn push_line(&mut self, slot: Slot, terms: Terms, state: LineState) -> usize {
        self.chain.counters.line += 1;
        let id = LineId(self.chain.counters.line);
        let numbered = (2..).map(|count| format!("{}-{count}", terms.product));
        let mut keys = std::iter::once(terms.product.clone()).chain(numbered);
        let key = keys.find(|key| self[slot].line(key).is_none()).unwrap_or_default();
        self[slot].lines.push(Line { id, key, state, terms, ended_with_entry: false });
        self[slot].lines.len() - 1
    }

    fn blank_entry(&self, makings: Makings) -> Entry {
        let (id, Makings { customer, offer, interval, season_set, origin }) = (self.next_entry_id(), makings);
        Entry {
            id,
            number: None,
            version: 0,
            lineage: id,
            renews: None,
            replaced_by: None,
            created_from: origin,
            order: OrderId(0),
            customer,
            offer,
            interval,
            season_set,
            details: Details::default(),
            lines: Vec::new(),
            access_points: Vec::new(),
            phase: Phase::Draft,
            standing: Standing::Good,
            user_status: None,
            has_served: false,
            cancel: None,
            pause: None,
            resume_on: None,
            paused_on: None,
            start_date: None,
            began_on: None,
            trial_days: None,
            trial_end: None,
            end_date: None,
            open_term_from: None,
            ended_on: None,
            end_reason: None,
            billing_day: None,
            anchor: None,
            earlier_anchor: None,
            billed_until: None,
            renewal: Renewal::Automatic,
            tax_control: TaxControl::Standard,
            payment_method: None,
            campaign: None,
            balance: Money::ZERO,
            awaited_invoice: None,
            unbilled_charges: Vec::new(),
            reminded: Reminded::default(),
            status: Status::Draft,
            entitled: false,
            mrr: Money::ZERO,
            next: Next { step: NextStep::Submission, on: None },
        }
    }
}

impl Line {
    /// For a copy or a renewal: without the dates of the old term.
    pub(super) fn terms_anew(&self) -> Terms {
        Terms { end_date: None, schedule: Vec::new(), ..self.terms.clone() }
    }
}

fn read_voucher<'a>(ctx: Context<'a>, input: Input) -> Ruling<Option<&'a Voucher>> {
    let Some(code) = input.text("voucher")? else { return Ok(None) };
    let voucher = ctx.voucher.ok_or_else(|| fields::unknown("voucher", &code))?;
    if voucher.used {
        return Err(Refusal::invalid("voucher", "This voucher has been used."));
    }
    if voucher.retired {
        return Err(fields::retired("voucher", &voucher.code));
    }
    for (field, own) in [("offer", Some(&voucher.offer)), ("campaign", voucher.campaign.as_ref())] {
        if let (Some(given), Some(own)) = (input.text(field)?, own)
            && !given.eq_ignore_ascii_case(own)
        {
            return Err(Refusal::invalid(field, format!("The voucher is for the {field} “{own}”.")));
        }
    }
    Ok(Some(voucher))
}
