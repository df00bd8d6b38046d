//! What the rules need to know besides the chain.

use std::sync::Arc;

use super::{
    Named,
    clock::{self, Halt},
    payments,
};
use crate::{
    app::App,
    calendar::Date,
    catalog::{Catalog, Customer, Voucher},
    error::Result,
    ids::ChainId,
    lifecycle::{Cards, Chain, Context, Fields},
    store::{
        Db, catalog, chains, customers,
        installation::{self, Installation},
        vouchers,
    },
};

#[derive(Clone)]
pub struct World {
    pub installation: Installation,
    /// The installation's date or, while the clock is halted, the last day that it ran.
    pub today: Date,
    pub halt: Option<Halt>,
    pub catalog: Arc<Catalog>,
    /// The chains' owners, and those whom a command or a waiting request names.
    pub customers: Vec<Customer>,
    pub vouchers: Vec<Voucher>,
    pub cards: Cards,
}

impl World {
    pub fn load(app: &App, db: &mut Db, chains: &[&Chain]) -> Result<Self> {
        Self::load_with(app, db, chains, &[])
    }

    /// Also with the customers and vouchers that `commands` name.
    pub fn load_with(app: &App, db: &mut Db, chains: &[&Chain], commands: &[&Fields]) -> Result<Self> {
        let installation = installation::load(db)?;
        let (today, halt) = clock::working_day(db, &installation)?;
        let owners: Vec<_> = chains.iter().flat_map(|chain| &chain.entries).map(|entry| entry.customer).collect();
        let mut customers = customers::by_ids(db, &owners)?;
        let requests = chains.iter().flat_map(|chain| &chain.requests).map(|request| &request.fields);
        let named: Vec<_> = requests.chain(commands.iter().copied()).filter_map(|it| code(it, "customer")).collect();
        customers.extend(customers::by_codes(db, &named)?.into_iter().filter(|named| !owners.contains(&named.id)));
        let mut vouchers = Vec::new();
        for code in commands.iter().filter_map(|fields| code(fields, "voucher")) {
            vouchers.extend(vouchers::by_code(db, code)?);
        }
        let cards = payments::cards(app, db, &installation)?;
        Ok(Self { installation, today, halt, catalog: catalog::load(db)?, customers, vouchers, cards })
    }

    /// A chain never goes back in time, even if the date does.
    pub fn ctx(&self, chain: &Chain) -> Context<'_> {
        Context { today: self.today.max(chain.day), ..self.ctx_for_new(&Fields::new()) }
    }

    pub fn ctx_for_new(&self, fields: &Fields) -> Context<'_> {
        let named = |code: &str| self.vouchers.iter().find(|voucher| voucher.code.eq_ignore_ascii_case(code));
        Context {
            today: self.today,
            catalog: &self.catalog,
            customers: &self.customers,
            voucher: code(fields, "voucher").and_then(named),
            cards: self.cards,
        }
    }
}

fn code<'a>(fields: &'a Fields, name: &str) -> Option<&'a str> {
    fields.get(name)?.as_str().map(str::trim)
}

/// A chain as it is stored, with all that is needed to ask the rules about it.
#[derive(Clone)]
pub struct Reading {
    pub chain: Chain,
    pub world: World,
}

impl Reading {
    pub fn ctx(&self) -> Context<'_> {
        self.world.ctx(&self.chain)
    }
}

pub fn read(app: &App, db: &mut Db, id: ChainId) -> Result<Reading> {
    read_with(app, db, id, None)
}

pub fn read_named(app: &App, db: &mut Db, id: ChainId, named: Named) -> Result<Reading> {
    read_with(app, db, id, Some(named))
}

fn read_with(app: &App, db: &mut Db, id: ChainId, named: Option<Named>) -> Result<Reading> {
    let mut chain = chains::load(db, &[id])?.remove(0);
    if let Some(named) = named {
        chains::load_also(db, &mut chain, named)?;
    }
    Ok(Reading { world: World::load(app, db, &[&chain])?, chain })
}
