//! What a customer, or an access point, may use today.

use actix_web::web::Json;
use serde::Serialize;
use utoipa::{OpenApi, ToSchema};

use super::{Caller, List, Paging, Params};
use crate::{
    actor::Role,
    error::Result,
    http::Routes,
    ids::LineId,
    refusal::{Refusal, Ruling},
    store::{
        customers,
        entitlements::{self, After},
    },
};

pub fn routes(routes: &mut Routes) {
    routes.document::<Doc>();
    routes.get("/entitlements", Role::Viewer, list);
}

#[derive(OpenApi)]
#[openapi(paths(list))]
struct Doc;

#[derive(Serialize, ToSchema)]
struct Entitlement {
    subscription: String,
    product: String,
    quantity: i64,
}

/// List what is in force today
///
/// Give either `customer` or `access_point`. An unknown one is entitled to nothing.
#[utoipa::path(get, path = "/entitlements", operation_id = "list_entitlements", tag = "Subscriptions",
    params(("customer" = Option<String>, Query), ("access_point" = Option<String>, Query), Paging),
    responses((status = 200, description = "A row for each live line", body = List<Entitlement>)))]
async fn list(caller: Caller, params: Params) -> Result<Json<List<Entitlement>>> {
    let paging = params.paging(&["customer", "access_point"])?;
    let (after, limit) = (after(&paging)?, paging.fetch());
    let list = caller.answer(move |caller, db| {
        let rows = match (params.get("customer"), params.get("access_point")) {
            (Some(code), None) => match customers::by_code(db, code)? {
                Some(customer) => entitlements::of_customer(db, customer.id, after, limit)?,
                None => Vec::new(),
            },
            (None, Some(code)) => entitlements::at_access_point(db, code, caller.today, after, limit)?,
            _ => return Err(Refusal::invalid("customer", "Give either `customer` or `access_point`.").into()),
        };
        Ok(paging.list(rows, |row| format!("{}.{}", row.subscription, row.line.0)).map(|row| Entitlement {
            subscription: row.subscription.to_string(),
            product: row.product,
            quantity: row.quantity,
        }))
    });
    list.await
}

struct Cursor(After);

impl std::str::FromStr for Cursor {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let (number, line) = text.split_once('.').ok_or(())?;
        Ok(Self(Some((number.parse().map_err(drop)?, LineId(line.parse().map_err(drop)?)))))
    }
}

fn after(paging: &Paging) -> Ruling<After> {
    Ok(paging.after::<Cursor>()?.and_then(|cursor| cursor.0))
}
