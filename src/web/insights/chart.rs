//! Charts as SVG. Across, they are drawn in percentages, so they fill any width while their text keeps its size. A
//! series is known by its pattern as well as its colour.

use askama::{Template, filters::HtmlSafe};

use super::view::number;
use crate::{
    calendar::Month,
    money::{Currency, Money},
};

/// There are this many patterns, in `insights/patterns.html`.
pub const MOST_SERIES: usize = 6;
const MOST_LABELS: usize = 13;
const TOP: f64 = 8.0;
const BOTTOM: f64 = 188.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    /// Gains upwards and losses downwards.
    Stacked,
    SideBySide,
    Line,
}

#[derive(Clone, Copy)]
pub enum Unit {
    Money(Currency),
    Count,
    Percent,
}

impl Unit {
    fn show(self, value: i64) -> String {
        match self {
            Self::Money(currency) => currency.show(Money(value)),
            Self::Count => number(value),
            Self::Percent => format!("{value}%"),
        }
    }

    /// For an axis, whose caption names the currency: `2.5k`.
    fn short(self, value: i64) -> String {
        let value = match self {
            Self::Money(currency) => value as f64 / 10_f64.powi(currency.digits() as i32),
            Self::Count => value as f64,
            Self::Percent => return self.show(value),
        };
        let sizes = [(1e12, "T"), (1e9, "B"), (1e6, "M"), (1e3, "k")];
        let (size, suffix) = sizes.into_iter().find(|(size, _)| value.abs() >= *size).unwrap_or((1.0, ""));
        format!("{}{suffix}", (value / size * 100.0).round() / 100.0).replace('-', "−")
    }
}

#[derive(Template)]
#[template(path = "insights/chart.html")]
pub struct Chart {
    title: String,
    shape: Shape,
    unit: Unit,
    labels: Vec<String>,
    series: Vec<(String, Vec<i64>)>,
}

impl HtmlSafe for Chart {}

/// `x` and `width` are percentages, and the rest are pixels.
struct Mark {
    series: usize,
    x: f64,
    y: f64,
    width: f64,
    height: f64,
    tip: String,
}

/// The values at the bottom and the top, and between two lines of the grid.
#[derive(Clone, Copy)]
struct Scale(i64, i64, i64);

impl Scale {
    fn y(self, value: i64) -> f64 {
        rounded(BOTTOM - (BOTTOM - TOP) * (value - self.0) as f64 / (self.1 - self.0) as f64)
    }
}

fn rounded(value: f64) -> f64 {
    (value * 100.0).round() / 100.0
}

impl Chart {
    pub fn new(title: &str, shape: Shape, unit: Unit, labels: impl IntoIterator<Item = String>) -> Self {
        let title = if let Unit::Money(currency) = unit { format!("{title}, {currency}") } else { title.to_owned() };
        Self { title, shape, unit, labels: labels.into_iter().collect(), series: Vec::new() }
    }

    pub fn by_month(title: &str, shape: Shape, unit: Unit, months: impl IntoIterator<Item = Month>) -> Self {
        Self::new(title, shape, unit, months.into_iter().map(|month| month.first_day().format("%b %y").to_string()))
    }

    /// With a value for each label.
    pub fn series(mut self, name: impl ToString, values: impl IntoIterator<Item = i64>) -> Self {
        self.series.push((name.to_string(), values.into_iter().collect()));
        self
    }

    fn scale(&self) -> Scale {
        let (mut least, mut most) = (0, 0);
        for at in 0..self.labels.len() {
            let (mut below, mut above) = (0, 0);
            for value in self.series.iter().map(|(_, values)| values[at]) {
                (below, above) = match self.shape {
                    Shape::Stacked => (below + value.min(0), above + value.max(0)),
                    _ => (value, value),
                };
                (least, most) = (least.min(below), most.max(above));
            }
        }
        let one = if let Unit::Money(currency) = self.unit { 10_i64.pow(currency.digits()) } else { 1 };
        let most = most.max(one);
        let mut steps = (0..19).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_i64.pow(power)));
        let step = steps.find(|&step| step >= one && step >= (most - least) / 5).unwrap_or(most);
        Scale(least.div_euclid(step) * step, (most + step - 1) / step * step, step)
    }

    /// Each line's height, its label, and whether it is zero.
    fn grid(&self) -> Vec<(f64, String, bool)> {
        let scale @ Scale(least, most, step) = self.scale();
        let values = (least / step..=most / step).map(|steps| steps * step);
        values.map(|value| (scale.y(value), self.unit.short(value), value == 0)).collect()
    }

    fn slot(&self) -> f64 {
        100.0 / self.labels.len().max(1) as f64
    }

    fn centre(&self, at: usize) -> f64 {
        rounded(self.slot() * (at as f64 + 0.5))
    }

    /// Those that fit, and whether a narrower chart must leave each out.
    fn axis(&self) -> Vec<(f64, &str, bool)> {
        let every = self.labels.len().div_ceil(MOST_LABELS).max(1);
        let shown = self.labels.iter().enumerate().step_by(every);
        let sparser = every * (self.labels.len() / every).div_ceil(6).max(1);
        shown.map(|(at, label)| (self.centre(at), label.as_str(), at % sparser != 0)).collect()
    }

    fn marks(&self) -> Vec<Mark> {
        let (scale, mut marks) = (self.scale(), Vec::new());
        let across = if self.shape == Shape::SideBySide { self.series.len() } else { 1 } as f64;
        let width = rounded((self.slot() * 0.66 / across).min(7.0));
        for (at, label) in self.labels.iter().enumerate() {
            let (mut below, mut above) = (0, 0);
            for (series, (name, values)) in self.series.iter().enumerate() {
                let (value, left) = (values[at], self.centre(at) - width * across / 2.0);
                let (x, base) = match self.shape {
                    Shape::Line => (self.centre(at), value),
                    _ if value == 0 => continue,
                    Shape::SideBySide => (left + width * series as f64, 0),
                    Shape::Stacked => (left, if value < 0 { below } else { above }),
                };
                let end = if self.shape == Shape::Line { value } else { base + value };
                (below, above) = (below + value.min(0), above + value.max(0));
                let (y, height) = (scale.y(base.max(end)), rounded((scale.y(base) - scale.y(end)).abs()));
                let tip = format!("{label}, {name}: {}", self.unit.show(value));
                marks.push(Mark { series, x: rounded(x), y, width, height, tip });
            }
        }
        marks
    }
}
