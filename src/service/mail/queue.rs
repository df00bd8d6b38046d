//! Puts emails in the outbox, in the transaction of the change that they tell of.

use std::collections::BTreeSet;

use crate::{
    actor::{Actor, Role},
    app::App,
    error::Result,
    ids::ChainId,
    lifecycle::{self, Chain, Event},
    mail::{Matter, Notice, Topic},
    store::{
        Db,
        chains::Saving,
        installation,
        mail::{
            kinds,
            outbox::{self, Content, Mail, MailState},
            server,
        },
        users::{self, User},
    },
};

type Staff = Vec<(User, Actor)>;

pub fn queue_for(app: &App, db: &mut Db, batch: &[Saving]) -> Result<()> {
    let concerns_staff = |saving: &Saving| saving.effects.events.iter().any(|event| staff_topic(event).is_some());
    let for_staff = batch.iter().any(concerns_staff);
    if !for_staff && batch.iter().all(|saving| saving.effects.emails.is_empty()) {
        return Ok(());
    }
    let (switches, fresh) = (kinds::switches(db)?, fresh_state(app, db)?);
    let staff = if for_staff { staff(db)? } else { Vec::new() };
    let mut mails = Vec::new();
    for Saving { chain, effects, .. } in batch {
        let mut add = |topic, cause, to: &str, content| {
            let state = if switches.allow(topic, cause) { fresh } else { MailState::SwitchedOff };
            mails.push(Mail { topic, to: to.to_owned(), chain: chain.id, content, state });
        };
        for (id, email) in (chain.counters.email + 1 - effects.emails.len() as i32..).zip(&effects.emails) {
            add(Topic::Customer(email.kind), email.cause, &email.to, Content::Customer(id));
        }
        for (topic, event) in effects.events.iter().filter_map(|event| Some((staff_topic(event)?, event))) {
            let Some(request) = event.request else { continue };
            for user in audience(&staff, chain, topic, event) {
                add(topic, event.kind, &user.email, Content::Staff(Notice::Request(request)));
            }
        }
    }
    outbox::insert(db, &mails)
}

fn fresh_state(app: &App, db: &mut Db) -> Result<MailState> {
    let will_be_sent = server::is_expected(db)? || super::server(app, &installation::load(db)?).is_ok();
    Ok(if will_be_sent { MailState::Waiting } else { MailState::NotSent })
}

fn staff_topic(event: &Event) -> Option<Topic> {
    [Topic::ApprovalWaiting, Topic::ApprovalDecided].into_iter().find(|topic| topic.causes().contains(&event.kind))
}

fn staff(db: &mut Db) -> Result<Staff> {
    let today = installation::today(db)?;
    let everyone = users::all(db)?.into_iter().filter(|user| !user.disabled && user.role >= Role::Agent);
    everyone.map(|user| users::actor(db, &user, today).map(|actor| (user, actor))).collect()
}

/// Those who may decide the step that waits, delegates too; or the requester, unless they ended it themselves.
fn audience<'a>(staff: &'a Staff, chain: &Chain, topic: Topic, event: &Event) -> Vec<&'a User> {
    let Some(request) = event.request.and_then(|id| chain.request(id)) else { return Vec::new() };
    let is_told = |actor: &Actor| match topic {
        Topic::ApprovalWaiting => request.is_waiting() && lifecycle::may_decide(chain, actor, request).is_ok(),
        _ => actor.id == request.requester && event.actor != Some(actor.id),
    };
    staff.iter().filter(|(_, actor)| is_told(actor)).map(|(user, _)| user).collect()
}

/// The addresses that would have had each kind of email.
#[derive(Debug, Default)]
pub struct Withheld {
    pub approvers: BTreeSet<String>,
    pub requesters: BTreeSet<String>,
}

/// Runs `work`, which acts on `chains`, without its emails to staff: for telling of many requests in one.
pub fn withholding<T>(
    db: &mut Db,
    chains: &[ChainId],
    work: impl FnOnce(&mut Db) -> Result<T>,
) -> Result<(T, Withheld)> {
    let last = outbox::last_id(db)?;
    let (result, mut withheld) = (work(db)?, Withheld::default());
    for mail in outbox::take_back(db, chains, last)?.into_iter().filter(|mail| mail.state != MailState::SwitchedOff) {
        let list =
            if mail.topic == Topic::ApprovalWaiting { &mut withheld.approvers } else { &mut withheld.requesters };
        list.insert(mail.to);
    }
    Ok((result, withheld))
}

/// One email to each address, about a whole group of requests.
pub fn queue_group(app: &App, db: &mut Db, topic: Topic, to: &BTreeSet<String>, matter: &Matter) -> Result<()> {
    let (state, content) = (fresh_state(app, db)?, Content::Staff(Notice::Group(matter.clone())));
    let mail = |to: &String| Mail { topic, to: to.clone(), chain: None, content: content.clone(), state };
    outbox::insert(db, &to.iter().map(mail).collect::<Vec<_>>())
}
