//! What admins set for each kind of email.

use super::{compose::attach, send_now};
use crate::{
    app::App,
    documents::Paper,
    error::Result,
    ids::UserId,
    lifecycle::EventKind,
    mail::{self, Letter, Topic, Wording},
    refusal::Refusal,
    store::{Db, audit, company, installation, mail::kinds},
    text,
};

#[derive(Clone, Debug, PartialEq)]
pub struct KindSettings {
    pub topic: Topic,
    pub enabled: bool,
    /// The events after which it is not sent, though it is enabled.
    pub off_after: Vec<EventKind>,
    pub wording: Wording,
}

impl KindSettings {
    pub fn is_reworded(&self) -> bool {
        self.wording != self.topic.built_in_wording()
    }

    /// "On", "Off", or "On, but not after closed".
    pub fn switch(&self) -> String {
        let events: Vec<String> = self.off_after.iter().map(|event| event.label().to_lowercase()).collect();
        match self.enabled {
            false => "Off".to_owned(),
            true if events.is_empty() => "On".to_owned(),
            true => format!("On, but not after {}", events.join(", ")),
        }
    }
}

pub fn kind(db: &mut Db, topic: Topic) -> Result<KindSettings> {
    let switches = kinds::switches(db)?;
    let wording = kinds::wording(db, topic)?;
    Ok(KindSettings { topic, enabled: switches.is_on(topic), off_after: switches.off_after(topic), wording })
}

pub fn all_kinds(db: &mut Db) -> Result<Vec<KindSettings>> {
    Topic::all().map(|topic| kind(db, topic)).collect()
}

pub fn set_kind(db: &mut Db, by: UserId, mut wanted: KindSettings) -> Result<KindSettings> {
    let topic = wanted.topic;
    let wording = Wording::checked(topic, &wanted.wording.subject, &wanted.wording.body)?;
    if let Some(event) = wanted.off_after.iter().find(|event| !topic.causes().contains(event)) {
        return Err(Refusal::invalid("off_after", format!("This email never follows {event}.")).into());
    }
    wanted.off_after.sort();
    wanted.off_after.dedup();
    installation::lock(db)?;
    let before = kind(db, topic)?;
    kinds::set_wording(db, topic, &wording)?;
    kinds::set_switches(db, topic, wanted.enabled, &wanted.off_after)?;
    let after = kind(db, topic)?;
    let changes = [
        (before.switch() != after.switch()).then(|| format!("{} → {}", before.switch(), after.switch())),
        (before.wording != after.wording).then(|| format!("Reworded: {}\n{}", wording.subject, wording.body)),
    ];
    if before != after {
        let detail = changes.into_iter().flatten().collect::<Vec<_>>().join(". ");
        audit::record(db, Some(by), "email_kind.changed", topic.as_str(), &detail)?;
    }
    Ok(after)
}

/// With made-up facts, and the wording given, which need not be saved.
pub fn preview(app: &App, db: &mut Db, topic: Topic, wording: &Wording) -> Result<(Letter, Option<Paper>)> {
    let wording = Wording::checked(topic, &wording.subject, &wording.body)?;
    let (company, today) = (company::latest(db)?, installation::today(db)?);
    Ok(mail::sample(topic, &wording, company, today, app.settings.link("/approvals")))
}

pub fn send_test(app: &App, by: UserId, topic: Topic, wording: &Wording, to: &str) -> Result<()> {
    let (letter, paper) = app.store.read(|db| preview(app, db, topic, wording))?;
    let mut letter = attach(letter, paper.as_ref())?;
    letter.subject.insert_str(0, "Test: ");
    send_now(app, &text::email("to", to)?, &letter)?;
    app.store.write(|db| audit::record(db, Some(by), "email_kind.tested", topic.as_str(), ""))
}
