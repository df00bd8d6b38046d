//! A type for each kind of id, so that mixing two up fails to compile.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

macro_rules! ids {
    ($inner:ty: $($(#[$meta:meta])* $name:ident),+ $(,)?) => {$(
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub struct $name(pub $inner);
    )+};
}

ids!(i64: UserId, CustomerId, ChainId);

// The rules count these from 1 within a chain, so they need no database to make one.
ids!(i32:
    EntryId,
    /// Kept when a replacing entry takes the line over, so that its billed time follows it.
    LineId,
    OrderId,
    InvoiceId,
    PaymentId,
    AdjustmentId,
    RequestId,
);

macro_rules! numbers {
    ($($(#[$meta:meta])* $name:ident = $prefix:literal),+ $(,)?) => {$(
        ids!(i64: $(#[$meta])* $name);

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, concat!($prefix, "{}"), self.0)
            }
        }

        impl FromStr for $name {
            type Err = NotANumber;

            fn from_str(text: &str) -> Result<Self, NotANumber> {
                digits_after($prefix, text).map(Self)
            }
        }
    )+};
}

// The store gives these out when it first saves a row; a dry run has none.
numbers!(SubscriptionNumber = "S-", OrderNumber = "O-", RequestNumber = "R-");

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("not a number of this kind")]
pub struct NotANumber;

fn digits_after(prefix: &str, text: &str) -> Result<i64, NotANumber> {
    let (head, digits) = text.trim().split_at_checked(prefix.len()).ok_or(NotANumber)?;
    if !head.eq_ignore_ascii_case(prefix) || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(NotANumber);
    }
    digits.parse().map_err(|_| NotANumber)
}
