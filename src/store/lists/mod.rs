//! The long lists: filtered, sorted, and paged by keyset in both directions.
//!
//! Each list reads its filter from the parameters of an address, so that the portal, the API, a saved view and a bulk
//! action all mean the same by them.

mod condition;
mod criteria;
pub mod customers;
pub mod invoices;
mod keyset;
pub mod orders;
mod selection;
pub mod subscription_rows;
pub mod subscriptions;
mod walk;

pub use criteria::Criteria;
pub(super) use keyset::arranged;
pub use keyset::{Cursor, Order, Slice, Sort, Window};
pub use selection::Selection;
