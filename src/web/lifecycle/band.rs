//! The chain drawn to scale. Places are percentages of the width, so the text keeps its size at any width.

use askama::{Template, filters::HtmlSafe};
use chrono::{Datelike, Months};

use super::{
    Story,
    coming::Coming,
    spells::{Kind, Spell},
};
use crate::{
    calendar::{Date, Days, add_days, show},
    lifecycle::Entry,
    wording,
};

/// The share of the band that a letter takes where the band is at its narrowest.
const LETTER: f64 = 0.66;
const MOST_TICKS: i64 = 17;
/// A far end date must not squeeze the past out of sight.
const LEAST_DAYS_AHEAD: i64 = 400;

#[derive(Template)]
#[template(path = "lifecycle/band.html")]
pub struct Band {
    pub span: String,
    ticks: Vec<(Place, String)>,
    entries: Vec<Block>,
    spells: Vec<Bar>,
    ahead: Vec<(Place, Place)>,
    marks: Vec<Mark>,
    today: Place,
    as_of: Option<Place>,
}

impl HtmlSafe for Band {}

#[derive(Clone, Copy)]
struct Place(f64);

impl std::fmt::Display for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:.2}%", self.0)
    }
}

struct Block {
    id: i32,
    x: Place,
    width: Place,
    family: &'static str,
    name: String,
    detail: String,
    /// What fits of each.
    shown: [String; 2],
}

struct Bar {
    kind: Kind,
    x: Place,
    width: Place,
    title: String,
    label: Option<String>,
}

struct Mark {
    x: Place,
    title: String,
    label: Option<String>,
}

/// The days that the band spans, and how far along its one row of labels is taken.
struct Scale {
    days: Days,
    labelled_to: f64,
}

impl Scale {
    fn at(&self, day: Date) -> Place {
        Place((100.0 * (day - self.days.start).num_days() as f64 / self.days.count() as f64).clamp(0.0, 100.0))
    }

    /// Never so thin that it cannot be seen.
    fn width(&self, days: Days) -> Place {
        Place((self.at(days.end).0 - self.at(days.start).0).max(0.3))
    }

    /// Labels are asked for from left to right. One that would run into the last, or off the edge, is left out.
    fn label(&mut self, x: Place, text: String) -> Option<String> {
        let end = x.0 + LETTER * (text.chars().count() + 2) as f64;
        (x.0 >= self.labelled_to && end <= 102.0).then(|| {
            self.labelled_to = end;
            text
        })
    }

    fn ticks(&self) -> Vec<(Place, String)> {
        let months = self.days.count() / 30;
        let step = [1, 2, 3, 6, 12, 24, 60, 120].into_iter().find(|step| months / step < MOST_TICKS).unwrap_or(240);
        let firsts = (0..).map_while(|month| self.days.start.checked_add_months(Months::new(month)));
        let is_tick = |day: &Date| (i64::from(day.year()) * 12 + i64::from(day.month0())) % step == 0;
        let days = firsts.take_while(|day| self.at(*day).0 < 96.0).filter(is_tick);
        let pattern = |position, day: Date| match () {
            () if step >= 12 => "%Y",
            () if position == 0 || day.month() == 1 => "%b %Y",
            () => "%b",
        };
        days.enumerate().map(|(position, day)| (self.at(day), day.format(pattern(position, day)).to_string())).collect()
    }
}

impl Band {
    pub fn draw(story: &Story<'_>, spells: &[Spell], coming: &[Coming], as_of: Date) -> Self {
        let (today, mut scale) = (story.ctx.today, Scale { days: span(story, coming), labelled_to: 0.0 });
        let bars = spells.iter().map(|spell| bar(&mut scale, spell)).collect();
        let mut marks = Vec::new();
        let end = scale.days.end;
        for coming in coming.iter().filter(|coming| coming.on < end) {
            let (x, title) = (scale.at(coming.on), format!("{} on {}", coming.label, show(coming.on)));
            marks.push(Mark { x, title, label: scale.label(x, coming.label.to_owned()) });
        }
        Self {
            span: format!("{} to {}", scale.days.start.format("%B %Y"), scale.days.last().format("%B %Y")),
            ticks: scale.ticks(),
            entries: story.chain.entries.iter().map(|entry| block(story, &scale, entry, coming)).collect(),
            spells: bars,
            ahead: service_ahead(story, &scale, coming),
            marks,
            today: scale.at(today),
            as_of: (as_of != today && scale.days.contains(as_of)).then(|| scale.at(as_of)),
        }
    }

    /// The kinds of spell that are drawn, for the legend.
    pub fn kinds(&self) -> Vec<Kind> {
        Kind::ALL.into_iter().filter(|kind| self.spells.iter().any(|bar| bar.kind == *kind)).collect()
    }

    pub fn has_future(&self) -> bool {
        !self.ahead.is_empty()
    }
}

/// From the first of a month to a little past today, and past what is coming.
fn span(story: &Story, coming: &[Coming]) -> Days {
    let (today, firsts) = (story.ctx.today, story.chain.entries.iter().map(|entry| story.first_day(entry)));
    let first = firsts.clone().min().unwrap_or(today).min(today);
    let horizon = add_days(today, (today - first).num_days().max(LEAST_DAYS_AHEAD));
    let last = coming.iter().map(|coming| coming.on).chain(firsts).filter(|day| *day <= horizon).fold(today, Date::max);
    let start = first.with_day(1).unwrap_or(first);
    Days::new(start, add_days(last, ((last - start).num_days() / 9).max(14)))
}

fn bar(scale: &mut Scale, spell: &Spell) -> Bar {
    let (x, name) = (scale.at(spell.days.start), spell.kind.name());
    let (title, text) = match spell.goes_on {
        true => (format!("{name} since {}", show(spell.days.start)), name.to_owned()),
        false => (format!("{name}, {}", spell.days), format!("{name}, {}", wording::count(spell.days.count(), "day"))),
    };
    let label = if spell.kind == Kind::Served { None } else { scale.label(x, text) };
    Bar { kind: spell.kind, x, width: scale.width(spell.days), title, label }
}

fn block(story: &Story, scale: &Scale, entry: &Entry, coming: &[Coming]) -> Block {
    let ends = coming.iter().find(|it| it.entry == entry.id && matches!(it.label, "Cancels" | "Expires"));
    let end = entry.ended_on.or(ends.map(|it| it.on)).or(entry.end_date.filter(|_| entry.began_on.is_none()));
    let days = Days::new(story.first_day(entry), end.unwrap_or(scale.days.end));
    let name = format!("{} · {}", entry.id.0, wording::origin_name(entry.created_from));
    let number = entry.number.unwrap_or_default().to_string();
    let detail = format!("{number} · {}", story.ctx.catalog.offer_name(&entry.offer));
    let width = scale.width(days);
    let fitting = |choices: [&str; 2]| {
        let fits = |text: &&str| LETTER * (text.chars().count() + 3) as f64 <= width.0;
        choices.into_iter().find(fits).unwrap_or_default().to_owned()
    };
    let shown = [fitting([&name, &entry.id.0.to_string()]), fitting([&detail, &number])];
    Block { id: entry.id.0, x: scale.at(days.start), width, family: wording::family(entry.status), name, detail, shown }
}

/// The stretches from today on in which there will be service, as things stand.
fn service_ahead(story: &Story, scale: &Scale, coming: &[Coming]) -> Vec<(Place, Place)> {
    let mut since = story.chain.entries.iter().any(Entry::is_billing).then_some(story.ctx.today);
    let mut stretches = Vec::new();
    for coming in coming {
        match coming.service {
            Some(true) => since = since.or(Some(coming.on)),
            Some(false) => stretches.extend(since.take().map(|start| (start, coming.on))),
            None => {}
        }
    }
    stretches.extend(since.map(|start| (start, scale.days.end)));
    stretches.into_iter().map(|(start, end)| (scale.at(start), scale.at(end))).collect()
}
