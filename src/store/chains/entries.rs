//! Reads subscriptions, with their lines, access points and unbilled charges.

use super::pick::{Loaded, Parent, Pick};
use crate::{
    calendar::{Anchor, Date, Interval},
    error::Result,
    ids::LineId,
    lifecycle::{
        AccessPoint, AttachedCampaign, CardDetails, Credit, Details, Entry, FixedAmount, Line, Next, PaymentKind,
        PaymentMethod, Reminded, Scheduled, Terms, UnbilledCharge,
    },
    store::{
        Db,
        rows::Row,
        schema::{
            access_points, fixed_amounts, lines, subscription_billing as billing, subscription_terms as terms,
            subscriptions, unbilled_charges,
        },
    },
};

const ENTRIES: Parent = Parent {
    from: "subscriptions p JOIN subscription_terms USING (chain_id, id) JOIN subscription_billing USING (chain_id, id)",
    link: "entry_id",
    listed: "TRUE",
    in_play_index: None,
};

pub fn load(db: &mut Db, pick: Pick) -> Result<Loaded<Entry>> {
    let mut loaded = pick.parents(db, &ENTRIES, entry)?;
    pick.children(db, &ENTRIES, &mut loaded, ("lines", "position"), add_line)?;
    pick.children(db, &ENTRIES, &mut loaded, ("fixed_amounts", "start_date"), add_fixed_amount)?;
    pick.children(db, &ENTRIES, &mut loaded, ("access_points", "position"), add_access_point)?;
    pick.children(db, &ENTRIES, &mut loaded, ("unbilled_charges", "position"), add_unbilled_charge)?;
    Ok(loaded)
}

fn entry(row: &Row) -> Result<Entry> {
    Ok(Entry {
        number: Some(row.get(subscriptions::number)?),
        id: row.get(subscriptions::id)?,
        version: row.get(subscriptions::version)?,
        customer: row.get(subscriptions::customer_id)?,
        offer: row.get(subscriptions::offer)?,
        status: row.get(subscriptions::status)?,
        user_status: row.get(subscriptions::user_status)?,
        created_from: row.get(subscriptions::created_from)?,
        mrr: row.get(subscriptions::mrr)?,
        entitled: row.get(subscriptions::entitled)?,
        next: Next { step: row.get(subscriptions::next_step)?, on: row.get(subscriptions::next_on)? },
        start_date: row.get(subscriptions::start_date)?,
        end_date: row.get(subscriptions::end_date)?,
        ended_on: row.get(subscriptions::ended_on)?,
        end_reason: row.get(subscriptions::end_reason)?,
        lineage: row.get(terms::lineage)?,
        renews: row.get(terms::renews)?,
        replaced_by: row.get(terms::replaced_by)?,
        order: row.get(terms::order_id)?,
        details: details(row)?,
        phase: row.get(terms::phase)?,
        standing: row.get(terms::standing)?,
        has_served: row.get(terms::has_served)?,
        cancel: scheduled(row.get(terms::cancel_on)?, row.get(terms::cancel_credit)?, row.get(terms::cancel_reason)?),
        pause: scheduled(row.get(terms::pause_on)?, row.get(terms::pause_credit)?, row.get(terms::pause_reason)?),
        resume_on: row.get(terms::resume_on)?,
        paused_on: row.get(terms::paused_on)?,
        began_on: row.get(terms::began_on)?,
        trial_days: row.get(terms::trial_days)?,
        trial_end: row.get(terms::trial_end)?,
        open_term_from: row.get(terms::open_term_from)?,
        renewal: row.get(terms::renewal)?,
        reminded: Reminded {
            trial_ending: row.get(terms::reminded_trial_ending)?,
            renewal_due: row.get(terms::reminded_renewal_due)?,
            card_expiring: row.get(terms::reminded_card_expiring)?,
        },
        interval: Interval { unit: row.get(billing::interval_unit)?, count: row.get(billing::interval_count)? },
        season_set: row.get(billing::season_set)?,
        billing_day: row.get(billing::billing_day)?,
        anchor: anchor(row.get(billing::anchor_date)?, row.get(billing::anchor_day)?),
        earlier_anchor: anchor(row.get(billing::earlier_anchor_date)?, row.get(billing::earlier_anchor_day)?)
            .zip(row.get(billing::earlier_anchor_until)?),
        billed_until: row.get(billing::billed_until)?,
        tax_control: row.get(billing::tax_control)?,
        payment_method: payment_method(row)?,
        campaign: campaign(row)?,
        balance: row.get(billing::balance)?,
        awaited_invoice: row.get(billing::awaited_invoice_id)?,
        lines: Vec::new(),
        access_points: Vec::new(),
        unbilled_charges: Vec::new(),
    })
}

fn details(row: &Row) -> Result<Details> {
    Ok(Details {
        external_id: row.get(subscriptions::external_id)?,
        name: row.get(terms::name)?,
        invoice_format: row.get(terms::invoice_format)?,
        shipping_address: row.get(terms::shipping_address)?,
        po_number: row.get(terms::po_number)?,
    })
}

fn scheduled(on: Option<Date>, credit: Option<Credit>, reason: Option<String>) -> Option<Scheduled> {
    Some(Scheduled { on: on?, credit: credit?, reason: reason? })
}

fn anchor(date: Option<Date>, day_of_month: Option<u32>) -> Option<Anchor> {
    Some(Anchor { date: date?, day_of_month: day_of_month? })
}

fn payment_method(row: &Row) -> Result<Option<PaymentMethod>> {
    let Some(kind) = row.get(subscriptions::payment_kind)? else { return Ok(None) };
    Ok(Some(match kind {
        PaymentKind::Card => PaymentMethod::Card { token: row.named("card_token")?, details: card_details(row)? },
        PaymentKind::Transfer => PaymentMethod::Transfer { net_days: row.named("net_days")? },
        PaymentKind::Invoice => PaymentMethod::Invoice { net_days: row.named("net_days")? },
    }))
}

fn card_details(row: &Row) -> Result<Option<CardDetails>> {
    let Some(brand) = row.get(billing::card_brand)? else { return Ok(None) };
    Ok(Some(CardDetails { brand, last4: row.named("card_last4")?, expires_on: row.named("card_expires_on")? }))
}

fn campaign(row: &Row) -> Result<Option<AttachedCampaign>> {
    let Some(code) = row.get(billing::campaign)? else { return Ok(None) };
    let percent_off = row.named("campaign_percent_off")?;
    Ok(Some(AttachedCampaign { code, percent_off, periods_left: row.get(billing::campaign_periods_left)? }))
}

fn add_line(entry: &mut Entry, row: &Row) -> Result<()> {
    entry.lines.push(Line {
        id: row.get(lines::id)?,
        key: row.get(lines::line_key)?,
        state: row.get(lines::state)?,
        terms: Terms {
            product: row.get(lines::product)?,
            quantity: row.get(lines::quantity)?,
            unit_price: row.get(lines::unit_price)?,
            attributes: row.json(lines::attributes)?,
            end_date: row.get(lines::end_date)?,
            schedule: Vec::new(),
        },
        ended_with_entry: row.get(lines::ended_with_entry)?,
    });
    Ok(())
}

fn add_fixed_amount(entry: &mut Entry, row: &Row) -> Result<()> {
    let id: LineId = row.get(fixed_amounts::line_id)?;
    if let Some(line) = entry.lines.iter_mut().find(|line| line.id == id) {
        let (start, amount) = (row.get(fixed_amounts::start_date)?, row.get(fixed_amounts::amount)?);
        line.terms.schedule.push(FixedAmount { start, amount });
    }
    Ok(())
}

fn add_access_point(entry: &mut Entry, row: &Row) -> Result<()> {
    entry.access_points.push(AccessPoint {
        code: row.get(access_points::code)?,
        start: row.get(access_points::start_date)?,
        end: row.get(access_points::end_date)?,
        ended_with_entry: row.get(access_points::ended_with_entry)?,
    });
    Ok(())
}

fn add_unbilled_charge(entry: &mut Entry, row: &Row) -> Result<()> {
    entry.unbilled_charges.push(UnbilledCharge {
        date: row.get(unbilled_charges::date)?,
        amount: row.get(unbilled_charges::amount)?,
        description: row.get(unbilled_charges::description)?,
    });
    Ok(())
}
