//! What can be dealt with on the Today page itself.

use actix_web::web::Path;

use crate::{
    actor::Role,
    calendar::show,
    http::Routes,
    refusal::Refusal,
    service::{clock, today},
    store::{failures, installation, jobs},
    web::{Form, Page, Visit, local_path, redirect_with},
};

pub fn routes(routes: &mut Routes) {
    routes.post("/today/follow-ups/{event}/close", Role::Agent, close_follow_up);
    routes.post("/today/expiries/{number}/accept", Role::Agent, accept_expiry);
    routes.post("/today/due-work/retry", Role::Admin, retry_due_work);
    routes.post("/today/jobs/{id}/retry", Role::Admin, retry_job);
    routes.post("/today/confirm-date", Role::Admin, confirm_date);
}

fn back(form: &Form, message: impl AsRef<str>) -> Page {
    Ok(redirect_with(local_path(form.get("back")), message))
}

async fn close_follow_up(visit: Visit, event: Path<i64>, form: Form) -> Page {
    let user = visit.user.id;
    visit.app.write(move |db| today::mark_dealt_with(db, user, *event)).await?;
    back(&form, "Marked as dealt with. It stays in the subscription’s history.")
}

async fn accept_expiry(visit: Visit, number: Path<String>, form: Form) -> Page {
    let (user, number) =
        (visit.user.id, number.parse().map_err(|_| Refusal::not_found("There is no such subscription."))?);
    visit.app.write(move |db| today::let_expire(db, user, number)).await?;
    back(&form, format!("{number} is left to expire. It can still be renewed from its page."))
}

async fn retry_due_work(visit: Visit, form: Form) -> Page {
    visit.app.write(failures::retry_all).await?;
    back(&form, "The clock will try again in a moment.")
}

async fn retry_job(visit: Visit, id: Path<i64>, form: Form) -> Page {
    visit.app.write(move |db| jobs::retry(db, *id)).await?;
    back(&form, "It will be tried again in a moment.")
}

/// Only the date that the admin saw: the server's may have jumped again since.
async fn confirm_date(visit: Visit, form: Form) -> Page {
    let (user, seen) = (visit.user.id, form.get("today").to_owned());
    let confirming = visit.app.write(move |db| {
        let today = installation::today(db)?;
        if seen != today.to_string() {
            let detail = format!("The server now says that it is {}. Go back to Today, and check that.", show(today));
            return Err(Refusal::stale(detail).into());
        }
        clock::confirm_date(db, Some(user))
    });
    confirming.await?;
    back(&form, "The date is confirmed. The clock is catching up.")
}
