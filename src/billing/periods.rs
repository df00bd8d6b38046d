//! A subscription's billing periods, whether an anchor or seasons make them.

use crate::{
    calendar::{Anchor, Date, Days, Interval},
    money::{Money, Percent},
};

#[derive(Clone, Copy, Debug)]
pub enum Periods<'a> {
    Anchored {
        anchor: Anchor,
        interval: Interval,
        /// After a change of billing day: the old anchor, and the day until which it holds.
        earlier: Option<(Anchor, Date)>,
    },
    Seasons(&'a [Days]),
}

impl Periods<'_> {
    /// The whole period that holds `day`; `None` between seasons.
    pub fn holding(&self, day: Date) -> Option<Days> {
        self.holding_or_next(day).filter(|period| period.contains(day))
    }

    pub fn holding_or_next(&self, day: Date) -> Option<Days> {
        match *self {
            Self::Anchored { interval, earlier: Some((anchor, until)), .. } if day < until => {
                Some(anchor.period(interval, day))
            }
            Self::Anchored { anchor, interval, .. } => Some(anchor.period(interval, day)),
            Self::Seasons(seasons) => seasons.iter().copied().find(|season| day < season.end),
        }
    }

    /// The first days from `day` that one charge can cover, with their whole period.
    pub fn part_from(&self, day: Date) -> Option<(Days, Days)> {
        let period = self.holding_or_next(day)?;
        let switch = match *self {
            Self::Anchored { earlier: Some((_, until)), .. } if day < until => Some(until),
            _ => None,
        };
        Some((Days::new(day.max(period.start), period.end).cut_at(switch), period))
    }

    /// `days`, cut at each boundary.
    pub fn parts(self, days: Days) -> impl Iterator<Item = (Days, Days)> {
        std::iter::successors(self.part_from(days.start), move |(part, _)| self.part_from(part.end))
            .map(move |(part, period)| (part.cut_at(Some(days.end)), period))
            .take_while(|(part, _)| !part.is_empty())
    }

    /// Whether a period's charge would start on `day`.
    pub fn is_boundary(&self, day: Date) -> bool {
        matches!(*self, Self::Anchored { earlier: Some((_, until)), .. } if until == day)
            || self.holding(day).is_some_and(|period| period.start == day)
    }
}

/// A period's price as monthly recurring revenue, rounded once.
pub fn monthly(period_price: Money, discount: Percent, interval: Interval) -> Money {
    let (units, count) = interval.per_year();
    period_price.share(discount.remainder() * units, Percent::WHOLE * 12 * count)
}
