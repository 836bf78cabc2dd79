"""What a format withholds, and how that spreads to what hangs on it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeVar

from fondsgraph.model.terms import Iri
from fondsgraph.model.translations import N_


@dataclass(frozen=True, slots=True)
class Reason:
    """Why something is withheld.

    `text` is what `fg:withheld` and the command line say. `label` heads a count of such records
    in the workbench, and is translated.
    """

    text: str
    label: str


NEVER_PUBLIC = " is never public"
"""How the reason for a private field ends, after the field's name."""

BELOW_WITHHELD = Reason("below a withheld record", N_("Records below a withheld record"))
OWNED_BY_WITHHELD = Reason(
    "belonging only to what is withheld", N_("Records that belong only to what is withheld")
)
DESCRIBED_ELSEWHERE = Reason(
    "described in a later document", N_("Records that a later document describes")
)
NOT_PUBLISHED = Reason("not published", N_("Records that are not published"))
LINK_TO_WITHHELD = Reason(
    "link to a withheld record of another document", N_("Links to withheld records")
)
DESCRIBED_EARLIER = Reason(
    "described in an earlier document", N_("Records that an earlier document describes")
)
PRIVATE = Reason("kept private by a steward", N_("Records that a steward keeps private"))
RESEMBLES_WITHHELD = Reason(
    "resembling a withheld record", N_("Records that resemble a withheld record")
)
WAITING = Reason(
    "waiting for the record that it belongs to",
    N_("Records that wait for the record that they belong to"),
)
WITHHELD_FIELD = Reason(
    "field that another description withholds", N_("Fields that another description withholds")
)
COMMON_REASONS = (
    *(BELOW_WITHHELD, OWNED_BY_WITHHELD, DESCRIBED_ELSEWHERE, DESCRIBED_EARLIER, NOT_PUBLISHED),
    *(LINK_TO_WITHHELD, PRIVATE, RESEMBLES_WITHHELD, WAITING, WITHHELD_FIELD),
)

Name = TypeVar("Name", bound=str)
Parents = list[tuple[Name, Name]]
Owners = list[tuple[Name, Name | None, Name]]


@dataclass(slots=True)
class Privacy:
    """What a document withholds beyond its private fields and its `fg:withheld` marks.

    `withheld` gives the reason for each top-level resource that is withheld in its own right.
    A resource is also withheld when any of its `parents` is, or when all of its `owners` are.
    These are (resource, parent) and (resource, owner, the resource that says so), and may reach
    into other documents. An owner of None counts as withheld. `private_statements` are (subject,
    predicate) pairs, each with a reason.
    """

    withheld: dict[Iri, str] = field(default_factory=dict)
    parents: Parents[Iri] = field(default_factory=list)
    owners: Owners[Iri] = field(default_factory=list)
    private_statements: dict[tuple[Iri, Iri], str] = field(default_factory=dict)


def spread(
    withheld: Mapping[Name, str], parents: Parents[Name], ownership: Owners[Name]
) -> dict[Name, str]:
    """Everything that is withheld once the `withheld` have taken their dependants along."""
    lower: dict[Name | None, list[Name]] = {}
    owners: dict[Name, set[Name | None]] = {}
    for child, parent in parents:
        lower.setdefault(parent, []).append(child)
    for resource, owner, _ in ownership:
        owners.setdefault(resource, set()).add(owner)
    owned: dict[Name | None, list[Name]] = {}
    for resource, its_owners in owners.items():
        for owner in its_owners:
            owned.setdefault(owner, []).append(resource)

    hidden = dict(withheld)
    pending: list[Name | None] = [None, *hidden]
    for gone in pending:
        taken = dict.fromkeys(lower.get(gone, ()), BELOW_WITHHELD.text)
        for resource in owned.get(gone, ()):
            owners[resource].discard(gone)
            if not owners[resource]:
                taken.setdefault(resource, OWNED_BY_WITHHELD.text)
        for resource, reason in taken.items():
            if resource not in hidden:
                hidden[resource] = reason
                pending.append(resource)
    return hidden
