//! Card tokens from a second file, given with an import or after it.

use std::path::Path;

use super::{
    Options,
    cells::key,
    customers::code_from,
    run::check_clock,
    spool::{Filling, Spool, fingerprint},
    table::{self, Line},
};
use crate::{
    app::App,
    catalog::{Customer, code_key},
    error::{Error, Result},
    ids::{ChainId, UserId},
    lifecycle::{self, Chain, PaymentKind, Phase, card_token},
    limits,
    refusal::Refusal,
    service::{self, Change, World},
    store::{audit, chains, imports::made},
    text,
};

const CHAINS_AT_ONCE: i64 = 250;

/// The names of each column, the best first.
const COLUMNS: [&str; 5] = [
    "externalid subscriptionid subscriptionsid uuid",
    "customer oldcustomerid customeridold customerid customersid accountcode",
    "customeremail email billingemail",
    "token cardtoken paymenttoken paymentmethodid sourceidnew newsourceid paymentmethod sourceid cardid",
    "gatewaycustomer gatewaycustomerid stripecustomerid newcustomerid customeridnew",
];
const SUBSCRIPTION: usize = 0;
const CUSTOMER: usize = 1;
const EMAIL: usize = 2;
const TOKEN: usize = 3;
const GATEWAY_CUSTOMER: usize = 4;

/// Each row is whose it is, and the token.
pub struct Tokens(Spool);

fn columns(header: &[String]) -> [Option<usize>; 5] {
    COLUMNS.map(|names| names.split(' ').find_map(|name| header.iter().position(|cell| key(cell) == name)))
}

fn whose(kind: usize, name: &str) -> String {
    let name = match kind {
        CUSTOMER => code_key(name).unwrap_or_else(|| code_from(name)),
        EMAIL => name.to_lowercase(),
        _ => name.to_owned(),
    };
    format!("{kind}{name}")
}

impl Tokens {
    pub fn open(path: &Path) -> Result<Self> {
        let (mut layout, mut filling) = (None, Filling::new()?);
        let recognise = |row: &[String]| columns(row).iter().flatten().count();
        let read = table::read(path, &Options::default(), &recognise, &mut |line| {
            let Some(layout) = layout else {
                layout = Some(check_columns(columns(&line.cells))?);
                return Ok(());
            };
            let cell = |kind: usize| line.cells.get(layout[kind]?).filter(|cell| !cell.is_empty());
            let token = match (cell(GATEWAY_CUSTOMER), cell(TOKEN)) {
                (_, Some(token)) if card_token(Some(token.clone())).is_err() => {
                    return Err(Refusal::unfit(format!("Line {} has a card number, not a token.", line.number)).into());
                }
                (Some(customer), Some(token)) => format!("{customer}/{token}"),
                (Some(token), None) | (None, Some(token)) => token.clone(),
                (None, None) => return Ok(()),
            };
            let token = text::line("", &token, limits::NAME);
            let token = token.map_err(|why| Refusal::unfit(format!("Line {}: {why}", line.number)))?;
            // A token for one subscription is not for the customer's others.
            let whose = [SUBSCRIPTION, CUSTOMER, EMAIL].into_iter().find_map(|kind| Some(whose(kind, cell(kind)?)));
            let Some(whose) = whose else { return Ok(()) };
            let key = Some(fingerprint(&whose));
            filling.push(Line { number: line.number, cells: vec![whose, token] }, key)
        });
        match read {
            Ok(_) if layout.is_some() => Ok(Self(filling.finish()?)),
            Ok(_) => Err(Refusal::invalid("tokens", "The file of tokens is empty.").into()),
            Err(Error::Refused(why)) => Err(Refusal::invalid("tokens", format!("In the file of tokens: {why}")).into()),
            Err(error) => Err(error),
        }
    }

    /// Where the file has two different tokens for someone, it is not known which card to charge, so neither is.
    pub(super) fn find(&mut self, external_id: Option<&str>, customer: &Customer) -> Result<Option<String>> {
        let names = [external_id, Some(&customer.code), customer.email.as_deref()];
        for whose in [SUBSCRIPTION, CUSTOMER, EMAIL].into_iter().filter_map(|kind| Some(whose(kind, names[kind]?))) {
            let found = self.0.find(fingerprint(&whose), 100)?.into_iter();
            let mut tokens = found.filter(|line| line.cells[0] == whose).filter_map(|mut line| line.cells.pop());
            if let Some(first) = tokens.next() {
                return Ok(tokens.all(|other| other == first).then_some(first));
            }
        }
        Ok(None)
    }

    /// Gives cards to those of one import, or of all, that came without. Says to how many.
    pub fn give_out(&mut self, app: &App, import: Option<i64>, by: Option<UserId>) -> Result<usize> {
        let (mut after, mut given) = (Some(ChainId(0)), 0);
        while let Some(last) = after {
            after = app.store.write(|db| {
                check_clock(db)?;
                let ids = made::taking_tokens(db, import, last, CHAINS_AT_ONCE)?;
                chains::lock(db, &ids)?;
                let mut loaded = chains::load(db, &ids)?;
                loaded.retain(is_as_imported);
                let (world, mut changes) = (World::load(app, db, &loaded.iter().collect::<Vec<_>>())?, Vec::new());
                for chain in loaded {
                    let ctx = world.ctx(&chain);
                    let customer = ctx.customer(chain.current().customer);
                    let Some(token) = self.find(chain.entries[0].details.external_id.as_deref(), customer)? else {
                        continue;
                    };
                    let outcome = lifecycle::adopt_card(chain.clone(), ctx, by, &token);
                    made::note_token(db, chain.id.unwrap_or_default(), outcome.effects.events.len() as i32)?;
                    changes.push(Change { before: Some(chain), outcome });
                }
                given += changes.len();
                service::save(app, db, &mut changes).map(|()| ids.last().copied())
            })?;
        }
        let subject = import.map_or("All imports".to_owned(), |id| format!("Import {id}"));
        app.store.write(|db| audit::record(db, by, "import.tokens_loaded", &subject, &format!("{given} cards")))?;
        Ok(given)
    }
}

/// Nobody has since given it another owner or another way to pay.
fn is_as_imported(chain: &Chain) -> bool {
    use lifecycle::Origin::{PaymentMethodChange, SubscriptionChange};
    let entry = chain.current();
    entry.payment_method.as_ref().is_some_and(|method| method.kind() == PaymentKind::Invoice)
        && !matches!(entry.phase, Phase::Canceled | Phase::Closed)
        && !chain.entries.iter().any(|entry| matches!(entry.created_from, PaymentMethodChange | SubscriptionChange))
}

fn check_columns(columns: [Option<usize>; 5]) -> Result<[Option<usize>; 5]> {
    if columns[..TOKEN].iter().all(Option::is_none) || columns[TOKEN..].iter().all(Option::is_none) {
        let detail = "It needs a column named token, and one named external_id, customer or customer_email.";
        return Err(Refusal::unfit(detail).into());
    }
    Ok(columns)
}
