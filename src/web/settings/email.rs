//! Each kind of email: its switches, its wording, a preview and a test.

use actix_web::web::Path;
use askama::Template;

use crate::{
    actor::Role,
    documents::Paper,
    http::Routes,
    mail::{Letter, Server, Topic, Wording},
    service::mail::{self, Health, KindSettings},
    web::{Form, Page, Visit, redirect_with, render, render_form},
};

pub fn routes(routes: &mut Routes) {
    routes.get("/settings/email", Role::Admin, list);
    routes.get("/settings/email/{kind}", Role::Admin, edit);
    routes.post("/settings/email/{kind}", Role::Admin, submit);
}

#[derive(Template)]
#[template(path = "settings/email.html")]
struct ListPage<'a> {
    visit: &'a Visit,
    health: Health,
    server: Option<&'a Server>,
    kinds: Vec<KindSettings>,
}

async fn list(visit: Visit) -> Page {
    let app = visit.app.clone();
    let (health, kinds) = visit.app.read(move |db| Ok((mail::health(&app, db)?, mail::all_kinds(db)?))).await?;
    render(&ListPage { visit: &visit, health, server: mail::server(&visit.app, &visit.installation).ok(), kinds })
}

#[derive(Template)]
#[template(path = "settings/email_kind.html")]
struct KindPage<'a> {
    visit: &'a Visit,
    form: &'a Form,
    topic: Topic,
    /// `None` while the wording is refused.
    preview: Option<(Letter, Option<Paper>)>,
    /// Why email is off.
    off: Option<String>,
    done: Option<String>,
}

impl KindPage<'_> {
    fn placeholders(&self) -> String {
        format!("In the subject and the text you can use {{{}}}.", self.topic.placeholders().join("}, {"))
    }
}

async fn edit(visit: Visit, kind: Path<String>) -> Page {
    let topic: Topic = kind.parse()?;
    let saved = visit.app.read(move |db| mail::kind(db, topic)).await?;
    let mut form = worded(&Form::default(), &saved.wording).with("to", &visit.user.email);
    form.push("enabled", if saved.enabled { "true" } else { "" });
    topic.causes().iter().filter(|cause| !saved.off_after.contains(cause)).for_each(|cause| form.push("after", cause));
    show(visit, topic, form, None).await
}

fn worded(form: &Form, wording: &Wording) -> Form {
    form.with("subject", &wording.subject).with("body", &wording.body)
}

fn wording(form: &Form) -> Wording {
    Wording { subject: form.get("subject").to_owned(), body: form.get("body").to_owned() }
}

/// One form, whose `do` says which button was pressed, so that a preview or a test keeps what was typed.
async fn submit(visit: Visit, kind: Path<String>, form: Form) -> Page {
    let (topic, by, wording): (Topic, _, _) = (kind.parse()?, visit.user.id, wording(&form));
    let to = form.get("to").to_owned();
    let outcome = match form.get("do") {
        "preview" => Ok(None),
        "restore" => {
            let note = "This is the built-in wording. Save to keep it.".to_owned();
            return show(visit, topic, worded(&form, &topic.built_in_wording()), Some(note)).await;
        }
        "test" => {
            let sent = format!("The mail server took a test for {to}.");
            visit.app.blocking(move |app| mail::send_test(app, by, topic, &wording, &to)).await.map(|()| Some(sent))
        }
        _ => {
            let (ticked, causes) = (form.all("after"), topic.causes());
            let off_after = causes.iter().copied().filter(|cause| !ticked.contains(&cause.as_str())).collect();
            let wanted = KindSettings { topic, enabled: form.has("enabled"), off_after, wording };
            match visit.app.write(move |db| mail::set_kind(db, by, wanted)).await {
                Ok(_) => return Ok(redirect_with("/settings/email", format!("Saved: {}.", topic.name()))),
                Err(error) => Err(error),
            }
        }
    };
    match outcome {
        Ok(done) => show(visit, topic, form, done).await,
        Err(error) => show(visit, topic, form.refused(error)?, None).await,
    }
}

async fn show(visit: Visit, topic: Topic, mut form: Form, done: Option<String>) -> Page {
    let (app, typed) = (visit.app.clone(), wording(&form));
    let preview = visit.app.read(move |db| mail::preview(&app, db, topic, &typed)).await;
    if let Err(error) = &preview {
        form = form.refused(error.clone())?;
        form.refusals.dedup();
    }
    let off = mail::server(&visit.app, &visit.installation).err().map(|off| off.detail);
    render_form(&KindPage { visit: &visit, form: &form, topic, preview: preview.ok(), off, done }, &form)
}
