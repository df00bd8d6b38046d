//! The banner's form, which moves a sandbox's date.

use super::{Form, Page, Visit, local_path, redirect_with, typed};
use crate::{
    actor::Role,
    calendar::show,
    http::{Access, Routes},
    refusal::Refusal,
    service::sandbox,
    store::billed,
    wording::count,
};

pub fn routes(routes: &mut Routes) {
    routes.post("/sandbox/clock", Access::Sandbox(Role::Agent), move_date);
}

async fn move_date(visit: Visit, form: Form) -> Page {
    let today = typed::date(form.get("today")).map_err(|detail| Refusal::invalid("today", detail))?;
    let billed = visit.app.blocking(move |app| {
        let last = app.store.read(billed::last_serial)?;
        sandbox::move_date(app, today)?;
        app.store.read(|db| billed::since(db, last))
    });
    let billed = billed.await?;
    let sums: Vec<String> = billed.iter().map(|sum| sum.currency.show(sum.total)).collect();
    let news = match (billed.iter().map(|sum| sum.invoices).sum(), billed.iter().map(|sum| sum.open).sum::<i64>()) {
        (0, _) => "Nothing was billed.".to_owned(),
        (all, 0) => format!("Billed {} for {}.", count(all, "invoice"), sums.join(" and ")),
        (all, open) => format!("Billed {} for {}; {open} not yet paid.", count(all, "invoice"), sums.join(" and ")),
    };
    // An open dialog's action may no longer be permitted.
    let back = local_path(form.get("back")).split("/actions/").next().unwrap_or("/");
    Ok(redirect_with(back, format!("Today is {}. {news}", show(today))))
}
