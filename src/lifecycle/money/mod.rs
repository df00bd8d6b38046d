//! What the rules do with money: charge and credit days, issue invoices, and collect them.

mod balance;
mod cards;
mod charging;
mod crediting;
mod issuing;
mod news;

pub use balance::Movement;
pub use issuing::Bill;
