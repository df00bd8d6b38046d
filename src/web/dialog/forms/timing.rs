//! When something takes effect, and what becomes of the days already billed.

use super::{Scene, parts};
use crate::{
    calendar::show,
    lifecycle::{Action, Fields, Phase, Status},
    web::{
        Form,
        dialog::{
            controls::{Choice, Control, Input, Radios},
            decode::ON_A_DATE,
            sheet::Sheet,
        },
    },
};

/// The choice that leaves an amendment open.
const NOT_YET: &str = "not_yet";

/// The first group is the date's. `shared` follows it for every choice but "Not yet".
fn days(sheet: &mut Sheet, scene: &Scene, name: &'static str, default: &str, shared: Sheet, may_wait: bool) {
    let period_end = scene.entry.period_end(scene.ctx.catalog, scene.ctx.today);
    let can_schedule = scene.entry.phase != Phase::Expired;
    let choices = [
        Some(Choice::new("now", "Today").opens("2")),
        can_schedule.then(|| Choice::new("period_end", "Period end").opens("2")),
        can_schedule.then(|| Choice::new(ON_A_DATE, "On a date").opens("1 2")),
        may_wait.then(|| Choice::new(NOT_YET, "Not yet")),
    ];
    let hints = [
        can_schedule.then(|| format!("The next period begins on {}.", show(period_end))),
        may_wait.then(|| "“Not yet” keeps the amendment open for more changes.".to_owned()),
    ];
    let radios = Radios::segments(name, "Takes effect", choices.into_iter().flatten());
    let mut date = Sheet::default();
    date.input(Input::new("date", format!("{name}.{ON_A_DATE}"), "Date").attr("min", scene.ctx.today), period_end);
    sheet.reveal(radios.hint(hints.into_iter().flatten().collect::<Vec<_>>().join(" ")), default, [date, shared]);
}

pub fn when(sheet: &mut Sheet, scene: &Scene, default: &str) {
    use Status::*;
    let is_at_once = matches!(scene.entry.status, Draft | AwaitingPayment | PendingActivation | Grace | Hold | Paused);
    if scene.action == Action::Cancel && is_at_once {
        let why = "Only a subscription in service, with nothing overdue, can be canceled for a later day.";
        return sheet.controls.push(Control::Locked("Takes effect", "Today".to_owned(), why));
    }
    days(sheet, scene, "when", default, Sheet::default(), false);
}

fn order_terms(scene: &Scene) -> Sheet {
    let mut sheet = Sheet::default();
    let choices = [Choice::new("true", "Prorate by day"), Choice::new("false", "Leave as billed")];
    let is_only_campaign = scene.action == Action::ApplyCampaign && scene.chain.open_order(scene.entry.id).is_none();
    if !is_only_campaign {
        sheet.radios(Radios::segments("prorate", "Days already billed", choices), "true");
    }
    parts::note(&mut sheet, "comment");
    sheet
}

/// For `submit` and `activate`.
pub fn order(sheet: &mut Sheet, scene: &Scene) {
    match scene.entry.phase {
        Phase::Draft => parts::note(sheet, "comment"),
        _ => days(sheet, scene, "effective", "now", order_terms(scene), false),
    }
}

/// Outside a draft, a change can apply in the same step. One that joins an open amendment waits with it.
pub fn then_activate(sheet: &mut Sheet, scene: &Scene) {
    if scene.entry.phase != Phase::Draft {
        let default = if scene.chain.open_order(scene.entry.id).is_some() { NOT_YET } else { "now" };
        days(sheet, scene, "effective", default, order_terms(scene), true);
    }
}

pub fn finish(form: &Form, fields: &mut Fields) {
    if matches!(form.get("effective"), "" | NOT_YET) {
        fields.shift_remove("effective");
    } else {
        fields.insert("activate".to_owned(), true.into());
    }
}

pub fn credit(sheet: &mut Sheet, scene: &Scene, default: &str) {
    if scene.entry.billed_until.is_none() || !scene.entry.has_served {
        return;
    }
    let choices =
        [Choice::new("none", "Nothing"), Choice::new("prorated", "Unused days"), Choice::new("full", "Whole period")];
    let radios =
        Radios::segments("credit", "Credit", choices).hint("It goes to the credit balance, and is not paid out.");
    sheet.radios(radios, if scene.entry.phase.has_ended() { "none" } else { default });
}

pub fn billing_date(sheet: &mut Sheet, scene: &Scene) {
    // Here the action only drops what is scheduled.
    if matches!(scene.entry.status, Status::PendingCancel | Status::PendingPause) {
        return;
    }
    let choices = [
        Choice::new("keep", "Keep the billing date").detail("Charges the days from today to the next period."),
        Choice::new("today", "Start a new period today").detail("Credits unused days, and charges a whole period."),
    ];
    sheet.radios(Radios::cards("billing_date", "Billing", choices), "keep");
}
