//! The dialogs through which staff change anything: a form, and beside it what the real rules would do with it.
//!
//! `acting` and `creating` turn a request into a [`Proposal`]. It is rehearsed for the preview, and carried out only
//! if, with the chain locked, it comes to what that preview showed.

mod acting;
mod confirm;
mod controls;
mod creating;
mod decode;
mod forecast;
mod forms;
mod reading;
mod sheet;
mod view;

use actix_web::{HttpRequest, web::Path};

use self::{acting::Aim, decode::Decoded, sheet::Sheet};
use super::{Form, Page, Visit, redirect_with, redirect_with_warning};
use crate::{
    actor::Role,
    error::{Error, Result},
    http::Routes,
    lifecycle::Action,
    refusal::{RefusalCode, Ruling},
    service::Task,
    store::Db,
};

pub fn routes(routes: &mut Routes) {
    routes.get("/subscriptions/new", Role::Agent, create);
    routes.post("/subscriptions/new", Role::Agent, create);
    // The rules decide which role each action needs.
    routes.get("/subscriptions/{number}/actions/{action}", Role::Viewer, on_subscription);
    routes.post("/subscriptions/{number}/actions/{action}", Role::Viewer, on_subscription);
    routes.get("/invoices/{number}/actions/{action}", Role::Viewer, on_invoice);
    routes.post("/invoices/{number}/actions/{action}", Role::Viewer, on_invoice);
}

/// A form, read against things as they stand.
struct Proposal {
    frame: Frame,
    /// `None` for a new subscription.
    action: Option<Action>,
    permitted: Ruling,
    sheet: Sheet,
    /// What was typed, and the defaults for the rest.
    form: Form,
    decoded: Decoded,
    task: Task,
}

/// What stands round the form.
struct Frame {
    title: &'static str,
    subject: String,
    purpose: &'static str,
    address: String,
    behind: Behind,
}

/// The page that the dialog lies over, and closes to.
#[derive(Clone)]
enum Behind {
    Subscription(String),
    Invoice(String),
    Customer(String),
    Subscriptions,
}

impl Behind {
    fn address(&self) -> String {
        match self {
            Self::Subscription(number) => format!("/subscriptions/{number}"),
            Self::Invoice(number) => format!("/invoices/{number}"),
            Self::Customer(code) => format!("/customers/{code}"),
            Self::Subscriptions => "/subscriptions".to_owned(),
        }
    }
}

async fn create(visit: Visit, request: HttpRequest, typed: Form) -> Page {
    serve(visit, &request, typed, None).await
}

async fn on_subscription(visit: Visit, request: HttpRequest, path: Path<(String, String)>, typed: Form) -> Page {
    let aim = Aim::new(path.into_inner(), false)?;
    if aim.action.only_reads() {
        return reading::show(visit, aim).await;
    }
    serve(visit, &request, typed, Some(aim)).await
}

async fn on_invoice(visit: Visit, request: HttpRequest, path: Path<(String, String)>, typed: Form) -> Page {
    serve(visit, &request, typed, Some(Aim::new(path.into_inner(), true)?)).await
}

enum Reply {
    Done { address: String, message: String, went_well: bool },
    Shown(view::Shown),
}

async fn serve(visit: Visit, request: &HttpRequest, typed: Form, aim: Option<Aim>) -> Page {
    let (app, is_post) = (visit.app.clone(), !request.method().is_safe());
    match app.blocking(move |_| reply(&visit, &typed, aim.as_ref(), is_post)).await? {
        Reply::Done { address, message, went_well: true } => Ok(redirect_with(&address, message)),
        Reply::Done { address, message, .. } => Ok(redirect_with_warning(&address, &message)),
        Reply::Shown(shown) => Ok(shown.into()),
    }
}

fn reply(visit: &Visit, typed: &Form, aim: Option<&Aim>, is_post: bool) -> Result<Reply> {
    let propose = |db: &mut Db| match aim {
        Some(aim) => acting::propose(db, visit, aim, typed),
        None => creating::propose(db, visit, typed),
    };
    let mut refusals = Vec::new();
    if is_post && !visit.is_htmx && !typed.has("preview") {
        let proposal = visit.app.store.read(propose)?;
        refusals.clone_from(&proposal.decoded.refusals);
        // Not being permitted stops nothing here: the second of two clicks must find the first one's receipt.
        if refusals.is_empty() {
            match confirm::carry_out(visit, &proposal, typed) {
                Ok(done) => return Ok(done),
                Err(Error::Refused(refusal)) => refusals.push(proposal.decoded.place(refusal)),
                Err(error) => return Err(error),
            }
        }
    }
    visit.app.store.read(|db| {
        let mut proposal = propose(db)?;
        proposal.form.refusals = match proposal.permitted.clone() {
            // It was permitted when the form was opened, so what was typed stays in view.
            Err(refusal) if refusal.code == RefusalCode::NotAllowed && typed.has("nonce") => vec![refusal],
            Err(refusal) => return Err(refusal.into()),
            Ok(()) => refusals,
        };
        view::show(db, visit, &proposal, typed).map(Reply::Shown)
    })
}
