//! What an export needs besides its plain columns for a subscription to bill exactly as it would have.
//!
//! It is one cell of JSON, so these fields are a released format. Amounts are in minor units.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Adoptee, spans::CarriedInvoice};
use crate::{
    billing::Invoice,
    calendar::{Anchor, Date, parse_date},
    catalog::Catalog,
    lifecycle::{
        CardDetails, Chain, Changes, Credit, Entry, OrderState, OrderType, PaymentMethod, Phase, Reminded, Scheduled,
        UnbilledCharge,
        verbs::check_size,
        work::{Slot, Work},
    },
    limits,
    money::{Currency, Money, Percent},
    refusal::{Refusal, Ruling},
    text,
};

const FIELD: &str = "billing_state";

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Carried {
    /// To notice that the column was edited, which the spans would then contradict.
    billed_until: Option<Date>,
    pub(super) has_served: bool,
    pub(super) season_set: Option<String>,
    anchor: Option<(Date, u32)>,
    earlier_anchor: Option<(Date, u32, Date)>,
    open_term_from: Option<Date>,
    trial_days: Option<i64>,
    cancel: Option<(Credit, String)>,
    pause: Option<(Credit, String)>,
    /// Brand, last four digits and expiry.
    card: Option<(String, String, Date)>,
    reminded: Option<[Option<Date>; 3]>,
    unbilled_charges: Vec<(Date, Money, String)>,
    orders: Vec<CarriedOrder>,
    invoices: Vec<CarriedInvoice>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct CarriedOrder {
    kind: OrderType,
    effective: Date,
    prorate: bool,
    offer: String,
    changes: Changes,
}

impl Carried {
    /// With those of the chain's invoices that `invoices` gives.
    pub fn of<'a>(chain: &Chain, entry: &Entry, invoices: impl Iterator<Item = &'a Invoice>) -> Self {
        let stop = |stop: &Option<Scheduled>| stop.as_ref().map(|stop| (stop.credit, stop.reason.clone()));
        let Reminded { trial_ending, renewal_due, card_expiring } = entry.reminded;
        let orders = chain.scheduled_orders(entry.id).filter_map(|order| {
            let (offer, changes) = (order.offer.clone(), order.changes.clone());
            Some(CarriedOrder { kind: order.kind, effective: order.effective?, prorate: order.prorate, offer, changes })
        });
        let charges = entry.unbilled_charges.iter();
        Self {
            billed_until: entry.billed_until,
            has_served: entry.has_served,
            season_set: entry.season_set.clone(),
            anchor: entry.anchor.map(|anchor| (anchor.date, anchor.day_of_month)),
            earlier_anchor: entry.earlier_anchor.map(|(anchor, until)| (anchor.date, anchor.day_of_month, until)),
            open_term_from: entry.open_term_from,
            trial_days: entry.trial_days,
            cancel: stop(&entry.cancel),
            pause: stop(&entry.pause),
            card: match &entry.payment_method {
                Some(PaymentMethod::Card { details: Some(card), .. }) => {
                    Some((card.brand.clone(), card.last4.clone(), card.expires_on))
                }
                _ => None,
            },
            reminded: (entry.reminded != Reminded::default()).then_some([trial_ending, renewal_due, card_expiring]),
            unbilled_charges: charges.map(|charge| (charge.date, charge.amount, charge.description.clone())).collect(),
            orders: orders.collect(),
            invoices: invoices.filter_map(|invoice| CarriedInvoice::of(invoice, entry, chain.day)).collect(),
        }
    }

    /// Without the fields that hold nothing.
    pub fn to_json(&self) -> String {
        let mut value = serde_json::to_value(self).unwrap_or_default();
        if let Some(fields) = value.as_object_mut() {
            fields.retain(|_, value| !value.is_null() && value.as_array().is_none_or(|list| !list.is_empty()));
        }
        value.to_string()
    }

    pub fn parse(text: &str) -> Ruling<Self> {
        let value: Value = serde_json::from_str(text).map_err(|_| damaged("it is not JSON"))?;
        if !is_within_limits(&value) {
            return Err(damaged("a number, date or text in it is out of range"));
        }
        serde_json::from_value(value).map_err(|error| damaged(&text::excerpt(&error.to_string())))
    }

    pub(super) fn check(&self, catalog: &Catalog, currency: Currency) -> Ruling<&Self> {
        let known = |noun: &str, code: &String, is_known: bool| match is_known {
            true => Ok(()),
            false => Err(Refusal::invalid(FIELD, format!("It needs the {noun} “{}”.", text::excerpt(code)))),
        };
        self.season_set.iter().try_for_each(|set| known("season set", set, catalog.season_sets.contains_key(set)))?;
        let mut rates: Vec<Percent> = Vec::new();
        for CarriedOrder { changes, .. } in &self.orders {
            changes.offer.iter().try_for_each(|offer| known("offer", offer, catalog.offers.contains_key(offer)))?;
            if let Some(campaign) = &changes.campaign {
                known("campaign", &campaign.code, catalog.campaigns.contains_key(&campaign.code))?;
                rates.push(campaign.percent_off);
            }
            for terms in &changes.added {
                known("product", &terms.product, catalog.products.contains_key(&terms.product))?;
                check_size(terms, currency).map_err(|_| damaged("a line is too large"))?;
            }
        }
        let mut days = self.anchor.map(|(_, day)| day).into_iter().chain(self.earlier_anchor.map(|(_, day, _)| day));
        let is_sound = rates.iter().all(|rate| i64::from(rate.0) <= Percent::WHOLE)
            && days.all(|day| (1..=31).contains(&day))
            && self.trial_days.is_none_or(|days| days <= limits::DAYS)
            && self.orders.iter().all(|order| matches!(order.kind, OrderType::Amendment | OrderType::OfferChange))
            && self.invoices.iter().all(CarriedInvoice::is_sound);
        if is_sound { Ok(self) } else { Err(damaged("a value in it is impossible")) }
    }

    pub(super) fn set_dates(&self, entry: &mut Entry, adoptee: &Adoptee, phase: Phase) -> Ruling {
        if adoptee.billed_until != self.billed_until {
            let detail = "This differs from what was exported. To change it, empty the row's billing_state too.";
            return Err(Refusal::invalid("billed_until", detail));
        }
        let is_billed = phase.is_under_way() || phase == Phase::AwaitingPayment;
        if (is_billed && self.billed_until.is_none())
            || (!phase.has_ended() && (phase == Phase::Draft) != self.anchor.is_none())
        {
            let detail = "This does not fit what was exported. To change it, empty the row's billing_state too.";
            return Err(Refusal::invalid("status", detail));
        }
        let anchor = |date, day_of_month| Anchor { date, day_of_month };
        entry.anchor = self.anchor.map(|(date, day)| anchor(date, day));
        entry.earlier_anchor = self.earlier_anchor.map(|(date, day, until)| (anchor(date, day), until));
        (entry.billed_until, entry.open_term_from) = (self.billed_until, self.open_term_from);
        entry.trial_days = self.trial_days;
        Ok(())
    }
}

fn damaged(why: &str) -> Refusal {
    Refusal::invalid(FIELD, format!("This is not as Tenure exported it: {why}."))
}

fn is_within_limits(value: &Value) -> bool {
    match value {
        Value::Number(number) => number.as_i64().is_some_and(|number| (0..=limits::AMOUNT).contains(&number)),
        Value::String(word) if word.parse::<Date>().is_ok() => parse_date(word).is_ok(),
        Value::String(word) => text::paragraphs(FIELD, word, limits::NOTE).is_ok(),
        Value::Array(list) => list.len() <= limits::LINES_EVER && list.iter().all(is_within_limits),
        Value::Object(fields) => fields.iter().all(|(name, value)| !name.contains('\0') && is_within_limits(value)),
        Value::Null | Value::Bool(_) => true,
    }
}

impl Work<'_> {
    pub(super) fn take_up(&mut self, slot: Slot, carried: &Carried) -> Ruling {
        let entry = &mut self[slot];
        for (stop, kept) in [(&mut entry.cancel, &carried.cancel), (&mut entry.pause, &carried.pause)] {
            if let (Some(stop), Some(kept)) = (stop, kept) {
                (stop.credit, stop.reason) = kept.clone();
            }
        }
        if let Some(PaymentMethod::Card { details, .. }) = &mut entry.payment_method {
            *details = carried.card.clone().map(|(brand, last4, expires_on)| CardDetails { brand, last4, expires_on });
        }
        let [trial_ending, renewal_due, card_expiring] = carried.reminded.unwrap_or_default();
        entry.reminded = Reminded { trial_ending, renewal_due, card_expiring };
        if !entry.phase.has_ended() {
            let charge = |(date, amount, description)| UnbilledCharge { date, amount, description };
            entry.unbilled_charges = carried.unbilled_charges.iter().cloned().map(charge).collect();
            for CarriedOrder { kind, effective, prorate, offer, changes } in carried.orders.iter().cloned() {
                let id = self.add_order(slot, kind);
                let order = self.order(id);
                (order.state, order.effective, order.prorate) = (OrderState::Scheduled, Some(effective), prorate);
                (order.offer, order.changes) = (offer, changes);
            }
        }
        carried.invoices.iter().for_each(|invoice| self.take_up_invoice(slot, invoice));
        if self[slot].phase == Phase::AwaitingPayment && self[slot].awaited_invoice.is_none() {
            return Err(damaged("it lacks the invoice that service waits for"));
        }
        Ok(())
    }
}
