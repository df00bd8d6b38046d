//! Having another approver stand in for a span of days.

use actix_web::web::Path;
use askama::Template;

use crate::{
    calendar::add_days,
    ids::UserId,
    refusal::{Refusal, Ruling},
    service::approvals::{self, NewDelegation},
    store::{
        delegations::{self, Delegation},
        users::{self, User},
    },
    web::{Form, Page, Visit, redirect_with, render_form, typed},
};

const ADDRESS: &str = "/approvals/delegations";

#[derive(Template)]
#[template(path = "approvals/delegations.html")]
struct DelegationsPage<'a> {
    visit: &'a Visit,
    form: &'a Form,
    current: Vec<Delegation>,
    staff: Vec<User>,
}

impl DelegationsPage<'_> {
    fn name(&self, id: &UserId) -> &str {
        self.staff.iter().find(|user| user.id == *id).map_or("", |user| &user.name)
    }

    fn groups(&self, id: &UserId) -> String {
        let groups = self.staff.iter().find(|user| user.id == *id).map(|user| user.groups.join(", "));
        groups.filter(|groups| !groups.is_empty()).unwrap_or_else(|| "None".to_owned())
    }

    fn approvers(&self, with_self: bool) -> Vec<(&str, &str)> {
        let approvers = self.staff.iter().filter(|user| approvals::can_approve(user));
        let offered = approvers.filter(|user| with_self || user.id != self.visit.user.id);
        offered.map(|user| (user.email.as_str(), user.name.as_str())).collect()
    }

    fn may_end(&self, delegation: &Delegation) -> bool {
        approvals::may_manage(&self.visit.user, delegation.delegator)
    }
}

pub async fn show(visit: Visit) -> Page {
    page(&visit, &Form::default().with("delegator", &visit.user.email).with("start", visit.today)).await
}

async fn page(visit: &Visit, form: &Form) -> Page {
    let today = visit.today;
    let (current, staff) = visit.app.read(move |db| Ok((delegations::current(db, today)?, users::all(db)?))).await?;
    render_form(&DelegationsPage { visit, form, current, staff }, form)
}

fn read(form: &Form) -> Ruling<NewDelegation> {
    let date = |field: &str| typed::date(form.get(field)).map_err(|cause| Refusal::invalid(field, cause));
    Ok(NewDelegation {
        delegator: form.optional("delegator").map(str::to_owned),
        delegate: form.get("delegate").to_owned(),
        start: Some(date("start")?),
        // People give the last day that is covered.
        end: add_days(date("end")?, 1),
    })
}

pub async fn add(visit: Visit, form: Form) -> Page {
    let (user, typed) = (visit.user.clone(), form.clone());
    match visit.app.write(move |db| approvals::delegate(db, &user, &read(&typed)?)).await {
        Ok(added) => Ok(redirect_with(ADDRESS, format!("Delegated for {}.", added.days))),
        Err(error) => page(&visit, &form.refused(error)?).await,
    }
}

pub async fn end(visit: Visit, id: Path<String>) -> Page {
    let user = visit.user.clone();
    visit.app.write(move |db| approvals::end_delegation(db, &user, &id)).await?;
    Ok(redirect_with(ADDRESS, "The delegation has ended."))
}
