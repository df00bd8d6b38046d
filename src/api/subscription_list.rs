//! Lists subscriptions, with the filters and sorts of the portal's list.

use actix_web::web::Json;
use utoipa::OpenApi;

use super::{Caller, List, Paging, Params, views::SubscriptionView};
use crate::{
    actor::Role,
    error::Result,
    http::Routes,
    lifecycle::{Family, Origin, PaymentKind},
    store::lists::{
        Criteria, Window, subscription_rows,
        subscriptions::{self, FILTERS, SORTS},
    },
};

pub fn routes(routes: &mut Routes) {
    routes.document::<Doc>();
    routes.get("/subscriptions", Role::Viewer, list);
}

#[derive(OpenApi)]
#[openapi(paths(list), components(schemas(Family, Origin, PaymentKind)))]
struct Doc;

/// List subscriptions
///
/// All of the filters must hold. A code that nothing has matches nothing. Both ends of a range of dates are included.
#[utoipa::path(get, path = "/subscriptions", operation_id = "list_subscriptions", tag = "Subscriptions",
    params(
        ("q" = Option<String>, Query, description = "A subscription, order or invoice number; or any part of the customer's name, email or code, or of the subscription's name, PO number, access points or external id. Case and accents are ignored"),
        ("status" = Option<String>, Query, description = "A status, or several with commas between", example = "grace,hold"),
        ("family" = Option<Family>, Query),
        ("user_status" = Option<String>, Query, description = "A user status's code"),
        ("customer" = Option<String>, Query, description = "A customer's code"),
        ("offer" = Option<String>, Query, description = "An offer's code"),
        ("product" = Option<String>, Query, description = "The code of a product on a line that it has, or had when it ended"),
        ("origin" = Option<Origin>, Query, description = "Its `created_from`"),
        ("payment_method" = Option<PaymentKind>, Query),
        ("currency" = Option<String>, Query, example = "EUR"),
        ("end_reason" = Option<String>, Query),
        ("start_from" = Option<chrono::NaiveDate>, Query), ("start_to" = Option<chrono::NaiveDate>, Query),
        ("next_from" = Option<chrono::NaiveDate>, Query, description = "The day of whatever comes next: a renewal, a retry, a cancel"),
        ("next_to" = Option<chrono::NaiveDate>, Query),
        ("end_from" = Option<chrono::NaiveDate>, Query, description = "The term's last day, which is the day before `end_date`"),
        ("end_to" = Option<chrono::NaiveDate>, Query),
        ("ended_from" = Option<chrono::NaiveDate>, Query), ("ended_to" = Option<chrono::NaiveDate>, Query),
        ("changed_from" = Option<chrono::NaiveDate>, Query), ("changed_to" = Option<chrono::NaiveDate>, Query),
        ("sort" = Option<String>, Query, example = "-mrr", description = "number, customer, status, offer, mrr, next, start, end, ended or changed; descending after a minus. By default the date that is filtered by, or else -number"),
        Paging,
    ),
    responses((status = 200, description = "A page of subscriptions", body = List<SubscriptionView>)))]
async fn list(caller: Caller, params: Params) -> Result<Json<List<SubscriptionView>>> {
    let paging = params.paging(&[FILTERS, &["sort"]].concat())?;
    let list = caller.answer(move |caller, db| {
        let criteria = Criteria(params.pairs());
        let (order, window) = (criteria.order(&SORTS)?, Window::after(paging.after()?, paging.limit));
        let slice = subscriptions::select(db, criteria)?.selection.slice(db, order, &window)?;
        let found: Vec<_> = subscription_rows::rows(db, &slice.ids)?.iter().map(|row| (row.chain, row.entry)).collect();
        let data = caller.view_each(db, &found, |scene, id| scene.chain.entry(id).map(|it| scene.subscription(it)))?;
        Ok(List { data, next: slice.next.map(|cursor| cursor.to_string()) })
    });
    list.await
}
