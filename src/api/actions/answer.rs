//! What every action answers with.

use serde::Serialize;
use utoipa::ToSchema;

use crate::{
    api::{
        Caller,
        views::{ApprovalView, InvoiceView, People, Scene, SubscriptionView, UpcomingView},
    },
    error::Result,
    lifecycle::ProblemCode,
    service::{self, Receipt, Task},
    store::{
        Db,
        chains::{self, Page},
    },
};

#[derive(Serialize, ToSchema)]
#[schema(as = ActionAnswer)]
pub struct Answer {
    /// The entry that results: the new one after a replacement, `renew` or `duplicate`.
    subscription: SubscriptionView,
    /// Those that the action issued.
    invoices: Vec<InvoiceView>,
    /// The request, if one now waits.
    approval: Option<ApprovalView>,
    /// From `validate`.
    #[serde(skip_serializing_if = "Option::is_none")]
    problems: Option<Vec<DraftProblem>>,
    /// From `preview`.
    #[serde(skip_serializing_if = "Option::is_none")]
    upcoming: Option<Vec<UpcomingView>>,
}

#[derive(Serialize, ToSchema)]
struct DraftProblem {
    code: ProblemCode,
    detail: String,
}

impl Answer {
    pub fn of_receipt(caller: &Caller, db: &mut Db, receipt: Receipt) -> Result<Self> {
        let mut reading = service::read(&caller.app, db, receipt.chain)?;
        if reading.chain.counters.invoice > receipt.invoices_after.0 {
            // Some may be out of play already: a credit note, or a past period's.
            let issued = chains::invoices(db, receipt.chain, Page::oldest(Some(receipt.invoices_after.0), i64::MAX))?;
            reading.chain.invoices.retain(|invoice| invoice.id <= receipt.invoices_after);
            reading.chain.invoices.extend(issued);
        }
        Self::new(db, caller.scene(&reading), receipt)
    }

    pub fn foretold(caller: &Caller, db: &mut Db, task: &Task) -> Result<Self> {
        let rehearsal = service::rehearse(&caller.app, db, task)?;
        let outcome = rehearsal.outcome.copy.as_deref().unwrap_or(&rehearsal.outcome);
        let scene = Scene { chain: &outcome.chain, ctx: rehearsal.ctx(), actor: &caller.actor };
        let problems = outcome.problems.as_ref().map(|problems| {
            problems.iter().map(|problem| DraftProblem { code: problem.code, detail: problem.detail.clone() }).collect()
        });
        let upcoming = outcome.upcoming.as_ref().map(|all| all.iter().map(|invoice| scene.upcoming(invoice)).collect());
        Ok(Self { problems, upcoming, ..Self::new(db, scene, Receipt::of(outcome))? })
    }

    fn new(db: &mut Db, scene: Scene, receipt: Receipt) -> Result<Self> {
        let issued = scene.chain.invoices.iter().filter(|invoice| invoice.id > receipt.invoices_after);
        let approval = match receipt.request.and_then(|id| scene.chain.request(id)) {
            Some(request) if request.is_waiting() => Some(scene.approval(request, &People::load(db)?)),
            _ => None,
        };
        Ok(Self {
            subscription: scene.subscription(scene.chain.successor(receipt.entry)),
            invoices: issued.map(|invoice| scene.invoice(invoice)).collect(),
            approval,
            problems: None,
            upcoming: None,
        })
    }
}
