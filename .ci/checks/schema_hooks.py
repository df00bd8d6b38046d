"""Steers what schemathesis sends: towards things that exist, and away from anything outside the sandbox."""

import os
import random
import re
from typing import Any

import schemathesis

CHANCE = random.Random(1)
SUBSCRIPTIONS = int(os.environ["SUBSCRIPTIONS"])


def existing(path: str, name: str) -> str | None:
    position = CHANCE.randint(1, SUBSCRIPTIONS)
    known = {
        ("subscriptions", "number"): f"S-{100_000 + position}",
        ("orders", "number"): f"O-{100_000 + position}",
        ("invoices", "number"): f"INV-{position:06}",
        ("approvals", "id"): f"R-{1_001 + position % 4}",
        ("emails", "id"): str(position),
        ("webhooks", "id"): "1",
    }
    return known.get((path.split("/")[1], name))


@schemathesis.hook
def before_call(context: Any, case: Any, kwargs: dict[str, Any]) -> None:
    for name in case.path_parameters or {}:
        if CHANCE.random() < 0.8 and (value := existing(case.path, name)):
            case.path_parameters[name] = value
    if not isinstance(case.body, dict):
        return
    # The server would call that address, read that file, and bill for fifty years.
    if isinstance(case.body.get("url"), str):
        case.body["url"] = os.environ["CONSUMER_URL"]
    if isinstance(case.body.get("font_file"), str):
        case.body["font_file"] = None
    if re.fullmatch(r"\d{4}-\d\d-\d\d", str(case.body.get("today"))):
        case.body["today"] = "2027" + case.body["today"][4:]
    for name, code in [("customer", "acme"), ("offer", "basic"), ("product", "basic"), ("line", "basic"), ("version", None)]:
        if name in case.body and CHANCE.random() < 0.8:
            case.body[name] = code
