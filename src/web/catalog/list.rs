use actix_web::web::Path;
use askama::Template;

use super::{
    FirstSteps, KINDS,
    kind::{Kind, Listing, Row},
    products::{VOUCHERS, VOUCHERS_A_PAGE},
};
use crate::{
    store,
    web::{Form, Page, Visit, redirect, render},
};

#[derive(Template)]
#[template(path = "catalog/list.html")]
struct ListPage<'a> {
    visit: &'a Visit,
    kind: &'a Kind,
    kinds: &'a [&'a Kind],
    rows: Vec<Row>,
    first_steps: FirstSteps,
    query: &'a Form,
    /// Only vouchers are too many for one page.
    is_paged: bool,
    first: Option<String>,
    next: Option<String>,
}

impl ListPage<'_> {
    fn empty_heading(&self) -> String {
        format!("No {} yet", self.kind.title.to_lowercase())
    }
}

pub async fn show(visit: Visit, path: Path<String>, query: Form) -> Page {
    let kind = Kind::at(&path)?;
    let (is_paged, address) = (kind.path == VOUCHERS.path, format!("/catalog/{}", kind.path));
    let (today, role, asked) = (visit.today, visit.user.role, query.clone());
    let (mut rows, first_steps, found) = visit
        .app
        .read(move |db| {
            let catalog = store::catalog::load(db)?;
            let rows = (kind.rows)(db, &Listing { catalog: &catalog, today, after: asked.optional("after") })?;
            let found = if is_paged { store::vouchers::by_code(db, asked.get("code"))? } else { None };
            Ok((rows, FirstSteps::load(db, role)?, found))
        })
        .await?;
    if let Some(voucher) = found {
        return Ok(redirect(&format!("{address}/{}", voucher.code)));
    }
    let mut next = None;
    if !is_paged {
        rows.sort_by_cached_key(|row| (row.tag.is_some(), row.name.to_lowercase()));
    } else if rows.len() > VOUCHERS_A_PAGE {
        rows.truncate(VOUCHERS_A_PAGE);
        next = rows.last().map(|last| format!("{address}?after={}", last.code));
    }
    let first = query.has("after").then_some(address);
    render(&ListPage { visit: &visit, kind, kinds: &KINDS, rows, first_steps, query: &query, is_paged, first, next })
}
