//! Four eyes: who may decide the step that waits.

use crate::{
    actor::{Actor, Role},
    ids::UserId,
    lifecycle::{Chain, Request, permit::require_role},
    refusal::{Refusal, Ruling},
};

/// `Ok(Some(user))` if the actor may decide only as that user's delegate.
pub fn may_decide(chain: &Chain, actor: &Actor, request: &Request) -> Ruling<Option<UserId>> {
    require_role(actor, Role::Approver)?;
    let Some(step) = request.waiting_step() else {
        return Err(Refusal::not_allowed(format!("This request is no longer waiting: it is {}.", request.state)));
    };
    if let Some(part) = part_played(chain, request, actor.id) {
        return Err(Refusal::not_allowed(format!("You {part}, so someone else must decide.")));
    }
    let Some(group) = step.group.as_ref().filter(|group| !is_member(&actor.groups, group)) else { return Ok(None) };
    let free_members = actor.stands_in_for.iter().filter(|user| part_played(chain, request, user.id).is_none());
    match free_members.into_iter().find(|user| is_member(&user.groups, group)) {
        Some(delegator) => Ok(Some(delegator.id)),
        None => Err(Refusal::not_allowed(format!("This step waits for someone in the group “{group}”."))),
    }
}

fn is_member(groups: &[String], group: &str) -> bool {
    groups.iter().any(|own| own.eq_ignore_ascii_case(group))
}

fn part_played(chain: &Chain, request: &Request, user: UserId) -> Option<&'static str> {
    if request.requester == user {
        Some("asked for this")
    } else if request.order.and_then(|id| chain.order(id)).is_some_and(|order| order.editors.contains(&user)) {
        Some("edited this order")
    } else if request.steps.iter().any(|step| step.decided_by == Some(user) || step.on_behalf_of == Some(user)) {
        Some("approved an earlier step")
    } else {
        None
    }
}
