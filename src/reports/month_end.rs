//! The accountant's month end: every posting of a month, under each account that it moved.

use std::collections::BTreeMap;

use serde::Serialize;
use utoipa::ToSchema;

use super::{Amount, Scope};
use crate::{
    billing::PostingKind::{self, *},
    calendar::Month,
    error::Result,
    money::{Money, Percent},
    store::{
        Db,
        ledger::{self, Heading, Sums},
    },
    words::words,
};

words! {
    Account {
        /// What customers owe.
        Receivables,
        /// What is owed to customers.
        CreditBalances,
        /// Money in and out.
        Cash,
        /// Invoices and credit notes before tax, by rate.
        Sales,
        /// By rate.
        Tax,
    }
}

pub const OPENING: &str = "opening";
pub const CLOSING: &str = "closing";
pub const TOTAL: &str = "total";

impl Account {
    /// The lines that it always has, in order. Any other kind that moves it follows them.
    fn usual_lines(self) -> &'static [PostingKind] {
        match self {
            Self::Receivables => {
                &[Invoiced, OpeningDebt, Collected, PaymentReversed, BalanceApplied, Voided, VoidReturned, WrittenOff]
            }
            Self::CreditBalances => &[
                Credited,
                Granted,
                Collected,
                VoidReturned,
                BalanceApplied,
                Revoked,
                CreditLapsed,
                Refunded,
                RefundFailed,
                ChargedBack,
                DisputeWon,
            ],
            Self::Cash => &[Collected, PaymentReversed, Refunded, RefundFailed, ChargedBack, DisputeWon],
            Self::Sales => &[Invoiced, Credited],
            Self::Tax => &[Invoiced, Credited, Voided, Refunded, RefundFailed],
        }
    }

    pub fn carries_over(self) -> bool {
        matches!(self, Self::Receivables | Self::CreditBalances)
    }

    fn change(self, kind: PostingKind, sums: Sums) -> Money {
        match (self, kind) {
            (Self::Receivables, _) => sums.receivable,
            (Self::CreditBalances, _) => sums.balance,
            (Self::Tax, _) => sums.tax,
            (Self::Sales, Invoiced) => sums.amount - sums.tax,
            (Self::Sales, Credited) => -sums.amount - sums.tax,
            (Self::Sales, _) => Money::ZERO,
            (Self::Cash, _) => sums.amount.times(cash_sign(kind)),
        }
    }
}

pub(super) fn cash_sign(kind: PostingKind) -> i64 {
    match kind {
        Collected | RefundFailed | DisputeWon => 1,
        PaymentReversed | Refunded | ChargedBack => -1,
        _ => 0,
    }
}

#[derive(Serialize, ToSchema)]
pub struct MonthEnd {
    #[schema(value_type = String, example = "2027-01")]
    pub month: Month,
    pub currency: &'static str,
    /// The month is over and all of its due work is done. From then on its figures never change.
    pub closed: bool,
    pub opening_receivables: Amount,
    /// This and the next five are sizes, with tax. `lines` has the signed figures that reconcile.
    pub invoiced: Amount,
    pub credited: Amount,
    pub collected: Amount,
    pub refunded: Amount,
    pub charged_back: Amount,
    pub written_off: Amount,
    pub closing_receivables: Amount,
    /// Held at the end of the month.
    pub credit_balances: Amount,
    pub lines: Vec<MonthEndLine>,
}

#[derive(Serialize, ToSchema)]
pub struct MonthEndLine {
    pub account: Account,
    /// For `sales` and `tax`.
    #[schema(value_type = Option<String>)]
    #[serde(serialize_with = "as_text")]
    pub tax_rate: Option<Percent>,
    /// `opening`, a kind of posting, and then `closing` or `total`, which is the sum of those before it.
    pub line: &'static str,
    pub amount: Amount,
}

fn as_text<S: serde::Serializer>(rate: &Option<Percent>, serializer: S) -> Result<S::Ok, S::Error> {
    rate.map(|rate| rate.to_string()).serialize(serializer)
}

type Postings = [(Heading, Sums)];

pub fn rows(db: &mut Db, scope: &Scope) -> Result<Vec<MonthEnd>> {
    let (all, open_from) = (ledger::sums(db, scope.currency, scope.to)?, ledger::open_from(db)?);
    let row = |month: Month| {
        let so_far = &all[..all.partition_point(|(heading, _)| heading.month <= month)];
        let (earlier, own) = so_far.split_at(so_far.partition_point(|(heading, _)| heading.month < month));
        let size = |kind| {
            scope.amount(own.iter().filter(|(heading, _)| heading.kind == kind).map(|(_, sums)| sums.amount).sum())
        };
        MonthEnd {
            month,
            currency: scope.currency.code(),
            closed: Some(month) < open_from,
            opening_receivables: scope.amount(total(Account::Receivables, earlier)),
            invoiced: size(Invoiced),
            credited: size(Credited),
            collected: size(Collected),
            refunded: size(Refunded),
            charged_back: size(ChargedBack),
            written_off: size(WrittenOff),
            closing_receivables: scope.amount(total(Account::Receivables, so_far)),
            credit_balances: scope.amount(total(Account::CreditBalances, so_far)),
            lines: Account::ALL.iter().flat_map(|&account| lines(scope, account, earlier, own)).collect(),
        }
    };
    Ok(scope.past_months().map(row).collect())
}

fn total(account: Account, postings: &Postings) -> Money {
    postings.iter().map(|&(heading, sums)| account.change(heading.kind, sums)).sum()
}

fn lines(scope: &Scope, account: Account, earlier: &Postings, own: &Postings) -> Vec<MonthEndLine> {
    let is_by_rate = matches!(account, Account::Sales | Account::Tax);
    let mut by_rate: BTreeMap<Option<Percent>, BTreeMap<PostingKind, Money>> = BTreeMap::new();
    by_rate.extend((!is_by_rate).then(|| (None, BTreeMap::new())));
    for &(Heading { kind, tax_rate, .. }, sums) in own {
        let change = account.change(kind, sums);
        if !change.is_zero() {
            *by_rate.entry(is_by_rate.then_some(tax_rate)).or_default().entry(kind).or_default() += change;
        }
    }
    let mut lines = Vec::new();
    for (tax_rate, mut changes) in by_rate {
        let mut named = Vec::from_iter(account.carries_over().then(|| (OPENING, total(account, earlier))));
        named
            .extend(account.usual_lines().iter().map(|kind| (kind.as_str(), changes.remove(kind).unwrap_or_default())));
        named.extend(changes.into_iter().filter(|(_, sum)| !sum.is_zero()).map(|(kind, sum)| (kind.as_str(), sum)));
        named.push((if account.carries_over() { CLOSING } else { TOTAL }, named.iter().map(|(_, sum)| *sum).sum()));
        let line = |(line, sum)| MonthEndLine { account, tax_rate, line, amount: scope.amount(sum) };
        lines.extend(named.into_iter().map(line));
    }
    lines
}
