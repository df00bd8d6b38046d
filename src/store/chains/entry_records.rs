//! The rows that a subscription is kept in.

use chrono::NaiveDateTime;

use super::save::Owner;
use crate::{
    ids::ChainId,
    lifecycle::{Entry, PaymentMethod},
    store::rows::{Record, json, record},
};

pub fn add(out: &mut Vec<Record>, owner: Owner, entry: &Entry, changed_at: NaiveDateTime) {
    let chain = owner.chain;
    out.extend([listing(owner, entry, changed_at), terms(chain, entry), billing(chain, entry)]);
    for (position, line) in (1_i32..).zip(&entry.lines) {
        out.push(record!(lines [chain_id: chain, entry_id: entry.id, id: line.id] {
            position: position,
            line_key: line.key,
            state: line.state,
            product: line.terms.product,
            quantity: line.terms.quantity,
            unit_price: line.terms.unit_price,
            attributes: json(&line.terms.attributes),
            end_date: line.terms.end_date,
            ended_with_entry: line.ended_with_entry,
        }));
        out.extend(line.terms.schedule.iter().map(|fixed| {
            record!(fixed_amounts [chain_id: chain, entry_id: entry.id, line_id: line.id, start_date: fixed.start] {
                amount: fixed.amount,
            })
        }));
    }
    out.extend((1_i32..).zip(&entry.access_points).map(|(position, point)| {
        record!(access_points [chain_id: chain, entry_id: entry.id, position: position] {
            code: point.code,
            start_date: point.start,
            end_date: point.end,
            ended_with_entry: point.ended_with_entry,
        })
    }));
    out.extend((1_i32..).zip(&entry.unbilled_charges).map(|(position, charge)| {
        record!(unbilled_charges [chain_id: chain, entry_id: entry.id, position: position] {
            date: charge.date,
            amount: charge.amount,
            description: charge.description,
        })
    }));
}

fn listing(owner: Owner, entry: &Entry, changed_at: NaiveDateTime) -> Record {
    record!(subscriptions [number: entry.number.unwrap_or_default()] {
        chain_id: owner.chain,
        id: entry.id,
        version: entry.version,
        customer_id: entry.customer,
        offer: entry.offer,
        status: entry.status,
        user_status: entry.user_status,
        created_from: entry.created_from,
        payment_kind: entry.payment_method.as_ref().map(PaymentMethod::kind),
        currency: owner.currency,
        mrr: entry.mrr,
        entitled: entry.entitled,
        next_step: entry.next.step,
        next_on: entry.next.on,
        start_date: entry.start_date,
        end_date: entry.end_date,
        ended_on: entry.ended_on,
        end_reason: entry.end_reason,
        external_id: entry.details.external_id,
        created_at: owner.now,
        changed_at: changed_at,
    })
}

fn terms(chain: ChainId, entry: &Entry) -> Record {
    let (cancel, pause) = (entry.cancel.as_ref(), entry.pause.as_ref());
    record!(subscription_terms [chain_id: chain, id: entry.id] {
        lineage: entry.lineage,
        renews: entry.renews,
        replaced_by: entry.replaced_by,
        order_id: entry.order,
        name: entry.details.name,
        invoice_format: entry.details.invoice_format,
        shipping_address: entry.details.shipping_address,
        po_number: entry.details.po_number,
        phase: entry.phase,
        standing: entry.standing,
        has_served: entry.has_served,
        cancel_on: cancel.map(|cancel| cancel.on),
        cancel_credit: cancel.map(|cancel| cancel.credit),
        cancel_reason: cancel.map(|cancel| cancel.reason.clone()),
        pause_on: pause.map(|pause| pause.on),
        pause_credit: pause.map(|pause| pause.credit),
        pause_reason: pause.map(|pause| pause.reason.clone()),
        resume_on: entry.resume_on,
        paused_on: entry.paused_on,
        began_on: entry.began_on,
        trial_days: entry.trial_days,
        trial_end: entry.trial_end,
        open_term_from: entry.open_term_from,
        renewal: entry.renewal,
        reminded_trial_ending: entry.reminded.trial_ending,
        reminded_renewal_due: entry.reminded.renewal_due,
        reminded_card_expiring: entry.reminded.card_expiring,
    })
}

fn billing(chain: ChainId, entry: &Entry) -> Record {
    let (card, net_days) = match &entry.payment_method {
        Some(PaymentMethod::Card { details, .. }) => (details.as_ref(), None),
        offline => (None, offline.as_ref().map(PaymentMethod::net_days)),
    };
    let campaign = entry.campaign.as_ref();
    record!(subscription_billing [chain_id: chain, id: entry.id] {
        interval_unit: entry.interval.unit,
        interval_count: entry.interval.count,
        season_set: entry.season_set,
        billing_day: entry.billing_day,
        anchor_date: entry.anchor.map(|anchor| anchor.date),
        anchor_day: entry.anchor.map(|anchor| anchor.day_of_month),
        earlier_anchor_date: entry.earlier_anchor.map(|(anchor, _)| anchor.date),
        earlier_anchor_day: entry.earlier_anchor.map(|(anchor, _)| anchor.day_of_month),
        earlier_anchor_until: entry.earlier_anchor.map(|(_, until)| until),
        billed_until: entry.billed_until,
        tax_control: entry.tax_control,
        net_days: net_days,
        card_token: entry.card_token().map(str::to_owned),
        card_brand: card.map(|card| card.brand.clone()),
        card_last4: card.map(|card| card.last4.clone()),
        card_expires_on: card.map(|card| card.expires_on),
        campaign: campaign.map(|campaign| campaign.code.clone()),
        campaign_percent_off: campaign.map(|campaign| campaign.percent_off),
        campaign_periods_left: campaign.and_then(|campaign| campaign.periods_left),
        balance: entry.balance,
        awaited_invoice_id: entry.awaited_invoice,
    })
}
