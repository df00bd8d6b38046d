//! Stands in for the store and the gateway: it keeps a chain's whole past, and gives the rules only what is in play.

use std::collections::{BTreeMap, VecDeque};

use tenure::{
    billing::{Decline, Invoice, Posting},
    ids::{InvoiceId, PaymentId},
    lifecycle::{Call, Chain, ChargeResult, Context, News, Outcome, Target, advance, hear},
};

use super::days::BilledDays;

#[derive(Clone)]
pub struct Book {
    pub chain: Chain,
    pub postings: Vec<Posting>,
    pub days: BilledDays,
    pub calls: VecDeque<Call>,
    /// What each card answers, if it does not succeed.
    pub cards: BTreeMap<&'static str, &'static str>,
    /// What the gateway really took from cards, less what it sent back.
    pub taken: i64,
    pub awaiting_authentication: Vec<(PaymentId, String, i64, bool)>,
}

fn merge<T: Clone, K: Ord>(whole: &mut Vec<T>, part: &[T], key: fn(&T) -> K) {
    for member in part {
        match whole.binary_search_by_key(&key(member), key) {
            Ok(at) => whole[at].clone_from(member),
            Err(at) => whole.insert(at, member.clone()),
        }
    }
}

impl Book {
    pub fn new(chain: Chain, cards: BTreeMap<&'static str, &'static str>) -> Self {
        let days = BilledDays::default();
        Self { chain, postings: vec![], days, calls: VecDeque::new(), cards, taken: 0, awaiting_authentication: vec![] }
    }

    pub fn load(&self, also: impl Fn(&Invoice) -> bool, target: Option<Target>) -> Chain {
        let Chain { entries, orders, requests, invoices, .. } = &self.chain;
        let requests: Vec<_> = requests
            .iter()
            .filter(|request| request.is_waiting() || target == Some(Target::Request(request.id)))
            .cloned()
            .collect();
        let is_named = |id: InvoiceId| {
            target == Some(Target::Invoice(id)) || requests.iter().any(|request| request.invoice == Some(id))
        };
        let is_loaded =
            |invoice: &&Invoice| invoice.is_in_play(self.chain.day) || is_named(invoice.id) || also(invoice);
        Chain {
            entries: entries.clone(),
            orders: orders.iter().filter(|order| order.is_open() || order.is_scheduled()).cloned().collect(),
            invoices: invoices.iter().filter(is_loaded).cloned().collect(),
            requests,
            ..self.chain
        }
    }

    pub fn save(&mut self, outcome: &Outcome) -> Result<(), String> {
        let (chain, last_invoice) = (&outcome.chain, self.chain.counters.invoice);
        self.days.note_free_days(&self.chain, outcome);
        (self.chain.day, self.chain.due_on, self.chain.counters) = (chain.day, chain.due_on, chain.counters);
        self.chain.entries.clone_from(&chain.entries);
        merge(&mut self.chain.orders, &chain.orders, |order| order.id);
        merge(&mut self.chain.requests, &chain.requests, |request| request.id);
        for invoice in &chain.invoices {
            let Some(before) = self.chain.invoice(invoice.id) else { continue };
            let issued =
                |invoice: &Invoice| invoice.items.iter().map(|item| (item.days, item.amount)).collect::<Vec<_>>();
            if issued(before) != issued(invoice) || before.total() != invoice.total() {
                return Err(format!("invoice {} changed after it was issued", invoice.id.0));
            }
        }
        merge(&mut self.chain.invoices, &chain.invoices, |invoice| invoice.id);
        self.postings.extend_from_slice(&outcome.effects.postings);
        self.calls.extend(outcome.effects.calls.iter().cloned());
        let mut issued = chain.invoices.iter().filter(|invoice| invoice.id.0 > last_invoice);
        issued.try_for_each(|invoice| self.days.take_in(&self.chain, invoice))
    }

    /// With `whole`, the rules see all of the past, which must make no difference.
    pub fn run_clock(&mut self, ctx: Context, whole: bool, seen: &mut impl FnMut(&Outcome)) -> Result<(), String> {
        loop {
            let outcome = advance(self.load(|_| whole, None), ctx);
            self.save(&outcome)?;
            seen(&outcome);
            self.answer_calls(ctx, seen)?;
            if self.chain.due_on.is_none_or(|day| day > ctx.today) {
                return Ok(());
            }
        }
    }

    pub fn answer_calls(&mut self, ctx: Context, seen: &mut impl FnMut(&Outcome)) -> Result<(), String> {
        while let Some(call) = self.calls.pop_front() {
            if let Some(news) = self.answer(call) {
                self.tell(ctx, &news, seen)?;
            }
        }
        Ok(())
    }

    pub fn tell(&mut self, ctx: Context, news: &News, seen: &mut impl FnMut(&Outcome)) -> Result<(), String> {
        let is_about = |invoice: &Invoice| match news {
            News::Charged { attempt, .. }
            | News::Captured { attempt, .. }
            | News::Disputed { attempt, .. }
            | News::DisputeWon { attempt } => invoice.payments.iter().any(|payment| payment.attempt == *attempt),
            News::Refunded { adjustment, .. } => invoice.adjustments.iter().any(|doc| doc.id == *adjustment),
            _ => false,
        };
        let outcome = hear(self.load(is_about, None), ctx, news);
        seen(&outcome);
        self.save(&outcome)?;
        if outcome.chain.is_held() {
            return Ok(());
        }
        let again = hear(self.load(is_about, None), ctx, news);
        if again.effects.events.is_empty() || self.chain.day < ctx.today {
            Ok(())
        } else {
            Err(format!("{news:?} counted twice"))
        }
    }

    fn answer(&mut self, call: Call) -> Option<News> {
        let card = |token: &str| self.cards.get(token).copied().unwrap_or("succeeded");
        Some(match call {
            Call::Charge { attempt, token, amount, capture_later, .. } => {
                let result = match card(&token) {
                    "succeeded" => ChargeResult::Succeeded,
                    "capture_fails" if capture_later => ChargeResult::Succeeded,
                    "fraud" => ChargeResult::Failed(Decline::Fraud),
                    "requires_action" => ChargeResult::RequiresAction,
                    _ => ChargeResult::Failed(Decline::Declined),
                };
                match result {
                    ChargeResult::Succeeded if !capture_later => self.taken += amount.0,
                    ChargeResult::RequiresAction => {
                        self.awaiting_authentication.push((attempt, token, amount.0, capture_later))
                    }
                    _ => {}
                }
                News::Charged { attempt, result, reference: None, card: None }
            }
            Call::Capture { attempt, token, amount, .. } => {
                let succeeded = card(&token) != "capture_fails";
                self.taken += if succeeded { amount.0 } else { 0 };
                News::Captured { attempt, succeeded }
            }
            Call::Refund { adjustment, amount, .. } => {
                self.taken -= amount.0;
                News::Refunded { adjustment, succeeded: true }
            }
            Call::Abandon { attempt, .. } => {
                self.awaiting_authentication.retain(|waiting| waiting.0 != attempt);
                return None;
            }
        })
    }
}
