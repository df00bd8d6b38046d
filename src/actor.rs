//! Who acts, as far as the rules need to know.

use crate::{ids::UserId, words::words};

words! {
    /// Each role may do what those before it may.
    Role { Viewer, Agent, Approver, Admin }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Actor {
    pub id: UserId,
    pub role: Role,
    pub groups: Vec<String>,
    /// The approvers who have delegated to this user for today.
    pub stands_in_for: Vec<Delegator>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Delegator {
    pub id: UserId,
    pub groups: Vec<String>,
}
