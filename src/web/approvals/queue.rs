//! The queue beside one of its requests.

use actix_web::web::Path;
use askama::Template;

use super::{item::Item, review::Review};
use crate::{
    actor::Role,
    calendar,
    error::Result,
    ids::RequestNumber,
    refusal::Ruling,
    store::{
        self, Db,
        queue::{self, Comment, MOST_COUNTED, Tray},
    },
    web::{Form, Page, Visit, bulk, render_form},
};

pub const ROWS: usize = 50;

/// Which page of which tray is beside the request. It stays in the address from one request to the next.
#[derive(Clone, Copy)]
pub struct Place {
    pub tray: Tray,
    after: Option<RequestNumber>,
    is_usual: bool,
}

impl Place {
    pub fn read(visit: &Visit, form: &Form) -> Ruling<Self> {
        let usual = match visit.user.role {
            Role::Viewer => Tray::Waiting,
            Role::Agent => Tray::Mine,
            Role::Approver | Role::Admin => Tray::ForMe,
        };
        let tray = form.parsed("view", "one of the queue's views")?.unwrap_or(usual);
        Ok(Self { tray, after: form.parsed("after", "a request's number")?, is_usual: tray == usual })
    }

    pub fn starting_after(self, after: Option<RequestNumber>) -> Self {
        Self { after, ..self }
    }

    pub fn fields(self) -> Form {
        let mut form = Form::default();
        form.push("view", if self.is_usual { "" } else { self.tray.as_str() });
        form.push("after", self.after.map(|after| after.to_string()).unwrap_or_default());
        form
    }

    pub fn address(self) -> String {
        self.fields().link("/approvals")
    }

    pub fn address_of(self, number: &RequestNumber) -> String {
        self.fields().link(&format!("/approvals/{number}"))
    }
}

#[derive(Template)]
#[template(path = "approvals/queue.html")]
struct QueuePage {
    visit: Visit,
    form: Form,
    place: Place,
    groups: Vec<bulk::Group>,
    items: Vec<Item>,
    has_more: bool,
    total: i64,
    review: Option<Review>,
    /// The address named a request, which a narrow screen then shows without the queue.
    is_opened: bool,
}

pub async fn first(visit: Visit, query: Form) -> Page {
    show(visit, None, query).await
}

pub async fn one(visit: Visit, id: Path<String>, query: Form) -> Page {
    show(visit, Some(id.into_inner()), query).await
}

/// With no `number`, the tray's first request is open.
pub async fn show(visit: Visit, number: Option<String>, form: Form) -> Page {
    let page = visit.app.clone().read(move |db| QueuePage::load(db, visit, number, form)).await?;
    render_form(&page, &page.form)
}

impl QueuePage {
    fn load(db: &mut Db, visit: Visit, number: Option<String>, form: Form) -> Result<Self> {
        let (place, catalog) = (Place::read(&visit, &form)?, store::catalog::load(db)?);
        let rows = queue::list(db, place.tray, &visit.actor, place.after, ROWS as i64 + 1)?;
        let items: Vec<Item> = rows.iter().take(ROWS).map(|row| Item::new(row, &catalog, visit.today)).collect();
        let is_opened = number.is_some();
        let number = number.or_else(|| items.first().map(|first| first.number.to_string()));
        Ok(Self {
            review: number.map(|number| Review::load(db, &visit, &number)).transpose()?,
            total: queue::count(db, place.tray, &visit.actor)?,
            groups: bulk::groups(db, place.tray, &visit.actor)?,
            has_more: rows.len() > ROWS,
            visit,
            form,
            place,
            items,
            is_opened,
        })
    }

    fn trays(&self) -> impl Iterator<Item = (Tray, &'static str)> {
        let is_offered = |tray: &&Tray| match tray {
            Tray::ForMe => self.visit.is_approver(),
            Tray::Mine => self.visit.is_agent(),
            Tray::Waiting | Tray::All => true,
        };
        Tray::ALL.iter().filter(is_offered).map(|&tray| (tray, Self::words(tray).0))
    }

    /// The tray's name, and what stands in its place when it is empty.
    fn words(tray: Tray) -> (&'static str, &'static str, &'static str) {
        match tray {
            Tray::ForMe => ("For you", "Nothing waits for you", "You get an email when something does."),
            Tray::Waiting => ("All waiting", "Nothing waits", "What matches an approval rule waits here."),
            Tray::Mine => {
                ("Your requests", "You have asked for nothing", "Your requests show here, with how they end.")
            }
            Tray::All => ("History", "No requests yet", "What matches an approval rule waits here."),
        }
    }

    fn count(&self) -> String {
        if self.total >= MOST_COUNTED { format!("{}+", MOST_COUNTED - 1) } else { self.total.to_string() }
    }

    fn position(&self) -> Option<usize> {
        let open = self.review.as_ref()?.item.number;
        self.items.iter().position(|item| item.number == open)
    }

    fn next_page(&self) -> Option<String> {
        let last = self.items.last().filter(|_| self.has_more)?;
        Some(self.place.starting_after(Some(last.number)).address())
    }

    fn first_page(&self) -> Option<String> {
        self.place.after.map(|_| self.place.starting_after(None).address())
    }

    fn next(&self) -> Option<String> {
        let next = self.items.get(self.position().map_or(0, |position| position + 1));
        next.map(|item| self.place.address_of(&item.number)).or_else(|| self.next_page())
    }

    fn previous(&self) -> Option<String> {
        Some(self.place.address_of(&self.items.get(self.position()?.checked_sub(1)?)?.number))
    }

    /// The time only where the business's date was the real one.
    fn when(&self, comment: &Comment) -> String {
        let is_real = self.visit.installation.local(comment.written_at).date() == comment.date;
        if is_real { self.visit.time(&comment.written_at) } else { calendar::show(comment.date) }
    }
}
