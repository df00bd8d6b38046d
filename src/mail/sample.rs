//! Each kind of email with made-up facts, for previews and tests.

use super::{Figure, Letter, Matter, Section, Topic, Values, Wording, customer::sections};
use crate::{
    calendar::{Date, Days, add_days, show},
    catalog::Company,
    documents::{Block, Paper, Row, Total},
    lifecycle::EmailKind,
};

const AMOUNT: &str = "€36.00";

/// The letter, and the document to attach to it. `portal` is the address that staff's emails link to.
pub fn sample(
    topic: Topic,
    wording: &Wording,
    company: Option<Company>,
    today: Date,
    portal: String,
) -> (Letter, Option<Paper>) {
    let Topic::Customer(kind) = topic else {
        let matter = Matter {
            request: "Amendment for Sample Customer (S-000000)".to_owned(),
            requester: "Sample Agent".to_owned(),
            outcome: "approved".to_owned(),
            facts: vec![("Change in MRR".to_owned(), "+€30.00".to_owned())],
            path: String::new(),
        };
        return (matter.letter(topic, wording, company, portal), None);
    };
    let (day, soon) = (show(today), show(add_days(today, 14)));
    let happened = match kind {
        EmailKind::Reinstated => format!("Your subscription to Sample Plan is back in service from {day}."),
        EmailKind::Update => format!("Extra storage was removed from your subscription to Sample Plan on {day}."),
        _ => format!("Your subscription to Sample Plan is canceled. It goes on until {soon}, and then ends."),
    };
    let values = [
        ("company", company.as_ref().map_or("", |company| &company.name)),
        ("customer", "Sample Customer"),
        ("subscription", "S-000000"),
        ("offer", "Sample Plan"),
        ("invoice", "SAMPLE-1"),
        ("amount", AMOUNT),
        ("due_date", &soon),
        ("date", &soon),
        ("card", "Visa ending 4242"),
        ("what_happened", &happened),
    ];
    let values: Values = values.into_iter().map(|(name, value)| (name.to_owned(), value.to_owned())).collect();
    let paper = topic.placeholders().contains(&"invoice").then(|| paper(kind, company.as_ref(), today));
    let next = Section::of("Next invoices", vec![Figure::new(&soon, AMOUNT)]);
    let sections = match kind {
        EmailKind::Summary => {
            vec![Section::of("Per month, before tax", vec![Figure::new("Sample Plan", "€30.00")]), next]
        }
        EmailKind::TrialEnding | EmailKind::RenewalDue => {
            vec![Section { heading: "Your next invoice".to_owned(), ..next }]
        }
        _ => paper.iter().flat_map(sections).collect(),
    };
    (Letter { sections, ..Letter::new(wording, &values, company) }, paper)
}

fn paper(kind: EmailKind, company: Option<&Company>, today: Date) -> Paper {
    let block = |heading: &str, text: &str| Block { heading: heading.to_owned(), text: text.to_owned() };
    let total =
        |label: &str, amount: &str| Total { label: label.into(), amount: amount.into(), stands_out: amount == AMOUNT };
    let seller = company.map(|company| block("From", &company.name));
    let is_open = Topic::Customer(kind).placeholders().contains(&"due_date");
    let bank = company.and_then(|company| company.bank_details.as_deref()).filter(|_| is_open);
    let row = Row {
        title: "Sample Plan".to_owned(),
        detail: Days::new(today, add_days(today, 30)).to_string(),
        tax_rate: "20%".to_owned(),
        amount: "€30.00".to_owned(),
        ..Row::default()
    };
    Paper {
        title: match kind {
            EmailKind::Refund => "Refund",
            EmailKind::Chargeback => "Chargeback",
            _ => "Invoice",
        },
        number: "SAMPLE-1".to_owned(),
        facts: vec![("Number", "SAMPLE-1".to_owned()), ("Date", show(today))],
        parties: seller.into_iter().chain([block("Billed to", "Sample Customer")]).collect(),
        headline: "A sample: nothing is owed".to_owned(),
        rows: vec![row],
        totals: vec![total("Subtotal", "€30.00"), total("Tax at 20%", "€6.00"), total("Total", AMOUNT)],
        notes: bank
            .map(|bank| block("How to pay", &format!("{bank}\nPayment reference: SAMPLE-1")))
            .into_iter()
            .collect(),
    }
}
