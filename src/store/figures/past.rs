//! The part of a chain's past that its figures follow from.

use std::collections::HashMap;

use crate::{
    billing::InvoiceStatus,
    calendar::Date,
    error::Result,
    ids::{ChainId, EntryId, InvoiceId},
    lifecycle::{EventKind, Standing, Status},
    money::{Currency, Money},
    store::{
        Db,
        rows::Sql,
        schema::{events, invoices, subscription_states as states, subscriptions},
    },
};

pub struct Past {
    pub currency: Currency,
    /// In order.
    pub states: Vec<State>,
    pub debts: Vec<Debt>,
}

pub struct State {
    pub entry: EntryId,
    pub date: Date,
    pub status: Status,
    pub standing: Standing,
    pub entitled: bool,
    pub mrr: Money,
    pub offer: String,
    pub cause: EventKind,
    pub reason: Option<String>,
}

/// An invoice that fell overdue while its subscription was under way.
pub struct Debt {
    id: InvoiceId,
    pub offer: String,
    pub overdue_from: Date,
    pub status: InvoiceStatus,
    pub paid: Money,
    pub unpaid: Money,
    /// Those that brought money since it fell overdue.
    pub payments: Vec<(Date, Money)>,
}

pub fn load(db: &mut Db, chains: &[ChainId]) -> Result<HashMap<ChainId, Past>> {
    let mut pasts = HashMap::new();
    let sql = Sql::new(
        "SELECT t.chain_id, s.currency, t.entry_id, t.date, t.status, t.standing, t.entitled, t.mrr, s.offer, \
         e.kind, COALESCE(e.reason, s.end_reason) AS reason FROM subscription_states t CROSS JOIN events e \
         CROSS JOIN subscriptions s WHERE e.chain_id = t.chain_id AND e.sequence = t.sequence \
         AND s.chain_id = t.chain_id AND s.id = t.entry_id AND",
    );
    let sql = sql.among("t.chain_id", chains.iter().map(|id| id.0)).push("ORDER BY t.chain_id, t.sequence");
    sql.each(db, &mut |row| {
        let (chain, currency) = (row.get(states::chain_id)?, row.get(subscriptions::currency)?);
        pasts.entry(chain).or_insert(Past { currency, states: Vec::new(), debts: Vec::new() }).states.push(State {
            entry: row.get(states::entry_id)?,
            date: row.get(states::date)?,
            status: row.get(states::status)?,
            standing: row.get(states::standing)?,
            entitled: row.get(states::entitled)?,
            mrr: row.get(states::mrr)?,
            offer: row.get(subscriptions::offer)?,
            cause: row.get(events::kind)?,
            reason: row.named("reason")?,
        });
        Ok(())
    })?;
    add_debts(db, chains, &mut pasts)?;
    Ok(pasts)
}

fn add_debts(db: &mut Db, chains: &[ChainId], pasts: &mut HashMap<ChainId, Past>) -> Result<()> {
    let sql = Sql::new(
        "SELECT i.chain_id, i.id, s.offer, i.overdue_from, i.status, i.paid, \
         i.subtotal + i.tax - i.credit_applied - i.paid AS unpaid, p.date AS paid_on, p.amount \
         FROM invoices i CROSS JOIN subscriptions s LEFT JOIN payments p ON p.chain_id = i.chain_id \
         AND p.invoice_id = i.id AND p.date >= i.overdue_from \
         AND p.status IN ('authorized', 'captured', 'recorded', 'charged_back') \
         WHERE s.chain_id = i.chain_id AND s.id = i.entry_id AND i.overdue_from IS NOT NULL AND",
    );
    let sql = sql.among("i.chain_id", chains.iter().map(|id| id.0)).push("ORDER BY i.chain_id, i.id, p.id");
    sql.each(db, &mut |row| {
        let Some(Past { debts, .. }) = pasts.get_mut(&row.get(invoices::chain_id)?) else { return Ok(()) };
        let id = row.get(invoices::id)?;
        let mut debt = match debts.pop_if(|debt| debt.id == id) {
            Some(debt) => debt,
            None => Debt {
                id,
                offer: row.get(subscriptions::offer)?,
                overdue_from: row.named("overdue_from")?,
                status: row.get(invoices::status)?,
                paid: row.get(invoices::paid)?,
                unpaid: row.named("unpaid")?,
                payments: Vec::new(),
            },
        };
        debt.payments.extend(row.named::<Option<Date>>("paid_on")?.zip(row.named::<Option<Money>>("amount")?));
        debts.push(debt);
        Ok(())
    })
}
