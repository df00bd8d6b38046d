//! A chain as it stood at the end of a past day, read from its dated states and so untouched by later changes.

use crate::{
    calendar::{Date, show},
    error::Result,
    lifecycle::{Chain, Entry, Family, Snapshot, Status},
    refusal::Refusal,
    store::{Db, history},
};

pub struct AsOf<'a> {
    pub day: Date,
    /// Those that existed by then, oldest first.
    pub entries: Vec<(&'a Entry, Snapshot)>,
}

impl<'a> AsOf<'a> {
    /// `field` is named if the day is still to come.
    pub fn load(db: &mut Db, chain: &'a Chain, (field, day): (&str, Date), today: Date) -> Result<Self> {
        if day > today {
            return Err(Refusal::invalid(field, format!("Give a day that is not after today, {}.", show(today))).into());
        }
        let states = history::states_as_of(db, chain.id.unwrap_or_default(), day)?;
        let entries = states.into_iter().filter_map(|(id, state)| Some((chain.entry(id)?, state)));
        Ok(Self { day, entries: entries.collect() })
    }

    /// The chain's current entry on that day: the latest that had begun, or else the first.
    pub fn current(&self) -> Option<&(&'a Entry, Snapshot)> {
        let begun = self.entries.iter().filter(|(entry, _)| entry.began_on.is_some_and(|began| began <= self.day));
        let standing = |(entry, state): &&(&Entry, Snapshot)| {
            (state.entitled, state.status.family() != Family::Ended, entry.lineage, entry.id)
        };
        // An entry that is replaced before it begins hands over to one that has not begun either.
        let unreplaced = || self.entries.iter().find(|(_, state)| state.status != Status::Replaced);
        begun.max_by_key(standing).or_else(unreplaced)
    }
}
