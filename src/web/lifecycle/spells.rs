//! The stretches of a chain's past: in service, paused, suspended, in grace or on hold.

use super::Story;
use crate::{
    calendar::{Date, Days},
    lifecycle::{Entry, Family, Snapshot, Standing, Status},
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Served,
    Paused,
    Suspended,
    Grace,
    Hold,
}

impl Kind {
    pub const ALL: [Self; 5] = [Self::Served, Self::Paused, Self::Suspended, Self::Grace, Self::Hold];

    /// An open order hides the status beneath it, so standing and entitlement are read for themselves.
    fn of(state: &Snapshot, before: Option<Self>) -> Option<Self> {
        match (state.status, state.standing) {
            (Status::Paused, _) => Some(Self::Paused),
            (Status::Suspended, _) => Some(Self::Suspended),
            (status, _) if status.family() == Family::Ended => None,
            (Status::UnderAmendment | Status::PendingApproval, Standing::Good) if !state.entitled => {
                before.filter(|kind| matches!(kind, Self::Paused | Self::Suspended))
            }
            (Status::UnderAmendment | Status::PendingApproval, _) if !state.entitled && before.is_none() => None,
            (_, Standing::Hold) => Some(Self::Hold),
            (_, Standing::Grace) => Some(Self::Grace),
            (_, Standing::Good) => state.entitled.then_some(Self::Served),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Served => "In service",
            Self::Paused => "Paused",
            Self::Suspended => "Suspended",
            Self::Grace => "Grace",
            Self::Hold => "Hold",
        }
    }

    pub fn noun(self) -> Option<&'static str> {
        match self {
            Self::Served => None,
            Self::Paused => Some("pause"),
            Self::Suspended => Some("suspension"),
            Self::Grace => Some("grace spell"),
            Self::Hold => Some("hold"),
        }
    }

    pub fn family(self) -> &'static str {
        match self {
            Self::Served => "in-service",
            Self::Paused | Self::Suspended => "resting",
            Self::Grace | Self::Hold => "trouble",
        }
    }

    /// The business stopped the service. Its bar is hollow, to tell it from the other of its colour.
    pub fn is_imposed(self) -> bool {
        matches!(self, Self::Suspended | Self::Hold)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Spell {
    pub kind: Kind,
    /// One that goes on is cut at today.
    pub days: Days,
    pub goes_on: bool,
}

/// In order of their starts. A spell carries on through a replacement.
pub fn of(story: &Story) -> Vec<Spell> {
    let mut all: Vec<Spell> = story.chain.entries.iter().flat_map(|entry| of_entry(story, entry)).collect();
    all.retain(|spell| spell.goes_on || !spell.days.is_empty());
    all.sort_by_key(|spell| spell.days);
    all.dedup_by(|later, earlier| {
        let joins = later.kind == earlier.kind && later.days.start <= earlier.days.end;
        if joins {
            (earlier.days.end, earlier.goes_on) = (later.days.end.max(earlier.days.end), later.goes_on);
        }
        joins
    });
    all
}

fn of_entry(story: &Story, entry: &Entry) -> Vec<Spell> {
    let mut turns: Vec<(Date, Option<Kind>)> = Vec::new();
    for (day, state) in story.states_of(entry) {
        let kind = Kind::of(state, turns.last().and_then(|turn| turn.1));
        turns.push((day, kind));
    }
    let (mut spells, today) = (Vec::new(), story.ctx.today);
    // What was imported, or started in the past, had been in service before anything was recorded here.
    let first_recorded =
        story.states_of(entry).find(|(_, state)| !matches!(state.status, Status::Draft | Status::PendingApproval));
    if let (Some(began), Some((recorded, _)), true) = (entry.began_on, first_recorded, entry.has_served) {
        let days = Days::new(began, recorded).cut_at(entry.ended_on);
        spells.push(Spell { kind: Kind::Served, days, goes_on: false });
    }
    for (position, &(start, kind)) in turns.iter().enumerate() {
        let end = turns.get(position + 1).map(|turn| turn.0);
        spells.extend(kind.map(|kind| Spell {
            kind,
            days: Days::new(start, end.unwrap_or(today)),
            goes_on: end.is_none(),
        }));
    }
    spells
}
