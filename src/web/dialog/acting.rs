//! An action on a subscription, a line or an invoice.

use super::{
    Behind, Frame, Proposal, decode,
    forms::{self, Scene},
};
use crate::{
    error::Result,
    ids::ChainId,
    lifecycle::{self, Action, Command, Entry, Line, Scope, Subject, Target},
    refusal::{Refusal, Ruling},
    service::{self, Named, Reading, Task},
    store::{Db, addresses},
    text::excerpt,
    web::{Form, Visit, subscription::number},
    wording::{action_name, action_purpose},
};

/// What an address names.
pub struct Aim {
    pub number: String,
    pub action: Action,
}

impl Aim {
    pub fn new((number, word): (String, String), is_invoice: bool) -> Ruling<Self> {
        let action = word.parse().ok().filter(|action: &Action| (action.scope() == Scope::Invoice) == is_invoice);
        let action =
            action.ok_or_else(|| Refusal::not_found(format!("There is no action “{}” here.", excerpt(&word))))?;
        Ok(Self { number, action })
    }

    fn load(&self, db: &mut Db, visit: &Visit) -> Result<(ChainId, Target, Reading)> {
        if self.action.scope() == Scope::Invoice {
            let (chain, id) = addresses::invoice(db, &self.number)?;
            return Ok((chain, Target::Invoice(id), service::read_named(&visit.app, db, chain, Named::Invoice(id))?));
        }
        let (chain, id) = addresses::subscription(db, &self.number)?;
        Ok((chain, Target::Entry(id), service::read(&visit.app, db, chain)?))
    }
}

pub fn propose(db: &mut Db, visit: &Visit, aim: &Aim, typed: &Form) -> Result<Proposal> {
    let (id, target, reading) = aim.load(db, visit)?;
    let (chain, ctx, action) = (&reading.chain, reading.ctx(), aim.action);
    let (entry, invoice) = match target {
        Target::Invoice(id) => (chain.invoice(id).map(|invoice| chain.holder(invoice.entry)), chain.invoice(id)),
        Target::Entry(id) => (chain.entry(id), None),
        Target::Request(_) => (None, None),
    };
    let entry = entry.unwrap_or(chain.current());
    let permit = |subject| lifecycle::permit(chain, ctx, &visit.actor, subject, action);
    let fits = |line: &&Line| action.scope() == Scope::Line && permit(Subject::Line(entry.id, line.id)).is_ok();
    let lines: Vec<&Line> = entry.lines.iter().filter(fits).collect();
    let line = typed.optional("line").map_or(lines.first().copied(), |key| entry.line(key));
    let permitted = match (action.scope(), invoice, line) {
        (_, Some(invoice), _) => permit(Subject::Invoice(invoice.id)),
        (Scope::Line, _, Some(line)) => permit(Subject::Line(entry.id, line.id)),
        (Scope::Line, _, None) => permit(Subject::Entry(entry.id)).and(Err(no_line(typed))),
        _ => permit(Subject::Entry(entry.id)),
    };
    let customers = if action == Action::Transfer { forms::find_customers(db, typed)? } else { Vec::new() };
    let is_sandbox = visit.installation.is_sandbox();
    let scene = Scene { chain, ctx, entry, invoice, line, lines, customers, action, typed, is_sandbox };
    let sheet = forms::for_action(&scene);
    let form = sheet.fill(typed);
    let mut decoded = decode::decode(&action.parameters(), &sheet.in_use(&form), Some(chain.currency));
    forms::finish(&scene, &form, &mut decoded.fields);
    let command = Command { target, action, fields: decoded.fields.clone() };
    let task = Task::Act { actor: visit.actor.clone(), chain: id, command };
    let behind = match invoice.and_then(|invoice| invoice.number.clone()) {
        Some(number) => Behind::Invoice(number),
        None => Behind::Subscription(number(entry)),
    };
    let frame = frame(action, &ctx.customer(entry.customer).name, entry, behind);
    Ok(Proposal { frame, action: Some(action), permitted, sheet, form, decoded, task })
}

fn no_line(typed: &Form) -> Refusal {
    Refusal::not_allowed(match typed.optional("line") {
        Some(key) => format!("The subscription has no line “{}”.", excerpt(key)),
        None => "None of its lines permits this.".to_owned(),
    })
}

pub fn frame(action: Action, customer: &str, entry: &Entry, behind: Behind) -> Frame {
    let invoice = if let Behind::Invoice(number) = &behind { format!(" · {number}") } else { String::new() };
    Frame {
        title: action_name(action),
        subject: format!("{customer} · {}{invoice}", number(entry)),
        purpose: action_purpose(action),
        address: format!("{}/actions/{action}", behind.address()),
        behind,
    }
}
