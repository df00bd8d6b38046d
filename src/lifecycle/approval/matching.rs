//! Measures what an action would do, and finds the approval rules that this matches.

use crate::{
    billing::monthly,
    catalog::{ApprovalOn, ApprovalRule, Catalog},
    lifecycle::{Entry, MatchedRule, Order, Phase, Terms, problems::lines_kept},
    money::{Currency, Money, Percent},
};

/// One thing that an action does, as approval rules see it.
#[derive(Clone, Debug)]
pub struct Ask {
    pub on: ApprovalOn,
    /// A change of offer concerns both the old and the new one.
    pub offers: Vec<String>,
    pub amount: Money,
    pub mrr_change: Money,
    pub discount: Percent,
}

impl Ask {
    pub fn sum(on: ApprovalOn, entry: &Entry, amount: Money) -> Self {
        Self { on, offers: vec![entry.offer.clone()], amount, mrr_change: Money::ZERO, discount: Percent::ZERO }
    }

    /// For a cancel or a close, which loses all of the monthly revenue.
    pub fn loss(on: ApprovalOn, entry: &Entry) -> Self {
        let mrr = entry.mrr_as_if_billing();
        Self { mrr_change: -mrr, ..Self::sum(on, entry, mrr) }
    }

    /// For new terms. Each line comes with whether the request adds or changes it.
    pub fn terms(
        on: ApprovalOn,
        catalog: &Catalog,
        entry: &Entry,
        offer: &str,
        lines: &[(Terms, bool)],
        campaign: Percent,
    ) -> Self {
        let offer = catalog.offers.get(offer);
        let interval = offer.filter(|_| on == ApprovalOn::ChangeOffer).map_or(entry.interval, |offer| offer.interval);
        let after = monthly(lines.iter().map(|(terms, _)| terms.period_price()).sum(), campaign, interval);
        let mrr_change = after - entry.mrr_as_if_billing();
        let discount_of = |terms: &Terms| Some(discount(terms, offer?.price(&terms.product)?, campaign));
        let changed = lines.iter().filter(|(_, changed)| *changed).filter_map(|(terms, _)| discount_of(terms));
        let mut ask =
            Self { mrr_change, discount: changed.max().unwrap_or_default(), ..Self::sum(on, entry, mrr_change.abs()) };
        ask.offers.extend(offer.map(|offer| offer.code.clone()));
        ask
    }

    /// Whether `amount` is money that moves once, and not monthly revenue.
    pub fn is_a_sum(&self) -> bool {
        self.on >= ApprovalOn::GrantCredit
    }

    fn meets(&self, rule: &ApprovalRule, currency: Currency) -> bool {
        rule.on == self.on
            && (rule.offers.is_empty() || self.offers.iter().any(|offer| rule.offers.contains(offer)))
            && rule.currency.is_none_or(|wanted| wanted == currency)
            && rule.min_amount.is_none_or(|minimum| minimum.is_reached_by(self.amount, currency))
            && rule.min_discount_percent.is_none_or(|minimum| self.discount >= minimum)
    }

    fn why(&self, rule: &ApprovalRule, catalog: &Catalog, currency: Currency) -> String {
        let mut reasons = Vec::new();
        if let Some(minimum) = rule.min_amount {
            let what = if self.is_a_sum() { "the amount is" } else { "MRR changes by" };
            reasons.push(format!(
                "{what} {}, at or above {}",
                currency.show(self.amount),
                minimum.plain(Some(currency))
            ));
        }
        if let Some(minimum) = rule.min_discount_percent {
            reasons.push(format!("it gives {}% off, at or above {minimum}%", self.discount));
        }
        if let Some(offer) = self.offers.iter().find(|offer| rule.offers.contains(offer)) {
            reasons.push(format!("it concerns {}", catalog.offer_name(offer)));
        }
        reasons.extend(rule.currency.filter(|_| reasons.is_empty()).map(|currency| format!("it is in {currency}")));
        if reasons.is_empty() {
            return "It covers every request of this kind.".to_owned();
        }
        format!("Matched because {}.", reasons.join(", and "))
    }
}

impl Entry {
    pub fn mrr_as_if_billing(&self) -> Money {
        monthly(self.period_price(), self.discount(), self.interval)
    }
}

/// How far a line is below the offer's price, at its cheapest. Rounded down, so that a minimum is met only in full.
fn discount(terms: &Terms, list_price: Money, campaign: Percent) -> Percent {
    let (whole, list) = (i128::from(Percent::WHOLE), i128::from(list_price.0) * i128::from(terms.quantity));
    let regular = i128::from(terms.period_price().0) * i128::from(campaign.remainder());
    let lowest = terms.schedule.iter().map(|fixed| i128::from(fixed.amount.0) * whole).fold(regular, i128::min);
    Percent((list * whole - lowest).max(0).checked_div(list).unwrap_or(0) as i32)
}

/// What applying the entry's open order would do.
pub fn order_ask(catalog: &Catalog, entry: &Entry, order: &Order) -> Ask {
    let on = if entry.phase == Phase::Draft { ApprovalOn::New } else { ApprovalOn::Amendment };
    let campaign = order.changes.campaign.as_ref();
    let kept = lines_kept(entry, order).map(|(terms, changed)| (terms, changed || campaign.is_some()));
    let lines: Vec<_> = kept.chain(entry.draft_lines().map(|line| (line.terms.clone(), true))).collect();
    Ask::terms(
        on,
        catalog,
        entry,
        &entry.offer,
        &lines,
        campaign.map_or(entry.discount(), |campaign| campaign.percent_off),
    )
}

/// The rules that match, and the steps that they call for.
pub struct Match {
    /// The first thing that matched.
    pub ask: Ask,
    pub rules: Vec<MatchedRule>,
    /// `None` stands for any approver.
    pub groups: Vec<Option<String>>,
}

impl Match {
    pub fn of(catalog: &Catalog, currency: Currency, asks: &[Ask]) -> Option<Self> {
        let in_force = || catalog.approval_rules.values().filter(|rule| !rule.retired);
        let first = asks.iter().find(|ask| in_force().any(|rule| ask.meets(rule, currency)))?;
        let ask = Ask { mrr_change: asks.iter().map(|ask| ask.mrr_change).sum(), ..first.clone() };
        let mut matched = Self { ask, rules: Vec::new(), groups: Vec::new() };
        for rule in in_force() {
            let Some(ask) = asks.iter().find(|ask| ask.meets(rule, currency)) else { continue };
            let why = ask.why(rule, catalog, currency);
            matched.rules.push(MatchedRule { code: rule.code.clone(), name: rule.name.clone(), why });
            for group in rule.steps.iter().cloned().map(Some) {
                if !matched.groups.contains(&group) {
                    matched.groups.push(group);
                }
            }
        }
        if matched.groups.is_empty() {
            matched.groups.push(None);
        }
        Some(matched)
    }

    /// For an order that is submitted though no rule asks for it.
    pub fn any_approver(ask: Ask) -> Self {
        Self { ask, rules: Vec::new(), groups: vec![None] }
    }
}
