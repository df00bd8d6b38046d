//! Any error, as the status and words that a caller gets. The server turns it into a problem document or a page.

use actix_web::{ResponseError, error::InternalError, http::StatusCode};

use crate::{
    error::Error,
    refusal::{Refusal, RefusalCode},
};

#[derive(Clone, Debug, thiserror::Error)]
#[error("{detail}")]
pub struct Failure {
    pub status: StatusCode,
    pub code: &'static str,
    pub detail: String,
    pub field: Option<String>,
    /// The methods that the address does take.
    pub allowed: Option<String>,
}

impl Failure {
    pub fn new(status: StatusCode, code: &'static str, detail: impl Into<String>) -> Self {
        Self { status, code, detail: detail.into(), field: None, allowed: None }
    }

    pub fn no_such_address() -> Self {
        Refusal::not_found("There is nothing at this address.").into()
    }

    pub fn wrong_method(allowed: String) -> Self {
        let detail = format!("This address takes only {allowed}.");
        Self { allowed: Some(allowed), ..Self::new(StatusCode::METHOD_NOT_ALLOWED, "method_not_allowed", detail) }
    }

    fn unavailable() -> Self {
        let detail = "Tenure is too busy, or its database is locked, full or out of reach. Try again shortly.";
        Self::new(StatusCode::SERVICE_UNAVAILABLE, "unavailable", detail)
    }

    fn internal() -> Self {
        let detail = "Something went wrong in Tenure. The cause is in its log, under this request's id.";
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, "internal", detail)
    }

    /// Ours, or one of actix's own.
    pub fn of(error: &actix_web::Error) -> Self {
        let status = error.as_response_error().status_code();
        match (error.as_error::<Self>(), error.as_error::<Error>()) {
            (Some(failure), _) => failure.clone(),
            (_, Some(error)) => error.into(),
            // actix-session keeps the cause to itself, and the first query of a page is the session's.
            _ if error.as_error::<InternalError<anyhow::Error>>().is_some() => Self::unavailable(),
            _ if status == StatusCode::NOT_FOUND => Self::no_such_address(),
            _ if status.is_client_error() => Refusal::unfit(error.to_string()).into(),
            _ => Self::internal(),
        }
    }
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Self {
        let status = match refusal.code {
            RefusalCode::NotFound => StatusCode::NOT_FOUND,
            RefusalCode::Forbidden => StatusCode::FORBIDDEN,
            RefusalCode::NotAllowed | RefusalCode::Stale => StatusCode::CONFLICT,
            RefusalCode::Invalid => StatusCode::UNPROCESSABLE_ENTITY,
        };
        Self { field: refusal.field, ..Self::new(status, refusal.code.as_str(), refusal.detail) }
    }
}

impl From<&Error> for Failure {
    fn from(error: &Error) -> Self {
        match error {
            Error::Refused(refusal) => refusal.clone().into(),
            Error::Unavailable(_) => Self::unavailable(),
            Error::Internal(_) => Self::internal(),
        }
    }
}

impl ResponseError for Failure {
    fn status_code(&self) -> StatusCode {
        self.status
    }
}

impl ResponseError for Error {
    fn status_code(&self) -> StatusCode {
        Failure::from(self).status
    }
}
