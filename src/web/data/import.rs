//! One import: its dry run and choices, its progress, and what it made.

use actix_multipart::Multipart;
use actix_web::{HttpRequest, web::Path};
use askama::Template;

use super::{
    choices::{self, Lists},
    imports::uploaded,
};
use crate::{
    actor::Role,
    app::App,
    calendar,
    error::Result,
    http::{Routes, files},
    import::{Report, background::KEPT_DAYS, uploads},
    money::grouped,
    refusal::Refusal,
    store::{
        catalog,
        imports::{
            self, Import, State,
            kept::{self, RowOutcome, Verdict},
        },
    },
    web::{Form, Page, Visit, redirect, redirect_with, render, render_form},
    wording::{Badge, count},
};

const PAGE: usize = 50;

pub fn routes(routes: &mut Routes) {
    routes.get("/data/imports/{id}", Role::Admin, show);
    routes.get("/data/imports/{id}/progress", Role::Admin, progress);
    routes.get("/data/imports/{id}/refused", Role::Admin, refused);
    routes.post("/data/imports/{id}/tokens", Role::Admin, tokens);
    routes.post("/data/imports/{id}/actions/{action}", Role::Admin, act);
}

#[derive(Template)]
#[template(path = "data/import.html")]
struct ImportPage<'a> {
    visit: &'a Visit,
    form: &'a Form,
    import: &'a Import,
    report: &'a Report,
    lists: Lists,
    /// The verdict that the rows are narrowed to.
    shown: Option<Verdict>,
    rows: Vec<RowOutcome>,
    previous: Option<String>,
    next: Option<String>,
}

impl ImportPage<'_> {
    fn is_done(&self) -> bool {
        matches!(self.import.state, State::Imported | State::Stopped)
    }

    fn has_run(&self) -> bool {
        self.report.run_on.is_some() && (self.import.problem.is_none() || self.import.state != State::Checked)
    }

    fn verdicts(&self) -> [(Verdict, &'static str, String); 3] {
        let Report { created, already_there, refused, .. } = *self.report;
        let made = if self.import.state == State::Checked { "To create" } else { "Created" };
        [
            (Verdict::Created, made, created),
            (Verdict::AlreadyThere, "Already there", already_there),
            (Verdict::Refused, "Refused", refused),
        ]
        .map(|(verdict, label, rows)| (verdict, label, number(rows)))
    }

    fn totals(&self) -> Vec<(&'static str, [String; 4])> {
        self.report
            .currencies()
            .map(|(currency, totals)| (currency.code(), totals.all().map(|sum| currency.show(sum))))
            .collect()
    }

    fn statuses(&self) -> Vec<(Badge, String)> {
        self.report.by_status.iter().rev().map(|(status, count)| (Badge(*status), number(*count))).collect()
    }

    fn cut_over(&self) -> String {
        self.report.cut_over.map(calendar::show).unwrap_or_default()
    }

    fn subscriptions(&self) -> String {
        count(self.report.subscriptions() as i64, "subscription")
    }

    fn kept_days(&self) -> i64 {
        KEPT_DAYS
    }
}

fn number(count: impl ToString) -> String {
    grouped(&count.to_string())
}

#[derive(Template)]
#[template(path = "data/progress.html")]
struct Progress<'a> {
    import: &'a Import,
}

fn address(id: i64) -> String {
    format!("/data/imports/{id}")
}

async fn show(visit: Visit, id: Path<i64>, query: Form) -> Page {
    page(&visit, *id, &query, None).await
}

/// `typed` is a form that was refused.
async fn page(visit: &Visit, id: i64, query: &Form, typed: Option<Form>) -> Page {
    let (asked, after) = (query.parsed("rows", "a kind of outcome")?, query.parsed("after", "a line")?);
    let read = visit.app.read(move |db| {
        let import = imports::get(db, id)?;
        let report = import.parsed_report()?;
        let first =
            [(Verdict::Refused, report.refused), (Verdict::Created, report.created), (Verdict::AlreadyThere, 1)];
        let shown = asked.or(first.into_iter().find(|(_, rows)| *rows > 0).map(|(verdict, _)| verdict));
        let rows = kept::rows(db, id, shown, after.unwrap_or(0), PAGE as i64 + 1)?;
        Ok((import, report, shown, rows, catalog::load(db)?))
    });
    let (import, report, shown, mut rows, catalog) = read.await?;
    let here = Form::default().with("rows", shown.map_or("", Verdict::as_str));
    let next = rows.get(PAGE).map(|row| here.with("after", row.line - 1).link(&address(id)) + "#rows");
    let previous = after.map(|_| here.link(&address(id)) + "#rows");
    rows.truncate(PAGE);
    let mut form = choices::filled(&import.parsed_options()?, &report);
    if let Some(typed) = typed {
        form.refusals = typed.refusals;
        form.fields = if typed.fields.iter().any(|(name, _)| name == "cut_over") { typed.fields } else { form.fields };
    }
    let lists = Lists::new(&catalog);
    render_form(
        &ImportPage { visit, form: &form, import: &import, report: &report, lists, shown, rows, previous, next },
        &form,
    )
}

async fn progress(visit: Visit, id: Path<i64>) -> Page {
    let import = visit.app.read(move |db| imports::get(db, *id)).await?;
    if import.state.is_busy() && visit.is_htmx {
        render(&Progress { import: &import })
    } else {
        Ok(redirect(&address(import.id)))
    }
}

async fn refused(visit: Visit, id: Path<i64>) -> Page {
    let id = *id;
    files::send_csv(&visit.app, &format!("import-{id}-refused"), move |db, after| uploads::refused_rows(db, id, after))
        .await
}

async fn tokens(visit: Visit, id: Path<i64>, request: HttpRequest, upload: Multipart) -> Page {
    let (id, by) = (*id, visit.user.id);
    let loaded = async {
        let (_, file) = uploaded(&request, upload).await?;
        let load = move |app: &App| {
            uploads::add_tokens(app, id, by, file.path()).and_then(|given| uploads::settled(app, id).map(|_| given))
        };
        visit.app.blocking(load).await
    };
    match loaded.await {
        Ok(Some(given)) => {
            Ok(redirect_with(&address(id), format!("{} got a card.", count(given as i64, "subscription"))))
        }
        Ok(None) => Ok(redirect_with(&address(id), "The tokens are part of the dry run.")),
        Err(error) => page(&visit, id, &Form::default(), Some(Form::default().refused(error)?)).await,
    }
}

async fn act(visit: Visit, path: Path<(i64, String)>, form: Form) -> Page {
    let ((id, action), by, typed) = (path.into_inner(), visit.user.id, form.clone());
    let is_deletion = action == "delete";
    let done = visit.app.blocking(move |app| -> Result<()> {
        match action.as_str() {
            "check" => uploads::check(app, id, Some(&app.store.write(|db| choices::read(db, by, id, &typed))?))?,
            "import" => uploads::start(app, id, by, Some(typed.required("version", "the dry run's version")?))?,
            "stop" => uploads::stop(app, id, by)?,
            "undo" => uploads::undo(app, id, by)?,
            "delete" => return uploads::forget(app, id),
            _ => return Err(Refusal::not_found("There is no such action.").into()),
        };
        uploads::settled(app, id).map(drop)
    });
    match done.await {
        Ok(()) if is_deletion => Ok(redirect_with("/data/imports", "The file and its rows are deleted.")),
        Ok(()) => Ok(redirect(&address(id))),
        Err(error) => page(&visit, id, &Form::default(), Some(form.refused(error)?)).await,
    }
}
