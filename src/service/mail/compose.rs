//! Writes a queued email from the chain as it now is.

use crate::{
    app::App,
    calendar::show,
    documents::Paper,
    error::{Error, Result},
    ids::{ChainId, RequestId},
    lifecycle::RequestState,
    mail::{Button, Letter, Matter, Notice, Occasion},
    service::{self, Named, documents, links},
    store::{
        Db,
        chains::{self, Page},
        company, history,
        mail::{
            kinds,
            outbox::{Content, Mail},
        },
        users,
    },
    wording,
};

/// As it goes out, with its PDF. Only then is its link to pay made, as no link is stored.
pub fn letter(app: &App, mail: &Mail) -> Result<Letter> {
    let (letter, paper) = app.store.read(|db| draft(app, db, mail))?;
    attach(Letter { button: link_to_pay(app, mail)?.or(letter.button), ..letter }, paper.as_ref())
}

fn link_to_pay(app: &App, mail: &Mail) -> Result<Option<Button>> {
    let (Some(chain), &Content::Customer(id)) = (mail.chain, &mail.content) else { return Ok(None) };
    let found = app.store.read(|db| history::emails(db, chain, Page::oldest(Some(id - 1), 1)))?.pop();
    let link = links::for_email(app, chain, &found.ok_or_else(missing)?.1)?;
    Ok(link.map(|(label, url)| Button { label: label.to_owned(), url }))
}

/// The words, and the document that goes with them.
pub fn draft(app: &App, db: &mut Db, mail: &Mail) -> Result<(Letter, Option<Paper>)> {
    let (wording, company) = (kinds::wording(db, mail.topic)?, company::latest(db)?);
    let chain = mail.chain.unwrap_or_default();
    let matter = match &mail.content {
        Content::Staff(Notice::Group(matter)) => matter.clone(),
        Content::Staff(Notice::Request(id)) => matter(app, db, chain, *id)?,
        Content::Customer(id) => return with_occasion(app, db, chain, *id, |it| it.letter(&wording, company)),
    };
    Ok((matter.letter(mail.topic, &wording, company, app.settings.link(&matter.path)), None))
}

pub(super) fn attach(letter: Letter, paper: Option<&Paper>) -> Result<Letter> {
    let pdf = paper.map(|paper| documents::print(paper, letter.company.as_ref())).transpose()?;
    Ok(Letter { attachment: pdf.map(|pdf| (pdf.file_name, pdf.bytes)), ..letter })
}

fn missing() -> Error {
    Error::internal("what the email is about is not in the database")
}

fn with_occasion<T>(app: &App, db: &mut Db, chain: ChainId, id: i32, write: impl FnOnce(Occasion) -> T) -> Result<T> {
    let only = |id: i32| Page::oldest(Some(id - 1), 1);
    let (_, email) = history::emails(db, chain, only(id))?.pop().ok_or_else(missing)?;
    let event = history::events(db, chain, only(email.event))?.pop().ok_or_else(missing)?.event;
    let mut reading = service::read(app, db, chain)?;
    let mut issue = None;
    if let Some(invoice) = email.invoice {
        chains::load_also(db, &mut reading.chain, Named::Invoice(invoice))?;
        issue = Some(documents::issue(db, &reading.chain, invoice)?);
    }
    Ok(write(Occasion {
        email: &email,
        event: &event,
        chain: &reading.chain,
        ctx: reading.ctx(),
        issue: issue.as_ref(),
    }))
}

fn matter(app: &App, db: &mut Db, chain: ChainId, id: RequestId) -> Result<Matter> {
    let reading = service::read_named(app, db, chain, Named::Request(id))?;
    let (chain, ctx) = (&reading.chain, reading.ctx());
    let request = chain.request(id).ok_or_else(missing)?;
    let entry = chain.entry(request.entry).ok_or_else(missing)?;
    let order = request.order.and_then(|order| chain.order(order));
    let what = order.map_or_else(|| wording::action_name(request.action).to_owned(), |it| wording::order_name(it.kind));
    let changes =
        order.map_or_else(Vec::new, |order| wording::order_changes(ctx.catalog, chain.currency, entry, order));
    let last_step = request.steps.iter().rfind(|step| step.decided_by.is_some());
    let decider = last_step.and_then(|step| step.decided_by).map(|user| users::get(db, user)).transpose()?;
    let rules: Vec<&str> = request.rules.iter().map(|rule| rule.name.as_str()).collect();
    let is_of_money = request.amount != request.mrr_change.abs();
    let facts = [
        ("Asked on", Some(show(request.requested_on))),
        ("Amount", is_of_money.then(|| chain.currency.show(request.amount))),
        ("Change in MRR", (!request.mrr_change.is_zero()).then(|| wording::gain(chain.currency, request.mrr_change))),
        ("Rules", (!rules.is_empty()).then(|| rules.join(", "))),
        (if request.is_waiting() { "Approved so far by" } else { "Last decided by" }, decider.map(|user| user.name)),
        ("Comment", last_step.and_then(|step| step.comment.clone())),
        ("Why it failed", request.failure.clone()),
    ];
    let changes = changes.iter().map(|change| ("Change".to_owned(), change.to_string()));
    let facts = facts.into_iter().filter_map(|(label, value)| Some((label.to_owned(), value?)));
    Ok(Matter {
        request: format!("{what} for {} ({})", ctx.customer(entry.customer).name, entry.number.unwrap_or_default()),
        requester: users::get(db, request.requester)?.name,
        outcome: match request.state {
            RequestState::Failed => "approved, but could not be carried out".to_owned(),
            state => state.to_string(),
        },
        facts: changes.chain(facts).collect(),
        path: format!("/approvals/{}", request.number.unwrap_or_default()),
    })
}
