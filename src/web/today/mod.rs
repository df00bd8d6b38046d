//! `/`: the key figures, and what needs this person now.

mod faults;
mod figures;
mod posts;
mod side;
mod worklist;
mod worklists;

use askama::Template;
use worklist::Worklist;

use super::{Form, Page, Visit, catalog::FirstSteps, render};
use crate::{
    actor::Role,
    error::Result,
    http::Routes,
    service::clock::{self, Halt},
    store::{self, Db},
};

pub fn routes(routes: &mut Routes) {
    routes.get("/", Role::Viewer, show);
    posts::routes(routes);
}

#[derive(Template)]
#[template(path = "today/page.html")]
struct TodayPage {
    visit: Visit,
    halt: Option<Halt>,
    first_steps: FirstSteps,
    /// `None` while there is no subscription.
    figures: Option<figures::Figures>,
    worklists: Vec<Worklist>,
    /// Only one list is shown, at length.
    is_unfolded: bool,
    side: side::Side,
}

async fn show(visit: Visit, asked: Form) -> Page {
    render(&visit.app.clone().read(move |db| TodayPage::load(db, visit, &asked)).await?)
}

impl TodayPage {
    fn load(db: &mut Db, visit: Visit, asked: &Form) -> Result<Self> {
        let (catalog, only) = (store::catalog::load(db)?, asked.optional("list"));
        let most = if only.is_some() { store::today::work::MOST_COUNTED as usize } else { worklist::FIRST_FEW };
        let mut worklists = faults::all(db, &visit, &catalog, most)?;
        worklists.extend(worklists::all(db, &visit, &catalog, most)?);
        worklists.retain(|list| list.count > 0 && only.is_none_or(|name| list.name == name));
        Ok(Self {
            halt: clock::halt(db)?,
            first_steps: FirstSteps::load(db, visit.user.role)?,
            figures: figures::Figures::load(db, visit.today, asked.get("currency"))?,
            worklists,
            is_unfolded: only.is_some(),
            side: side::Side::load(db, &visit)?,
            visit,
        })
    }

    fn waiting(&self) -> String {
        let is_capped = self.worklists.iter().any(Worklist::is_capped);
        format!("{}{}", self.worklists.iter().map(Worklist::known_count).sum::<i64>(), if is_capped { "+" } else { "" })
    }

    fn can_confirm_date(&self) -> bool {
        self.visit.is_admin() && matches!(self.halt, Some(Halt::Unconfirmed { .. }))
    }
}
