use diesel::prelude::*;

use crate::{
    error::Result,
    lifecycle::EventKind,
    mail::{Switches, Topic, Wording},
    store::{
        Db, parse,
        schema::{mail_switches, mail_wordings},
    },
};

const EVERY_EVENT: &str = "*";

pub fn wording(db: &mut Db, topic: Topic) -> Result<Wording> {
    let own = mail_wordings::table.find(topic.as_str()).select((mail_wordings::subject, mail_wordings::body));
    Ok(own
        .get_result(db)
        .optional()?
        .map_or_else(|| topic.built_in_wording(), |(subject, body)| Wording { subject, body }))
}

pub fn set_wording(db: &mut Db, topic: Topic, wording: &Wording) -> Result<()> {
    use mail_wordings::{body, kind, subject, table};
    diesel::delete(table.find(topic.as_str())).execute(db)?;
    if *wording != topic.built_in_wording() {
        let row = (kind.eq(topic.as_str()), subject.eq(&wording.subject), body.eq(&wording.body));
        diesel::insert_into(table).values(row).execute(db)?;
    }
    Ok(())
}

pub fn switches(db: &mut Db) -> Result<Switches> {
    let read = |(kind, cause): (String, String)| {
        Ok((parse(&kind)?, (cause != EVERY_EVENT).then(|| parse(&cause)).transpose()?))
    };
    let rows = mail_switches::table.order(mail_switches::cause).load(db)?;
    Ok(Switches(rows.into_iter().map(read).collect::<Result<_>>()?))
}

pub fn set_switches(db: &mut Db, topic: Topic, is_on: bool, off_after: &[EventKind]) -> Result<()> {
    use mail_switches::{cause, kind, table};
    diesel::delete(table.filter(kind.eq(topic.as_str()))).execute(db)?;
    for off in off_after.iter().map(|event| event.as_str()).chain((!is_on).then_some(EVERY_EVENT)) {
        diesel::insert_into(table).values((kind.eq(topic.as_str()), cause.eq(off))).execute(db)?;
    }
    Ok(())
}
