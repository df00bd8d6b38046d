//! A dialog as a whole page, or, for htmx, only the parts that typing has changed.

use actix_web::{
    HttpResponse,
    http::{StatusCode, header::ContentType},
};
use askama::Template;

use super::{
    Behind, Frame, Proposal, controls,
    forecast::{Forecast, Mailing},
};
use crate::{
    auth::tokens,
    error::{Error, Result},
    refusal::{Refusal, RefusalCode},
    service,
    store::Db,
    web::{Form, Visit, subscription::SubscriptionPage},
};

pub struct Shown(StatusCode, String);

impl From<Shown> for HttpResponse {
    fn from(Shown(status, html): Shown) -> Self {
        Self::build(status).content_type(ContentType::html()).body(html)
    }
}

/// The parts that change as people type.
struct Live {
    controls: String,
    /// Stands for which controls there are, so that they are sent again only when that changes.
    shape: String,
    preview: Preview,
    button: String,
}

#[derive(Template)]
#[template(path = "dialog/preview.html")]
struct Preview {
    /// Or what stands in the way.
    forecast: Result<Forecast, String>,
}

#[derive(Template)]
#[template(path = "dialog/update.html")]
struct Update<'a> {
    frame: &'a Frame,
    live: Live,
    is_reshaped: bool,
}

#[derive(Template)]
#[template(path = "dialog/dialog.html")]
struct Dialog<'a> {
    visit: &'a Visit,
    frame: &'a Frame,
    live: Live,
    nonce: String,
    is_destructive: bool,
    /// The refusals that belong to no control.
    notices: Vec<&'a Refusal>,
}

pub fn show(db: &mut Db, visit: &Visit, proposal: &Proposal, typed: &Form) -> Result<Shown> {
    let Proposal { frame, sheet, form, .. } = proposal;
    let label = |refusal: &Refusal| sheet.label_of(refusal.field.as_deref()?);
    let forecast = rehearse(db, visit, proposal)?.map_err(|refusal| match label(&refusal) {
        Some(label) => format!("{label}: {}", refusal.detail),
        None => refusal.detail,
    });
    let live = Live {
        controls: controls::render(&sheet.controls, form).map_err(Error::internal)?,
        shape: tokens::digest(&format!("{:?}", sheet.controls)),
        button: forecast.as_ref().map_or("Review".to_owned(), |forecast| forecast.button.clone()),
        preview: Preview { forecast },
    };
    if visit.is_htmx {
        let update = Update { frame, is_reshaped: live.shape != typed.get("shape"), live };
        return Ok(Shown(StatusCode::OK, update.render().map_err(Error::internal)?));
    }
    let dialog = Dialog {
        visit,
        frame,
        live,
        nonce: tokens::generate(),
        is_destructive: proposal.action.is_some_and(crate::wording::is_destructive),
        notices: form.refusals.iter().filter(|refusal| label(refusal).is_none()).collect(),
    };
    let status = match form.refusals.first().map(|refusal| refusal.code) {
        None => StatusCode::OK,
        Some(RefusalCode::NotAllowed) => StatusCode::CONFLICT,
        Some(_) => StatusCode::UNPROCESSABLE_ENTITY,
    };
    over_its_page(db, visit, frame, &dialog, status)
}

fn rehearse(db: &mut Db, visit: &Visit, proposal: &Proposal) -> Result<Result<Forecast, Refusal>> {
    if let Some(refusal) = proposal.permitted.as_ref().err().or(proposal.decoded.refusals.first()) {
        return Ok(Err(refusal.clone()));
    }
    match service::rehearse(&visit.app, db, &proposal.task) {
        Ok(dry) => Ok(Ok(Forecast::of(
            proposal.action,
            dry.before.as_ref(),
            &dry.outcome,
            dry.ctx(),
            &Mailing::load(db, visit)?,
        ))),
        Err(Error::Refused(refusal)) => Ok(Err(proposal.decoded.place(refusal))),
        Err(error) => Err(error),
    }
}

#[derive(Template)]
#[template(path = "dialog/backdrop.html")]
struct Backdrop<'a> {
    visit: &'a Visit,
    frame: &'a Frame,
    dialog: String,
}

pub fn over_its_page(
    db: &mut Db,
    visit: &Visit,
    frame: &Frame,
    dialog: &dyn askama::DynTemplate,
    status: StatusCode,
) -> Result<Shown> {
    let dialog = dialog.dyn_render().map_err(Error::internal)?;
    let html = match &frame.behind {
        Behind::Subscription(number) => {
            SubscriptionPage::load(db, visit.clone(), number)?.under(frame.title, dialog).render()
        }
        _ => Backdrop { visit, frame, dialog }.render(),
    };
    Ok(Shown(status, html.map_err(Error::internal)?))
}
