//! The catalog, customers and the company's settings: `PUT` creates or replaces, and `GET` reads or lists.

use actix_web::web::{Json, Path};
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::{Body, Caller, List, Paging, Params, from_value};
use crate::{
    actor::Role,
    catalog::code_key,
    error::Result,
    http::Routes,
    refusal::{Refusal, Ruling},
    service::catalog::{
        self, ApprovalRuleDocument, CampaignDocument, CompanyDocument, CustomerDocument, Document,
        InvoiceNumbersDocument, OfferDocument, ProductDocument, ReasonDocument, RemindersDocument, SeasonSetDocument,
        Setting, UserStatusDocument, VoucherDocument,
    },
};

pub fn routes(routes: &mut Routes) {
    products::routes(routes);
    offers::routes(routes);
    campaigns::routes(routes);
    vouchers::routes(routes);
    season_sets::routes(routes);
    user_statuses::routes(routes);
    approval_rules::routes(routes);
    reasons::routes(routes);
    customers::routes(routes);
    company::routes(routes);
    invoice_numbers::routes(routes);
    reminders::routes(routes);
}

/// The three routes of one kind of document. Anyone reads them, and `$writer` writes.
macro_rules! kind {
    ($plural:ident, $singular:literal, $document:ident, $all:literal, $one:literal, $tag:literal, $writer:ident) => {
        mod $plural {
            use super::*;

            pub fn routes(routes: &mut Routes) {
                routes.document::<Doc>();
                routes.get($all, Role::Viewer, list);
                routes.get($one, Role::Viewer, get);
                routes.put($one, Role::$writer, put);
            }

            #[derive(utoipa::OpenApi)]
            #[openapi(paths(list, get, put))]
            struct Doc;

            /// List them, in order of code
            #[utoipa::path(get, path = $all, operation_id = concat!("list_", stringify!($plural)), tag = $tag,
                params(Paging), responses((status = 200, description = "A page of them", body = List<$document>)))]
            async fn list(caller: Caller, params: Params) -> Result<Json<List<$document>>> {
                list_documents(caller, params).await
            }

            /// Read one
            #[utoipa::path(get, path = $one, operation_id = concat!("get_", $singular), tag = $tag,
                params(("code" = String, Path, description = "In any letter case")),
                responses((status = 200, description = "As it is stored", body = $document)))]
            async fn get(caller: Caller, code: Path<String>) -> Result<Json<$document>> {
                Ok(Json(caller.app.read(move |db| catalog::get(db, &code)).await?))
            }

            /// Create or replace one
            #[utoipa::path(put, path = $one, operation_id = concat!("put_", $singular), tag = $tag,
                params(("code" = String, Path, description = "Letters, digits and `. _ - @ :`")),
                request_body = $document,
                responses((status = 200, description = "As it is now stored", body = $document)))]
            async fn put(caller: Caller, code: Path<String>, params: Params, body: Body) -> Result<Json<$document>> {
                let (by, document) = (Some(caller.user.id), read(&params, &body)?);
                Ok(Json(caller.app.write(move |db| catalog::put(db, by, &code, document)).await?))
            }
        }
    };
}

kind!(products, "product", ProductDocument, "/products", "/products/{code}", "Catalog", Admin);
kind!(offers, "offer", OfferDocument, "/offers", "/offers/{code}", "Catalog", Admin);
kind!(campaigns, "campaign", CampaignDocument, "/campaigns", "/campaigns/{code}", "Catalog", Admin);
kind!(vouchers, "voucher", VoucherDocument, "/vouchers", "/vouchers/{code}", "Catalog", Admin);
kind!(season_sets, "season_set", SeasonSetDocument, "/season-sets", "/season-sets/{code}", "Catalog", Admin);
kind!(user_statuses, "user_status", UserStatusDocument, "/user-statuses", "/user-statuses/{code}", "Catalog", Admin);
kind!(
    approval_rules,
    "approval_rule",
    ApprovalRuleDocument,
    "/approval-rules",
    "/approval-rules/{code}",
    "Catalog",
    Admin
);
kind!(reasons, "reason", ReasonDocument, "/reasons", "/reasons/{code}", "Catalog", Admin);
kind!(customers, "customer", CustomerDocument, "/customers", "/customers/{code}", "Customers", Agent);

/// The two routes of a setting, for admins.
macro_rules! setting {
    ($name:ident, $document:ident, $path:literal) => {
        mod $name {
            use super::*;

            pub fn routes(routes: &mut Routes) {
                routes.document::<Doc>();
                routes.get($path, Role::Admin, get);
                routes.put($path, Role::Admin, put);
            }

            #[derive(utoipa::OpenApi)]
            #[openapi(paths(get, put))]
            struct Doc;

            /// Read this setting
            #[utoipa::path(get, path = $path, operation_id = concat!("get_", stringify!($name)), tag = "Settings",
                                responses((status = 200, description = "As it is stored", body = $document)))]
            async fn get(caller: Caller) -> Result<Json<$document>> {
                Ok(Json(caller.app.read($document::load).await?))
            }

            /// Replace this setting
            #[utoipa::path(put, path = $path, operation_id = concat!("put_", stringify!($name)), tag = "Settings",
                                request_body = $document,
                                responses((status = 200, description = "As it is now stored", body = $document)))]
            async fn put(caller: Caller, params: Params, body: Body) -> Result<Json<$document>> {
                let (by, setting) = (Some(caller.user.id), read(&params, &body)?);
                Ok(Json(caller.app.write(move |db| catalog::set(db, by, setting)).await?))
            }
        }
    };
}

setting!(company, CompanyDocument, "/settings/company");
setting!(invoice_numbers, InvoiceNumbersDocument, "/settings/invoice-numbers");
setting!(reminders, RemindersDocument, "/settings/reminders");

async fn list_documents<D: Document>(caller: Caller, params: Params) -> Result<Json<List<D>>> {
    let paging = params.paging(&[])?;
    let (after, fetch) = (paging.after.clone(), paging.fetch());
    if after.as_deref().is_some_and(|after| code_key(after).is_none()) {
        return Err(Refusal::invalid("after", "`after` must be the `next` of an earlier page of this list.").into());
    }
    let rows = caller.app.read(move |db| D::page(db, after.as_deref(), fetch)).await?;
    Ok(Json(paging.list(rows, |row| row.code().to_owned())))
}

/// Null means the same as an absent field, but for `hold_days`, where it means for ever.
fn read<D: DeserializeOwned>(params: &Params, body: &Body) -> Ruling<D> {
    params.only(&[])?;
    let mut fields = body.object()?;
    fields.retain(|name, value| !value.is_null() || name == "hold_days");
    from_value(Value::Object(fields))
}
