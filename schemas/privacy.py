"""What a format withholds, and how that spreads to what hangs on it."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TypeVar

from fondsgraph.model.terms import Iri
from fondsgraph.model.translations import N_


@dataclass(frozen=True, slots=True)
class Reason:
    """Why something is withheld.

    The `code` is stored, compared and written as `fg:withheld`, so it must never change. `phrase`
    is for the command line. `label` heads a count of such records, and is translated.
    Stores of formats 1 and 5, and RDF exported from them, have `formerly` in place of the code.
    """

    code: str
    phrase: str
    label: str
    formerly: str | None = None


NEVER_PUBLIC = "never-public:"
"""How the code for a private field begins, before the field's name."""

BELOW_WITHHELD = Reason(
    "below-withheld",
    "below a withheld record",
    N_("Records below a withheld record"),
    formerly="below a withheld record",
)
OWNED_BY_WITHHELD = Reason(
    "owned-by-withheld",
    "belonging only to what is withheld",
    N_("Records that belong only to what is withheld"),
    formerly="belonging only to what is withheld",
)
DESCRIBED_ELSEWHERE = Reason(
    "described-later",
    "described in a later document",
    N_("Records that a later document describes"),
)
NOT_PUBLISHED = Reason(
    "not-published",
    "not published",
    N_("Records that are not published"),
    formerly="not published",
)
LINK_TO_WITHHELD = Reason(
    "link-to-withheld",
    "link to a withheld record of another document",
    N_("Links to withheld records"),
)
DESCRIBED_EARLIER = Reason(
    "described-earlier",
    "described in an earlier document",
    N_("Records that an earlier document describes"),
)
PRIVATE = Reason(
    "private",
    "kept private by a steward",
    N_("Records that a steward keeps private"),
    formerly="kept private by a steward",
)
RESEMBLES_WITHHELD = Reason(
    "resembles-withheld",
    "resembling a withheld record",
    N_("Records that resemble a withheld record"),
    formerly="resembling a withheld record",
)
COPY_OF_WITHHELD = Reason(
    "copy-of-withheld",
    "copy or translation of a withheld record",
    N_("Copies and translations of withheld records"),
)
WAITING = Reason(
    "waiting",
    "waiting for the record that it belongs to",
    N_("Records that wait for the record that they belong to"),
)
WITHHELD_FIELD = Reason(
    "withheld-field",
    "field that another description withholds",
    N_("Fields that another description withholds"),
    formerly="field that another description withholds",
)
HOLDS_RESTRICTED = Reason(
    "holds-restricted",
    "the address of an object that is not for users",
    N_("Addresses of objects that are not for users"),
)
COMMON_REASONS = (
    HOLDS_RESTRICTED,
    *(BELOW_WITHHELD, OWNED_BY_WITHHELD, DESCRIBED_ELSEWHERE, DESCRIBED_EARLIER, NOT_PUBLISHED),
    *(LINK_TO_WITHHELD, PRIVATE, RESEMBLES_WITHHELD, COPY_OF_WITHHELD, WAITING, WITHHELD_FIELD),
)


def code_of_mark(mark: str, reasons: Iterable[Reason]) -> str:
    """The reason that an `fg:withheld` gives: a code, or the file's own words."""
    known = (each.code for each in (*COMMON_REASONS, *reasons) if each.formerly == mark)
    code = next(known, mark)
    # The store acts on its own codes, so one that comes from a file is taken as mere words.
    is_reserved = code != BELOW_WITHHELD.code and any(code == each.code for each in COMMON_REASONS)
    return f"“{mark}”" if is_reserved else code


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
    predicate) pairs, each with a reason. One of the `exclusive` is withheld as soon as another
    resource gives it an owner of None. A resource with several reasons has the rest in `further`.
    """

    withheld: dict[Iri, str] = field(default_factory=dict)
    parents: Parents[Iri] = field(default_factory=list)
    owners: Owners[Iri] = field(default_factory=list)
    private_statements: dict[tuple[Iri, Iri], str] = field(default_factory=dict)
    further: dict[Iri, list[str]] = field(default_factory=dict)
    exclusive: list[Iri] = field(default_factory=list)


def shared_with_withheld(exclusive: Collection[Name], owners: Owners[Name]) -> dict[Name, str]:
    """Those of the `exclusive` that would give away something that is not public."""
    wanted = set(exclusive)
    found = (owned for owned, owner, by in owners if owner is None and by != owned)
    return {owned: HOLDS_RESTRICTED.code for owned in found if owned in wanted}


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
        taken = dict.fromkeys(lower.get(gone, ()), BELOW_WITHHELD.code)
        for resource in owned.get(gone, ()):
            owners[resource].discard(gone)
            if not owners[resource]:
                taken.setdefault(resource, OWNED_BY_WITHHELD.code)
        for resource, reason in taken.items():
            if resource not in hidden:
                hidden[resource] = reason
                pending.append(resource)
    return hidden
